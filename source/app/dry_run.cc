// The factors are fitted to runs of PREM, alone and as in prm/earth.prm.

#include "dry_run.h"

#include "publishing.h"

#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/planning/forecast.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// A trial of the 1-D solver that takes this long tells its speed well enough.
    constexpr double trial_seconds = 0.4;

    /// The first trial has the band's width, halved so many times.
    constexpr int trial_halvings = 5;

    /// The speed of the core on which the factors were fitted, in standard cores.
    constexpr double fitted_cores = 2;

    struct Trial
    {
      double seconds = 0, n_modes = 0, bytes = 0;
    };

    Trial try_band(const RadialModel &model, RadialSettings settings, const int halvings)
    {
      settings.highest_frequency =
        settings.lowest_frequency +
        std::ldexp(settings.highest_frequency - settings.lowest_frequency, -halvings);
      const std::clock_t start = std::clock();
      const std::vector<RadialMode> modes = radial_modes(model, settings);
      return {static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC, 1. * modes.size(),
              mode_file_bytes(model, modes)};
    }
  } // namespace

  Forecast spent_so_far(const Run &run, Summary summary)
  {
    // Loading the program's libraries.
    constexpr double start_up_seconds = 0.3;
    return {mpi::sum(logging::peak_memory(), run.comm),
            start_up_seconds + logging::now() - run.start_time, 0, 0, std::move(summary)};
  }

  // It solves ever more of the band, and extrapolates from the last two trials.
  double add_radial_solve(const RadialModel &model, RadialSettings settings, Forecast &forecast)
  {
    settings.keep_eigenfunctions = false;
    // One degree is enough to have a band refused that is too wide.
    RadialSettings one_degree = settings;
    one_degree.highest_degree = 0;
    radial_modes(model, one_degree);

    int halvings = trial_halvings;
    Trial before, last = try_band(model, settings, halvings);
    do
      before = std::exchange(last, try_band(model, settings, --halvings));
    while (halvings > 0 && last.seconds < trial_seconds);
    // With each doubling of the band there are at most four times the modes, on twice the radii.
    const auto whole = [&](double Trial::*part, const double most)
    {
      return last.*part *
             std::pow(std::clamp(last.*part / std::max(before.*part, 1e-9), 1., most), halvings);
    };
    forecast.n_modes = whole(&Trial::n_modes, 4);
    forecast.stored_bytes = whole(&Trial::bytes, 8);
    return whole(&Trial::seconds, 5);
  }

  void add_coupling(const RadialModel &model, const CouplingTask &task, Forecast &forecast)
  {
    const double start = logging::now();
    const std::vector<RadialMode> basis = coupling_basis(model, task.settings);
    forecast.seconds += logging::now() - start;
    const CouplingSettings &settings = task.settings;
    const Departures &departures = settings.departures;
    const bool is_full = !settings.self_coupling,
               has_structure = !departures.changes.empty() || !departures.interfaces.empty(),
               is_complex = departures.rotation_rate != 0 || settings.q;

    // Full coupling also finds the modes just beyond the band. The work for each grows with its
    // frequency, as the number of its neighbours does, and more slowly once the dense problem is
    // full.
    constexpr double margin = 0.012;
    const auto seconds_per_mode = [](const double mhz)
    { return std::min(1.8e-3 * std::pow(mhz, 2.3), 0.016 * mhz); };
    const Interval band = {settings.radial.lowest_frequency, settings.radial.highest_frequency};
    double seconds = 0, n_found = 0;
    for (const RadialMode &mode : basis)
    {
      const std::vector<std::string> &named = settings.multiplets;
      if (named.empty() ? band.contains(mode.frequency)
                        : std::count(named.begin(), named.end(), mode.label()) > 0)
        forecast.n_modes += mode.n_singlets();
      if (!is_full)
        seconds += 1e-2;
      else if (Interval{(1 - margin) * band.lower, (1 + margin) * band.upper}.contains(
                 mode.frequency))
      {
        n_found += mode.n_singlets();
        seconds += mode.n_singlets() * seconds_per_mode(mode.frequency);
      }
    }
    const double n_near = is_full ? std::clamp(50 * band.upper * band.upper, 400., 3200.) : 0,
                 n_parts = is_full ? std::min<double>(singlet_starts(basis).back() * n_found,
                                                      std::max(6e6, n_near * n_found))
                                   : 0;
    forecast.seconds += fitted_cores * (has_structure ? 1 : 0.3) * (is_complex ? 1 : 0.5) *
                        (0.8 + seconds) / standard_cores(MPI_COMM_SELF);
    forecast.stored_bytes = mode_file_bytes(model, basis) + 16 * n_parts;
    forecast.bytes += 80 * n_parts + 200 * n_near * n_near;
  }

  void print_forecast(const Run &run, const Forecast &forecast, std::vector<std::string> more_names)
  {
    logging::info(format("Memory: about %.2g GB", forecast.bytes / 1e9));
    logging::info("Time: about " + logging::duration(forecast.seconds) + " in all");
    if (forecast.summary.command != "seismograms")
    {
      const std::vector<std::string> own = result_names(forecast.summary.command, run.parameters);
      more_names.insert(more_names.begin(), own.begin(), own.end());
    }
    print_succession(run, forecast.summary, more_names);
  }
} // namespace globemodes
