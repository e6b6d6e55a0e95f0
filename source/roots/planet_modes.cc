#include "steps.h"

#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/modes/describe.h>
#include <globemodes/modes/mode_kinds.h>
#include <globemodes/modes/reference_modes.h>

#include <algorithm>
#include <numeric>
#include <set>

namespace globemodes
{
  void roots::Modes::keep(const std::vector<int> &chosen)
  {
    if (chosen.size() == modes.size() && std::is_sorted(chosen.begin(), chosen.end()))
      return;
    modes = pick(modes, chosen);
    multiplets.clear();
    shapes.keep_columns(chosen);
    if (potentials.columns() > 0)
      potentials.keep_columns(chosen);
    if (reference)
      coefficients = coefficients.select_columns(chosen);
    if (products.size() > 0)
      products = submatrix(products, chosen, chosen);
  }

  void roots::Modes::sort()
  {
    std::vector<int> order(modes.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](const int a, const int b)
                     { return modes[a].frequency_mhz < modes[b].frequency_mhz; });
    keep(order);
  }

  namespace
  {
    roots::Modes modes_of_core(const ModeOperators &operators,
                               BandSolution core,
                               const RootSettings &settings)
    {
      const Units &units = operators.body().units();
      roots::Modes set;
      set.band_mhz = {units.frequency_in_mhz(core.band.lower),
                      units.frequency_in_mhz(core.band.upper)};
      // The undertones may have cut the band short, but not one whose frame is still to change.
      if (const std::optional<Interval> &wanted = settings.wanted)
        set.band_mhz = {operators.settings().flow ? wanted->lower
                                                  : std::max(set.band_mhz.lower, wanted->lower),
                        wanted->upper};
      set.method = core.method;
      set.tolerance = settings.solver.tolerance;
      set.rotating = operators.settings().rotation_rate != 0;
      set.complete = core.complete;
      set.n_unconverged = core.n_unconverged;
      for (const double omega : core.missing)
        set.missing_mhz.push_back(units.frequency_in_mhz(omega));
      {
        const logging::Phase phase("labels");
        const std::vector<ModeKind> kinds = mode_kinds(operators, core.frequencies, core.modes);
        for (std::size_t i = 0; i < kinds.size(); ++i)
          set.modes.push_back(
            {units.frequency_in_mhz(core.frequencies[i]), core.residuals[i], {}, kinds[i], {}});
      }
      set.shapes = std::move(core.modes);
      if ((set.reference = settings.reference))
      {
        const logging::Phase phase("correction");
        set.coefficients = set.reference->coefficients(operators, set.shapes);
      }
      return set;
    }

    /// Adds the strong terms, and goes to the planet's own frame.
    void finish_roots(const ModeOperators &operators,
                      const Physics &physics,
                      const RootSettings &settings,
                      const BandSettings &solver,
                      roots::Modes &set)
    {
      const Units &units = operators.body().units();
      // A mode with a corotation point may not converge, so they are looked for among those too.
      std::set<std::string> corotating;
      const auto look_among = [&](const std::vector<Mode> &modes)
      {
        for (const std::string &name : corotating_modes(modes, set.band_mhz, physics, units))
          corotating.insert(name);
      };
      if (physics.flow)
        label(operators, settings.radial, set);
      look_among(set.modes);
      if (!physics.strong.empty())
        look_among(add_strong_terms(operators, physics, solver, set));
      look_among(set.modes);
      if (!corotating.empty())
        logging::warn("these modes have a corotation point inside the planet, where they turn "
                      "with the flow, and are in doubt: " +
                      join({corotating.begin(), corotating.end()}, ", "));

      for (Mode &mode : set.modes)
      {
        const double shift = units.frequency_in_mhz(mode.label.m * physics.frame_shift);
        mode.frequency_mhz += shift;
        if (mode.uncorrected_mhz)
          *mode.uncorrected_mhz += shift;
      }
      set.complete = set.complete && physics.keeps_count;
    }

    /// 1/Q is the energy of the loss over omega^2. The correction gives it the radial modes' share.
    void add_first_order_q(const ModeOperators &operators,
                           const Term &loss,
                           const RootSettings &settings,
                           ModeSet &set)
    {
      const logging::Phase phase("further terms");
      const std::vector<double> energies = energies_of(operators, loss, set.shapes);
      std::vector<double> missed(energies.size());
      if (const ReferenceModes *reference = set.reference.get())
      {
        missed = energies_of(*settings.sphere, loss, reference->images);
        for (int j = 0; j < reference->size(); ++j)
          missed[j] =
            reference->exact[j] * reference->multiplets[reference->multiplet_of[j]].inverse_q -
            missed[j];
        missed = by_shares(set.coefficients, missed);
      }
      for (std::size_t i = 0; i < energies.size(); ++i)
        if (Mode &mode = set.modes[i]; mode.kind != ModeKind::rigid && mode.frequency_mhz > 0)
          mode.inverse_q +=
            std::max(energies[i] + missed[i], 0.) /
            std::pow(operators.body().units().angular_frequency(mode.frequency_mhz), 2);
    }

    void keep_to_band(roots::Modes &set)
    {
      std::vector<int> inside;
      for (std::size_t i = 0; i < set.modes.size(); ++i)
        if (set.band_mhz.contains(set.modes[i].frequency_mhz))
          inside.push_back(i);
      set.keep(inside);
    }

    void replace_rigid_modes(const ModeOperators &operators,
                             const FreeMotions &exact,
                             roots::Modes &set)
    {
      std::vector<int> elastic;
      for (std::size_t i = 0; i < set.modes.size(); ++i)
        if (set.modes[i].kind != ModeKind::rigid && set.modes[i].kind != ModeKind::wobble)
          elastic.push_back(i);
      set.keep(elastic);
      if (exact.modes.empty())
        return;

      for (const Mode &mode : exact.modes)
      {
        set.modes.push_back(mode);
        if (set.reference)
          set.modes.back().uncorrected_mhz = mode.frequency_mhz;
        set.damped = set.damped || mode.inverse_q != 0;
      }
      set.shapes.append_columns(exact.shapes.all());
      if (set.potentials.columns() > 0)
        set.potentials.append_columns(operators.potentials(exact.shapes).all());
      if (set.reference)
        set.coefficients.append_columns(set.reference->coefficients(operators, exact.shapes));
      if (set.damped)
      {
        ComplexMatrix products = ComplexMatrix::identity(set.modes.size());
        products.set_block(0, 0, set.products);
        set.products = std::move(products);
      }
      set.sort();
    }
  } // namespace

  ModeSet planet_modes(const ModeOperators &operators,
                       BandSolution core,
                       const RootSettings &settings)
  {
    BandSettings solver = settings.solver;
    solver.band = core.band;
    solver.method = core.method;
    solver.checkpoints = nullptr;

    roots::Modes set = modes_of_core(operators, std::move(core), settings);
    if (settings.with_errors && !set.modes.empty())
      estimate_core_errors(operators, settings, set);
    if (const std::optional<Interval> range = range_of(set.modes, operators.body().units()))
    {
      const Physics physics = operators.settings().physics(operators.body(), *range);
      if (set.reference || !physics.weak.empty())
        add_weak_terms(operators, physics, settings, set);
      set.sort();
      finish_roots(operators, physics, settings, solver, set);
      set.sort();
      if (physics.first_order_loss)
        add_first_order_q(operators, *physics.first_order_loss, settings, set);
    }
    if (settings.wanted)
      keep_to_band(set);
    if (const std::optional<FreeMotions> &exact = settings.free)
    {
      replace_rigid_modes(operators, *exact, set);
      if (settings.wanted && exact->gap > 0)
        set.band_mhz.lower = settings.wanted->lower;
    }

    label(operators, settings.radial, set);
    if (const std::vector<int> kept = without_gravity_waves(set.modes, settings.radial);
        !settings.with_gravity_waves && kept.size() < set.modes.size())
    {
      logging::info(format("Gravity waves left out: %zu; Spectrum/Gravity waves = true keeps them",
                           set.modes.size() - kept.size()));
      set.keep(kept);
      label(operators, settings.radial, set);
    }
    if (set.products.size() > 0)
      set.duals = inverse(set.products);
    return std::move(static_cast<ModeSet &>(set));
  }
} // namespace globemodes
