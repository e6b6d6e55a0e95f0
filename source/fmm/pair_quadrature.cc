#include "pair_quadrature.h"

#include <globemodes/base/units.h>

#include <algorithm>

namespace globemodes::fmm
{
  namespace
  {
    /// A Gauss rule on the vertex, edge or face of the unit triangle that has these vertices.
    SimplexRule rule_on(const std::vector<int> &vertices, const int order)
    {
      if (vertices.size() == 3)
        return triangle_rule(2 * order - 1);
      const LineRule line = vertices.size() == 2 ? gauss_rule(order) : LineRule{{0}, {1}};
      SimplexRule rule{{}, line.weights};
      for (const double t : line.points)
      {
        Barycentric point{};
        point[vertices.front()] += 1 - t;
        point[vertices.back()] += t;
        rule.points.push_back(point);
      }
      return rule;
    }

    /// Appends the points (1 - rho) apex + rho base.
    void append_cone_section(SimplexRule &rule,
                             const Barycentric &apex,
                             const SimplexRule &base,
                             const double rho,
                             const double factor)
    {
      for (int q = 0; q < base.size(); ++q)
      {
        Barycentric point{};
        for (int v = 0; v < 3; ++v)
          point[v] = (1 - rho) * apex[v] + rho * base.points[q][v];
        rule.points.push_back(point);
        rule.weights.push_back(factor * base.weights[q]);
      }
    }
  } // namespace

  PairRule product_rule(const int first_order, const int second_order)
  {
    return {{rule_on({0, 1, 2}, first_order), rule_on({0, 1, 2}, second_order)},
            {{first_order * first_order, second_order * second_order}}};
  }

  // The product of the triangles is cut into cones over the set x = y:
  //   x = (1 - rho) c + rho a,  y = (1 - rho) c + rho b,
  // where c lies in the shared vertex, edge or face, of dimension s, and a and b lie in parts of
  // the triangles that do not meet. The Jacobian rho^(3 - s) (1 - rho)^s cancels the singularity.
  // For fixed rho and c the rule is a product, so most points of a triangle serve many pairs.
  PairRule singular_half_rule(const int n_shared, const int radial_order, const int angular_order)
  {
    using Parts = std::array<std::vector<int>, 2>;
    const std::array<std::vector<Parts>, 3> cones{
      {{Parts{{{1, 2}, {0, 1, 2}}}},
       {Parts{{{1, 2}, {0, 2}}}, Parts{{{2}, {0, 1, 2}}}},
       {Parts{{{0}, {1, 2}}}, Parts{{{1}, {0, 2}}}, Parts{{{2}, {0, 1}}}}}};
    const int s = n_shared - 1;
    std::vector<int> shared{0, 1, 2};
    shared.resize(n_shared);
    const SimplexRule apexes = rule_on(shared, radial_order);
    const LineRule radii = gauss_rule(radial_order + (s == 0 ? 1 : 0), s);

    PairRule rule;
    for (const Parts &parts : cones[s])
    {
      const SimplexRule a = rule_on(parts[0], angular_order), b = rule_on(parts[1], angular_order);
      for (std::size_t k = 0; k < radii.points.size(); ++k)
        for (int c = 0; c < apexes.size(); ++c)
        {
          const double rho = radii.points[k];
          append_cone_section(rule.sides[0], apexes.points[c], a, rho,
                              std::pow(rho, 3 - s) * radii.weights[k] * apexes.weights[c]);
          append_cone_section(rule.sides[1], apexes.points[c], b, rho, 1);
          rule.group_ends.push_back({rule.sides[0].size(), rule.sides[1].size()});
        }
    }
    return rule;
  }

  PairIntegrator::PairIntegrator(PairRule pair_rule,
                                 const LagrangeSimplex &geometry,
                                 const LagrangeSimplex &element)
    : rule(std::move(pair_rule))
  {
    for (int side = 0; side < 2; ++side)
    {
      const std::vector<Barycentric> &points = rule.sides[side].points;
      const std::array<Matrix, 3> slopes = geometry.gradients(points);
      tables[side] = {{geometry.values(points).adjoint(), slopes[0].adjoint(), slopes[1].adjoint()},
                      element.values(points).adjoint()};
    }
  }

  PairIntegrator::MappedPoint PairIntegrator::map(const int side,
                                                  const int point,
                                                  const std::vector<PackedVector> &nodes) const
  {
    const auto &[values, first_slopes, second_slopes] = tables[side].geometry_values_and_slopes;
    PackedVector x{}, s{}, t{};
    for (int a = 0; a < values.rows(); ++a)
#pragma GCC unroll 3
      for (int d = 0; d < 3; ++d)
      {
        x[d] += values(a, point) * nodes[a][d];
        s[d] += first_slopes(a, point) * nodes[a][d];
        t[d] += second_slopes(a, point) * nodes[a][d];
      }
    const Pack area_squared = squared_norm(
      {s[1] * t[2] - s[2] * t[1], s[2] * t[0] - s[0] * t[2], s[0] * t[1] - s[1] * t[0]});
    return {x, rule.sides[side].weights[point] * area_squared * inverse_root(area_squared)};
  }

  std::vector<Pack> PairIntegrator::integrate(const std::vector<PackedVector> &first,
                                              const std::vector<PackedVector> &second) const
  {
    const Matrix &phi_x = tables[0].element_values, &phi_y = tables[1].element_values;
    const int n = phi_x.rows();
    std::vector<Pack> result(n * n), potentials(n);
    std::vector<MappedPoint> sources;
    std::array<int, 2> start{0, 0};
    for (const std::array<int, 2> &end : rule.group_ends)
    {
      sources.clear();
      for (int j = start[1]; j < end[1]; ++j)
        sources.push_back(map(1, j, second));
      for (int i = start[0]; i < end[0]; ++i)
      {
        const auto [x, weight] = map(0, i, first);
        std::fill(potentials.begin(), potentials.end(), Pack{});
        const double *phi = phi_y.column(start[1]);
        for (const auto &[y, source_weight] : sources)
        {
          const Pack kernel =
            source_weight * inverse_root(squared_norm({x[0] - y[0], x[1] - y[1], x[2] - y[2]}));
          for (int b = 0; b < n; ++b)
            potentials[b] += *phi++ * kernel;
        }
        for (int a = 0; a < n; ++a)
        {
          const Pack factor = phi_x(a, i) * (0.25 / pi) * weight;
          for (int b = 0; b < n; ++b)
            result[a * n + b] += factor * potentials[b];
        }
      }
      start = end;
    }
    return result;
  }
} // namespace globemodes::fmm
