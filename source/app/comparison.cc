#include "comparison.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/base/text.h>
#include <globemodes/model/data_source.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// A record that names no station is the only one's, or that of the start of its file's name.
    const Station &station_of(const Observation &record,
                              const std::filesystem::path &file,
                              const std::vector<Station> &stations)
    {
      if (record.station.empty() && stations.size() == 1)
        return stations[0];
      const std::string name =
        record.station.empty() ? split_fields(file.filename().string(), '.')[0] : record.station;
      for (const Station &station : stations)
        for (const std::string &known :
             {station.name, station.code, station.network + '.' + station.code})
          if (lower_case(known) == lower_case(name))
            return station;
      throw InputError(
        format("Comparison/Records: %s is of the station %s, which Seismograms/Stations "
               "lacks. Name the right one, as in 'STATION.Z: file'.",
               record.origin.c_str(), quote(name).c_str()));
    }
  } // namespace

  Records read_records(const Parameters &parameters,
                       const std::vector<Event> &events,
                       const std::vector<Station> &stations)
  {
    using Unit = Parameters::Comparison::Unit;
    const Parameters::Comparison &keys = parameters.comparison;
    Records records;
    for (const auto &[name, file] : named_files(keys.records))
    {
      if (events.size() > 1)
        throw InputError(
          "Comparison/Records are those of one event. Choose it in Seismograms/Event.");
      for (Observation &record : parse_records(read_binary_file(file), file, name, events[0]))
      {
        if (keys.unit == Unit::nanometres || (keys.unit == Unit::automatic && record.in_nanometres))
          for (double &value : record.values)
            value *= 1e-9;
        const Station &station = station_of(record, file, stations);
        record.station = station.name;
        records.emplace_back(station, std::move(record));
      }
    }
    return records;
  }

  std::vector<SpectralComparison> compare_records(const Parameters &parameters,
                                                  const ModeFields &modes,
                                                  const Event &event,
                                                  RecordSettings settings,
                                                  const Records &records)
  {
    const Parameters::Comparison &keys = parameters.comparison;
    const Interval band = {
      keys.lowest_frequency_mhz.value_or(0.99 * modes.groups.front().frequency_mhz),
      keys.highest_frequency_mhz.value_or(1.01 * modes.groups.back().frequency_mhz)};
    std::vector<SpectralComparison> all;
    for (const auto &[station, record] : records)
    {
      if (band.lower >= band.upper)
        throw InputError(
          format("Comparison/Lowest frequency (%g mHz) must lie below the highest (%g mHz).",
                 band.lower, band.upper));
      const Interval window = {keys.window_start_hours, keys.window_end_hours.value_or(std::min(
                                                          record.times.back() / 3600,
                                                          parameters.seismograms.duration_hours))};
      settings.time_step =
        std::min(settings.time_step, 200 / std::max(band.upper, modes.groups.back().frequency_mhz));
      settings.n_samples =
        std::clamp(std::min(3600 * window.upper, record.times.back()) / settings.time_step, 0.,
                   1e7) +
        3;
      const SpectralComparison &result = all.emplace_back(compare_spectra(
        record, ModeSum(modes, event, settings).record(station).seismometer[record.component],
        settings.time_step, window, band));
      logging::info(format("%s %c, from %.4g to %.4g hours and %.4g to %.4g mHz: misfit %.3g, and "
                           "%.3g in the amplitudes",
                           station.name.c_str(), "ZNE"[record.component], window.lower,
                           window.upper, band.lower, band.upper, result.misfit,
                           result.amplitude_misfit));
    }
    return all;
  }
} // namespace globemodes
