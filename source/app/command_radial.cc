// The commands that need no mesh.

#include "command_couple.h"
#include "dry_run.h"
#include "publishing.h"

#include <globemodes/app/tasks.h>
#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/base/text.h>
#include <globemodes/output/tables.h>
#include <globemodes/parameters/fingerprint.h>
#include <globemodes/planet/planet.h>
#include <globemodes/planet/radial_input.h>
#include <globemodes/planning/band_choice.h>
#include <globemodes/radial/shared_modes.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// The multiplets in eigenfunctions.csv if Output/Mode shapes is auto: a few MB.
    constexpr int default_eigenfunctions = 300;

    /// The eigenfunctions of a wider band are not stored.
    constexpr double largest_mode_file = 2e9;

    /// `seismograms` finds more of them sooner than it could store and read them.
    constexpr double largest_file_for_sums = 1e8;

    /// The solver keeps eigenfunctions of so many bytes before it is known whether they are stored.
    constexpr double bytes_kept_in_advance = 1.5e8;

    /// The time to sample and store the eigenfunctions, over that of the solve.
    constexpr double sampling_per_solve = 1;

    /// What both commands begin with.
    RadialModel model_for(const Run &run, const std::string &command)
    {
      if (run.parameters.model.radial_model.empty())
        throw InputError(run.command_line.input + ": `" + command +
                         "` needs a radial model. Set Model/Radial model.");
      protect_input(run, result_names(command, run.parameters));
      std::optional<RadialModel> model;
      mpi::together(run.comm, [&] { model = read_model(run.parameters.model); });
      return std::move(model).value();
    }

    RadialSettings settings_for(const Run &run, const RadialModel &model)
    {
      RadialSettings settings;
      mpi::together(run.comm, [&] { settings = radial_task(run.parameters, model); });
      return settings;
    }

    Summary summary_of(const char *command, const RadialModel &model, const RadialSettings &band)
    {
      Summary summary = globemodes::summary_of(command, model);
      summary.band_mhz = {band.lowest_frequency, band.highest_frequency};
      return summary;
    }

    /// Whether eigenfunctions of this size are stored.
    bool are_stored(const Run &run, const double bytes)
    {
      const double most = run.command_line.command == Command::seismograms ? largest_file_for_sums
                                                                           : largest_mode_file;
      if (bytes > most)
        logging::info(format("There is no modes.h5: the eigenfunctions of this band would take "
                             "%.3g GB, and at most %g GB are stored.",
                             bytes / 1e9, most / 1e9));
      return bytes <= most;
    }

    int n_shown_of(const Parameters &used, const std::vector<RadialMode> &modes)
    {
      return std::min<int>(used.output.mode_shapes.value_or(default_eigenfunctions), modes.size());
    }

    /// The modes whose eigenfunctions are written. Any that were not kept are solved again.
    /// Collective.
    std::vector<RadialMode> shaped_modes(const Run &run,
                                         const RadialModel &model,
                                         RadialSettings settings,
                                         const std::vector<RadialMode> &modes,
                                         const bool stored)
    {
      const logging::Phase phase("output");
      const int n_shown = n_shown_of(run.parameters, modes);
      if (!stored && n_shown == 0)
        return {};
      const bool are_kept = modes.empty() || modes.back().eigenfunction;
      if (mpi::sum(are_kept && mpi::rank(run.comm) == 0 ? 1L : 0L, run.comm) > 0)
        return modes;
      if (!stored)
        settings.highest_frequency = std::min(
          settings.highest_frequency,
          1.001 * std::max(modes[n_shown - 1].frequency, settings.lowest_frequency) + 1e-9);
      return shared_radial_modes(model, settings, HUGE_VAL, run.comm);
    }

    /// Returns the pictures for the report.
    std::string write_radial_modes(const Run &run,
                                   const Parameters &used,
                                   const RadialModel &model,
                                   const RadialSettings &settings,
                                   const std::vector<RadialMode> &modes,
                                   const std::vector<RadialMode> &shaped,
                                   const bool stored)
    {
      const logging::Phase phase("output");
      const int n_shown = n_shown_of(used, modes);
      run.directory.write("modes.csv", radial_modes_csv(modes));
      if (n_shown > 0)
        run.directory.write(
          "eigenfunctions.csv",
          eigenfunctions_csv(
            {shaped.begin(), shaped.begin() + std::min<int>(n_shown, shaped.size())}));
      write_parameters(run, used);
      if (!used.output.mode_shapes && n_shown < static_cast<int>(modes.size()))
        logging::info(format(
          "eigenfunctions.csv holds the lowest %d multiplets; Output/Mode shapes asks for more.",
          n_shown));
      if (!stored && shaped.empty())
        return "";
      write_mode_file(run.directory, model, settings, shaped,
                      {fingerprint(run.parameters, Product::radial_modes),
                       fingerprint(used, Product::radial_modes)});
      std::string pictures = report_pictures(run, shaped.size());
      // The file of a band that is not stored has its lowest modes alone, for their pictures.
      if (!stored)
        std::filesystem::remove(run.directory.staged(mode_file_name));
      return pictures;
    }

    /// Stages the kernels that Output/Kernels names, and returns their figures.
    std::string write_kernels(const Run &run,
                              const RadialModel &model,
                              RadialSettings settings,
                              const std::vector<RadialMode> &modes)
    {
      const std::vector<RadialMode> named =
        pick(modes, named_modes(run.parameters.output.kernels, as_modes(modes)));
      if (named.empty())
        return "";
      const logging::Phase phase("kernels");
      settings.highest_degree =
        std::max_element(named.begin(), named.end(),
                         [](const RadialMode &a, const RadialMode &b) { return a.l < b.l; })
          ->l;
      std::vector<RadialMode> shaped;
      for (const RadialMode &mode : radial_modes(model, settings))
        if (std::any_of(named.begin(), named.end(),
                        [&](const RadialMode &other) { return other.label() == mode.label(); }))
          shaped.push_back(mode);
      const std::vector<RadialKernels> kernels = radial_kernels(model, settings, shaped);
      run.directory.write("kernels.csv", kernels_csv(kernels));
      run.directory.write("relief_kernels.csv", relief_kernels_csv(kernels));
      return kernel_figures(kernels);
    }
  } // namespace

  Forecast foresee_radial(const Run &run)
  {
    const RadialModel model = model_for(run, "radial");
    const RadialSettings settings = settings_for(run, model);
    Forecast forecast = spent_so_far(run, summary_of("radial", model, settings));
    double solve = 0;
    mpi::together(run.comm, [&] { solve = add_radial_solve(model, settings, forecast); });
    print_head(run, &model);
    logging::info(format("Band: %.6g to %.6g mHz, about %.0f multiplets", settings.lowest_frequency,
                         settings.highest_frequency, forecast.n_modes));
    // The solver's own eigenfunctions are in memory beside those for the file.
    if (are_stored(run, forecast.stored_bytes))
    {
      forecast.bytes += 1.3 * forecast.stored_bytes;
      forecast.seconds += sampling_per_solve * solve;
    }
    else
      forecast.bytes += bytes_kept_in_advance;
    forecast.seconds += solve / mpi::size(run.comm);
    return forecast;
  }

  Forecast foresee_couple(const Run &run)
  {
    const RadialModel model = model_for(run, "couple");
    const CouplingTask task = coupling_task(run.parameters, model);
    print_head(run, &model);
    Forecast forecast = spent_so_far(run, summary_of("couple", model, task.settings.radial));
    add_coupling(model, task, forecast);
    logging::info(format("Band: %.6g to %.6g mHz, about %.0f modes", forecast.summary.band_mhz[0],
                         forecast.summary.band_mhz[1], forecast.n_modes));
    return forecast;
  }

  void run_radial(const Run &run)
  {
    if (run.command_line.dry_run)
      return print_forecast(run, foresee_radial(run));
    const RadialModel model = model_for(run, "radial");
    const RadialSettings settings = settings_for(run, model);
    const Interval band = {settings.lowest_frequency, settings.highest_frequency};
    const Parameters used = with_band(run.parameters, band);

    print_head(run, &model);
    mpi::on_root(run.comm, [&] { warn_of_instability(model, used); });
    if (used.rotation.period_hours != 0)
      logging::info(
        "Note: these are the modes at rest. Slow rotation moves singlet m by m chi Omega.");
    std::vector<RadialMode> modes;
    {
      const logging::Phase phase("solve");
      modes = shared_radial_modes(model, settings, bytes_kept_in_advance, run.comm, run.observer);
    }
    long n_singlets = 0;
    for (const RadialMode &mode : modes)
      n_singlets += mode.n_singlets();
    logging::info(format("\n%zu multiplets of %ld singlets from %.6g to %.6g mHz", modes.size(),
                         n_singlets, band.lower, band.upper));
    print(closing_table(modes));
    const bool stored = are_stored(run, mode_file_bytes(model, modes));
    const std::vector<RadialMode> shaped = shaped_modes(run, model, settings, modes, stored);

    Summary summary = summary_of("radial", model, settings);
    summary.n_modes = n_singlets;
    summary.n_multiplets = modes.size();
    Figures figures;
    on_one_rank(run,
                [&](const Run &alone)
                {
                  figures = {{"pictures", write_radial_modes(alone, used, model, settings, modes,
                                                             shaped, stored)},
                             {"kernels", write_kernels(alone, model, settings, modes)}};
                });
    publish_results(run, summary, &model, as_modes(modes), figures);
  }

  void publish_coupled(const Run &run,
                       const RadialModel &model,
                       const CouplingTask &task,
                       const CoupledModes &modes)
  {
    print_modes(modes.set);
    run.directory.write("modes.csv", modes_csv(modes.set));
    run.directory.write("multiplets.csv", multiplets_csv(modes.set));
    write_parameters(run, task.used);
    write_mode_file(run.directory, model, task.settings.radial, modes,
                    {fingerprint(run.parameters, Product::coupled_modes),
                     fingerprint(task.used, Product::coupled_modes)});
    Summary summary = summary_of("couple", model);
    summary.method = task.settings.self_coupling ? "self-coupling" : "full coupling";
    add_modes(modes.set, summary);
    Figures figures = {{"pictures", report_pictures(run, modes.set.modes.size())}};
    write_splitting(run, splitting_functions(task, modes), summary, figures);
    publish_results(run, summary, &model, modes.set.modes, figures);
  }

  void run_couple(const Run &run)
  {
    if (run.command_line.dry_run)
      return on_one_rank(run,
                         [](const Run &alone) { print_forecast(alone, foresee_couple(alone)); });
    const RadialModel model = model_for(run, "couple");
    CouplingTask task;
    mpi::together(run.comm, [&] { task = coupling_task(run.parameters, model); });
    print_head(run, &model);
    mpi::on_root(run.comm, [&] { warn_of_instability(model, task.used); });
    if (!trim(task.used.output.kernels).empty())
      logging::warn("Output/Kernels has no effect, because `couple` writes none; `radial` and the "
                    "3-D solver do.");
    const CoupledModes modes = couple_modes(model, task.settings, run.comm);
    on_one_rank(run, [&](const Run &alone) { publish_coupled(alone, model, task, modes); });
  }
} // namespace globemodes
