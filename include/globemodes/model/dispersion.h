#pragma once

#include <globemodes/model/radial_model.h>

#include <optional>

namespace globemodes
{
  /// Whether the model has Q, and a reference period from which that disperses its moduli.
  bool has_dispersion(const RadialModel &model);

  /**
   * The model with its moduli at this frequency in mHz, by the logarithmic law of a constant Q, as
   * MINEOS has it. The result keeps its Q, but has no dispersion of its own. Throws InputError if a
   * Q is so low that the law leaves no modulus.
   */
  RadialModel dispersed_model(const RadialModel &model, double frequency);

  /**
   * The true frequency of a mode of the model whose moduli were dispersed to `reference` from this
   * period in seconds. It is of first order in the move, and takes the mode's Q for the material's.
   */
  double dispersed_frequency(double frequency, double inverse_q, double reference, double period);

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
} // namespace globemodes
