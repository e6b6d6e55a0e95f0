// A ring particle at the radius r circles at the rate n, and swings about its orbit at kappa, and
// through the equator's plane at nu:
//
//   n^2     = (GM/r^3) [ 1 - sum of (k + 1) J_k (a/r)^k P_k(0) ],
//   kappa^2 = (GM/r^3) [ 1 + sum of (k + 1)(k - 1) J_k (a/r)^k P_k(0) ],   nu^2 = 2 n^2 - kappa^2.
//
// It feels a mode at the frequency omega + m n, and is in resonance where that is kappa or nu.

#include <globemodes/modes/multipoles.h>
#include <globemodes/modes/rings.h>

namespace globemodes
{
  namespace
  {
    /// In equatorial radii.
    constexpr double farthest_ring = 1000;

    constexpr int modes_at_a_time = 128;

    /// n, kappa and nu.
    std::array<double, 3> orbit(const double r, const double gm, const ZonalField &field)
    {
      double circling = 1, swinging = 1;
      for (int k = 2; k <= 2 * static_cast<int>(field.j.size()); k += 2)
      {
        const double term = (k + 1) * field.j[k / 2 - 1] *
                            std::pow(field.equatorial_radius / r, k) * std::legendre(k, 0.);
        circling -= term;
        swinging += (k - 1) * term;
      }
      const double kepler = gm / (r * r * r);
      return {std::sqrt(kepler * circling), std::sqrt(kepler * swinging),
              std::sqrt(kepler * (2 * circling - swinging))};
    }
  } // namespace

  RingSignal ring_signal(const double omega,
                         const int m,
                         const double frame_rate,
                         const double gm,
                         const ZonalField &field)
  {
    RingSignal signal;
    const double sense = std::copysign(1., frame_rate);
    signal.inertial_mhz = to_mhz(omega);
    if (m != 0)
      signal.pattern_speed = -sense * omega / m * 180 / pi * 86400;

    for (const int kind : {1, 2})
      for (const int side : {0, 1})
      {
        const auto is_beyond = [&](const double r)
        {
          const std::array<double, 3> rates = orbit(r, gm, field);
          return std::copysign(1., omega) * (omega + m * sense * rates[0]) >
                 (side == 0 ? 1 : -1) * rates[kind];
        };
        Interval range = {field.equatorial_radius, farthest_ring * field.equatorial_radius};
        if (is_beyond(range.lower) || !is_beyond(range.upper))
          continue;
        while (range.width() > 1e-12 * range.lower)
          (is_beyond(range.centre()) ? range.upper : range.lower) = range.centre();
        (kind == 1 ? signal.lindblad : signal.vertical)[side] = range.centre() / 1e3;
      }
    return signal;
  }

  // In scaled units the mass is 4 pi/3, and G M/R is 4/3.
  RingSignal ring_signal(const Mode &mode,
                         const double frame_rate,
                         const Units &units,
                         const ZonalField &field,
                         const std::optional<double> moment)
  {
    const int l = mode.label.l, m = mode.label.m;
    RingSignal signal =
      ring_signal(from_mhz(mode.frequency_mhz) - m * frame_rate, m, frame_rate,
                  4. / 3 * units.acceleration() * units.length * units.length, field);
    if (moment)
      signal.potential = 3. / (2 * l + 1) * *moment * std::sqrt(4 * pi / 3) *
                         std::pow(units.length / field.equatorial_radius, l + 1);
    return signal;
  }

  std::vector<std::optional<RingSignal>> ring_signals(const ModeOperators &operators,
                                                      const ModeSet &set,
                                                      const double frame_rate,
                                                      const ZonalField &field)
  {
    const Body &body = operators.body();
    int highest = 0;
    for (const Mode &mode : set.modes)
      highest = std::max(highest, mode.label.l);
    const bool has_potential = operators.settings().gravity == GravityApproximation::full;
    const Matrix pulls = has_potential ? harmonic_pulls(operators, highest) : Matrix();
    ComplexMatrix moments;
    std::vector<Complex> masses;
    for (const std::vector<int> &run : runs_of(set.shapes.columns(), modes_at_a_time))
    {
      const SplitVectors u = set.shapes.select_columns(run);
      if (has_potential)
        moments.append_columns(inner_products(SplitVectors(pulls), u, body.comm()));
      for (const Complex mass : column_products(u, operators.mass(u), body.comm()))
        masses.push_back(mass);
    }

    std::vector<std::optional<RingSignal>> signals(set.modes.size());
    for (std::size_t i = 0; i < signals.size(); ++i)
    {
      const int l = set.modes[i].label.l, m = set.modes[i].label.m;
      if (l < 0 || !set.modes[i].label.m_is_meaningful)
        continue;
      std::optional<double> moment;
      if (has_potential)
        moment = std::sqrt((std::norm(moments(l * (l + 1) + m, i)) +
                            (m != 0 ? std::norm(moments(l * (l + 1) - m, i)) : 0)) /
                           masses[i].real());
      signals[i] = ring_signal(set.modes[i], frame_rate, body.units(), field, moment);
    }
    return signals;
  }
} // namespace globemodes
