#include "coupled_derivatives.h"
#include "mesh_derivatives.h"
#include "mode_search.h"
#include "publishing.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/h5_file.h>
#include <globemodes/base/text.h>
#include <globemodes/output/report.h>
#include <globemodes/output/tables.h>

namespace globemodes
{
  namespace
  {
    namespace fs = std::filesystem;
    using Choice = Parameters::Seismograms::Modes;

    /// The shares of the solve's time and memory that its derivatives in one direction take.
    constexpr double time_share = 0.08, memory_share = 0.2;

    bool has_direction(const Parameters::Derivative &keys)
    {
      for (const std::string *field : {&keys.density, &keys.vp, &keys.vs, &keys.vsv, &keys.vsh,
                                       &keys.vpv, &keys.vph, &keys.eta, &keys.inverse_q})
        if (!Parameters::Model::Perturbation::is_zero(*field))
          return true;
      return !trim(keys.topography + keys.anisotropy).empty();
    }

    DerivativeRequest request_of(const Run &run, const std::function<double()> &radius)
    {
      DerivativeRequest request = {has_direction(run.parameters.derivative), {}};
      if (!trim(run.parameters.derivative.parameters).empty())
        mpi::together(run.comm,
                      [&] {
                        request.parameters =
                          parse_parameter_basis(run.parameters.derivative.parameters, radius());
                      });
      return request;
    }

    std::string objection_to(const ModeFileHeader &header, const Parameters &parameters)
    {
      if (header.is_radial || header.is_axial)
        return "they are not those of the 3-D solver or of `couple`";
      const Choice wanted = parameters.seismograms.modes;
      return wanted == (header.is_coupled ? Choice::three_dimensional : Choice::coupled)
               ? format("they are %s, against Seismograms/Modes",
                        header.is_coupled ? "coupled" : "3-D")
               : "";
    }

    /// A rough count of the passes over the cells.
    double n_passes(const DerivativeRequest &request)
    {
      double n = request.has_direction ? 1 : 0;
      for (const ParameterFamily &family : request.parameters)
        n += family.is_relief() ? 2 * family.size() : 8;
      return n;
    }

    DerivativeRequest checked_request(const Run &run, const Simulation &simulation)
    {
      DerivativeRequest request = request_of(run, [&] { return outer_radius(simulation); });
      if (request.has_direction)
        neighbours_on_mesh(simulation, run.parameters.derivative);
      for (const ParameterFamily &family : request.parameters)
      {
        mpi::together(run.comm,
                      [&] {
                        neighbours_of(simulation.planet(), simulation.parameters(), family,
                                      outer_radius(simulation));
                      });
        neighbours_on_mesh(simulation, family.direction());
      }
      return request;
    }

    /// As differentiate_coupled(). It solves for the modes if there is no file. A dry run only adds
    /// to its forecast.
    std::vector<double> differentiate_on_mesh(const Run &run,
                                              fs::path file,
                                              Jacobians &found,
                                              Forecast &forecast)
    {
      if (file.empty())
      {
        // A bad direction must not wait for the solve.
        const DerivativeRequest request =
          checked_request(run, Simulation(run.parameters, run.comm));
        if (run.command_line.dry_run)
        {
          forecast = foresee_modes(run);
          forecast.seconds *= 1 + n_passes(request) * time_share;
          return {};
        }
        run_modes(run);
        file = find_stored_modes(run, [&](const ModeFileHeader &header)
                                 { return objection_to(header, run.parameters); });
      }
      mpi::together(run.comm,
                    [&]
                    {
                      found.modes = read_mode_table(file);
                      if (run.parameters.rotation.has_flow() && !H5Reader(file).has("modes/m"))
                        throw InputError(file.string() +
                                         " lacks the orders of its modes, which derivatives in a "
                                         "flow need. Compute the modes again.");
                    });
      Simulation simulation(run.parameters, run.comm, as_stored(file, run.parameters, run.comm));
      const DerivativeRequest request = checked_request(run, simulation);
      found.parameters = request.parameters;
      if (run.command_line.dry_run)
      {
        logging::info(format("Stored modes: %zu, in %s", found.modes.size(), file.c_str()));
        forecast = spent_so_far(run, forecast.summary);
        forecast.seconds += n_passes(request) * time_share * simulation.expected_seconds();
        forecast.bytes += memory_share * simulation.expected_memory();
        return {};
      }
      if (!request.parameters.empty() && !found.modes.empty())
        found.of_modes = mesh_jacobian(simulation, request.parameters, file);
      if (!request.has_direction)
        return {};
      return derivatives(simulation, run.parameters.derivative, found.modes,
                         [&](const MixedSpace &space)
                         { return stored_fields(file, simulation, space); });
    }

    bool has_misfit(const Parameters &keys)
    {
      return !trim(keys.comparison.records).empty() && !trim(keys.derivative.parameters).empty();
    }

    /// The modes keep their derivatives where the traces can have none. Returns whether they can.
    bool unless_impossible(const bool is_needed, const std::function<void()> &work)
    {
      try
      {
        work();
        return true;
      }
      catch (const InputError &error)
      {
        if (is_needed)
          throw;
        logging::warn(
          std::string("The traces get no derivatives, since those need the direct solution. ") +
          error.what());
        return false;
      }
    }

    /// Traces have derivatives in a direction, and a misfit by parameters.
    struct DirectPart
    {
      std::unique_ptr<DirectTask> task;
      std::unique_ptr<CoupledChanges> changes;
    };

    /// It is empty if there is nothing for it to do, or if the planet is one for a mesh alone.
    DirectPart prepare_direct(const Run &run, const bool is_needed, Jacobians &found)
    {
      const Parameters &keys = run.parameters;
      const bool has_traces = has_direction(keys.derivative) && !keys.seismograms.source.empty() &&
                              !keys.seismograms.stations.empty();
      if (!has_misfit(keys) && !has_traces && is_needed)
        throw InputError(
          "With no modes, `derivatives` gives those of traces, which need a direction, "
          "Seismograms/Source and Stations; "
          "or those of a misfit, which need Derivative/Parameters and Comparison/Records too.");
      DirectPart part;
      const auto prepare = [&]
      {
        part.task = std::make_unique<DirectTask>(run, true);
        const DerivativeRequest request =
          request_of(run, [&] { return part.task->model.radius(); });
        mpi::together(
          run.comm,
          [&] { part.changes = std::make_unique<CoupledChanges>(part.task->coupling, request); });
        found.parameters = request.parameters;
        print_sources(part.task->input.events);
      };
      if ((has_misfit(keys) || has_traces) &&
          unless_impossible(is_needed || has_misfit(keys), prepare))
        return part;
      return {};
    }

    /// Such as one beyond the depths of Model/Perturbation, or vs in a fluid.
    void warn_of_idle_parameters(const Jacobians &found)
    {
      int first = 0;
      for (std::size_t k = 0; k < found.parameters.size(); first += found.parameters[k++].size())
      {
        const ParameterFamily &family = found.parameters[k];
        bool has_effect = false;
        if (const std::optional<ModeJacobian> &jacobian = found.of_modes)
          for (int j = 0; j < jacobian->frequency.columns(); ++j)
            for (int p = first; p < first + family.size(); ++p)
              has_effect = has_effect || jacobian->frequency(p, j) != 0 ||
                           (jacobian->q.size() > 0 && jacobian->q(p, j) != 0);
        if (const std::optional<MisfitGradient> &gradient = found.of_misfit)
          for (const Harmonics &values : gradient->kernels[k].values)
            has_effect = has_effect || values.power(0, values.degree()) > 0;
        if (!has_effect)
          logging::warn(format("Derivative/Parameters: %s from %.7g to %.7g km changes nothing. It "
                               "may lie in a fluid, or beyond the depths of Model/Perturbation.",
                               family.quantity.c_str(), family.radii.front() / 1e3,
                               family.radii.back() / 1e3));
      }
    }

    /// Empty if the modes in the folder have none.
    std::string report_of_modes(const fs::path &folder)
    {
      const Manifest results = results_in(folder);
      const Result *modes = stored_modes(results);
      return modes != nullptr && modes->has("report.html")
               ? renewed_report(read_binary_file(folder / "report.html"), folder)
               : "";
    }

    /// Returns what it staged, for the log.
    std::vector<std::string> write_derivatives(const Run &run,
                                               const Jacobians &found,
                                               const std::vector<double> &values,
                                               const RadialModel *model,
                                               const bool has_traces)
    {
      std::vector<std::string> written;
      if (has_direction(run.parameters.derivative) &&
          run.parameters.seismograms.modes != Choice::direct && values.size() == found.modes.size())
      {
        run.directory.write("derivatives.csv", derivatives_csv(found.modes, values));
        written.push_back(format("the derivatives of %zu modes to %s", values.size(),
                                 (run.directory.path() / "derivatives.csv").c_str()));
      }
      if (has_traces)
        written.push_back(
          format("those of the traces to %s", (run.directory.path() / "derivatives").c_str()));
      if (!values.empty() || found.of_modes || found.of_misfit)
        run.directory.write(
          "derivatives.html",
          with_derivatives(found.modes.empty() ? "" : report_of_modes(run.directory.path()),
                           derivative_figures(found, values), model));
      if (!found.of_modes && !found.of_misfit)
        return written;
      warn_of_idle_parameters(found);
      write_jacobians(run.directory, found);
      written.push_back(format("the derivatives by %d parameters to %s",
                               n_parameters(found.parameters),
                               (run.directory.path() / jacobian_file_name).c_str()));
      if (found.of_misfit && !found.parameters.empty() && run.parameters.output.mode_shapes != 0)
        write_misfit_kernels(run.directory, found.parameters, found.of_misfit->kernels);
      return written;
    }
  } // namespace

  void run_derivatives(const Run &run)
  {
    const Parameters &keys = run.parameters;
    const bool has_direction = globemodes::has_direction(keys.derivative);
    if (!has_direction && trim(keys.derivative.parameters).empty())
      throw InputError(
        "`derivatives` needs a direction or parameters. Set Derivative/Density, Vp, Vs or "
        "Topography, or another key of that section; or Derivative/Parameters.");
    Forecast forecast;
    const Summary summary = []
    {
      Summary own;
      own.command = "derivatives";
      return own;
    }();
    const std::vector<std::string> names = result_names(summary.command, keys);
    protect_input(run, names);
    const bool has_modes =
      keys.seismograms.modes != Choice::direct &&
      (has_direction || lower_case(trim(keys.derivative.parameters)) != "source");
    Jacobians found;
    const DirectPart direct = prepare_direct(run, !has_modes, found);
    const fs::path file = !has_modes ? ""
                                     : find_stored_modes(run, [&](const ModeFileHeader &header)
                                                         { return objection_to(header, keys); });
    bool is_coupled = false;
    mpi::together(run.comm,
                  [&]
                  {
                    is_coupled =
                      has_modes && (file.empty() ? modes_to_compute(keys) == Choice::coupled
                                                 : read_mode_header(file).is_coupled);
                  });

    forecast = spent_so_far(run, summary);
    std::vector<double> values;
    if (is_coupled)
    {
      const DerivativeRequest request =
        request_of(run, [radius = model_to_couple(run).radius()] { return radius; });
      found.parameters = request.parameters;
      if (!run.command_line.dry_run)
        values = differentiate_coupled(run, request, !file.empty(), found);
      else
        mpi::together(run.comm,
                      [&]
                      {
                        (forecast = foresee_couple(
                           {run.command_line, keys, run.directory, MPI_COMM_SELF, run.start_time}))
                          .seconds *= 2;
                      });
    }
    else if (has_modes)
      values = differentiate_on_mesh(run, file, found, forecast);
    if (run.command_line.dry_run)
    {
      if (direct.task)
        direct.task->add_cost(3, run.comm, forecast);
      return print_forecast(run, forecast,
                            forecast.summary.command == summary.command ? std::vector<std::string>()
                                                                        : names);
    }

    if (!has_modes)
      print_head(run, &direct.task->model);
    const bool is_solved =
      direct.task &&
      unless_impossible(!has_modes || has_misfit(keys),
                        [&] { differentiate_direct(run, *direct.task, *direct.changes, found); });
    std::vector<std::string> written;
    on_one_rank(run,
                [&](const Run &alone)
                {
                  written = write_derivatives(alone, found, values,
                                              direct.task ? &direct.task->model : nullptr,
                                              is_solved && has_direction);
                });
    publish_staged(run, summary);
    logging::info(format("Wrote %s in %s.", join(written, ", and ").c_str(),
                         logging::duration(logging::now() - run.start_time).c_str()));
  }
} // namespace globemodes
