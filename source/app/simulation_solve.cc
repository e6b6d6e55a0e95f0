// The solve on one mesh.

#include "free_librations.h"

#include <globemodes/app/simulation.h>
#include <globemodes/base/format.h>
#include <globemodes/modes/earlier_modes.h>
#include <globemodes/modes/mode_kinds.h>
#include <globemodes/planet/mesh_needs.h>
#include <globemodes/planning/band_choice.h>
#include <globemodes/planning/lower_end.h>
#include <globemodes/roots/planet_modes.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// The count is proven if the band's ends keep the rotation rate from all modes at rest, which
    /// the planet's structure moves a little.
    constexpr double gap_per_rate = 1.5;

    /// The radial modes can start the solve of a planet that departs less from its radial model.
    constexpr double nearly_radial = 0.05;

    /// Complex modes take twice the memory, and their products four times the work.
    constexpr int complex_modes_per_slice = 230;

    /// The sphere's modes follow a tolerance that is given down to this, where they have eight
    /// digits.
    constexpr double finest_reference = 1e-4;

    /// The solver needs a band, even if all that is wanted lies under it.
    constexpr double least_band = 1.05;

    /// In modes.
    constexpr int wide_band = 400;

    /// Rounding in the change of units stays below this.
    constexpr double same_frequency = 1e-9;

    BandSettings band_settings(const Request &request, const Discretization &discretization)
    {
      const Parameters &parameters = request.parameters;
      const Plan &plan = discretization.plan;
      const Units &units = discretization.body.units();
      BandSettings settings;
      settings.band = {units.angular_frequency(plan.band.mhz.lower),
                       units.angular_frequency(plan.band.mhz.upper)};
      settings.method = solver_method(parameters);
      settings.maximum_sweeps = parameters.solver.maximum_sweeps;
      // The peak may be that of an earlier solve, whose memory is free again.
      const double in_use = std::min(mpi::sum(logging::peak_memory(), request.comm),
                                     plan.expected_memory(discretization.body.mesh().n_global_cells,
                                                          SolverMethod::polynomial_filter));
      settings.memory_limit = std::max(0., request.memory - in_use);
      settings.expected_count = plan.budget.n_modes;
      if (parameters.rotation.period_hours != 0)
        settings.modes_per_slice = complex_modes_per_slice;
      settings.project_only =
        parameters.rotation.method == Parameters::Rotation::Method::projection;
      settings.basis_size = parameters.rotation.basis_size;
      settings.mhz_per_unit = units.frequency_in_mhz(1);
      return settings;
    }
  } // namespace

  std::shared_ptr<const ReferenceModes> Simulation::find_reference(const ModeOperators &sphere,
                                                                   const Interval &band_mhz,
                                                                   BandSettings &of_planet) const
  {
    BandSettings settings = of_planet;
    const ReferenceBand wide = reference_band(used, target.planet, band_mhz);
    if (wide.modes.empty())
      return nullptr;
    logging::info(format(
      "The radial model on the same mesh, from %.4g to %.4g mHz:", wide.mhz.lower, wide.mhz.upper));
    settings.band = {wide.mhz.lower / settings.mhz_per_unit,
                     wide.mhz.upper / settings.mhz_per_unit};
    settings.wanted_from = HUGE_VAL;
    settings.keeps_to_start = true;
    settings.modes_per_slice = BandSettings().modes_per_slice;
    // These modes err as the square of their residuals, whatever terms the planet has.
    Parameters plain;
    plain.spectrum = used.spectrum;
    settings.tolerance = std::min(residual_tolerance(plain, false),
                                  std::max(used.solver.tolerance.value_or(1), finest_reference));
    settings.expected_count = wide.n_singlets;
    settings.start = interpolated_singlets(sphere, wide.modes, 0);
    const BandSolution solution = solve_band(sphere.eigenproblem(), settings, rank_groups);
    const logging::Phase phase("correction");
    if (solution.frequencies.empty())
      return nullptr;
    const auto reference = std::make_shared<ReferenceModes>(sphere, wide.modes, solution,
                                                            used.rotation.period_hours != 0);
    logging::info("The planet:");
    if (reference->size() == 0)
      return nullptr;
    of_planet.start = modes_of_sphere(solution);
    return reference;
  }

  Interval Simulation::band_to_solve() const
  {
    int highest_order = 1;
    for (const RadialMode &mode : target.band.modes)
      highest_order = std::max(highest_order, mode.l + 1);
    const Interval &mhz = discretization->plan.band.mhz;
    const double unit = body().units().frequency_in_mhz(1);
    const Interval wanted = {mhz.lower / unit, mhz.upper / unit},
                   wide = core_band(body(), operator_settings().anelasticity,
                                    operator_settings().flow, wanted, highest_order);
    return {mhz.lower - unit * (wanted.lower - wide.lower),
            mhz.upper + unit * (wide.upper - wanted.upper)};
  }

  void Simulation::set_band(const Interval &mhz)
  {
    discretization->plan.band.mhz = mhz;
    used = with_band(request.parameters, mhz);
  }

  void Simulation::find_radial_modes()
  {
    if (const RadialModel *model = radial_model())
      radial = modes_for_labels(used, *model, band_to_solve());
  }

  void Simulation::settle_band()
  {
    Plan &plan = discretization->plan;
    if (request.parameters.spectrum.lowest_frequency_mhz)
      return set_band(plan.band.mhz);
    WholeBand whole;
    rank_groups.together(
      [&]
      {
        const ModeOperators &matrices = operators();
        whole = whole_band(request, target.planet, plan, matrices,
                           band_settings(request, *discretization));
      });
    // The groups may differ by rounding.
    const Interval mhz = {mpi::min(whole.mhz.lower, all_ranks),
                          mpi::min(whole.mhz.upper, all_ranks)};
    const bool has_moved = mhz.lower < plan.band.mhz.lower || mhz.upper < plan.band.mhz.upper;
    set_band(mhz);
    if (!has_moved)
      return;
    plan.budget.n_modes = mpi::max(whole.n_modes, all_ranks);
    find_radial_modes();
  }

  ModeSet Simulation::solve_and_analyse(const EarlierModes *earlier)
  {
    settle_band();
    const Interval &wanted = discretization->plan.band.mhz;
    RootSettings roots = {radial_model() != nullptr ? &radial : nullptr,
                          used.discretization.error_estimate, rank_groups.across()};
    roots.with_gravity_waves = used.spectrum.gravity_waves || !has_solid(body());
    const double rate = std::abs(operator_settings().rotation_rate);
    std::optional<MeshedSphere> sphere;
    if (target.corrected)
      sphere.emplace(used, target.planet, *discretization);
    BandSettings settings = band_settings(request, *discretization);
    const Interval band = band_to_solve();
    if (band.upper > wanted.upper || used.rotation.has_flow())
    {
      roots.wanted = wanted;
      settings.wanted_from = settings.band.lower;
      settings.band = {band.lower / settings.mhz_per_unit, band.upper / settings.mhz_per_unit};
    }

    settings.tolerance =
      residual_tolerance(used, !operator_settings().physics(body(), settings.band).strong.empty());

    if (sphere)
      roots.reference = find_reference(sphere->operators, band, settings);
    if (const ReferenceModes *reference = roots.reference.get(); sphere && reference != nullptr)
    {
      roots.departure = departure(used, target.planet, wanted);
      roots.wanted = wanted;
      settings.wanted_from = roots.wanted->lower / settings.mhz_per_unit;
      settings.band = reference->band_to_solve(settings.band, gap_per_rate * rate);
      settings.start.spread = roots.departure;
    }
    else if (!request.mesh_is_imported() && departure(target.planet) < nearly_radial)
      settings.start =
        interpolated_singlets(operators(), radial, departure(used, target.planet, wanted));
    if (operators().settings().is_free)
    {
      const double gap = roots.free
                           .emplace(free_motions(operators(),
                                                 {wanted.lower / settings.mhz_per_unit,
                                                  wanted.upper / settings.mhz_per_unit},
                                                 roots.with_errors))
                           .gap;
      if (gap > settings.band.lower)
      {
        roots.wanted = wanted;
        settings.band = {gap, std::max(settings.band.upper, least_band * gap)};
      }
    }
    else
      roots.free = free_librations(request.parameters, operators(), stress_is_left_out);
    roots.solver = settings;
    if (earlier != nullptr)
      settings.earlier = [&](const Interval &window)
      { return earlier->on(operators(), roots.reference.get(), window); };

    // In a wide band the sphere's matrices cost little to make again, and much room to keep.
    if (!roots.reference || settings.expected_count > wide_band)
      sphere.reset();
    BandSolution core = find_modes(std::move(settings));
    roots.solver.start = {};
    if (roots.reference && !sphere)
      sphere.emplace(used, target.planet, *discretization);
    roots.sphere = sphere ? &sphere->operators : nullptr;
    ModeSet set = planet_modes(operators(), std::move(core), roots);

    // The solver may keep further from the undertones than was foreseen.
    if (set.band_mhz.lower > (1 + same_frequency) * wanted.lower)
      used = with_band(request.parameters, {set.band_mhz.lower, wanted.upper});
    return set;
  }
} // namespace globemodes
