#pragma once

#include "pole.h"

namespace globemodes::coupling
{
  /// One way in which one profile changes one operator at the pole.
  struct Direction
  {
    Profile profile;
    Pole::Jet jet;
    Operator op;

    /// The axis of the spin. The terms know only z, so the fields are turned instead.
    int axis = 2;

    /// The index of a further term, if it changes that in place of the operator.
    std::optional<int> term = {};
  };

  /// All of them, with so many further terms.
  std::vector<Direction> directions_for(int n_further);

  /// What a direction adds to the weak form of a model, on one run of the radii. The rate of the
  /// spin is in scaled units.
  Integrand integrand_of(const Direction &direction,
                         const Radii &radii,
                         const Radii::Run &run,
                         const RadialModel &model,
                         double rotation_rate,
                         const Terms &further);
} // namespace globemodes::coupling
