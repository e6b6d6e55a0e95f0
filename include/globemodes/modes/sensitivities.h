#pragma once

#include <globemodes/modes/derivatives.h>

namespace globemodes
{
  /// The parameters of one quantity of the material: functions of the radius, times real harmonics.
  struct MeshVariation
  {
    /// The planet on the same cells, before and after the quantity grows by `step` everywhere.
    const Body &before, &after;
    double step = 0;
    bool changes_density = false;

    /// From radii in metres: a row for each, and a column for each function.
    std::function<Matrix(const std::vector<double> &)> shapes;
    int least_degree = 0, highest_degree = 0;
  };

  /**
   * What matrix_changes() gives for each parameter, in one pass over the cells. For each variation
   * and each set the matrices stand side by side: shape by shape, degree by degree, and order by
   * order. `gravity_degree` is that of the elements of the reference field. Collective.
   */
  std::vector<std::vector<ComplexMatrix>> mesh_sensitivities(
    const ModeOperators &operators,
    const ModeSet &set,
    const TermLists &terms,
    const std::vector<std::vector<int>> &sets,
    const std::vector<MeshVariation> &variations,
    int gravity_degree);
} // namespace globemodes
