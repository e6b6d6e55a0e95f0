#pragma once

#include <globemodes/base/interval.h>
#include <globemodes/seismograms/seismograms.h>

namespace globemodes
{
  /// One observed trace of acceleration.
  struct Observation
  {
    /// Where it is from, for messages.
    std::string origin;

    /// Its codes, as far as they are known. The last letter of the channel's is the component.
    std::string network, station, location, channel;

    /// In which it is positive, if that is known: up, north and east.
    std::optional<Vector3> direction;

    /// In seconds after the start of the synthetics, ascending; and as the file has them.
    std::vector<double> times, values;

    /// The unit of the values in m/s^2. Volts and counts have none, and `raw_unit` names them.
    double unit = 1;
    std::string raw_unit;

    /// Z, N, E, or another capital or digit.
    char component() const;
  };

  /**
   * The traces in the bytes of a file: SAC, miniSEED, or two columns of text. A `name` such as ADO
   * or ADO.N picks among several, and else overrides what the file says. Throws InputError.
   */
  std::vector<Observation> parse_records(const std::string &bytes,
                                         const std::string &file_name,
                                         const std::string &name,
                                         const Event &event);

  /**
   * The station with a record's codes. One without codes is the only station's, or that of the
   * start of its file's name. Throws InputError unless there is just one such.
   */
  const Station &station_of(const Observation &record,
                            const std::filesystem::path &file,
                            const std::vector<Station> &stations);

  /**
   * A record's own direction, or that of its channel in Station::at(), or that which Z, N or E
   * stands for. Throws InputError if it contradicts such a letter.
   */
  std::optional<Vector3> direction_of(const Observation &record, const Station &station);

  /// Two spectra under Hann's window, in m/s.
  struct SpectralComparison
  {
    std::string station;
    char letter = 'Z';
    Interval window_hours, band_mhz;
    std::vector<double> frequencies_mhz;
    std::vector<Complex> observed, synthetic;

    /// The power of their difference over that of the observed one; and the same for the
    /// amplitudes.
    double misfit = 0, amplitude_misfit = 0;

    /// The record's; and the multiplet for which the window was chosen, if any.
    Vector3 direction = {};
    std::string multiplet = {};
  };

  /// The observed half. The record's direction must be known. Throws InputError if it does not span
  /// the window.
  SpectralComparison observed_spectrum(const Observation &record,
                                       const Interval &window_hours,
                                       const Interval &band_mhz);

  /// Adds the other half, and the misfits. The traces must span the window.
  void compare_with(const Traces &traces, double time_step, SpectralComparison &comparison);

  /// Adds a factor times the derivative of its misfit by each sample of those traces.
  void add_misfit_slopes(const SpectralComparison &comparison,
                         double factor,
                         double time_step,
                         Traces &slopes);
} // namespace globemodes
