#pragma once

#include <globemodes/parameters/parameters.h>
#include <globemodes/seismograms/records.h>

// From the keys of Comparison to observed and synthetic spectra. Both throw InputError.
namespace globemodes
{
  /// In SI, each with its station.
  using Records = std::vector<std::pair<Station, Observation>>;

  Records read_records(const Parameters &parameters,
                       const std::vector<Event> &events,
                       const std::vector<Station> &stations);

  std::vector<SpectralComparison> compare_records(const Parameters &parameters,
                                                  const ModeFields &modes,
                                                  const Event &event,
                                                  RecordSettings settings,
                                                  const Records &records);
} // namespace globemodes
