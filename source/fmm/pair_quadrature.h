#pragma once

#include "pack.h"

#include <globemodes/base/dense.h>
#include <globemodes/base/lagrange_simplex.h>
#include <globemodes/base/quadrature.h>

#include <array>
#include <vector>

namespace globemodes::fmm
{
  /// A rule on the product of two triangles: a sum of groups, each a product of two point sets.
  struct PairRule
  {
    /// The points in the first triangle and in the second.
    std::array<SimplexRule, 2> sides;
    /// Where each group ends in them.
    std::vector<std::array<int, 2>> group_ends;
  };

  /// For triangles apart: the product of the rules with these numbers of points along each axis.
  PairRule product_rule(int first_order, int second_order);

  /**
   * Half of a Sauter-Schwab rule for 1 / |x - y| on triangles that have their first `n_shared`
   * vertices in common. The other half is the same with the triangles exchanged.
   */
  PairRule singular_half_rule(int n_shared, int radial_order, int angular_order);

  /// Integrates phi_a(x) phi_b(y) / (4 pi |x - y|) by one rule, for pack_size pairs at a time.
  class PairIntegrator
  {
  public:
    PairIntegrator(PairRule rule, const LagrangeSimplex &geometry, const LagrangeSimplex &element);

    /// From the nodes of the two triangles. Entry a n + b belongs to phi_a(x) and phi_b(y).
    std::vector<Pack> integrate(const std::vector<PackedVector> &first,
                                const std::vector<PackedVector> &second) const;

  private:
    /// The polynomials at the points of one side, with a column for each point.
    struct Tables
    {
      std::array<Matrix, 3> geometry_values_and_slopes;
      Matrix element_values;
    };

    struct MappedPoint
    {
      PackedVector position;
      Pack weight;
    };

    MappedPoint map(int side, int point, const std::vector<PackedVector> &nodes) const;

    PairRule rule;
    std::array<Tables, 2> tables;
  };
} // namespace globemodes::fmm
