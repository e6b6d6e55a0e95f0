#include "direct_run.h"

#include "publishing.h"
#include "sampling.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/inversion/parameter_basis.h>
#include <globemodes/parameters/fingerprint.h>
#include <globemodes/planet/radial_input.h>

#include <nlohmann/json.hpp>

#include <set>

namespace globemodes
{
  namespace
  {
    /// Nothing rings below this share of the gravest radial mode.
    constexpr double lowest_share = 0.7;

    /// For a dry run: the steps of a solution, and the operations of one core in a second.
    constexpr double usual_steps = 15, operations_per_second = 5e10;

    /// The blocks of the functions that serve the strain at the sources may have so many entries.
    constexpr double most_entries_for_sources = 1.2e7;

    /// Structure changes that strain up to about this degree, unless parameters reach further.
    constexpr int degree_of_structure = 12;

    /// The basis also serves a source so many metres deeper, for the derivative by its depth. Plain
    /// seismograms take the same basis, so that their misfit is the one that has the gradient.
    constexpr double depth_step = 3e3;

    /// Has the basis hold what structure does to the strain at the sources, if that costs little.
    void resolve_sources(const RadialModel &model,
                         const std::vector<Event> &events,
                         const ParameterBasis &parameters,
                         CouplingSettings &settings)
    {
      if (settings.self_coupling)
        return;
      std::set<double> radii, below;
      for (const Event &event : events)
        for (const Source &source : event.sources)
          if (const double radius = model.radius() - source.depth;
              radius > depth_step && radius <= model.radius())
          {
            radii.insert(radius);
            below.insert(radius - depth_step);
          }
      int degree = degree_of_structure, n_near = 0, highest = 0;
      for (const ParameterFamily &family : parameters)
        degree = std::max(degree, family.highest_degree);
      RadialSettings band = settings.radial;
      band.keep_eigenfunctions = false;
      for (const RadialMode &mode : radial_modes(model, band))
      {
        n_near += mode.n_singlets();
        highest = std::max(highest, mode.l);
      }
      // Each degree gains three functions for each radius.
      const auto fits = [&](const std::size_t n_radii) {
        return 3. * n_radii * std::pow(highest + degree + 1, 2) * n_near <=
               most_entries_for_sources;
      };
      if (!fits(radii.size()))
        return;
      if (fits(2 * radii.size()))
        radii.merge(below);
      settings.source_radii = {radii.begin(), radii.end()};
      settings.degrees_at_sources = degree + 1;
    }

    /// A lower end far below the modes would only make the period long.
    double lower_end(const RadialModel &model, RadialSettings settings)
    {
      constexpr int degrees_of_gravest = 3;
      settings.highest_degree = degrees_of_gravest;
      settings.keep_eigenfunctions = false;
      const std::vector<RadialMode> modes = radial_modes(model, settings);
      const bool is_near =
        modes.empty() || settings.lowest_frequency > settings.highest_frequency / 10;
      return is_near ? std::max(settings.lowest_frequency, settings.highest_frequency / 100)
                     : std::max(settings.lowest_frequency, lowest_share * modes[0].frequency);
    }
  } // namespace

  RadialModel model_to_couple(const Run &run)
  {
    if (run.parameters.model.radial_model.empty())
      throw InputError(
        run.command_line.input +
        ": coupled modes and the direct solution need a radial model. Set Model/Radial model.");
    std::optional<RadialModel> model;
    mpi::together(run.comm, [&] { model = read_model(run.parameters.model); });
    return std::move(model).value();
  }

  DirectTask::DirectTask(const Run &run, const bool is_for_derivatives)
    : model(model_to_couple(run))
  {
    const Parameters &parameters = run.parameters;
    mpi::together(
      run.comm,
      [&]
      {
        input = read_seismogram_input(parameters.seismograms);
        coupling = coupling_task(parameters, model);
        CouplingSettings &settings = coupling.settings;
        settings.self_coupling =
          settings.self_coupling || (!is_for_derivatives && is_spherical_and_at_rest(parameters));
        resolve_sources(
          model, input.events,
          parse_parameter_basis(is_for_derivatives ? parameters.derivative.parameters : "",
                                model.radius()),
          settings);
        const Interval mhz = {lower_end(model, settings.radial), settings.radial.highest_frequency};
        sampling = globemodes::sampling(parameters.seismograms, mhz.upper);
        comparison = std::make_unique<RecordComparison>(
          parameters, input.events[0], read_records(parameters, input.events, input.stations), mhz,
          model.radius(), sampling);
        double duration = sampling.n_samples * sampling.time_step, pulse = 0;
        for (const SpectralComparison &spectrum : comparison->spectra)
          duration = std::max(duration, 3600 * spectrum.window_hours.upper);
        // What comes before the first sample must not come round again before the last.
        for (const Event &event : input.events)
          for (const Source &source : event.sources)
            pulse = std::max(pulse, (source.shape <= Source::Shape::boxcar ? 1 : 3) *
                                      source.half_duration);
        band = std::make_unique<Passband>(mhz, duration + pulse);
      });
  }

  DirectSolution DirectTask::solution(MPI_Comm comm) const
  {
    return {model, coupling.settings, *band, sampling, comm};
  }

  // The static functions are not known yet. They are about as many as the singlets of the modes.
  void DirectTask::add_cost(const int n_solutions, MPI_Comm comm, Forecast &forecast) const
  {
    double n_near = 0, n_all = 0, alone = 0;
    for (const RadialMode &mode : coupling_basis(model, coupling.settings))
    {
      n_near += band->reach.contains(mode.frequency) ? mode.n_singlets() : 0;
      n_all += (coupling.settings.self_coupling ? 1 : 2) * mode.n_singlets();
      alone += mode.n_singlets() * mode.n_singlets();
    }
    const double entries =
                   4 * (coupling.settings.self_coupling ? alone : n_near * (n_all - n_near / 2)),
                 n_frequencies = band->omegas.size(), n_readings = 6. * input.stations.size();
    logging::info(
      format("Direct solution: %.0f frequencies, for about %.0f singlets", n_frequencies, n_all));
    forecast.bytes +=
      mpi::size(comm) *
      (8 * entries +
       16 * n_all * (n_readings + (n_solutions > 1 ? 3 * n_frequencies : 0) + 64 * usual_steps));
    forecast.seconds += input.events.size() * n_solutions * n_frequencies * 8 *
                        (usual_steps * entries + n_readings * n_all) / operations_per_second /
                        mpi::size(comm);
  }

  void run_direct(const Run &run)
  {
    const DirectTask task(run, false);
    const RadialSettings &radial = task.coupling.settings.radial;
    Summary summary = summary_of("direct", task.model);
    summary.band_mhz = {radial.lowest_frequency, radial.highest_frequency};
    const std::vector<std::string> names =
      seismogram_names(run.parameters, task.input, task.sampling.time_step);
    protect_input(run, names);
    protect_input(run, result_names(summary.command, run.parameters));
    print_head(run, &task.model);
    if (run.command_line.dry_run)
    {
      Forecast forecast = spent_so_far(run, summary);
      task.add_cost(1, run.comm, forecast);
      return print_forecast(run, forecast, names);
    }

    mpi::on_root(run.comm, [&] { warn_of_instability(task.model, task.coupling.used); });
    const DirectSolution solution = task.solution(run.comm);
    summary.unknowns = solution.n_unknowns();
    logging::info(format("Direct solution from %.6g to %.6g mHz: %zu frequencies, for %d singlets",
                         radial.lowest_frequency, radial.highest_frequency,
                         task.band->omegas.size(), solution.n_unknowns()));
    Figures figures;
    for (std::size_t k = 0; k < task.input.events.size(); ++k)
    {
      const Event &event = task.input.events[k];
      const DirectRinging ringing = solution.solve(event, task.input.stations_at(event), false);
      on_one_rank(run,
                  [&](const Run &alone)
                  {
                    const logging::Phase phase("output");
                    SeismogramWriter writer(alone, task.input, task.sampling, task.model.radius(),
                                            radial.highest_frequency);
                    writer.write(k, ringing);
                    task.comparison->compare(ringing);
                    if (k == 0)
                      figures["seismograms"] =
                        seismogram_figures(event, writer.pictured, task.comparison->spectra);
                  });
    }
    if (!task.comparison->spectra.empty())
      summary.comparison =
        nlohmann::json::parse(with_misfits("", task.comparison->spectra))["comparison"].dump();
    write_parameters(run, task.coupling.used);
    // The report names the peaks by the radial multiplets.
    RadialSettings of_names = radial;
    of_names.keep_eigenfunctions = false;
    publish_results(run, summary, &task.model, as_modes(radial_modes(task.model, of_names)),
                    figures);
  }
} // namespace globemodes
