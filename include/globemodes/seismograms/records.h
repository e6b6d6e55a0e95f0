#pragma once

#include <globemodes/base/interval.h>
#include <globemodes/seismograms/seismograms.h>

namespace globemodes
{
  /// One observed trace of acceleration.
  struct Observation
  {
    /// Where it is from, for messages; and the station's code, if that is known.
    std::string origin, station;

    /// Up, north or east.
    int component = 0;

    /// In seconds after the start of the synthetics, ascending; and as the file has them.
    std::vector<double> times, values;

    /// Whether the file says that they are in nm/s^2.
    bool in_nanometres = false;
  };

  /**
   * The traces in the bytes of a file: SAC, miniSEED, or two columns of text. A `name` such as ADO
   * or ADO.N overrides what the file says. Throws InputError.
   */
  std::vector<Observation> parse_records(const std::string &bytes,
                                         const std::string &file_name,
                                         const std::string &name,
                                         const Event &event);

  /// Two spectra under Hann's window, in m/s.
  struct SpectralComparison
  {
    std::string station;
    int component = 0;
    Interval window_hours, band_mhz;
    std::vector<double> frequencies_mhz;
    std::vector<Complex> observed, synthetic;

    /// The power of their difference over that of the observed one; and the same for the
    /// amplitudes.
    double misfit = 0, amplitude_misfit = 0;
  };

  /// The synthetic trace must span the window. Throws InputError if the record does not.
  SpectralComparison compare_spectra(const Observation &record,
                                     const std::vector<double> &synthetic,
                                     double time_step,
                                     const Interval &window_hours,
                                     const Interval &band_mhz);
} // namespace globemodes
