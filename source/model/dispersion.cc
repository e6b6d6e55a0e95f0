#include "material.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/units.h>
#include <globemodes/model/dispersion.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// The relative change of a modulus from this period to this frequency in mHz, times its Q.
    double law(const double frequency, const double period)
    {
      return 2 / pi * std::log(1e-3 * frequency * period);
    }

    /// Each of Love's parameters has the Q of its isotropic counterpart.
    RadialProperties dispersed(RadialProperties p, const double logarithm)
    {
      const double kappa = p.kappa(), mu = p.mu(), of_kappa = logarithm * kappa * p.inverse_q_kappa,
                   of_mu = logarithm * mu * p.inverse_q_mu, lambda = kappa - 2 * mu / 3,
                   p_wave = 1 + (of_kappa + 4 * of_mu / 3) / (kappa + 4 * mu / 3);
      p.A *= p_wave;
      p.C *= p_wave;
      p.F += (of_kappa - 2 * of_mu / 3) * (std::abs(lambda) > 0.1 * mu ? p.F / lambda : 1);
      p.L *= 1 + logarithm * p.inverse_q_mu;
      p.N *= 1 + logarithm * p.inverse_q_mu;
      return p;
    }
  } // namespace

  bool has_dispersion(const RadialModel &model)
  {
    return model.source().reference_period > 0 && model.has_attenuation();
  }

  RadialModel dispersed_model(const RadialModel &model, const double frequency)
  {
    if (!has_dispersion(model))
      return model;
    RadialModelSource source = model.source();
    const double logarithm = law(frequency, source.reference_period);
    source.reference_period = -1;
    std::vector<RadialLayer> layers = model.layers();
    for (RadialLayer &layer : layers)
    {
      layer.profile = [given = layer.profile, logarithm](const double radius)
      { return dispersed(given(radius), logarithm); };
      for (const double knot : layer.knots)
        if (const std::string cause = internal::unphysical(layer.profile(knot), layer.fluid);
            !cause.empty())
          throw InputError(
            format("%s: at radius %.7g km Q is so low that, dispersed to %.3g mHz, %s; "
                   "raise that Q or set Model/Attenuation = false",
                   model.name().c_str(), knot / 1e3, frequency, cause.c_str()));
    }
    return {model.name(), std::move(layers), std::move(source)};
  }

  // The law's slope is that of the given moduli, and 1/Q is relative to the dispersed ones. Below a
  // half of their ratio the law has lost its meaning.
  double dispersed_frequency(const double frequency,
                             const double inverse_q,
                             const double reference,
                             const double period)
  {
    const double slope = inverse_q / pi / std::max(1 + inverse_q * law(reference, period), 0.5);
    return frequency > 0 ? frequency * (1 + slope * std::log(frequency / reference)) : frequency;
  }

  double Attenuation::frequency(const double found_mhz, const double inverse_q) const
  {
    return reference_mhz ? dispersed_frequency(found_mhz, inverse_q, *reference_mhz, given_period)
                         : found_mhz;
  }

  // The softening of the moduli steepens the move. Where the material's Q is half the mode's, it
  // does so twice as much as frequency() takes it to.
  double Attenuation::error(const double found_mhz, const double inverse_q) const
  {
    const Attenuation unsoftened = {reference_mhz, 1e3 / reference_mhz.value_or(1)};
    return std::abs(frequency(found_mhz, inverse_q) - unsoftened.frequency(found_mhz, inverse_q));
  }
} // namespace globemodes
