#pragma once

#include "run.h"

// From the keys of Seismograms to the files of each station. Nothing here uses MPI.
namespace globemodes
{
  struct SeismogramInput
  {
    std::vector<Event> events;
    std::vector<Station> stations;

    /// Where they stood at its time.
    std::vector<Station> stations_at(const Event &event) const;
  };

  /// Throws InputError.
  SeismogramInput read_seismogram_input(const Parameters::Seismograms &keys);

  /// The magnitude and the place of each.
  void print_sources(const std::vector<Event> &events);

  /// Of all files in the folder `seismograms`.
  std::vector<std::string> seismogram_names(const Parameters &parameters,
                                            const SeismogramInput &input,
                                            double time_step);

  /// Stages the files of one event after another, in the components that the keys ask for.
  class SeismogramWriter
  {
  public:
    /// The run and the input must outlive it. `radius` is the planet's.
    SeismogramWriter(const Run &run,
                     const SeismogramInput &input,
                     const RecordSettings &settings,
                     double radius,
                     double highest_mhz);

    /// Both take the index of the event.
    void write(std::size_t event, const Synthetics &synthetics);
    void write_derivative(std::size_t event, const Synthetics &synthetics) const;

    /// Those of the first event that the report draws.
    std::vector<Seismogram> pictured;

  private:
    void for_each_station(const Event &event,
                          const Synthetics &synthetics,
                          const std::function<void(Seismogram &)> &work) const;

    const Run &run;
    const SeismogramInput &input;
    std::vector<std::string> folders;
    RecordSettings settings;
    double radius, highest_mhz;
  };
} // namespace globemodes
