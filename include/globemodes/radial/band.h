#pragma once

#include <globemodes/base/interval.h>
#include <globemodes/radial/radial_modes.h>

#include <optional>

namespace globemodes
{
  /// The range of N^2 over the fluid layers, in 1/s^2; both ends are zero without a fluid.
  struct EssentialSpectrum
  {
    double min_n_squared = 0, max_n_squared = 0;

    /// sqrt(4 Omega^2 + max(0, N^2)) in mHz, for a rotation rate in rad/s.
    double highest_frequency(double rotation_rate) const;
  };

  /**
   * In a gaseous planet the spin, in rad/s, lessens gravity; and N^2 counts less near the surface,
   * where it may have no bound but holds only the shortest waves.
   */
  EssentialSpectrum essential_spectrum(const RadialModel &model,
                                       double G,
                                       double rotation_rate = 0);

  /**
   * The end of the essential spectrum in mHz, if the waves there pass degree 100, as in a star
   * or an atmosphere. No mesh resolves a band above that.
   */
  std::optional<double> swamping_frequency(const RadialModel &model,
                                           const RadialSettings &settings,
                                           double rotation_rate);

  /**
   * A band in mHz of about a hundred seismic singlets above the essential spectrum. It begins a
   * little below the lowest mode that is not a translation of a solid region, as the Slichter mode
   * is. Both ends lie in gaps that are clear of the multiplets as rotation splits them and a 3-D
   * mesh shifts them. In a planet with no solid, the surface's gravity waves count as well. With
   * a swamping_frequency() the band is only a guess at the gravest modes, among the undertones.
   *
   * Only `gravity`, `G` and `attenuation` of the settings matter. The rotation rate is in rad/s. An
   * end that is given, in mHz, is kept.
   */
  Interval automatic_band(const RadialModel &model,
                          const RadialSettings &settings,
                          double rotation_rate,
                          std::optional<double> lowest = {},
                          std::optional<double> highest = {});
} // namespace globemodes
