#pragma once

#include <array>
#include <vector>

namespace globemodes
{
  /// A rule on [0, 1].
  struct LineRule
  {
    std::vector<double> points, weights;
  };

  /// Gauss's rule of `n` points for the weight (1 - x)^alpha on [0, 1], exact to degree 2n - 1.
  LineRule gauss_rule(int n, int alpha = 0);

  /// Barycentric coordinates in a tetrahedron. On a triangle the last is zero.
  using Barycentric = std::array<double, 4>;

  /// A rule on the unit triangle (weights sum to 1/2) or the unit tetrahedron (to 1/6).
  struct SimplexRule
  {
    std::vector<Barycentric> points;
    std::vector<double> weights;

    int size() const { return weights.size(); }
  };

  /// Conical products of Gauss rules: positive weights, and exact to any given degree.
  SimplexRule triangle_rule(int exact_degree);
  SimplexRule tetrahedron_rule(int exact_degree);
} // namespace globemodes
