#include <globemodes/base/spherical_harmonics.h>
#include <globemodes/base/units.h>

#include <complex>

namespace globemodes
{
  SphericalHarmonics::SphericalHarmonics(const int max_degree)
    : max_degree(max_degree)
    , factors((max_degree + 1) * (max_degree + 1))
    , values(factors.size())
    , gradients(factors.size())
  {
    double sectoral = 1 / std::sqrt(4 * pi);
    for (int m = 0; m <= max_degree; ++m)
    {
      if (m > 0)
        sectoral *= std::sqrt((m == 1 ? 2 : 1) * (1 + 0.5 / m));
      factors[index(m, m)] = sectoral;
      for (int l = m + 1; l <= max_degree; ++l)
        factors[index(l, m)] = std::sqrt((4. * l * l - 1) / (l * l - m * m));
    }
  }

  // Y is Q_lm(z) times the real or imaginary part of (x + iy)^m, where the polynomial Q obeys
  // Q_l = a_l (z Q_(l-1) - Q_(l-2)/a_(l-1)). Nothing is divided by the sine of the colatitude.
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
    for (int m = 0; m <= max_degree; ++m)
    {
      double q = factors[index(m, m)], dq = 0, older = 0, d_older = 0;
      for (int l = m; l <= max_degree; ++l)
      {
        if (l > m)
        {
          const double a = factors[index(l, m)];
          const double next = a * (unit.z * q - older), d_next = a * (q + unit.z * dq - d_older);
          older = q / a;
          d_older = dq / a;
          q = next;
          dq = d_next;
        }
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
