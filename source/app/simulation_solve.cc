// The solve with its checkpoints, and the one refinement of an automatic mesh.

#include "band_choice.h"
#include "fingerprint.h"
#include "simulation_state.h"

#include <globemodes/analysis/analyse_modes.h>
#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/stop_signals.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// Whether Spectrum/Accuracy speaks of this mode, and it has an estimate.
    bool is_judged(const Mode &mode, const bool with_gravity_waves)
    {
      return mode.error_mhz && (mode.kind == ModeKind::seismic ||
                                (mode.kind == ModeKind::gravity && with_gravity_waves));
    }

    void print_resolved_band(const ModeSet &set,
                             const double accuracy,
                             const bool with_gravity_waves)
    {
      const auto first_miss = std::find_if(set.modes.begin(), set.modes.end(),
                                           [&](const Mode &mode) {
                                             return is_judged(mode, with_gravity_waves) &&
                                                    *mode.error_mhz > accuracy * mode.frequency_mhz;
                                           });
      logging::info(first_miss == set.modes.end()
                      ? format("The mesh resolves the whole band to %g", accuracy)
                      : format("The first mode that the mesh does not resolve to %g is at %.4g mHz",
                               accuracy, first_miss->frequency_mhz));
    }

    /// The largest estimated relative error among the modes that are judged.
    double worst_estimate(const ModeSet &set, const bool with_gravity_waves)
    {
      double worst = 0;
      for (const Mode &mode : set.modes)
        if (is_judged(mode, with_gravity_waves))
          worst = std::max(worst, *mode.error_mhz / mode.frequency_mhz);
      return worst;
    }
  } // namespace

  void Simulation::State::read_checkpoints(const Parameters &as_given)
  {
    mpi::on_root(comm,
                 [&]
                 {
                   const std::filesystem::path file =
                     checkpoint_path(*checkpoint_folder, groups->index());
                   const std::optional<CheckpointHeader> header = read_checkpoint_header(file);
                   if (!header)
                     return;
                   if (const std::string change = first_difference(
                         header->origin, fingerprint(as_given, Product::checkpoint));
                       !change.empty())
                     refuse_checkpoint(file, change);
                   origin.planned_accuracy = header->planned_accuracy;
                 });
  }

  BandSolution Simulation::State::solve_with_checkpoints(const Eigenproblem &problem) const
  {
    BandSettings settings = band_settings();
    if (!checkpoint_folder)
      return solve_band(problem, settings, *groups);
    const stop_signals::Deferral deferral;
    std::optional<CheckpointFile> file;
    groups->together(
      [&]
      {
        file.emplace(checkpoint_path(*checkpoint_folder, groups->index()), origin, *operators,
                     parameters.output.checkpoint_interval_seconds);
      });
    settings.checkpoints = &*file;
    BandSolution solution = solve_band(problem, settings, *groups);
    if (mpi::max(stop_signals::requested() ? 1 : 0, all_ranks) > 0)
      throw CollectiveError(stop_signals::message());
    return solution;
  }

  BandSettings Simulation::State::band_settings() const
  {
    const Units &units = body->units();
    BandSettings settings;
    settings.band = {units.angular_frequency(band_mhz.lower),
                     units.angular_frequency(band_mhz.upper)};
    settings.method = solver_method(parameters);
    settings.tolerance = parameters.solver.tolerance;
    settings.maximum_sweeps = parameters.solver.maximum_sweeps;
    settings.memory_limit = std::max(0., budget.memory - mpi::sum(logging::peak_memory(), comm));
    settings.expected_count = budget.n_modes;
    settings.project_only = parameters.rotation.method == Parameters::Rotation::Method::projection;
    settings.basis_size = parameters.rotation.basis_size;
    settings.mhz_per_unit = units.frequency_in_mhz(1);
    return settings;
  }

  ModeSet Simulation::solve()
  {
    State &s = *state;
    const std::vector<RadialMode> radial =
      radial_model() != nullptr ? modes_for_labels(s.parameters, *radial_model(), s.band_mhz)
                                : std::vector<RadialMode>();
    if (radial_model() != nullptr)
      warn_of_instability(*radial_model(), s.parameters);
    const auto solve_once = [&]
    {
      const Eigenproblem problem = operators().eigenproblem();
      return analyse_modes(operators(), s.solve_with_checkpoints(problem),
                           {radial_model() != nullptr ? &radial : nullptr,
                            s.parameters.discretization.error_estimate, s.planet->attenuation(),
                            groups().across()});
    };
    const bool with_gravity_waves = radial_model() != nullptr && !has_solid(*radial_model());
    const double accuracy = s.parameters.spectrum.accuracy;
    ModeSet set = solve_once();
    double worst = worst_estimate(set, with_gravity_waves);

    const bool mesh_is_automatic =
      !s.imported() && !s.partitioned() && !s.parameters.mesh.cell_size_km;
    const bool is_refined = s.origin.planned_accuracy < accuracy;
    if (worst > accuracy && mesh_is_automatic && !is_refined && set.n_unconverged == 0)
    {
      logging::info(format("The estimated errors reach %.1e, above the accuracy of %g: refining",
                           worst, accuracy));
      const Resolution before = s.resolution;
      try
      {
        s.plan_mesh(0.7 * std::min(before.plan.error, accuracy) * accuracy / worst);
      }
      catch (const InputError &)
      {
        logging::info("A finer mesh does not fit in memory");
      }
      if (s.resolution.plan.n_cells() > before.plan.n_cells() ||
          s.resolution.degree > before.degree)
      {
        set = {};
        s.make_body();
        s.count_unknowns();
        for (const std::string &line : description())
          logging::info(line);
        set = solve_once();
        worst = worst_estimate(set, with_gravity_waves);
      }
      else
        s.resolution = before;
    }
    if (worst > 0)
      print_resolved_band(set, accuracy, with_gravity_waves);
    if (worst > accuracy && (mesh_is_automatic || !s.parameters.discretization.polynomial_degree))
      logging::warn(format(
        "the estimated errors reach %.1e, above Spectrum/Accuracy = %g; see the column error_mHz",
        worst, accuracy));
    return set;
  }
} // namespace globemodes
