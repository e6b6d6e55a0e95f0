#include "resolution.h"

#include <globemodes/algebra/shell_matrix.h>
#include <globemodes/app/commands.h>
#include <globemodes/app/simulation.h>
#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/base/mpi.h>
#include <globemodes/base/text.h>
#include <globemodes/mesh/mesh_files.h>
#include <globemodes/model/describe.h>
#include <globemodes/model/load_radial_model.h>
#include <globemodes/output/pictures.h>
#include <globemodes/output/summary.h>
#include <globemodes/output/tables.h>
#include <globemodes/radial/band.h>

#include <algorithm>
#include <set>

namespace globemodes
{
  namespace
  {
    /// The multiplets in eigenfunctions.csv if Output/Mode shapes is auto: a few MB.
    constexpr int default_eigenfunctions = 300;

    /// What every command starts from.
    struct Run
    {
      const CommandLine &command_line;
      const Parameters &parameters;
      const OutputDirectory &directory;
      MPI_Comm comm;
      double start_time;
    };

    void print(const std::vector<std::string> &lines)
    {
      for (const std::string &line : lines)
        logging::info(line);
    }

    /// Call this once the input has passed, so that bad input gets one message and no more.
    void print_head(const Run &run, const RadialModel *model)
    {
      const int n_ranks = mpi::size(run.comm);
      logging::info(
        format("globemodes %s on %d rank%s", version(), n_ranks, n_ranks > 1 ? "s" : ""));
      const Parameters::Model &keys = run.parameters.model;
      if (model != nullptr && run.command_line.command == Command::check)
        print(describe(*model, keys.gravitational_constant_si));
      else if (model != nullptr)
      {
        logging::info(format("Model: %s, radius %.6g km, mass %.5g kg", model->name().c_str(),
                             model->radius() / 1e3, model->mass()));
        for (const std::string &note : model->source().notes)
          logging::info("Note: " + note);
      }
      else
        logging::info("Model: " + (trim(keys.region_materials).empty()
                                     ? "the materials of " + run.parameters.mesh.file.string()
                                     : keys.region_materials));
      if (model != nullptr && model->has_attenuation() && keys.attenuation)
        logging::info("Note: the model has Q, but is treated as elastic. "
                      "Model/Attenuation = false drops this note.");

      for (const std::string &warning : parameter_warnings(run.parameters))
        logging::warn(warning);
      if (run.command_line.command != Command::modes && !run.command_line.petsc_options.empty())
        logging::warn("The options after -- have no effect, because this command uses no SLEPc.");
    }

    void print_head(const Run &run, const Simulation &simulation)
    {
      print_head(run, simulation.radial_model());
      print(simulation.description());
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
      summary.mesh_mass_kg = body.mass();
      summary.expected_memory_mb = std::round(simulation.expected_memory() / 1e6);
      summary.band_mhz = {parameters.spectrum.lowest_frequency_mhz.value_or(0),
                          parameters.spectrum.highest_frequency_mhz.value_or(0)};
      return summary;
    }

    /// Adds parameters.prm to the staged tables, and puts them in place of all earlier results.
    void publish_tables(const Run &run, const Parameters &used)
    {
      const std::string head = "# Every key, as used by globemodes ";
      const auto keep_users_input = [&]
      {
        std::error_code error;
        const std::filesystem::path file = run.directory.path() / "parameters.prm";
        if (std::filesystem::equivalent(run.command_line.input, file, error) &&
            read_binary_file(file).rfind(head, 0) != 0)
        {
          std::filesystem::copy_file(file, run.directory.staged("parameters.input.prm"));
          logging::info("The input has the name of a result, and is kept as parameters.input.prm.");
        }
      };
      mpi::on_root(run.comm, keep_users_input);
      run.directory.write("parameters.prm", head + version() + ".\n" + to_prm(used));

      std::vector<std::string> outdated = mode_shape_files();
      outdated.insert(outdated.begin(), {"summary.json", "multiplets.csv", "eigenfunctions.csv"});
      run.directory.publish(outdated);
    }

    /// The last file of a run, so that its presence marks the others as whole.
    void publish_summary(const Run &run, Summary summary)
    {
      summary.total_seconds = logging::now() - run.start_time;
      run.directory.write("summary.json", summary_json(summary, run.comm));
      run.directory.publish();
      logging::info(format("Wrote %s in %s.",
                           (run.directory.path() / (summary.n_modes ? "" : "summary.json")).c_str(),
                           logging::duration(summary.total_seconds).c_str()));
    }

    void write_results(const Run &run, Simulation &simulation, const ModeSet &set)
    {
      const logging::Phase phase("output");
      // The tables come first: they are small, and should outlive a disk that the pictures fill.
      run.directory.write("modes.csv", modes_csv(set));
      run.directory.write("multiplets.csv", multiplets_csv(set));
      publish_tables(run, simulation.parameters());

      const Parameters::Output &keys = run.parameters.output;
      PictureSettings settings;
      settings.n_modes = keys.mode_shapes;
      settings.animated_mode = keys.animated_mode;
      settings.n_frames = keys.frames;
      const std::size_t n_drawn =
        write_mode_shapes(run.directory, simulation.operators(), set, settings);
      run.directory.publish();
      if (!keys.mode_shapes && n_drawn < set.modes.size())
        logging::info(format("modes.pvtu holds the lowest %zu modes; Output/Mode shapes asks for "
                             "more.",
                             n_drawn));
    }

    void run_modes(const Run &run)
    {
      start_slepc(run.command_line.petsc_options);
      Simulation simulation(run.parameters, run.comm);
      print_head(run, simulation);
      const ModeSet set = simulation.solve();

      const std::size_t n_modes = set.modes.size();
      logging::info(format("\n%zu mode%s from %.6g to %.6g mHz%s", n_modes, n_modes == 1 ? "" : "s",
                           set.band_mhz.lower, set.band_mhz.upper,
                           set.complete ? "; the count is proven" : ""));
      print(closing_table(set));
      write_results(run, simulation, set);

      Summary summary = summary_of("modes", simulation);
      summary.method = to_string(set.method);
      summary.band_mhz = {set.band_mhz.lower, set.band_mhz.upper};
      summary.n_modes = n_modes;
      summary.n_multiplets = set.multiplets.size();
      summary.n_unconverged = set.n_unconverged;
      summary.complete = set.complete && set.n_unconverged == 0;
      publish_summary(run, summary);
      if (set.n_unconverged > 0)
        throw CollectiveError(format(
          "%d modes of the band did not converge to Solver/Tolerance = %g, and are missing from "
          "modes.csv, which holds the other %zu. Raise Solver/Maximum sweeps or the tolerance.",
          set.n_unconverged, run.parameters.solver.tolerance, n_modes));
    }

    void run_check(const Run &run)
    {
      const Simulation simulation(run.parameters, run.comm);
      print_head(run, simulation);
      Summary summary = summary_of("check", simulation);
      summary.method = to_string(solver_method(run.parameters));
      publish_summary(run, summary);
    }

    void run_mesh(const Run &run)
    {
      const Simulation simulation(run.parameters, run.comm);
      print_head(run, simulation);
      mpi::on_root(
        run.comm,
        [&] { write_gmsh_mesh(simulation.whole_mesh(), run.directory.staged("mesh.msh"), 1e3); });
      write_material(run.directory, simulation.body());
      run.directory.publish(material_files());
      logging::info(
        format("Wrote %s, in km, and material.pvtu.", (run.directory.path() / "mesh.msh").c_str()));
    }

    /// Solves again for the lowest modes, since a wide band's eigenfunctions would fill the memory.
    std::vector<RadialMode> with_eigenfunctions(const RadialModel &model,
                                                RadialSettings settings,
                                                const std::vector<RadialMode> &lowest)
    {
      std::set<std::string> labels;
      for (const RadialMode &mode : lowest)
        labels.insert(mode.label());
      settings.keep_eigenfunctions = true;
      if (const double top = 1.001 * lowest.back().frequency; top > settings.lowest_frequency)
        settings.highest_frequency = std::min(settings.highest_frequency, top);
      std::vector<RadialMode> modes = radial_modes(model, settings);
      modes.erase(std::remove_if(modes.begin(), modes.end(),
                                 [&](const RadialMode &mode)
                                 { return labels.count(mode.label()) == 0; }),
                  modes.end());
      return modes;
    }

    /// On one rank.
    void run_radial(const Run &run)
    {
      Parameters used = run.parameters;
      if (used.model.radial_model.empty())
        throw InputError(run.command_line.input +
                         ": `radial` needs a radial model. Set Model/Radial model.");
      const RadialModel model = load_radial_model(used.model.radial_model);

      RadialSettings settings = radial_settings(used);
      std::optional<double> &lowest = used.spectrum.lowest_frequency_mhz,
                            &highest = used.spectrum.highest_frequency_mhz;
      const FrequencyBand band =
        lowest && highest
          ? FrequencyBand{*lowest, *highest}
          : automatic_band(model, settings, used.rotation.angular_velocity(), lowest, highest);
      lowest = settings.lowest_frequency = band.lowest;
      highest = settings.highest_frequency = band.highest;
      settings.include_gravity_waves = used.spectrum.gravity_waves;
      settings.include_rigid_modes = band.lowest == 0;
      settings.keep_eigenfunctions = false;

      print_head(run, &model);
      if (used.rotation.period_hours != 0)
        logging::info("Note: these are the modes at rest. Slow rotation moves singlet m by "
                      "m chi Omega.");
      std::vector<RadialMode> modes, shown;
      {
        const logging::Phase phase("solve");
        modes = radial_modes(model, settings);
        const int n_shown =
          std::min<int>(used.output.mode_shapes.value_or(default_eigenfunctions), modes.size());
        if (n_shown > 0)
          shown = with_eigenfunctions(model, settings, {modes.begin(), modes.begin() + n_shown});
      }

      long n_singlets = 0;
      for (const RadialMode &mode : modes)
        n_singlets += mode.n_singlets();
      logging::info(format("\n%zu multiplets of %ld singlets from %.6g to %.6g mHz", modes.size(),
                           n_singlets, band.lowest, band.highest));
      print(closing_table(modes));
      {
        const logging::Phase phase("output");
        run.directory.write("modes.csv", radial_modes_csv(modes));
        if (!shown.empty())
          run.directory.write("eigenfunctions.csv", eigenfunctions_csv(shown));
        publish_tables(run, used);
      }
      if (!used.output.mode_shapes && shown.size() < modes.size())
        logging::info(format("eigenfunctions.csv holds the lowest %zu multiplets; Output/Mode "
                             "shapes asks for more.",
                             shown.size()));

      Summary summary;
      summary.command = summary.method = "radial";
      summary.model = model.name();
      summary.radius_km = model.radius() / 1e3;
      summary.mass_kg = model.mass();
      summary.band_mhz = {band.lowest, band.highest};
      summary.n_modes = n_singlets;
      summary.n_multiplets = modes.size();
      publish_summary(run, summary);
    }

    void run_on(const CommandLine &command_line, MPI_Comm comm)
    {
      const double start_time = logging::now();
      Parameters parameters;
      mpi::together(comm, [&]
                    { parameters = read_parameters(command_line.input, command_line.overrides); });
      const OutputDirectory directory(parameters.output_directory, comm);
      const Run run{command_line, parameters, directory, comm, start_time};
      if (command_line.command == Command::check)
        run_check(run);
      else if (command_line.command == Command::mesh)
        run_mesh(run);
      else if (command_line.command == Command::radial)
        run_radial(run);
      else
        run_modes(run);
    }
  } // namespace

  void run_command(const CommandLine &command_line, MPI_Comm comm)
  {
    if (command_line.command == Command::radial)
      mpi::on_root(comm, [&] { run_on(command_line, MPI_COMM_SELF); });
    else
      run_on(command_line, comm);
  }
} // namespace globemodes
