#pragma once

#include <globemodes/operators/mode_operators.h>

namespace globemodes
{
  /// How the modes of a planet with Q were solved.
  struct Attenuation
  {
    /// The frequency in mHz to which the moduli were dispersed, if they have dispersion.
    std::optional<double> reference_mhz;

    /// The period in seconds from which they were dispersed.
    double given_period = 1;

    /// The true frequency of a mode that was found at this one, in mHz.
    double frequency(double found_mhz, double inverse_q) const;

    /// The size in mHz of what that leaves out, which is of second order in 1/Q.
    double error(double found_mhz, double inverse_q) const;
  };

  /// The 1/Q of each mode, to first order in that of the material. Collective.
  std::vector<double> inverse_quality_factors(const ModeOperators &operators,
                                              const std::vector<double> &frequencies,
                                              const ComplexMatrix &modes);
} // namespace globemodes
