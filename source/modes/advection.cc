// The modes were found without the advection by the flow, in a frame that turns with its mean. In a
// planet with an axis of symmetry each has one order m, and the advection is then a multiplication:
// see terms::advection(). As a derivative it would lift the shortest undertones of the mesh into
// the band.

#include "continued.h"

#include <globemodes/base/format.h>
#include <globemodes/base/log.h>

#include <set>

namespace globemodes
{
  void advect_modes(const ModeOperators &operators, const BandSettings &settings, ModeSet &set)
  {
    const logging::Phase phase("advection");
    const Units &units = operators.body().units();
    const Flow &flow = *operators.settings().flow;
    const double solved_in = operators.settings().rotation_rate,
                 frame = flow.spin.frame_rate() * units.time;

    const auto shift = [&](const Mode &mode)
    { return units.frequency_in_mhz(mode.label.m * (frame - solved_in)); };

    // A mode with a corotation point may not converge, so it is looked for beforehand and among
    // those too.
    std::set<std::string> corotating;
    const auto note_corotating = [&](const std::vector<Mode> &modes)
    {
      for (const Mode &mode : modes)
        if (const int m = mode.label.m;
            m != 0 && set.band_mhz.contains(mode.frequency_mhz + shift(mode)) &&
            flow.rates.contains(solved_in - units.angular_frequency(mode.frequency_mhz) / m))
          corotating.insert(format("%s with m = %d", mode.label.label.c_str(), m));
    };
    note_corotating(set.modes);

    if (std::max(flow.rates.upper - solved_in, solved_in - flow.rates.lower) >
        1e-10 * std::abs(solved_in))
    {
      logging::info("The advection by the flow:");
      FurtherTerms terms;
      for (const Term &term : terms::advection(flow.spin))
        terms.parts.push_back({operators.operator_of(term), term.op == Operator::coriolis});
      terms.factors = [](const Complex omega, const int m) {
        return std::vector<Complex>{-2. * m * omega, -1. * m * m, {0, 2. * m}};
      };
      std::vector<std::optional<int>> orders;
      for (const Mode &mode : set.modes)
        orders.push_back(mode.kind == ModeKind::rigid ? std::nullopt : std::optional(mode.label.m));
      note_corotating(continue_set(operators, settings, terms, std::move(orders), set));
    }

    note_corotating(set.modes);
    for (Mode &mode : set.modes)
    {
      mode.frequency_mhz += shift(mode);
      if (mode.uncorrected_mhz)
        *mode.uncorrected_mhz += shift(mode);
    }
    if (!corotating.empty())
      logging::warn(
        "these modes have a corotation point inside the planet, where they turn with the "
        "flow, and are in doubt: " +
        join({corotating.begin(), corotating.end()}, ", "));
    set.complete = false;
  }
} // namespace globemodes
