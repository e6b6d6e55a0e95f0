#pragma once

#include <globemodes/model/dispersion.h>
#include <globemodes/operators/mode_operators.h>

namespace globemodes
{
  /// The 1/Q of each mode, to first order in that of the material. Collective.
  std::vector<double> inverse_quality_factors(const ModeOperators &operators,
                                              const std::vector<double> &frequencies,
                                              const ComplexMatrix &modes);

  /// How far creep may lower the frequencies near this one, relative to them. Collective.
  double relaxation_margin(const Body &body, double frequency_mhz);
} // namespace globemodes
