#include "run.h"

#include "publishing.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/base/text.h>
#include <globemodes/model/describe.h>
#include <globemodes/model/dispersion.h>
#include <globemodes/output/report.h>
#include <globemodes/output/tables.h>

namespace globemodes
{
  namespace
  {
    /// Stops the clock, and stages summary.json.
    void write_summary(const Run &run, Summary &summary)
    {
      summary.total_seconds = logging::now() - run.start_time;
      run.directory.write(summary_name, summary_json(summary, run.comm));
    }

    void print_end(const Run &run, const char *file)
    {
      logging::info(format("Wrote %s in %s.", (run.directory.path() / file).c_str(),
                           logging::duration(logging::now() - run.start_time).c_str()));
    }
  } // namespace

  void print(const std::vector<std::string> &lines)
  {
    for (const std::string &line : lines)
      logging::info(line);
  }

  void print_head(const Run &run, const RadialModel *model)
  {
    const int n_ranks = mpi::size(run.comm);
    logging::info(format("globemodes %s on %d rank%s", version(), n_ranks, n_ranks > 1 ? "s" : ""));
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
    if (model != nullptr && model->has_attenuation())
      logging::info(
        !keys.attenuation
          ? "Note: the model has Q, but Model/Attenuation = false treats it as elastic."
        : has_dispersion(*model)
          ? format("Attenuation: Q, with dispersion from a period of %g s",
                   model->source().reference_period)
          : "Attenuation: Q, without dispersion, since the reference period is not positive");

    for (const std::string &warning : parameter_warnings(run.parameters))
      logging::warn(warning);
    if (run.command_line.command != Command::modes &&
        run.command_line.command != Command::seismograms &&
        run.command_line.command != Command::derivatives && !run.command_line.petsc_options.empty())
      logging::warn("The options after -- have no effect, because this command uses no SLEPc.");
  }

  void print_modes(const ModeSet &set)
  {
    const std::size_t n_librations = std::count_if(set.modes.begin(), set.modes.end(),
                                                   [&](const Mode &mode) {
                                                     return mode.kind == ModeKind::wobble &&
                                                            mode.frequency_mhz < set.band_mhz.lower;
                                                   }),
                      n_modes = set.modes.size() - n_librations;
    logging::info(format("\n%zu mode%s from %.6g to %.6g mHz%s", n_modes, n_modes == 1 ? "" : "s",
                         set.band_mhz.lower, set.band_mhz.upper,
                         set.complete ? "; the count is proven" : ""));
    if (n_librations > 0)
      logging::info(format("Free librations below that band: %zu", n_librations));
    print(closing_table(set));
  }

  Summary summary_of(const char *command, const RadialModel &model)
  {
    Summary summary;
    summary.command = summary.method = command;
    summary.model = model.name();
    summary.radius_km = model.radius() / 1e3;
    summary.mass_kg = model.mass();
    summary.moment_of_inertia = model.moment_of_inertia();
    return summary;
  }

  void add_modes(const ModeSet &set, Summary &summary)
  {
    summary.band_mhz = {set.band_mhz.lower, set.band_mhz.upper};
    summary.n_modes = set.modes.size();
    summary.n_multiplets = set.multiplets.size();
    summary.n_unconverged = set.n_unconverged;
    summary.corrected = set.reference != nullptr;
    summary.missing_mhz = set.missing_mhz;
    summary.complete = set.complete && set.n_unconverged == 0;
  }

  void write_parameters(const Run &run, const Parameters &used)
  {
    run.directory.write(parameters_name,
                        format("# Every key, as used by globemodes %s.\n", version()) +
                          to_prm(used));
  }

  std::string report_pictures(const Run &run, const int n_modes)
  {
    const logging::Phase phase("report");
    const int n = std::min(n_modes, run.parameters.output.mode_shapes.value_or(n_modes));
    std::string pictures;
    mpi::on_root(run.directory.comm(),
                 [&] { pictures = stored_pictures(run.directory.staged(mode_file_name), n); });
    return pictures;
  }

  std::vector<SplittingFunction> read_observed_splitting(const Parameters &parameters)
  {
    const std::filesystem::path &file = parameters.comparison.splitting_functions;
    return file.empty()
             ? std::vector<SplittingFunction>()
             : parse_splitting_functions(read_text_file(file, limits::event_or_station_file), file);
  }

  void write_splitting(const Run &run,
                       const std::vector<SplittingFunction> &functions,
                       Summary &summary,
                       Figures &figures)
  {
    run.directory.write("splitting.csv", splitting_csv(functions, false));
    std::vector<std::string> mixed;
    for (const SplittingFunction &function : functions)
      if (!function.mixed_with.empty())
        mixed.push_back(function.label);
    if (!mixed.empty())
    {
      logging::info("Strongly mixed with a neighbour, as cross_coupling.csv shows: " +
                    join(mixed, ", "));
      run.directory.write("cross_coupling.csv", splitting_csv(functions, true));
    }
    std::vector<SplittingFunction> observed;
    mpi::together(run.directory.comm(),
                  [&] { observed = read_observed_splitting(run.parameters); });
    figures["functions"] = splitting_figures(functions, observed);
    if (observed.empty())
      return;
    summary.comparison = misfits_json(functions, observed);
    if (const SplittingMisfit fit = misfit_of(observed, functions); fit.count > 0)
      logging::info(format("Against %d observed coefficients: misfit %.3g, correlation %.3f",
                           fit.count, fit.misfit, fit.correlation));
    else
      logging::warn("Comparison/Splitting functions has none of the band's whole multiplets");
  }

  void publish_results(const Run &run,
                       Summary summary,
                       const RadialModel *model,
                       const std::vector<Mode> &modes,
                       const Figures &figures)
  {
    write_summary(run, summary);
    std::string page;
    mpi::on_root(run.comm,
                 [&] {
                   page = report_html(run.directory.staged(summary_name).parent_path(), model,
                                      modes, figures);
                 });
    run.directory.write("report.html", page);
    publish_staged(run, summary);
    print_end(run, "");
  }

  void publish_summary(const Run &run, Summary summary)
  {
    write_summary(run, summary);
    publish_staged(run, summary);
    print_end(run, summary_name);
  }

  void on_one_rank(const Run &run, const std::function<void(const Run &)> &command)
  {
    mpi::on_root(
      run.comm,
      [&]
      {
        const OutputDirectory directory(run.directory, MPI_COMM_SELF);
        command({run.command_line, run.parameters, directory, MPI_COMM_SELF, run.start_time});
      });
  }
} // namespace globemodes
