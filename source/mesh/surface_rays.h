#pragma once

#include <globemodes/mesh/closed_surface.h>

namespace globemodes
{
  /// Where a line leaves a body: the signed distance along it, and the unit normal there.
  struct SurfaceHit
  {
    double distance = 0;
    Vector3 normal;
  };

  /// The triangles of a surface that come near a ball.
  class SurfacePatch
  {
  public:
    SurfacePatch(const ClosedSurface &surface, const Vector3 &centre, double radius);

    /// The nearest one along a unit vector, or against it; nothing if there is none within reach.
    std::optional<SurfaceHit> hit(const Vector3 &start,
                                  const Vector3 &direction,
                                  double reach) const;

  private:
    std::vector<std::array<Vector3, 3>> triangles;
  };
} // namespace globemodes
