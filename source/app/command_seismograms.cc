#include "comparison.h"
#include "direct_run.h"
#include "dry_run.h"
#include "mode_search.h"
#include "publishing.h"
#include "sampling.h"
#include "seismogram_output.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/base/text.h>
#include <globemodes/output/report.h>
#include <globemodes/parameters/fingerprint.h>
#include <globemodes/planet/radial_input.h>
#include <globemodes/seismograms/sampled_modes.h>

namespace globemodes
{
  namespace
  {
    namespace fs = std::filesystem;
    using Choice = Parameters::Seismograms::Modes;

    /// For a dry run: a station's seconds for one source's part in one mode, and for the lines of
    /// text of one sample; and to read a byte of the stored modes.
    constexpr double seconds_per_term = 1e-6, seconds_per_sample = 3e-6, seconds_per_byte = 5e-9;

    std::string objection_to(const ModeFileHeader &header, const Parameters &parameters)
    {
      const WantedModes wanted = wanted_modes(parameters);
      const Choice stored = header.is_radial    ? Choice::radial
                            : header.is_coupled ? Choice::coupled
                                                : Choice::three_dimensional;
      if (wanted.kind != Choice::automatic && wanted.kind != stored)
        return format("they are %s, against %s",
                      header.is_radial    ? "radial"
                      : header.is_coupled ? "coupled"
                                          : "3-D",
                      wanted.key);
      if (header.is_radial && parameters.rotation.has_flow())
        return "they are radial, and this planet has a flow";
      return header.is_radial && wanted.kind == Choice::automatic &&
                 !is_spherical_and_at_rest(parameters)
               ? "they are radial, and this planet rotates or has 3-D structure (Seismograms/Modes "
                 "= radial accepts that)"
               : "";
    }

    /// The text of a file that the modes came with; empty if the folder's is not theirs.
    std::string text_beside_modes(const Manifest &results,
                                  const fs::path &file,
                                  const bool are_stored)
    {
      const Result *modes = stored_modes(results);
      for (const Result &result : results)
        modes = !are_stored && result.kind == Result::Kind::modes ? &result : modes;
      return modes != nullptr && modes->has(file.filename()) ? read_binary_file(file) : "";
    }

    Summary summary_of_sum()
    {
      Summary summary;
      summary.command = "seismograms";
      return summary;
    }

    /// `origin` names the modes in messages.
    void sum_modes(const Run &run, ModeFields &modes, const std::string &origin)
    {
      const SeismogramInput input = read_seismogram_input(run.parameters.seismograms);
      const fs::path folder = run.directory.path();
      if (modes.groups.empty())
        throw InputError(origin + " holds no modes. Widen the band.");
      if (run.command_line.summed_rows)
        sum_only(*run.command_line.summed_rows, modes);
      // The automatic step is the same for any part of the modes, so that their sums add up.
      const Parameters::Seismograms &keys = run.parameters.seismograms;
      double highest = 0;
      for (const ModeFields::Group &group : modes.groups)
        if (group.summed || !keys.time_step_seconds)
          highest = group.frequency_mhz;
      const RecordSettings settings = sampling(keys, highest);
      protect_input(run, seismogram_names(run.parameters, input, settings.time_step));

      const Interval span = {modes.groups.front().frequency_mhz, modes.groups.back().frequency_mhz};
      RecordComparison comparison(run.parameters, input.events[0],
                                  read_records(run.parameters, input.events, input.stations),
                                  {0.99 * span.lower, 1.01 * span.upper}, modes.radius, settings);
      SeismogramWriter writer(run, input, settings, modes.radius, span.upper);
      for (std::size_t k = 0; k < input.events.size(); ++k)
      {
        const ModeSum sum(modes, input.events[k], settings);
        writer.write(k, sum);
        comparison.compare(sum);
      }
      const Manifest results = results_in(folder);
      const bool are_stored = fs::exists(folder / mode_file_name);
      if (const std::string text = text_beside_modes(results, folder / summary_name, are_stored);
          !comparison.spectra.empty() || text.find("\"amplitude_misfit\"") != text.npos)
        run.directory.write(summary_name, with_misfits(text, comparison.spectra));
      run.directory.write(
        "report.html",
        with_seismograms(
          renewed_report(text_beside_modes(results, folder / "report.html", are_stored), folder),
          input.events[0], writer.pictured, comparison.spectra));
      publish_staged(run, summary_of_sum());
      logging::info(format(
        "Summed the modes of %s from %.6g to %.6g mHz at %zu station%s, every %g s, into %s.",
        origin.c_str(), span.lower, highest, input.stations.size(),
        input.stations.size() > 1 ? "s" : "", settings.time_step,
        (folder / "seismograms").c_str()));
    }

    void sum_stored_modes(const Run &run)
    {
      const fs::path file = run.directory.path() / mode_file_name;
      sum_modes(run, *read_mode_file(file), file);
    }

    /// The modes of a wide band are not stored, so they are sampled while they are found.
    void solve_and_sum_radial(const Run &run)
    {
      SeismogramInput input;
      mpi::on_root(run.comm, [&] { input = read_seismogram_input(run.parameters.seismograms); });
      std::vector<Source> sources;
      std::vector<Station> stations;
      for (const Event &event : input.events)
      {
        sources.insert(sources.end(), event.sources.begin(), event.sources.end());
        for (const Station &station : input.stations)
          stations.push_back(station.at(event));
      }
      SampledModes sampled(radial_settings(run.parameters), sources, stations);
      Run observed = run;
      observed.observer = [&](const RadialMode &mode) { sampled.add(mode); };
      run_radial(observed);
      sampled.sort();
      on_one_rank(run,
                  [&](const Run &alone)
                  {
                    if (fs::exists(alone.directory.path() / mode_file_name))
                      return sum_stored_modes(alone);
                    sum_modes(alone, sampled, alone.parameters.model.radial_model);
                  });
    }

    Forecast foresee_stored(const Run &run, const fs::path &file)
    {
      const std::vector<Mode> modes = read_mode_table(file);
      logging::info(format("Stored modes: %zu, in %s", modes.size(), file.c_str()));
      Forecast forecast = spent_so_far(run, summary_of_sum());
      forecast.n_modes = modes.size();
      forecast.stored_bytes = fs::file_size(file);
      forecast.bytes += forecast.stored_bytes;
      forecast.summary.band_mhz[1] = modes.empty() ? 0 : modes.back().frequency_mhz;
      return forecast;
    }

    /// Adds the sum to the forecast of its modes, and prints it all.
    void foresee_sum(const Run &run, Forecast forecast)
    {
      const SeismogramInput input = read_seismogram_input(run.parameters.seismograms);
      const RecordSettings settings =
        sampling(run.parameters.seismograms, forecast.summary.band_mhz[1]);
      const std::vector<std::string> names =
        seismogram_names(run.parameters, input, settings.time_step);
      protect_input(run, names);
      logging::info(format("Seismograms: %zu of %d samples, every %g s",
                           input.events.size() * input.stations.size(), settings.n_samples,
                           settings.time_step));
      for (const Event &event : input.events)
        forecast.seconds += (seconds_per_term * forecast.n_modes * event.sources.size() +
                             seconds_per_sample * settings.n_samples) *
                            input.stations.size();
      forecast.seconds += seconds_per_byte * forecast.stored_bytes;
      // A station has twelve traces, its spectra and its text; those for the report are kept.
      forecast.bytes +=
        (500. + 200 * std::min<double>(input.stations.size(), most_pictured_stations)) *
        settings.n_samples;
      print_forecast(run, forecast, names);
    }

    void foresee(const Run &run, const fs::path &file)
    {
      const Choice kind = modes_to_compute(run.parameters);
      std::optional<Forecast> of_all_ranks;
      if (file.empty() && kind == Choice::three_dimensional)
        of_all_ranks = foresee_modes(run);
      else if (file.empty() && kind == Choice::radial)
        of_all_ranks = foresee_radial(run);
      on_one_rank(run,
                  [&](const Run &alone)
                  {
                    foresee_sum(alone, of_all_ranks    ? *of_all_ranks
                                       : !file.empty() ? foresee_stored(alone, file)
                                                       : foresee_couple(alone));
                  });
    }

    /// As far as it is known before the solve, a fault of the sampling does not wait for it.
    void check_sampling(const Run &run)
    {
      const Parameters::Seismograms &keys = run.parameters.seismograms;
      const std::optional<double> &highest = run.parameters.spectrum.highest_frequency_mhz;
      if (highest || keys.time_step_seconds)
        protect_input(run, seismogram_names(run.parameters, read_seismogram_input(keys),
                                            sampling(keys, highest.value_or(0)).time_step));
    }
  } // namespace

  void run_seismograms(const Run &run)
  {
    // Python's results name their rows, and bring the modes unless those are too many to store.
    if (run.command_line.summed_rows)
      return fs::exists(run.directory.path() / mode_file_name) ? on_one_rank(run, sum_stored_modes)
                                                               : solve_and_sum_radial(run);
    mpi::on_root(run.comm,
                 [&]
                 {
                   const SeismogramInput input = read_seismogram_input(run.parameters.seismograms);
                   read_records(run.parameters, input.events, input.stations, false);
                   wanted_modes(run.parameters);
                   print_sources(input.events);
                 });
    if (run.parameters.seismograms.modes == Choice::direct)
      return run_direct(run);
    const fs::path file = find_stored_modes(run, [&](const ModeFileHeader &header)
                                            { return objection_to(header, run.parameters); });
    if (run.command_line.dry_run)
      return foresee(run, file);
    if (file.empty())
    {
      on_one_rank(run, check_sampling);
      const Choice kind = modes_to_compute(run.parameters);
      if (kind == Choice::radial)
        return solve_and_sum_radial(run);
      if (kind == Choice::three_dimensional)
        run_modes(run);
      else
        run_couple(run);
    }
    on_one_rank(run, sum_stored_modes);
  }
} // namespace globemodes
