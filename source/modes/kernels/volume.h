#pragma once

#include "relief.h"

namespace globemodes::kernels
{
  /// Poisson's equation gives the trace of the gradient of g, through its vertical part.
  void add_vertical(double factor, GravityPoint &point);

  /// What the density at a point does to the forms elsewhere: by its gravity, and in a fluid by its
  /// gradient.
  class DistantEffects
  {
  public:
    /// `gravity_degree` is that of the elements of the reference field. Collective.
    DistantEffects(const Subject &subject, int gravity_degree);

    /// Per mass, at the points of a cell: a row for each, and a column for each form.
    Matrix operator()(const ModeEnergy &energy) const;

    const ThroughGravity through_gravity;

  private:
    std::optional<CellwiseValues> stratification;
    int degree;
  };
} // namespace globemodes::kernels
