#pragma once

#include "section_matrix.h"

#include <globemodes/base/factor.h>

namespace globemodes::axial
{
  /// The parts of T(omega) on a section, for all orders.
  struct Equations
  {
    /// For this band of omega.
    Equations(const Section &section, const Interval &band);

    struct Part
    {
      /// With the i of a skew term.
      Factor factor;
      TermMatrix matrix;

      /// Whether it comes from the motion of mass, and so acts on a rigid motion too.
      bool is_inertial = false;
    };

    const Section &section;

    /// Those of the Hermitian core, whose factors are real and at most quadratic; and the rest.
    std::vector<Part> core, further;

    /// M, which is the same for all orders.
    SectionMatrix mass;

    /// As Physics has it.
    std::optional<TermMatrix> first_order_loss;

    /// The number of each ring's *region*: a run of solid layers, or one of fluid layers.
    std::vector<int> regions;

    /// As Section has it.
    double error_of_model = 0;

    /// The outermost solid region; -1 if there is none.
    int shell = -1;

    /// Keeps a nodal field in one region.
    Matrix within(int region, Matrix field) const;
  };

  /// The rigid turn of an order: about z if m = 0, and else a tilt that goes round. |m| < 2.
  Matrix rigid_turn(const Section &section, int m);

  /// The rigid shift: along z if m = 0, and else in a circle about it.
  Matrix rigid_shift(const Section &section, int m);
} // namespace globemodes::axial
