#pragma once

#include <globemodes/output/output_directory.h>
#include <globemodes/seismograms/seismograms.h>

namespace globemodes
{
  /// What is written for one station.
  struct Seismogram
  {
    Station station;
    double time_step = 0;
    Record record;

    /// Of the seismometer's traces.
    Spectrum spectrum;

    /// The letters of the three traces, and the direction of the second in degrees from north.
    std::string components = "ZNE";
    double azimuth = 0;
  };

  /**
   * Stages a station's text, SAC and spectrum files in the folder `seismograms`, or in `subfolder`
   * of that, on this rank alone.
   */
  void write_seismogram(const OutputDirectory &directory,
                        const std::string &subfolder,
                        const Event &event,
                        const Seismogram &seismogram);

  /// The same for the derivative of its seismometer's traces, in the folder `derivatives`.
  void write_trace_derivative(const OutputDirectory &directory,
                              const std::string &subfolder,
                              const Event &event,
                              const Seismogram &seismogram);

  /// The names of a seismogram's files in the output directory.
  std::vector<std::string> seismogram_files(const std::string &subfolder,
                                            const Station &station,
                                            double time_step,
                                            const std::string &components = "ZNE");

  /// The bytes of one component as a SAC file of header version 6, in this machine's byte order.
  std::string sac_file(const Event &event, const Seismogram &seismogram, int component);
} // namespace globemodes
