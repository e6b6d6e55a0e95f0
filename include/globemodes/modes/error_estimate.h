#pragma once

#include <globemodes/operators/mode_operators.h>

namespace globemodes
{
  /**
   * The estimated absolute error of each omega against the planet that the mesh stands for, in
   * scaled units. The frequencies and modes are those of a BandSolution, and normalised as it
   * says. doc/error-estimate.md gives the method. Collective; all ranks get the same result.
   */
  std::vector<double> estimate_errors(const ModeOperators &operators,
                                      const std::vector<double> &frequencies,
                                      const ComplexMatrix &modes);
} // namespace globemodes
