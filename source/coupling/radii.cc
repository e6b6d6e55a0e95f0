#include "profiles.h"

#include <globemodes/model/sphere_map.h>

#include <algorithm>

namespace globemodes::coupling
{
  namespace
  {
    using Piece = std::array<double, Radii::points_per_piece>;
  } // namespace

  Radii::Radii(const RadialModel &model,
               const RadialSettings &settings,
               const double frequency,
               const int degree,
               const std::vector<double> &cuts)
    : model(model)
    , gravity(settings.gravity)
    , has_shear_stress(settings.shear_stress && gravity != GravityApproximation::none)
    , units(Units::of_planet(model.radius(), model.mean_density(), settings.G))
    , points(radial_quadrature(model, frequency, degree, points_per_piece, cuts))
    , n_inside(points.size())
  {
    for (int q = 0; q < n_inside; ++q)
    {
      if (q == 0 || points[q].layer != points[q - 1].layer)
        runs.push_back({{points[q].layer}, q});
      ++runs.back().size;
    }
    const auto add_boundary = [&](const std::vector<int> &layers, const int below, bool outside)
    {
      runs.push_back({layers, size(), 1, true, outside});
      points.push_back({layers[0], model.layers()[below].outer_radius, units.length});
    };
    const int top = model.n_layers() - 1;
    for (int layer = 0; layer <= top; ++layer)
      if (model.layers()[layer].fluid)
        add_boundary(layer == top ? std::vector{layer} : std::vector{layer, layer + 1}, layer,
                     false);
      else if (layer < top && model.layers()[layer + 1].fluid)
        add_boundary({layer + 1, layer}, layer, false);
    if (gravity == GravityApproximation::full)
      add_boundary({top}, top, true);
    for (const RadialPoint &point : points)
      densities.push_back(model.properties(point.layer, point.radius).density / units.density);
  }

  RadialProperties Radii::slopes(const RadialModel &of, const int point) const
  {
    const auto &[layer, r, weight] = points[point];
    const double low = std::max(r - 1e-3 * weight, of.layers()[layer].inner_radius),
                 high = std::min(r + 1e-3 * weight, of.layers()[layer].outer_radius);
    RadialProperties slope = of.properties(layer, high);
    const RadialProperties below = of.properties(layer, low);
    for (const auto member :
         {&RadialProperties::density, &RadialProperties::A, &RadialProperties::C,
          &RadialProperties::F, &RadialProperties::L, &RadialProperties::N})
      slope.*member = (slope.*member - below.*member) / (high - low);
    return slope;
  }

  // A shell of radius x has the potential -4 pi G x/(2s + 1) times (x/r)^(s + 1) outside it, and
  // times (r/x)^s inside. A shift xi of the mass rho acts through the derivative of that by x. The
  // piece that holds r is integrated on each side of r by itself.
  void Radii::add_potential(const int s, Matrix &profiles) const
  {
    static const LineRule rule = gauss_rule(points_per_piece + 4);
    constexpr double four_pi_g = 4 * pi * Units::G;
    Matrix sources(2 * n_inside, profiles.columns()), sums(2 * size(), 2 * n_inside);
    for (int j = 0; j < profiles.columns(); ++j)
      for (int q = 0; q < n_inside; ++q)
      {
        const double moved = profiles(row(shift, q), j) * units.length / points[q].radius;
        sources(q, j) =
          profiles(row(density, q), j) + densities[q] * (profiles(row(stretch, q), j) + 2 * moved);
        sources(n_inside + q, j) = densities[q] * profiles(row(shift, q), j);
      }
    double bottom = 0;
    for (int first = 0; first < n_inside; first += points_per_piece)
    {
      Piece nodes{}, shapes{};
      double top = bottom;
      for (int i = 0; i < points_per_piece; ++i)
      {
        nodes[i] = points[first + i].radius / units.length;
        top += points[first + i].weight / units.length;
      }
      for (int p = 0; p < size(); ++p)
      {
        const double r = points[p].radius / units.length, middle = std::clamp(r, bottom, top);
        for (const auto &[from, to] : {std::pair(bottom, middle), std::pair(middle, top)})
          for (std::size_t k = 0; to > from && k < rule.points.size(); ++k)
          {
            const double x = from + (to - from) * rule.points[k], power = x < r ? -s - 1 : s,
                         value = -four_pi_g / (2 * s + 1) * x * std::pow(r / x, power) *
                                 (to - from) * rule.weights[k];
            lagrange_weights(nodes.data(), points_per_piece, x, shapes.data());
            for (int i = 0; i < 2 * points_per_piece; ++i)
            {
              const int node = i / 2, column = first + node + i % 2 * n_inside;
              const double part = value * shapes[node] * (i % 2 == 0 ? 1 : (-1 - power) / x);
              sums(p, column) += part;
              sums(size() + p, column) += part * power / r;
            }
          }
      }
      bottom = top;
    }
    profiles.set_block(row(potential, 0), 0,
                       profiles.block(row(potential, 0), 0, 2 * size(), profiles.columns()) +
                         sums * sources);
    for (int j = 0; j < profiles.columns(); ++j)
      for (int p = 0; p < size(); ++p)
      {
        profiles(row(pull, p), j) -= four_pi_g * densities[p] * profiles(row(shift, p), j);
        profiles(row(laplacian, p), j) += four_pi_g * profiles(row(density, p), j);
      }
  }

  // The slope of a fluid's density is taken by parts, which cancels the density's terms on the
  // fluid's boundaries. So it may jump, and has no value there.
  void Radii::complete(const int s, Matrix &profiles) const
  {
    if (gravity == GravityApproximation::none)
      return;
    add_potential(s, profiles);
    if (has_shear_stress)
      add_shear_stress(s, profiles);
    for (int q = 0; q < n_inside; ++q)
    {
      if (!model.layers()[points[q].layer].fluid)
        continue;
      const int first = q - q % points_per_piece;
      const double step = 1e-3 * points[q].weight;
      Piece nodes{}, above{}, below{};
      for (int i = 0; i < points_per_piece; ++i)
        nodes[i] = points[first + i].radius;
      lagrange_weights(nodes.data(), points_per_piece, points[q].radius + step, above.data());
      lagrange_weights(nodes.data(), points_per_piece, points[q].radius - step, below.data());
      for (int i = 0; i < points_per_piece; ++i)
        for (int j = 0; j < profiles.columns(); ++j)
          profiles(row(density_slope, first + i), j) -=
            (above[i] - below[i]) / (2 * step) * units.length * points[q].weight /
            points[first + i].weight * profiles(row(density, q), j);
    }
  }
} // namespace globemodes::coupling
