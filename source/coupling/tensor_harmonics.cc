#include "tensor_harmonics.h"

#include <globemodes/base/units.h>
#include <globemodes/base/wigner.h>

namespace globemodes::coupling
{
  namespace
  {
    /// A symmetric tensor of rank two in Voigt's order, and how it goes round z.
    struct Stress
    {
      std::array<Complex, 6> parts;
      int order;

      Stress conjugate() const
      {
        Stress result = {parts, -order};
        for (Complex &part : result.parts)
          part = std::conj(part);
        return result;
      }
    };

    /// The sum over all 81 components of their products.
    double contract(const ElasticTensor &a, const ElasticTensor &b)
    {
      double sum = 0;
      for (int i = 0; i < 6; ++i)
        for (int j = 0; j < 6; ++j)
          sum += (i < 3 ? 1 : 2) * (j < 3 ? 1 : 2) * a.voigt[i][j] * b.voigt[i][j];
      return sum;
    }

    std::array<Pattern, n_patterns> make_patterns()
    {
      const Complex i(0, 1);
      const Stress along = {{0, 0, 1}, 0}, across = {{1, 1}, 0}, one = {{0, 0, 0, i, 1}, 1},
                   two = {{1, -1, 0, 0, 0, i}, 2};
      const std::vector<std::array<Stress, 2>> products = {{along, along},
                                                           {across, across},
                                                           {along, across},
                                                           {one, one.conjugate()},
                                                           {two, two.conjugate()},
                                                           {along, one},
                                                           {across, one},
                                                           {two, one.conjugate()},
                                                           {along, two},
                                                           {across, two},
                                                           {one, one},
                                                           {one, two},
                                                           {two, two}};
      std::array<Pattern, n_patterns> all;
      int k = 0;
      for (const auto &[a, b] : products)
        for (int part = 0; part < (a.order + b.order == 0 ? 1 : 2); ++part)
        {
          ElasticTensor c;
          for (int p = 0; p < 6; ++p)
            for (int q = 0; q < 6; ++q)
              c.voigt[p][q] =
                ((part == 0 ? 1 : -i) * (a.parts[p] * b.parts[q] + a.parts[q] * b.parts[p])).real();
          all[k].order = a.order + b.order;
          add_tensor(1 / std::sqrt(contract(c, c)), c, all[k++].tensor);
        }
      return all;
    }

    /// Wigner's d^s_mn(theta) for s up to `degree`, by the recurrence in s. m is not negative.
    std::vector<double> wigner_d(const int degree, const int m, const int n, const double theta)
    {
      std::vector<double> d(degree + 1);
      const int least = std::max(m, std::abs(n)), below = std::abs(m - n), above = std::abs(m + n);
      if (least > degree)
        return d;
      d[least] =
        (m > n ? parity(m - n) : 1) * std::pow(std::sin(theta / 2), below) *
        std::pow(std::cos(theta / 2), above) *
        std::exp((std::lgamma(2 * least + 1) - std::lgamma(below + 1) - std::lgamma(above + 1)) /
                 2);
      const auto root = [&](const double s)
      { return std::sqrt((s * s - m * m) * (s * s - n * n)) / s; };
      for (int s = least; s < degree; ++s)
        d[s + 1] =
          ((2 * s + 1) * (std::cos(theta) - m * n / (s * (s + 1.))) * d[s] - root(s) * d[s - 1]) /
          root(s + 1);
      return d;
    }

    /// For each ring, the sums of a map times its area and cos(t phi), or sin(|t| phi) for t < 0.
    Matrix fourier_sums(const SphereMap &map, const int degree)
    {
      Matrix basis(map.values.rows(), 2 * degree + 1);
      for (int t = -degree; t <= degree; ++t)
        for (int j = 0; j < basis.rows(); ++j)
          basis(j, degree + t) =
            t < 0 ? std::sin(-t * map.longitude(j)) : std::cos(t * map.longitude(j));
      Matrix sums = adjoint_product(basis, map.values);
      for (int ring = 0; ring < map.n_rings(); ++ring)
        for (int t = 0; t < sums.rows(); ++t)
          sums(t, ring) *= map.area(ring);
      return sums;
    }
  } // namespace

  const std::array<Pattern, n_patterns> &patterns()
  {
    static const std::array<Pattern, n_patterns> all = make_patterns();
    return all;
  }

  std::array<double, n_patterns> parts_in_patterns(const ElasticTensor &c, const Vector3 &position)
  {
    const auto [r, theta, phi] = spherical_frame(position);
    const ElasticTensor local =
      from_frame(c, {{{theta.x, phi.x, r.x}, {theta.y, phi.y, r.y}, {theta.z, phi.z, r.z}}});
    std::array<double, n_patterns> parts{};
    for (int k = 0; k < n_patterns; ++k)
      parts[k] = contract(patterns()[k].tensor, local);
    return parts;
  }

  // A turn R takes the real harmonic t to the sum of D_tn(R) times the harmonic n. For the turn
  // from the pole to a place, the field of a cosine pattern is D_t,n times that pattern plus D_t,-n
  // times its sine; and the field of the sine is the same, turned by a quarter of its period.
  std::array<Harmonics, n_patterns> expand_tensor(const std::array<SphereMap, n_patterns> &maps,
                                                  const int degree)
  {
    std::array<Harmonics, n_patterns> result;
    std::array<Matrix, n_patterns> sums;
    for (int k = 0; k < n_patterns; ++k)
    {
      const bool is_scalar = patterns()[k].order == 0;
      result[k] = is_scalar ? maps[k].expand(degree) : Harmonics(degree);
      sums[k] = is_scalar ? Matrix() : fourier_sums(maps[k], degree);
    }
    for (int n = 1; n <= 4; ++n)
      for (int ring = 0; ring < maps[0].n_rings(); ++ring)
        for (int t = 0; t <= degree; ++t)
        {
          const std::vector<double> same = wigner_d(degree, t, n, maps[0].colatitude(ring)),
                                    opposite = wigner_d(degree, t, -n, maps[0].colatitude(ring));
          for (int k = 5; k < n_patterns; k += 2)
            for (int s = std::max(t, n); s <= degree && patterns()[k].order == n; ++s)
            {
              const double size = parity(t) * std::sqrt((2 * s + 1) / (8 * pi) / (t == 0 ? 2 : 1)),
                           even = size * (parity(n) * same[s] + opposite[s]),
                           odd = size * (parity(n) * same[s] - opposite[s]),
                           cos_first = sums[k](degree + t, ring),
                           cos_second = sums[k + 1](degree + t, ring),
                           sin_first = sums[k](degree - t, ring),
                           sin_second = sums[k + 1](degree - t, ring);
              result[k](s, t) += even * cos_first - odd * sin_second;
              result[k + 1](s, t) += even * cos_second + odd * sin_first;
              if (t == 0)
                continue;
              result[k](s, -t) += even * sin_first + odd * cos_second;
              result[k + 1](s, -t) += even * sin_second - odd * cos_first;
            }
        }
    return result;
  }
} // namespace globemodes::coupling
