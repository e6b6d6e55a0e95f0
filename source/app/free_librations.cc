#include "free_librations.h"

#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/response/forced_body.h>

namespace globemodes
{
  // The solids yield a little differently at each frequency. So all the librations are found at the
  // orbit's, and then each again at its own. Elements of one degree less tell the mesh's error.
  std::optional<FreeMotions> free_librations(const Parameters &parameters,
                                             const ModeOperators &operators,
                                             const bool adds_shear_stress)
  {
    const Body &body = operators.body();
    const Units &units = body.units();
    OperatorSettings settings = operators.settings();
    const double rate = std::abs(settings.rotation_rate),
                 lowest = units.angular_frequency(
                   parameters.spectrum.lowest_frequency_mhz.value_or(HUGE_VAL));
    // A thin shell may librate some times faster than it orbits.
    constexpr double fastest = 10;
    if (!settings.locked || !body.has_fluid() || lowest > fastest * rate ||
        settings.gravity != GravityApproximation::full ||
        settings.rule == PerturbationRule::n_body || connected_parts(body, false).empty())
      return {};

    const logging::Phase phase("free motions");
    if (adds_shear_stress)
      settings.terms.push_back(terms::shear_stress);
    const auto librations_at = [&](const double omega, const int degree)
    {
      OperatorSettings own = settings;
      own.degree = degree;
      return ForcedBody(body, operators.gravity(), own,
                        {false, omega / units.time, settings.anelasticity.q.has_value()})
        .free_librations({1e-6, parameters.solver.maximum_sweeps});
    };
    const std::vector<FreeLibration> rough = librations_at(rate, settings.degree),
                                     coarse = parameters.discretization.error_estimate &&
                                                  settings.degree > 1
                                                ? librations_at(rate, settings.degree - 1)
                                                : rough;
    // Far below this a fluid has too little inertia for its flow to be solved for.
    const double slowest_refined = 10 * std::sqrt(ForcedBody::nearly_static);
    FreeMotions found;
    for (std::size_t k = 0; k < rough.size(); ++k)
    {
      const bool is_refined = rough[k].omega > slowest_refined && rough[k].omega < fastest * rate;
      const FreeLibration own =
        is_refined ? librations_at(rough[k].omega, settings.degree)[k] : rough[k];
      if (!(own.omega > 0))
        logging::warn("a solid of this moon is not stable against a turn about the axis, and that "
                      "libration is left out");
      if (!(own.omega > lowest))
        continue;
      Mode &mode = found.modes.emplace_back();
      mode.frequency_mhz = units.frequency_in_mhz(own.omega);
      mode.inverse_q = own.inverse_q;
      mode.kind = ModeKind::wobble;
      mode.label.label = k == 0 ? "LIB" : format("LIB%zu", k + 1);
      if (parameters.discretization.error_estimate)
        mode.error_mhz =
          units.frequency_in_mhz(std::fmin(std::abs(coarse[k].omega - rough[k].omega), own.omega) +
                                 std::abs(own.omega - rough[k].omega) + own.doubt);
      found.shapes.append_columns(SplitVectors(own.motion));
    }
    return found;
  }
} // namespace globemodes
