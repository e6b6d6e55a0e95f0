#pragma once

#include <globemodes/fmm/single_layer.h>

#include <array>

namespace globemodes::fmm
{
  /// How the single layer's quadrature is chosen for elements of one degree.
  struct QuadratureSettings
  {
    explicit QuadratureSettings(int degree);

    /// The points along each axis of the rule whose points the FMM sums.
    int far_order;
    /// The distance of near triangles, as SurfacePatch takes it.
    double reach;
    /// The points along the directions of a singular rule in which the integrand is smooth.
    int radial_order;

    /// The points along an interval of this length, at this distance from a singularity.
    int order(double length, double distance) const;

  private:
    int degree;
    /// The natural logarithm of the factor by which a rule must cut the kernel's variation.
    double decay;
  };

  /// The rule that two near triangles need.
  struct TrianglePair
  {
    /// Throws InputError if the vertex numbers contradict the geometry.
    TrianglePair(const SurfaceTriangle &first,
                 const SurfaceTriangle &second,
                 const QuadratureSettings &settings);

    int n_shared = 0;
    /// For each triangle, its vertices in the order that the rule wants: the shared ones first.
    std::array<std::array<int, 3>, 2> vertex_orders{{{0, 1, 2}, {0, 1, 2}}};
    /// The orders on the two triangles if they are apart, else the radial and angular orders.
    std::array<int, 2> orders{};
  };
} // namespace globemodes::fmm
