// Frequencies a step 2 pi/P apart give a function plus its copies at each period P. Taken at
// omega - i epsilon, each later copy is weaker by exp(-epsilon P). The filter's edges are error
// functions, which have values there too, and whose ringing dies as a Gaussian does.

#include <globemodes/base/quadrature.h>
#include <globemodes/base/units.h>
#include <globemodes/inversion/passband.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// epsilon P, which leaves 3e-4 of the copy of a mode that never decays.
    constexpr double damping = 8;

    /// In widths of an edge: its middle lies so far beyond the band, where it takes 2e-4 away; and
    /// the frequencies end so far beyond that.
    constexpr double to_middle = 2.5, to_end = 4;

    /// The filter rings before an arrival, for this time over the width of an edge in rad/s.
    constexpr double precursor = 8.6;

    /// (1 + erf z) / 2, near the real axis.
    Complex edge(const Complex z)
    {
      static const LineRule rule = gauss_rule(12);
      Complex sum = std::erfc(-z.real()) / 2;
      for (std::size_t q = 0; q < rule.points.size(); ++q)
        sum += Complex(0, z.imag() * rule.weights[q] / std::sqrt(pi)) *
               std::exp(-std::pow(Complex(z.real(), z.imag() * rule.points[q]), 2));
      return sum;
    }
  } // namespace

  // Wide edges cost frequencies beyond the band, and narrow ones lengthen the period.
  Passband::Passband(const Interval &band, const double duration)
  {
    const double lower = from_mhz(band.lower), upper = from_mhz(band.upper),
                 width = std::min(std::max(3.5 * precursor / duration, 0.015 * (upper - lower)),
                                  0.04 * upper),
                 lower_width = std::min(width, lower / (to_middle + to_end)),
                 period = duration + precursor / lower_width;
    step = 2 * pi / period;
    const double from = lower - to_middle * lower_width, to = upper + to_middle * width;
    for (int k = std::max(1., std::ceil((from - to_end * lower_width) / step));
         k * step < to + to_end * width; ++k)
    {
      const Complex omega = omegas.emplace_back(k * step, -damping / period);
      weights.push_back(step / pi *
                        (edge((omega - from) / lower_width) - edge((omega - to) / width)));
    }
    reach = {to_mhz(from - 2.2 * lower_width), to_mhz(to + 2.2 * width)};
  }
} // namespace globemodes
