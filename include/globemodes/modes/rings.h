#pragma once

#include <globemodes/model/figure.h>
#include <globemodes/modes/mode_set.h>
#include <globemodes/operators/mode_operators.h>

namespace globemodes
{
  /// A mode as the rings of its planet feel it. What does not apply is left empty.
  struct RingSignal
  {
    /// In space the mode goes as exp(i (omega t + m phi)) with this frequency, which may be
    /// negative.
    double inertial_mhz = 0;
    /// In degrees per day, positive with the spin.
    std::optional<double> pattern_speed;
    /// In km, outside and inside the radius of corotation.
    std::array<std::optional<double>, 2> lindblad, vertical;
    /// Its harmonic's potential at the equatorial radius a, over G M/R, if rho |u|^2 integrates to
    /// M R^2.
    std::optional<double> potential;
  };

  /// The resonances of a frequency in space, in rad/s, with circular orbits in the equator's plane.
  RingSignal ring_signal(double omega,
                         int m,
                         double frame_rate,
                         double gm,
                         const ZonalField &field);

  /// That of a mode with an order. `moment` is |integral of rho u . grad(r^l Y)| for the degree of
  /// its label, in scaled units, if rho |u|^2 integrates to 1.
  RingSignal ring_signal(const Mode &mode,
                         double frame_rate,
                         const Units &units,
                         const ZonalField &field,
                         std::optional<double> moment);

  /// One for each mode with an order. The frame's rate is in rad/s. Collective.
  std::vector<std::optional<RingSignal>> ring_signals(const ModeOperators &operators,
                                                      const ModeSet &set,
                                                      double frame_rate,
                                                      const ZonalField &field);
} // namespace globemodes
