#include "surface_rays.h"

#include <algorithm>

namespace globemodes
{
  SurfacePatch::SurfacePatch(const ClosedSurface &surface,
                             const Vector3 &centre,
                             const double radius)
  {
    for (const std::array<int, 3> &t : surface.triangles)
    {
      const Vector3 &a = surface.vertices[t[0]], &b = surface.vertices[t[1]],
                    &c = surface.vertices[t[2]];
      if (norm(a - centre) < radius + std::sqrt(std::max(dot(b - a, b - a), dot(c - a, c - a))))
        triangles.push_back({a, b, c});
    }
  }

  std::optional<SurfaceHit> SurfacePatch::hit(const Vector3 &start,
                                              const Vector3 &direction,
                                              double reach) const
  {
    std::optional<SurfaceHit> nearest;
    for (const std::array<Vector3, 3> &t : triangles)
    {
      const Vector3 a = t[0] - start, b = t[1] - start, c = t[2] - start,
                    weights = {dot(direction, cross(b, c)), dot(direction, cross(c, a)),
                               dot(direction, cross(a, b))};
      const double area = weights.x + weights.y + weights.z;
      if (area > 0 && std::min({weights.x, weights.y, weights.z}) > -1e-9 * area)
        if (const double distance = dot(a, cross(b, c)) / area; std::abs(distance) < reach)
        {
          const Vector3 normal = cross(b - a, c - a);
          nearest = {distance, normal / norm(normal)};
          reach = std::abs(distance);
        }
    }
    return nearest;
  }
} // namespace globemodes
