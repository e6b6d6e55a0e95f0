#pragma once

#include <globemodes/gravity/reference_field.h>

namespace globemodes
{
  /// Some vector fields at points of a cell: for each component, a row for each point and a column
  /// for each field.
  using VectorFields = std::array<Matrix, 3>;

  /// Linear functions of a solid's StressPoint, by their factors per volume at the nodes of a cell.
  struct StressFactors
  {
    /// Row by row, and symmetric.
    std::array<VectorFields, 3> of_rest;
    VectorFields of_load;
  };

  /**
   * The adjoint of least_deviatoric_stress(), for elements of this degree. For each of `n`
   * integrals over the solids, it gives the field z with which a change of the weight rho g changes
   * that integral by the integral of z . d(rho g). The result is at the nodes of each own cell.
   * Collective.
   */
  std::vector<VectorFields> adjoint_of_prestress(
    const Body &body,
    int degree,
    int n,
    const std::function<StressFactors(int cell)> &factors);
} // namespace globemodes
