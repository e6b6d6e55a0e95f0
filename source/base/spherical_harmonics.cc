#include <globemodes/base/spherical_harmonics.h>
#include <globemodes/base/units.h>

#include <cassert>
#include <complex>

namespace globemodes
{
  namespace
  {
    /// Q_mm over the Q_(m-1)(m-1) before it if l = m, and else a_l.
    double factor(const int l, const int m)
    {
      return l > m   ? std::sqrt((4. * l * l - 1) / (l * l - m * m))
             : m > 0 ? std::sqrt((m == 1 ? 2 : 1) * (1 + 0.5 / m))
                     : 1 / std::sqrt(4 * pi);
    }

    /**
     * Y is Q_lm(z) times the real or imaginary part of (x + iy)^m, where the polynomial Q obeys
     * Q_l = a_l (z Q_(l-1) - Q_(l-2)/a_(l-1)). Nothing is divided by the sine of the colatitude.
     */
    struct Recurrence
    {
      double q, dq = 0, older = 0, d_older = 0;

      void step(const double a, const double z)
      {
        *this = {a * (z * q - older), a * (q + z * dq - d_older), q / a, dq / a};
      }
    };
  } // namespace

  SphericalHarmonics::SphericalHarmonics(const int max_degree, const int max_order)
    : max_degree(max_degree)
    , max_order(std::min(max_order, max_degree))
    , factors(size())
    , values(factors.size())
    , gradients(factors.size())
  {
    for (int m = 0; m <= this->max_order; ++m)
      for (int l = m; l <= max_degree; ++l)
        factors[index(l, m)] = factor(l, m) * (l == m && m > 0 ? factors[index(m - 1, m - 1)] : 1);
  }

  double SphericalHarmonics::single(const int l, const int m, const Vector3 &x)
  {
    assert(std::abs(m) <= l);
    const Vector3 n = norm(x) > 0 ? x / norm(x) : Vector3{0, 0, 1};
    std::complex<double> sectoral = factor(0, 0);
    for (int k = 1; k <= std::abs(m); ++k)
      sectoral *= factor(k, k) * std::complex<double>(n.x, n.y);
    Recurrence y = {m < 0 ? sectoral.imag() : sectoral.real()};
    for (int k = std::abs(m) + 1; k <= l; ++k)
      y.step(factor(k, std::abs(m)), n.z);
    return y.q;
  }

  void SphericalHarmonics::evaluate(const Vector3 &x)
  {
    const double length = norm(x);
    unit = length > 0 ? x / length : Vector3{0, 0, 1};
    const auto store = [&](const int i, const double value, const Vector3 &gradient)
    {
      values[i] = value;
      gradients[i] = gradient - dot(gradient, unit) * unit;
    };

    std::complex<double> power = 1, slope = 0;
    for (int m = 0; m <= max_order; ++m)
    {
      Recurrence y = {factors[index(m, m)]};
      for (int l = m; l <= max_degree; ++l)
      {
        if (l > m)
          y.step(factors[index(l, m)], unit.z);
        const double q = y.q, dq = y.dq;
        store(index(l, m), q * power.real(),
              {q * slope.real(), -q * slope.imag(), dq * power.real()});
        if (m > 0)
          store(index(l, -m), q * power.imag(),
                {q * slope.imag(), q * slope.real(), dq * power.imag()});
      }
      slope = (m + 1.) * power;
      power *= std::complex<double>(unit.x, unit.y);
    }
  }
} // namespace globemodes
