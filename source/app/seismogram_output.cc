#include "seismogram_output.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/base/text.h>

#include <map>

namespace globemodes
{
  namespace
  {
    /// With `each`, the events' names, and their numbers where two would share a folder.
    std::vector<std::string> folders_of(const std::vector<Event> &events,
                                        const Parameters &parameters)
    {
      if (lower_case(trim(parameters.seismograms.event)) != "each")
        return {""};
      std::map<std::string, int> n_with_name;
      for (const Event &event : events)
        ++n_with_name[file_name_for(event.name)];
      const bool are_distinct = n_with_name.size() == events.size();
      std::vector<std::string> folders;
      for (const Event &event : events)
        folders.push_back((are_distinct ? "" : format("%zu_", folders.size() + 1)) +
                          file_name_for(event.name));
      return folders;
    }

    std::string letters_of(const Parameters &parameters)
    {
      return parameters.seismograms.components == Parameters::Seismograms::Components::zrt ? "ZRT"
                                                                                           : "ZNE";
    }
  } // namespace

  SeismogramInput read_seismogram_input(const Parameters::Seismograms &keys)
  {
    if (keys.source.empty() || keys.stations.empty())
      throw InputError("`seismograms` needs a source and stations. Set Seismograms/Source and "
                       "Seismograms/Stations.");
    std::vector<Event> events = choose_events(
      parse_events(read_text_file(keys.source, limits::event_or_station_file), keys.source),
      keys.event, keys.source);
    for (Event &event : events)
      if (keys.pulse != Parameters::Seismograms::Pulse::automatic)
        event.pulses_as_in_mineos = keys.pulse == Parameters::Seismograms::Pulse::mineos;
    return {events, parse_stations(read_text_file(keys.stations, limits::event_or_station_file),
                                   keys.stations)};
  }

  std::vector<Station> SeismogramInput::stations_at(const Event &event) const
  {
    std::vector<Station> sites;
    sites.reserve(stations.size());
    for (const Station &station : stations)
      sites.push_back(station.at(event));
    return sites;
  }

  void print_sources(const std::vector<Event> &events)
  {
    for (const Event &event : events)
      logging::info(describe(event));
  }

  std::vector<std::string> seismogram_names(const Parameters &parameters,
                                            const SeismogramInput &input,
                                            const double time_step)
  {
    std::vector<std::string> names;
    for (const std::string &folder : folders_of(input.events, parameters))
      for (const Station &station : input.stations)
        for (const std::string &name :
             seismogram_files(folder, station, time_step, letters_of(parameters)))
          names.push_back(name);
    return names;
  }

  SeismogramWriter::SeismogramWriter(const Run &run,
                                     const SeismogramInput &input,
                                     const RecordSettings &settings,
                                     const double radius,
                                     const double highest_mhz)
    : run(run)
    , input(input)
    , folders(folders_of(input.events, run.parameters))
    , settings(settings)
    , radius(radius)
    , highest_mhz(highest_mhz)
  {
  }

  void SeismogramWriter::for_each_station(const Event &event,
                                          const Synthetics &synthetics,
                                          const std::function<void(Seismogram &)> &work) const
  {
    const std::vector<Station> stations = input.stations_at(event);
    synthetics.record(
      stations, settings,
      [&](const std::size_t k, Record record)
      {
        Seismogram seismogram = {
          stations[k], settings.time_step, std::move(record), {}, letters_of(run.parameters)};
        if (seismogram.components == "ZRT")
        {
          seismogram.azimuth = radial_azimuth(event, stations[k], radius, settings);
          turn_horizontals(seismogram.azimuth, seismogram.record);
        }
        work(seismogram);
      });
  }

  void SeismogramWriter::write(const std::size_t event, const Synthetics &synthetics)
  {
    for_each_station(
      input.events[event], synthetics,
      [&](Seismogram &seismogram)
      {
        seismogram.spectrum =
          tapered_spectrum(seismogram.record.seismometer, settings.time_step, 1.05 * highest_mhz);
        write_seismogram(run.directory, folders[event], input.events[event], seismogram);
        if (event == 0 && pictured.size() < most_pictured_stations)
          pictured.push_back(std::move(seismogram));
      });
  }

  void SeismogramWriter::write_derivative(const std::size_t event,
                                          const Synthetics &synthetics) const
  {
    for_each_station(
      input.events[event], synthetics,
      [&](const Seismogram &seismogram)
      { write_trace_derivative(run.directory, folders[event], input.events[event], seismogram); });
  }
} // namespace globemodes
