#include "triangle_pair.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>

#include <algorithm>

namespace globemodes::fmm
{
  namespace
  {
    using FlatTriangle = std::array<Vector3, 3>;

    double longest_edge(const FlatTriangle &t)
    {
      return std::max({norm(t[1] - t[0]), norm(t[2] - t[1]), norm(t[0] - t[2])});
    }

    double point_to_segment(const Vector3 &point, const Vector3 &from, const Vector3 &to)
    {
      const Vector3 along = to - from;
      const double t = std::clamp(dot(point - from, along) / dot(along, along), 0., 1.);
      return norm(point - from - t * along);
    }

    double segment_to_segment(const Vector3 &a0,
                              const Vector3 &a1,
                              const Vector3 &b0,
                              const Vector3 &b1)
    {
      // Unless the lines come closest inside both segments, one of the four ends is closest.
      const Vector3 normal = cross(a1 - a0, b1 - b0);
      const double area = dot(normal, normal);
      const double s = dot(cross(b0 - a0, b1 - b0), normal),
                   t = dot(cross(b0 - a0, a1 - a0), normal);
      if (std::min(s, t) > 0 && std::max(s, t) < area)
        return point_to_segment(a0 + s / area * (a1 - a0), b0, b1);
      return std::min({point_to_segment(a0, b0, b1), point_to_segment(a1, b0, b1),
                       point_to_segment(b0, a0, a1), point_to_segment(b1, a0, a1)});
    }

    double point_to_triangle(const Vector3 &point, const FlatTriangle &t)
    {
      const Vector3 normal = cross(t[1] - t[0], t[2] - t[0]);
      for (int v = 0; v < 3; ++v)
        if (dot(cross(t[(v + 1) % 3] - t[v], point - t[v]), normal) < 0)
          return std::min({point_to_segment(point, t[0], t[1]), point_to_segment(point, t[1], t[2]),
                           point_to_segment(point, t[2], t[0])});
      return std::abs(dot(point - t[0], normal)) / norm(normal);
    }

    double segment_to_triangle(const Vector3 &from, const Vector3 &to, const FlatTriangle &t)
    {
      double distance = std::min(point_to_triangle(from, t), point_to_triangle(to, t));
      for (int v = 0; v < 3; ++v)
        distance = std::min(distance, segment_to_segment(from, to, t[v], t[(v + 1) % 3]));
      return distance;
    }

    double triangle_to_triangle(const FlatTriangle &a, const FlatTriangle &b)
    {
      double distance = norm(a[0] - b[0]);
      for (int v = 0; v < 3; ++v)
        distance = std::min(
          {distance, point_to_triangle(b[v], a), segment_to_triangle(a[v], a[(v + 1) % 3], b)});
      return distance;
    }

    /// The least distance between the bases of a cone of singular_half_rule().
    double cone_gap(const int n_shared, const FlatTriangle &a, const FlatTriangle &b)
    {
      if (n_shared == 1)
        return segment_to_triangle(a[1], a[2], b);
      if (n_shared == 2)
        return std::min(segment_to_segment(a[1], a[2], b[0], b[2]), point_to_triangle(a[2], b));
      return std::min({point_to_segment(a[0], a[1], a[2]), point_to_segment(a[1], a[0], a[2]),
                       point_to_segment(a[2], a[0], a[1])});
    }
  } // namespace

  // Fitted against much finer rules on coarse spheres, cubes, plates and lumpy bodies. On curved
  // triangles, degrees 1 and 3 need the far rules of degrees 2 and 4 to match their accuracy.
  QuadratureSettings::QuadratureSettings(const int degree)
    : far_order(degree == 1 || degree == 3 ? degree + 2 : degree + 1)
    , reach(degree == 1 ? 2 : 3)
    , radial_order(degree + (degree <= 2 ? 2 : 3))
    , degree(degree)
    , decay(degree <= 2 ? 9 : 12)
  {
  }

  // Gauss's rule of n points errs by about rho^-(2n - degree), where rho is the sum of the half
  // axes of the ellipse through the singularity that has the ends of the interval as its foci.
  int QuadratureSettings::order(const double length, const double distance) const
  {
    const double needed = (decay / std::asinh(2 * distance / length) + degree) / 2;
    // Few different orders make for few tables and full packs.
    constexpr std::array<int, 12> ladder{2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 22, 30};
    return std::max(far_order, *std::lower_bound(ladder.begin(), ladder.end() - 1, needed));
  }

  TrianglePair::TrianglePair(const SurfaceTriangle &first,
                             const SurfaceTriangle &second,
                             const QuadratureSettings &settings)
  {
    for (int i = 0; i < 3; ++i)
      for (int j = 0; j < 3; ++j)
        if (first.vertices[i] == second.vertices[j])
        {
          const auto move_forward = [this](std::array<int, 3> &order, const int vertex)
          { std::swap(order[n_shared], *std::find(order.begin(), order.end(), vertex)); };
          move_forward(vertex_orders[0], i);
          move_forward(vertex_orders[1], j);
          ++n_shared;
        }

    FlatTriangle a, b;
    for (int v = 0; v < 3; ++v)
    {
      a[v] = first.nodes[vertex_orders[0][v]];
      b[v] = second.nodes[vertex_orders[1][v]];
    }
    const double length_a = longest_edge(a), length_b = longest_edge(b);
    const double length = std::max(length_a, length_b);
    for (int v = 0; v < n_shared; ++v)
      if (norm(a[v] - b[v]) > 1e-6 * length)
        throw InputError(format("Vertex %ld of the surface lies in two places; the mesh must be "
                                "conforming.",
                                first.vertices[vertex_orders[0][v]]));
    if (n_shared == 3 && &first != &second)
      throw InputError(format("The surface has two triangles with the vertices %ld, %ld and %ld; "
                              "remove one.",
                              first.vertices[0], first.vertices[1], first.vertices[2]));

    if (n_shared == 0)
    {
      const double distance = triangle_to_triangle(a, b);
      orders = {settings.order(length_a, distance), settings.order(length_b, distance)};
    }
    else
    {
      const double gap = std::min(cone_gap(n_shared, a, b), cone_gap(n_shared, b, a));
      // A triangle's integral with itself is the largest, and gets a margin.
      orders = {settings.radial_order, settings.order(length, n_shared == 3 ? 0.7 * gap : gap)};
    }
  }
} // namespace globemodes::fmm
