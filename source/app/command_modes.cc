#include "command_axial.h"
#include "publishing.h"

#include <globemodes/algebra/shell_matrix.h>
#include <globemodes/app/post_processor.h>
#include <globemodes/app/tasks.h>
#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/base/stop_signals.h>
#include <globemodes/fem/inertia.h>
#include <globemodes/mesh/mesh_files.h>
#include <globemodes/output/checkpoint_file.h>
#include <globemodes/output/pictures.h>
#include <globemodes/output/tables.h>
#include <globemodes/parameters/fingerprint.h>
#include <globemodes/planet/radial_input.h>
#include <globemodes/planning/band_choice.h>
#include <globemodes/planning/compatibility.h>
#include <globemodes/planning/resolution.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// The report's pictures are made on one rank, from the whole mesh.
    constexpr long most_pictured_cells = 100000;

    /// Without `with_costs` it leaves out those of the solve.
    void print_head(const Run &run, const Simulation &simulation, const bool with_costs = true)
    {
      print_head(run, simulation.radial_model());
      print_figure(simulation.zonal_field());
      for (const std::string &line : simulation.description())
        if (with_costs || (line.rfind("Memory:", 0) != 0 && line.rfind("Time:", 0) != 0))
          logging::info(line);
    }

    Summary summary_of(const char *command, const Simulation &simulation)
    {
      const Parameters &parameters = simulation.parameters();
      const Body &body = simulation.body();
      const RadialModel *model = simulation.radial_model();
      const bool meshed_here = model != nullptr && parameters.mesh.file.empty();
      Summary summary;
      summary.command = command;
      summary.model = model != nullptr ? model->name() : parameters.mesh.file.string();
      summary.cells = body.mesh().n_global_cells;
      summary.degree = simulation.degree();
      summary.unknowns = simulation.n_unknowns();
      summary.radius_km = (meshed_here ? model->radius() : body.units().length) / 1e3;
      summary.mass_kg = meshed_here ? model->mass() : body.mass();
      summary.moment_of_inertia =
        meshed_here ? model->moment_of_inertia() : moment_of_inertia(body);
      summary.expected_seconds = std::ceil(10 * simulation.expected_seconds()) / 10;
      summary.corrected = simulation.is_corrected();
      summary.zonal_field = simulation.zonal_field();
      summary.mesh_mass_kg = body.mass();
      summary.expected_memory_mb = std::round(simulation.expected_memory() / 1e6);
      summary.band_mhz = {parameters.spectrum.lowest_frequency_mhz.value_or(0),
                          parameters.spectrum.highest_frequency_mhz.value_or(0)};
      return summary;
    }

    Figures stage_results(const Run &run,
                          Simulation &simulation,
                          const ModeSet &set,
                          Summary &summary)
    {
      const logging::Phase phase("output");
      run.directory.write("modes.csv", modes_csv(set, run.parameters.rotation.angular_velocity()));
      run.directory.write("multiplets.csv", multiplets_csv(set));
      if (const std::optional<ZonalField> &field = summary.zonal_field;
          field && set.rotating && simulation.planet().meshed_model()->layers().back().fluid)
        run.directory.write(
          "rings.csv",
          rings_csv(set.modes, ring_signals(simulation.operators(), set,
                                            run.parameters.rotation.angular_velocity(), *field)));
      write_parameters(run, simulation.parameters());

      write_mode_file(run.directory, simulation.operators(), set,
                      origin_of(simulation, run.parameters));

      const Parameters::Output &keys = run.parameters.output;
      PictureSettings settings;
      settings.n_modes = keys.mode_shapes;
      settings.animated_mode = keys.animated_mode;
      settings.n_frames = keys.frames;
      const std::size_t n_drawn =
        write_mode_shapes(run.directory, simulation.operators(), set, settings);
      if (!keys.mode_shapes && n_drawn < set.modes.size())
        logging::info(format(
          "modes.pvtu holds the lowest %zu modes; Output/Mode shapes asks for more.", n_drawn));
      Figures figures = {{"pictures", report_pictures(run, simulation.body().mesh().n_global_cells >
                                                               most_pictured_cells
                                                             ? 0
                                                             : set.modes.size())}};
      if (const std::string objection = objection_to(Use::splitting, run.parameters);
          objection.empty())
        write_splitting(run, splitting_functions(simulation, set), summary, figures);
      else
        logging::info("There is no splitting.csv. " + objection);
      if (const std::vector<int> named = named_modes(keys.kernels, set.modes); !named.empty())
      {
        const Kernels kernels = mode_kernels(simulation.operators(), set, named,
                                             simulation.plan().resolution.gravity_degree());
        write_kernels(run.directory, simulation.body(), set, kernels);
        figures["kernels"] = kernel_figures(simulation.body(), kernels);
      }
      return figures;
    }

    /// Calls `write` with a run whose directory belongs to the first group of ranks, in that group.
    void in_first_group(const Run &run,
                        const mpi::Groups &groups,
                        const std::function<void(const Run &)> &write)
    {
      groups.together(
        [&]
        {
          if (groups.index() > 0)
            return;
          const OutputDirectory directory(run.directory, groups.own());
          write({run.command_line, run.parameters, directory, run.comm, run.start_time});
        });
    }

    /// " They lie near 0.379 (5), 0.413 mHz.", or nothing if none is known.
    std::string where_missing(const std::vector<double> &frequencies)
    {
      constexpr std::size_t most_named = 8;
      std::vector<std::string> clusters;
      for (auto first = frequencies.begin(), last = first; first != frequencies.end(); first = last)
      {
        last = std::upper_bound(first, frequencies.end(), 1.003 * *first);
        clusters.push_back(format("%.4g", *first) +
                           (last - first > 1 ? format(" (%td)", last - first) : ""));
      }
      if (clusters.size() > most_named)
        return format(" They lie from %.4g to %.4g mHz; summary.json lists them.",
                      frequencies.front(), frequencies.back());
      return clusters.empty() ? "" : " They lie near " + join(clusters, ", ") + " mHz.";
    }

    std::shared_ptr<Simulation> start_modes(const Run &run)
    {
      std::vector<std::string> names;
      mpi::together(run.comm, [&] { names = result_names("modes", run.parameters); });
      if (!run.parameters.comparison.splitting_functions.empty())
        require_compatible(Use::splitting, run.parameters);
      protect_input(run, names);
      return std::make_shared<Simulation>(run.parameters, run.comm,
                                          Simulation::Extras{{}, {}, run.directory.path()});
    }

    /// Only those of the run's own groups, which it has found to be of its input.
    void remove_checkpoints(const Run &run, const int n_groups)
    {
      for (int group = 0; mpi::rank(run.comm) == 0 && group < n_groups; ++group)
      {
        const std::string file = checkpoint_path(run.directory.path(), group);
        std::error_code ignored;
        std::filesystem::remove(file + ".partial", ignored);
        std::filesystem::remove(file, ignored);
      }
      stop_signals::set_resumable(false);
    }

    void finish_check(const Run &run, const Summary &summary)
    {
      if (holds_solution_of(run, summary))
        logging::info(format("%s holds the results of this input. They stay, with their summary.",
                             run.directory.path().c_str()));
      else if (run.command_line.dry_run)
        print_succession(run, summary, result_names("check", run.parameters));
      else
        publish_summary(run, summary);
    }
  } // namespace

  void print_figure(const std::optional<ZonalField> &field)
  {
    if (field && field->equatorial_radius != field->polar_radius)
      logging::info(
        format("Figure: equatorial radius %.9g km, polar %.9g km; J2 %.7e, J4 %.5e, J6 %.4e",
               field->equatorial_radius / 1e3, field->polar_radius / 1e3, field->j[0], field->j[1],
               field->j[2]));
  }

  void write_modes(const Run &run, const Modes &modes)
  {
    Simulation &simulation = modes.simulation();
    const ModeSet &set = modes.mode_set();
    for (const PostProcessorPlugin *plugin :
         find_post_processors(run.parameters.output.post_processors))
    {
      const logging::Phase phase("post-processors");
      run.directory.write(plugin->name + ".csv", post_process(*plugin, modes));
    }
    Summary summary = summary_of("modes", simulation);
    summary.method = to_string(set.method);
    add_modes(set, summary);
    Figures figures;
    in_first_group(run, simulation.groups(),
                   [&](const Run &first)
                   { figures = stage_results(first, simulation, set, summary); });
    publish_results(run, summary, simulation.radial_model(), set.modes, figures);
  }

  Forecast foresee_modes(const Run &run)
  {
    if (std::optional<AxialTask> task = axial_task(run))
      return foresee_axial(run, std::move(*task));
    const std::shared_ptr<const Simulation> simulation = start_modes(run);
    print_head(run, *simulation, false);
    if (const std::filesystem::path file = checkpoint_path(run.directory.path(), 0);
        std::filesystem::exists(file))
      logging::info("It would resume from " + file.string() + ", and so take less time.");
    const double n_modes = simulation->plan().budget.n_modes;
    return {simulation->expected_memory(), simulation->expected_seconds(), n_modes,
            2. * sizeof(float) * n_modes * simulation->n_unknowns(),
            summary_of("modes", *simulation)};
  }

  void run_modes(const Run &run)
  {
    if (run.command_line.dry_run)
      return print_forecast(run, foresee_modes(run));
    if (std::optional<AxialTask> task = axial_task(run))
      return run_axial(run, std::move(*task));
    start_slepc(run.command_line.petsc_options);
    const std::shared_ptr<Simulation> simulation = start_modes(run);
    print_head(run, *simulation);
    const Modes modes(simulation);
    modes.print();
    const bool keeps_earlier =
      modes.n_unconverged() > 0 && modes.mode_set().modes.empty() && holds_solution(run);
    if (!keeps_earlier)
      write_modes(run, modes);
    remove_checkpoints(run, simulation->groups().count());
    if (keeps_earlier)
      throw CollectiveError(format(
        "%d modes of the band did not converge to Solver/Tolerance = %g, and none did, so %s keeps "
        "its earlier results. Raise Solver/Maximum sweeps or the tolerance.",
        modes.n_unconverged(), modes.mode_set().tolerance, run.directory.path().c_str()));
    if (modes.n_unconverged() > 0)
      throw CollectiveError(format(
        "%d modes of the band did not converge to Solver/Tolerance = %g, and are missing from "
        "modes.csv, which holds the other %zu.%s Raise Solver/Maximum sweeps or the tolerance.",
        modes.n_unconverged(), modes.mode_set().tolerance, modes.size(),
        where_missing(modes.mode_set().missing_mhz).c_str()));
  }

  void run_check(const Run &run)
  {
    protect_input(run, result_names("check", run.parameters));
    if (std::optional<AxialTask> task = axial_task(run))
    {
      Summary summary = foresee_axial(run, std::move(*task)).summary;
      summary.command = "check";
      logging::info("Time: about " + logging::duration(summary.expected_seconds.value_or(0)) +
                    " in all");
      return finish_check(run, summary);
    }
    // A star that only `radial` can solve is still a sound model.
    std::optional<RadialModel> model;
    mpi::together(run.comm, [&] { model = read_model(run.parameters.model); });
    if (const std::string cause = model ? swamped_by_undertones(run.parameters, *model) : "";
        !cause.empty() && !run.parameters.spectrum.highest_frequency_mhz)
    {
      print_head(run, &*model);
      Summary summary = summary_of("check", *model);
      if (run.parameters.rotation.period_hours != 0 &&
          run.parameters.rotation.figure != Parameters::Rotation::Figure::as_given)
        summary.zonal_field = figure_of(run.parameters, *model).field(*model);
      print_figure(summary.zonal_field);
      logging::warn(cause);
      return finish_check(run, summary);
    }
    const Simulation simulation(run.parameters, run.comm);
    print_head(run, simulation);
    Summary summary = summary_of("check", simulation);
    summary.method = to_string(solver_method(run.parameters));
    finish_check(run, summary);
  }

  void run_mesh(const Run &run)
  {
    protect_input(run, result_names("mesh", run.parameters));
    const Simulation simulation(run.parameters, run.comm);
    print_head(run, simulation, !run.command_line.dry_run);
    const Summary summary = summary_of("mesh", simulation);
    if (run.command_line.dry_run)
    {
      // The whole mesh is made again for its file, and once more for its parts.
      Forecast forecast = spent_so_far(run, summary);
      forecast.seconds +=
        (run.parameters.mesh.parts > 0 ? 2 : 1) * (logging::now() - run.start_time);
      return print_forecast(run, forecast);
    }
    mpi::on_root(
      run.comm,
      [&] { write_gmsh_mesh(simulation.whole_mesh(), run.directory.staged("mesh.msh"), 1e3); });
    const std::string parts = "mesh_parts.h5";
    if (run.parameters.mesh.parts > 0)
      mpi::on_root(
        run.comm,
        [&] { simulation.write_parts(run.directory.staged(parts), run.directory.path() / parts); });
    in_first_group(run, simulation.groups(),
                   [&](const Run &first) { write_material(first.directory, simulation.body()); });
    publish_staged(run, summary);
    logging::info(format("Wrote %s, in km, %sand material.pvtu.",
                         (run.directory.path() / "mesh.msh").c_str(),
                         run.parameters.mesh.parts > 0 ? (parts + " ").c_str() : ""));
  }
} // namespace globemodes
