#pragma once

#include <globemodes/model/radial_model.h>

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
} // namespace globemodes
