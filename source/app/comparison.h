#pragma once

#include <globemodes/parameters/parameters.h>
#include <globemodes/seismograms/records.h>

// From the keys of Comparison to observed and synthetic spectra.
namespace globemodes
{
  /// In SI, each with its station.
  using Records = std::vector<std::pair<Station, Observation>>;

  /// A record that cannot be used gets a warning, if `warns`. Throws InputError if none can.
  Records read_records(const Parameters &parameters,
                       const std::vector<Event> &events,
                       const std::vector<Station> &stations,
                       bool warns = true);

  /// Records in their windows, for synthetics to be laid beside.
  class RecordComparison
  {
  public:
    /**
     * `band` is that of the synthetics, in mHz, and `radius` the planet's. A record that does not
     * span its window gets a warning. Throws InputError if none does.
     */
    RecordComparison(const Parameters &parameters,
                     const Event &event,
                     const Records &records,
                     const Interval &band,
                     double radius,
                     const RecordSettings &of_files);

    /// Fills in the synthetic spectra and the misfits, and prints those.
    void compare(const Synthetics &synthetics);

    /// The mean of the misfits.
    double misfit() const;

    /// For each of the stations, the derivatives of that by the samples of its seismometer.
    std::vector<Traces> slopes() const;

    /// Those that have a record, and a sampling that is fine and long enough for all windows.
    std::vector<Station> stations;
    RecordSettings settings;

    std::vector<SpectralComparison> spectra;
  };
} // namespace globemodes
