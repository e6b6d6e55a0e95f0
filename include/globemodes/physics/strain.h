#pragma once

#include <globemodes/physics/site.h>

namespace globemodes
{
  /**
   * Changes the weight, the normal and the derivatives at one point to first order, as a shift of
   * the points does whose gradient is `slope`. Row i is the gradient of its component i.
   */
  inline void apply_strain(const Matrix3 &slope, const int q, CellPoints &points)
  {
    const auto pulled = [&](const Vector3 &v)
    { return v.x * slope[0] + v.y * slope[1] + v.z * slope[2]; };
    double growth = slope[0].x + slope[1].y + slope[2].z;
    for (Vector3 &row : points.inverse_jacobian[q])
      row -= pulled(row);
    if (!points.normal.empty())
    {
      Vector3 &n = points.normal[q];
      const double across = dot(n, pulled(n));
      growth -= across;
      n -= pulled(n) - across * n;
    }
    points.weight[q] *= 1 + growth;
  }
} // namespace globemodes
