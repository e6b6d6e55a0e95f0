// On the surface r = s xi of mean radius s, the planet's own potential is
//
//   V = 2 pi G s^2 sum over the harmonics Y of degree n of Y [ I_n(s) xi^(-n - 1) + E_n(s) xi^n ],
//
// where I_n holds the shells inside that surface and E_n those outside. Each shell is taken as
// uniform, as in Hubbard's method of concentric spheroids. The sums converge while the flattening
// is under 0.29. Every point then takes a step of Newton's method towards its surface's mean
// potential.
//
// The terms of degree n magnify a wrinkle by the n-th power of the ratio of the axes. So the
// surfaces have fewer degrees than the potential.

#include "level_surfaces.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/quadrature.h>
#include <globemodes/base/units.h>

#include <algorithm>

namespace globemodes::internal
{
  namespace
  {
    /// Uniform shells err by the square of their thickness: a thousand by 1e-6 of J_n.
    constexpr int n_shells = 1000;

    /// A triaxial surface has many more points and terms, and moons are nearly uniform in layers.
    constexpr int n_triaxial_shells = 200;
    constexpr double least_triaxial_term = 1e-7;
    constexpr int highest_triaxial_degree = 40;

    /// The series end where their terms are this small, and before rounding outgrows them.
    constexpr double least_term = 1e-9;
    constexpr int least_kept_degree = 12, highest_kept_degree = 72;

    /// The last step, in parts of the radius; and what will do once rounding ends the progress.
    constexpr double tolerance = 1e-11, enough = 1e-7;
    constexpr int most_iterations = 500, patience = 25;

    /// The potential of the centrifugal force over s^2, at even steps up to a distance in metres.
    std::vector<double> spin_potentials(const Spin &spin, const double reach)
    {
      const int n = spin.has_flow() ? 4000 : 1;
      const LineRule rule = gauss_rule(2);
      std::vector<double> values = {std::pow(spin.rate(0), 2) / 2};
      double sum = 0;
      for (int i = 0; i < n; ++i)
      {
        for (int q = 0; q < 2; ++q)
          sum += rule.weights[q] * (i + rule.points[q]) *
                 std::pow(spin.rate(reach * (i + rule.points[q]) / n), 2);
        values.push_back(sum / ((i + 1.) * (i + 1.)));
        if (!std::isfinite(sum + values[0]))
          throw InputError(
            format("Rotation/Differential rotation has no finite value near s = %.6g km, "
                   "which is inside the planet.",
                   reach * (i + 0.5) / n / 1e3));
      }
      return values;
    }
  } // namespace

  // The spin shortens c by the flattening f of a spheroid, and the tide lengthens a by 3f.
  Vector3 first_order_axes(const double flattening, const bool triaxial)
  {
    const double c = 1 - flattening, b = triaxial ? std::pow(c, 0.75) : 1;
    return Vector3{1, b, c} / std::cbrt(b * c);
  }

  double LevelSurfaces::Harmonic::operator()(const Vector3 &direction) const
  {
    const double mu = std::clamp(direction.z, -1., 1.);
    return order == 0 ? std::legendre(degree, mu)
                      : std::sqrt(8 * pi / (2 * degree + 1)) *
                          std::sph_legendre(degree, order, std::acos(mu)) *
                          std::cos(order * std::atan2(direction.y, direction.x));
  }

  LevelSurfaces::LevelSurfaces(const RadialModel &model,
                               const std::function<double(double)> &flattening,
                               const int shape_degree,
                               const bool triaxial)
    : radius(model.radius())
    , mean_density(model.mean_density())
  {
    for (const RadialLayer &layer : model.layers())
    {
      const double thickness = layer.outer_radius - layer.inner_radius;
      const int n = std::ceil((triaxial ? n_triaxial_shells : n_shells) * thickness / radius);
      for (int i = 1; i <= n; ++i)
      {
        const double below = layer.inner_radius + thickness * (i - 1) / n,
                     r = layer.inner_radius + thickness * i / n;
        levels.push_back(r / radius);
        densities.push_back((model.enclosed_mass(r) - model.enclosed_mass(below)) /
                            (4 * pi / 3 * (r - below) * (r * r + r * below + below * below)) /
                            mean_density);
      }
    }

    // At a spheroid's pole the terms fall by its focal distance over its polar radius.
    const double f = std::min(1.15 * std::abs(flattening(radius)), 0.29),
                 ratio = std::sqrt(f * (2 - f)) / (1 - f);
    const int degree = std::clamp<double>(std::log(triaxial ? least_triaxial_term : least_term) /
                                            std::log(std::max(ratio, 1e-3)),
                                          std::max(shape_degree, least_kept_degree),
                                          triaxial ? highest_triaxial_degree : highest_kept_degree);
    int n_shape_terms = 0;
    for (int n = 0; n <= degree; n += 2)
      for (int m = 0; m <= (triaxial ? n : 0); m += 2)
      {
        terms.push_back({n, m});
        n_shape_terms += n <= shape_degree ? 1 : 0;
      }

    // Gauss's rule for the north, and even steps over a quarter of the longitudes.
    const int n_rings = triaxial ? degree / 2 + 2 : degree, n_meridians = triaxial ? n_rings : 1;
    const LineRule rule = gauss_rule(2 * n_rings);
    for (int i = 0; i < 2 * n_rings; ++i)
      for (int j = 0; j < n_meridians && rule.points[i] > 0.5; ++j)
      {
        const double mu = 2 * rule.points[i] - 1, sine = std::sqrt(1 - mu * mu),
                     phi = pi / 2 * (j + 0.5) / n_meridians;
        directions.push_back({sine * std::cos(phi), sine * std::sin(phi), mu});
        weights.push_back(2 * rule.weights[i] / n_meridians);
      }
    legendre = Matrix(terms.size(), directions.size());
    stretches = Matrix(directions.size(), levels.size());
    coefficients = Matrix(n_shape_terms, levels.size());
    for (int q = 0; q < legendre.columns(); ++q)
      for (int k = 0; k < legendre.rows(); ++k)
        legendre(k, q) = terms[k](directions[q]);
    for (int i = 0; i < stretches.columns(); ++i)
    {
      const Vector3 axes = first_order_axes(flattening(levels[i] * radius), triaxial);
      for (int q = 0; q < stretches.rows(); ++q)
        stretches(q, i) =
          1 / norm({directions[q].x / axes.x, directions[q].y / axes.y, directions[q].z / axes.z});
    }
    smooth();
  }

  void LevelSurfaces::smooth()
  {
    const Matrix synthesis = legendre.block(0, 0, coefficients.rows(), legendre.columns());
    Matrix analysis = synthesis;
    for (int q = 0; q < analysis.columns(); ++q)
      for (int k = 0; k < analysis.rows(); ++k)
        analysis(k, q) *= (2 * terms[k].degree + 1) * weights[q];
    std::transform(stretches.data(), stretches.data() + stretches.size(), stretches.data(),
                   [](const double xi) { return 1 / (xi * xi); });
    coefficients = product(analysis, stretches);
    stretches = adjoint_product(synthesis, coefficients);

    for (int i = 0; i < stretches.columns(); ++i)
    {
      double *xis = stretches.column(i), volume = 0;
      for (int q = 0; q < stretches.rows(); ++q)
      {
        xis[q] = 1 / std::sqrt(xis[q]);
        volume += weights[q] * xis[q] * xis[q] * xis[q];
      }
      const double size = std::cbrt(volume);
      for (int q = 0; q < stretches.rows(); ++q)
        xis[q] /= size;
      for (int k = 0; k < coefficients.rows(); ++k)
        coefficients(k, i) *= size * size;
    }
  }

  std::array<Matrix, 2> LevelSurfaces::moments() const
  {
    const int n_terms = legendre.rows(), n_levels = levels.size();
    Matrix inner(n_terms, n_levels), outer = inner;
    for (int i = 0; i < n_levels; ++i)
      for (int q = 0; q < stretches.rows(); ++q)
      {
        const double xi = stretches(q, i), square = xi * xi;
        double rising = square * xi, falling = square;
        for (int n = 0, k = 0; k < n_terms; n += 2, rising *= square, falling /= square)
        {
          const double one = n > 0 ? 1 : 0, of_inner = 2 * weights[q] * (rising - one) / (n + 3),
                       of_outer =
                         2 * weights[q] * (n == 2 ? std::log(xi) : (falling - one) / (2 - n));
          for (; k < n_terms && terms[k].degree == n; ++k)
          {
            inner(k, i) += legendre(k, q) * of_inner;
            outer(k, i) += legendre(k, q) * of_outer;
          }
        }
      }

    // So far they are those of a uniform body. Each shell is the difference of two.
    std::array<Matrix, 2> sums = {Matrix(n_terms, n_levels), Matrix(n_terms, n_levels)};
    for (int i = 0, j = n_levels - 1; i < n_levels; ++i, --j)
    {
      const double down = i > 0 ? levels[i - 1] / levels[i] : 0,
                   up = i > 0 ? levels[j] / levels[j + 1] : 0;
      double rising = down * down * down, falling = 1 / (up * up);
      for (int k = 0; k < n_terms; ++k)
      {
        if (k > 0 && terms[k].order == 0)
        {
          rising *= down * down;
          falling *= up * up;
        }
        sums[0](k, i) = densities[i] * inner(k, i);
        if (i == 0)
          continue;
        sums[0](k, i) += rising * (sums[0](k, i - 1) - densities[i] * inner(k, i - 1));
        sums[1](k, j) = falling * (sums[1](k, j + 1) + densities[j + 1] * outer(k, j + 1)) -
                        densities[j + 1] * outer(k, j);
      }
    }
    return sums;
  }

  // Lengths are over the radius, and potentials over 2 pi G times the mean density times s^2.
  LevelSurfaces::Outcome LevelSurfaces::balance(const Spin &spin, const double G)
  {
    const double unit = 2 * pi * G * mean_density;
    const int n_points = directions.size(), n_terms = terms.size();
    const double tide = spin.is_locked() ? std::pow(spin.frame_rate(), 2) / 2 / unit : 0;
    std::vector<double> values(n_points), pulls(n_points);
    potentials.resize(levels.size());
    double best = HUGE_VAL;
    for (int iteration = 0, idle = 0; iteration < most_iterations && idle < patience; ++iteration)
    {
      const auto [inner, outer] = moments();
      const double reach = stretch(radius, {1, 0, 0});
      const std::vector<double> of_spin = spin_potentials(spin, reach * radius);
      const Matrix before = stretches;
      largest_miss = 0;
      for (int i = 0; i < stretches.columns(); ++i)
      {
        double *xis = stretches.column(i), mean = 0, total = 0;
        for (int q = 0; q < n_points; ++q)
        {
          const double xi = xis[q], mu = directions[q].z, across = xi * std::sqrt(1 - mu * mu),
                       place = std::min(across * levels[i] / reach, 1.) * (of_spin.size() - 1);
          const std::size_t step = std::min<std::size_t>(place, of_spin.size() - 2);
          values[q] = (of_spin[step] + (place - step) * (of_spin[step + 1] - of_spin[step])) *
                        across * across / unit +
                      tide * xi * xi * (3 * directions[q].x * directions[q].x - 1);
          pulls[q] = -2 * values[q];
          double rising = 1, falling = 1 / xi;
          for (int n = 0, k = 0; k < n_terms; n += 2, rising *= xi * xi, falling /= xi * xi)
          {
            double from_inside = 0, from_outside = 0;
            for (; k < n_terms && terms[k].degree == n; ++k)
            {
              from_inside += legendre(k, q) * inner(k, i);
              from_outside += legendre(k, q) * outer(k, i);
            }
            values[q] += from_inside * falling + from_outside * rising;
            pulls[q] += (n + 1) * from_inside * falling - n * from_outside * rising;
          }
          if (!(pulls[q] > 0))
            return mu * mu < 0.25 && xi > 1 ? Outcome::flies_apart : Outcome::diverges;
          mean += weights[q] * values[q] / pulls[q];
          total += weights[q] / pulls[q];
        }

        potentials[i] = mean / total * unit * std::pow(levels[i] * radius, 2);
        for (int q = 0; q < n_points; ++q)
        {
          const double change = (values[q] - mean / total) / pulls[q];
          largest_miss = std::max(largest_miss, std::abs(change));
          xis[q] *= 1 + std::clamp(change, -0.05, 0.05);
        }
      }
      smooth();

      double largest = 0;
      for (std::size_t k = 0; k < before.size(); ++k)
        largest = std::max(largest, std::abs(stretches.data()[k] - before.data()[k]));
      idle = largest < 0.99 * best ? 0 : idle + 1;
      best = std::min(best, largest);
      if (largest < tolerance || (largest < enough && idle > 2))
        return Outcome::balanced;
    }
    return Outcome::diverges;
  }

  int LevelSurfaces::level_above(const double s) const
  {
    return std::lower_bound(levels.begin() + 1, levels.end() - 1, s) - levels.begin();
  }

  // The potential is a straight line in s^2 near the centre, and has a continuous slope.
  double LevelSurfaces::gravity(const double r) const
  {
    const auto of_shell = [&](const int i)
    {
      const double middle = (levels[i] + levels[i - 1]) / 2;
      return std::pair(middle,
                       (potentials[i - 1] - potentials[i]) / (levels[i] - levels[i - 1]) / middle);
    };
    const double s = r / radius;
    const int above = level_above(s),
              i =
                std::clamp<int>(above + (s > of_shell(above).first ? 1 : 0), 2, levels.size() - 1);
    const auto [a, lower] = of_shell(i - 1);
    const auto [b, upper] = of_shell(i);
    return (lower + (s - a) / (b - a) * (upper - lower)) * s / radius;
  }

  double LevelSurfaces::stretch(const double r, const Vector3 &direction) const
  {
    const double s = std::clamp(r / radius, levels.front(), levels.back());
    const int i = level_above(s);
    const double t = (s - levels[i - 1]) / (levels[i] - levels[i - 1]);
    double sum = 0;
    for (int k = 0; k < coefficients.rows(); ++k)
      sum += ((1 - t) * coefficients(k, i - 1) + t * coefficients(k, i)) * terms[k](direction);
    return 1 / std::sqrt(sum);
  }

  double LevelSurfaces::degree_two(const double r) const
  {
    double sum = 0;
    for (std::size_t q = 0; q < directions.size(); ++q)
      sum += 5 * weights[q] * legendre(1, q) * stretch(r, directions[q]);
    return sum;
  }

  std::vector<double> LevelSurfaces::harmonics(const int count) const
  {
    const Matrix inner = moments()[0];
    const int top = inner.columns() - 1;
    std::vector<double> values;
    for (int k = 1; k < inner.rows() && terms[k].degree <= 2 * count; ++k)
      if (terms[k].order == 0)
        values.push_back(-inner(k, top) / inner(0, top) /
                         std::pow(stretch(radius, {1, 0, 0}), terms[k].degree));
    return values;
  }
} // namespace globemodes::internal
