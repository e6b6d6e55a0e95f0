#include <globemodes/base/format.h>
#include <globemodes/base/spherical_harmonics.h>
#include <globemodes/base/units.h>
#include <globemodes/model/sphere_map.h>

#include <algorithm>
#include <map>

namespace globemodes
{
  namespace
  {
    /// The area that a point of each ring stands for, by Fejer's first rule.
    const std::vector<double> &ring_weights(const int n)
    {
      thread_local std::map<int, std::vector<double>> known;
      std::vector<double> &weights = known[n];
      for (int ring = weights.size(); ring < n; ++ring)
      {
        double sum = 1;
        for (int k = 1; k <= n / 2; ++k)
          sum -= 2 * std::cos(2 * k * (ring + 0.5) * pi / n) / (4. * k * k - 1);
        weights.push_back(2 * pi * sum / (1. * n * n));
      }
      return weights;
    }

    /// A row for each meridian; column degree + m has cos(m phi), or sin(|m| phi) for m < 0.
    Matrix fourier_basis(const SphereMap &map, const int degree)
    {
      Matrix basis(map.values.rows(), 2 * degree + 1);
      for (int m = -degree; m <= degree; ++m)
        for (int j = 0; j < basis.rows(); ++j)
          basis(j, degree + m) =
            m < 0 ? std::sin(-m * map.longitude(j)) : std::cos(m * map.longitude(j));
      return basis;
    }

    /// Calls visit(ring, l, m, the factor of Y_lm that depends on the colatitude).
    template <typename Visit>
    void for_legendre_functions(const SphereMap &map, const int degree, const Visit &visit)
    {
      SphericalHarmonics harmonics(degree);
      for (int ring = 0, southern = map.n_rings() - 1; ring <= southern; ++ring, --southern)
      {
        harmonics.evaluate({std::sin(map.colatitude(ring)), 0, std::cos(map.colatitude(ring))});
        for (int l = 0; l <= degree; ++l)
          for (int m = -l; m <= l; ++m)
          {
            const double value = harmonics.value(l, std::abs(m));
            visit(ring, l, m, value);
            if (southern > ring)
              visit(southern, l, m, (l + m) % 2 == 0 ? value : -value);
          }
      }
    }

    /// The weights of the points -2 to 3, for t between 0 and 1.
    std::array<double, 6> quintic_weights(const double t)
    {
      const double a = t + 2, b = t + 1, d = t - 1, e = t - 2, f = t - 3;
      const double ab = a * b, td = t * d, ef = e * f;
      return {-b * td * ef / 120, a * td * ef / 24,  -ab * d * ef / 12,
              ab * t * ef / 12,   -ab * td * f / 24, ab * td * e / 120};
    }
  } // namespace

  Vector3 direction_at(const double latitude, const double longitude)
  {
    const double a = latitude * pi / 180, b = longitude * pi / 180;
    return {std::cos(a) * std::cos(b), std::cos(a) * std::sin(b), std::sin(a)};
  }

  std::array<double, 2> latitude_longitude(const Vector3 &x)
  {
    const double longitude = std::atan2(x.y, x.x) * 180 / pi;
    return {std::atan2(x.z, std::sqrt(x.x * x.x + x.y * x.y)) * 180 / pi,
            longitude < 0 ? longitude + 360 : longitude};
  }

  std::string place_text(const Vector3 &direction)
  {
    const auto [latitude, longitude] = latitude_longitude(direction);
    const auto rounded = [](const double angle) { return std::round(100 * std::abs(angle)) / 100; };
    return format("%g %c %g E", rounded(latitude), latitude < -0.005 ? 'S' : 'N',
                  std::fmod(rounded(longitude), 360));
  }

  void lagrange_weights(const double *nodes, const int n, const double x, double *weights)
  {
    for (int i = 0; i < n; ++i)
    {
      double above = 1, below = 1;
      for (int j = 0; j < n; ++j)
        if (j != i)
        {
          above *= x - nodes[j];
          below *= nodes[i] - nodes[j];
        }
      weights[i] = above / below;
    }
  }

  double Harmonics::value(const Vector3 &direction) const
  {
    SphericalHarmonics harmonics(max_degree);
    harmonics.evaluate(direction);
    double sum = 0;
    for (int l = 0; l <= max_degree; ++l)
      for (int m = -l; m <= l; ++m)
        sum += (*this)(l, m) * harmonics.value(l, m);
    return sum;
  }

  double Harmonics::power(const int first, const int last) const
  {
    const int end = std::min(last, max_degree) + 1;
    double sum = 0;
    for (int i = first * first; i < end * end; ++i)
      sum += coefficients[i] * coefficients[i];
    return sum / (4 * pi);
  }

  Harmonics Harmonics::low_pass(const int degree, const double taper) const
  {
    Harmonics result(std::min(degree, max_degree));
    for (int l = 0; l <= result.degree(); ++l)
      for (int m = -l; m <= l; ++m)
        result(l, m) =
          (*this)(l, m) * std::exp(-taper * l * (l + 1) / std::max(degree * degree, 1));
    return result;
  }

  void Harmonics::add(const double factor, const Harmonics &other)
  {
    for (std::size_t i = 0; i < std::min(coefficients.size(), other.coefficients.size()); ++i)
      coefficients[i] += factor * other.coefficients[i];
  }

  SphereMap::SphereMap(const int n_rings, const std::function<double(const Vector3 &)> &function)
    : SphereMap(n_rings)
  {
    const Matrix circle = fourier_basis(*this, 1);
    for (int ring = 0; ring < n_rings; ++ring)
    {
      const double sine = std::sin(colatitude(ring)), cosine = std::cos(colatitude(ring));
      for (int j = 0; j < values.rows(); ++j)
        values(j, ring) = function({sine * circle(j, 2), sine * circle(j, 0), cosine});
    }
  }

  SphereMap::SphereMap(const int n_rings, const Harmonics &expansion)
    : SphereMap(n_rings)
  {
    const int degree = expansion.degree();
    Matrix orders(2 * degree + 1, n_rings);
    for_legendre_functions(*this, degree,
                           [&](const int ring, const int l, const int m, const double p)
                           { orders(degree + m, ring) += p * expansion(l, m); });
    values = product(fourier_basis(*this, degree), orders);
  }

  int SphereMap::rings_to_interpolate(const int degree)
  {
    return std::max(48, 7 * degree / 2);
  }

  double SphereMap::colatitude(const int ring) const
  {
    return (ring + 0.5) * pi / n_rings();
  }

  double SphereMap::longitude(const int meridian) const
  {
    return meridian * pi / n_rings();
  }

  double SphereMap::area(const int ring) const
  {
    return ring_weights(n_rings())[ring];
  }

  double SphereMap::mean_square() const
  {
    const std::vector<double> &weights = ring_weights(n_rings());
    double sum = 0;
    for (int ring = 0; ring < n_rings(); ++ring)
      for (int j = 0; j < values.rows(); ++j)
        sum += weights[ring] * values(j, ring) * values(j, ring);
    return sum / (4 * pi);
  }

  Harmonics SphereMap::expand(const int degree) const
  {
    const std::vector<double> &weights = ring_weights(n_rings());
    const Matrix orders = adjoint_product(fourier_basis(*this, degree), values);
    Harmonics result(degree);
    for_legendre_functions(*this, degree,
                           [&](const int ring, const int l, const int m, const double p)
                           { result(l, m) += weights[ring] * p * orders(degree + m, ring); });
    return result;
  }

  SphereMap::Stencil SphereMap::stencil(const int n, const Vector3 &direction)
  {
    const auto [latitude, longitude] = latitude_longitude(direction);
    const double down = (90 - latitude) * n / 180 - 0.5, east = longitude * n / 180;
    const int first_ring = std::floor(down), first_meridian = std::floor(east);
    const std::array<double, 6> by_ring = quintic_weights(down - first_ring),
                                by_meridian = quintic_weights(east - first_meridian);
    Stencil result;
    for (int a = 0; a < 6; ++a)
    {
      // Past a pole, a meridian goes on as the opposite one.
      const int i = first_ring + a - 2, ring = i < 0 ? -1 - i : i >= n ? 2 * n - 1 - i : i;
      int meridian = (first_meridian - 2 + (ring == i ? 2 : 3) * n) % (2 * n);
      for (int b = 0; b < 6; ++b, meridian = meridian + 1 == 2 * n ? 0 : meridian + 1)
      {
        result.places[6 * a + b] = 2 * n * ring + meridian;
        result.weights[6 * a + b] = by_ring[a] * by_meridian[b];
      }
    }
    return result;
  }

  double SphereMap::value(const Vector3 &direction) const
  {
    const Stencil near = stencil(n_rings(), direction);
    double sum = 0;
    for (std::size_t i = 0; i < near.places.size(); ++i)
      sum += near.weights[i] * values.data()[near.places[i]];
    return sum;
  }
} // namespace globemodes
