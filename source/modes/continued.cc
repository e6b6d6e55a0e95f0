#include "continued.h"

#include "correction.h"

#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/solver/rayleigh_ritz.h>

namespace globemodes
{
  std::vector<Mode> continue_set(const ModeOperators &operators,
                                 const BandSettings &settings,
                                 const FurtherTerms &terms,
                                 std::vector<std::optional<int>> families,
                                 ModeSet &set)
  {
    const Units &units = operators.body().units();
    const Eigenproblem problem = operators.eigenproblem();
    const int n = set.modes.size();
    const std::vector<Mode> old = set.modes;
    Roots start = {{}, std::move(set.shapes), std::move(families)};
    std::vector<double> errors, of_mesh;
    for (const Mode &mode : old)
    {
      start.frequencies.push_back(units.angular_frequency(mode.frequency_mhz) *
                                  Complex(1, mode.inverse_q / 2));
      errors.push_back(mode.error_mhz.value_or(0));
      of_mesh.push_back(errors.back() + std::abs(mode.uncorrected_mhz.value_or(mode.frequency_mhz) -
                                                 mode.frequency_mhz));
    }
    ContinuedRoots roots = continue_modes(problem, settings, terms, start);

    // Each mode gets unit norm, and the phase of the old one that it comes from.
    std::vector<double> omegas;
    for (const Complex omega : roots.frequencies)
      omegas.push_back(omega.real());
    const std::vector<double> ones(n, 1), held = by_shares(roots.mixing, ones);
    const std::vector<int> from = origins(roots.mixing);
    const ComplexMatrix gram = mode_products(problem, omegas, roots.modes);
    std::vector<Complex> factors;
    for (int k = 0; k < n; ++k)
      factors.push_back(
        std::polar(1 / std::sqrt(std::abs(gram(k, k))), -std::arg(roots.mixing(from[k], k))));
    scale_columns(roots.modes, factors);
    errors = by_shares(roots.mixing, errors);
    of_mesh = by_shares(roots.mixing, of_mesh);
    scale_columns(roots.mixing, factors);

    std::vector<int> found;
    std::vector<Mode> unconverged;
    int n_overdamped = 0;
    for (int k = 0; k < n; ++k)
    {
      Mode &mode = set.modes[k] = old[from[k]];
      const Complex omega = roots.frequencies[k], before = start.frequencies[from[k]];
      if (start.families[k])
      {
        mode.frequency_mhz = units.frequency_in_mhz(omega.real());
        // A loss that the tolerance does not show is none.
        mode.inverse_q = omega.imag() > 1e-2 * settings.tolerance * omega.real()
                           ? 2 * omega.imag() / omega.real()
                           : 0;
        mode.residual = std::max(mode.residual, roots.residuals[k]);
        if (mode.uncorrected_mhz)
          *mode.uncorrected_mhz += mode.frequency_mhz - old[from[k]].frequency_mhz;
        // The mesh errs in the new terms about as it does in the energy, and none is corrected.
        if (mode.error_mhz)
          mode.error_mhz = (errors[k] + 2 * std::abs(omega / before - 1.) * of_mesh[k]) / held[k];
      }
      if (roots.residuals[k] <= settings.tolerance)
        found.push_back(k);
      else if (std::isinf(roots.residuals[k]))
        n_overdamped += set.band_mhz.contains(old[from[k]].frequency_mhz) ? 1 : 0;
      else
        unconverged.push_back(mode);
    }
    for (const Mode &mode : unconverged)
      if (set.band_mhz.contains(mode.frequency_mhz))
      {
        ++set.n_unconverged;
        set.missing_mhz.push_back(mode.frequency_mhz);
      }
    if (n_overdamped > 0)
      logging::warn(format("%d modes of the band are overdamped, or have a Q under 0.5, and are "
                           "left out",
                           n_overdamped));

    std::sort(set.missing_mhz.begin(), set.missing_mhz.end());
    set.complete = false;
    set.modes = pick(set.modes, found);
    set.shapes = roots.modes.select_columns(found);
    if (set.reference)
      set.coefficients = product(set.coefficients, roots.mixing.select_columns(found));
    return unconverged;
  }

  ComplexMatrix dual_weights(const ModeOperators &operators, const ModeSet &set)
  {
    std::vector<double> omegas;
    for (const Mode &mode : set.modes)
      omegas.push_back(operators.body().units().angular_frequency(mode.frequency_mhz));
    return solve(mode_products(operators.eigenproblem(), omegas, set.shapes),
                 ComplexMatrix::identity(omegas.size()));
  }
} // namespace globemodes
