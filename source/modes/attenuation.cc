#include "real_modes.h"

#include <globemodes/model/voigt.h>
#include <globemodes/modes/attenuation.h>

namespace globemodes
{
  namespace
  {
    /// The site with kappa/Q_kappa and mu/Q_mu added to its moduli, if it loses anything.
    std::optional<Site> with_losses(Site site)
    {
      bool loses = false;
      for (MaterialPoint &material : site.sides[0].material)
      {
        const auto [kappa, mu] = voigt_averages(material.stiffness.voigt);
        const ElasticTensor loss =
          ElasticTensor::isotropic(kappa * material.inverse_q_kappa, mu * material.inverse_q_mu);
        for (int i = 0; i < 36; ++i)
          material.stiffness.voigt[i / 6][i % 6] += loss.voigt[i / 6][i % 6];
        loses = loses || loss.voigt[0][0] != 0;
      }
      return loses ? std::optional(std::move(site)) : std::nullopt;
    }
  } // namespace

  // The moduli have the imaginary parts kappa/Q_kappa and mu/Q_mu, and so has omega^2 the part
  // omega^2/Q. To first order that is the derivative of the energy in their direction.
  std::vector<double> inverse_quality_factors(const ModeOperators &operators,
                                              const std::vector<double> &frequencies,
                                              const ComplexMatrix &modes)
  {
    const WeakForm form = operators.weak_form();
    const auto of_batch = [&](int, const std::vector<double> &omega, const RealModes &parts)
    {
      // Strains have one degree less than the displacement.
      std::vector<double> loss = parts.by_mode(
        energies(form, physical(operators.settings().terms, Operator::stiffness),
                 parts.on(form.space(), operators), operators.unknowns().degree() - 1, with_losses)
          .total);
      for (std::size_t k = 0; k < loss.size(); ++k)
        loss[k] = omega[k] > 0 ? loss[k] / (omega[k] * omega[k]) : 0;
      return loss;
    };
    return in_batches(operators, frequencies, modes, of_batch);
  }
} // namespace globemodes
