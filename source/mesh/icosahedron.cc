#include "icosahedron.h"

namespace globemodes::icosahedron
{
  namespace
  {
    const std::vector<Vector3> &vertices()
    {
      static const std::vector<Vector3> all = []
      {
        std::vector<Vector3> result;
        const double golden = (1 + std::sqrt(5.)) / 2;
        for (const double a : {-1., 1.})
          for (const double b : {-golden, golden})
            for (const Vector3 &x : {Vector3{0, a, b}, Vector3{a, b, 0}, Vector3{b, 0, a}})
              result.push_back(x / norm(x));
        return result;
      }();
      return all;
    }
  } // namespace

  const std::vector<Face> &faces()
  {
    static const std::vector<Face> all = []
    {
      std::vector<Face> result;
      const std::vector<Vector3> &v = vertices();
      for (int i = 0; i < 12; ++i)
        for (int j = i + 1; j < 12; ++j)
          for (int k = j + 1; k < 12; ++k)
            if (dot(v[i], v[j]) > 0 && dot(v[j], v[k]) > 0 && dot(v[i], v[k]) > 0)
              result.push_back(determinant({v[i], v[j], v[k]}) > 0 ? Face{i, j, k} : Face{i, k, j});
      return result;
    }();
    return all;
  }

  std::vector<Vector3> lattice(const int sum)
  {
    std::vector<Vector3> points;
    for (int i = 0; i <= sum; ++i)
      for (int j = 0; i + j <= sum; ++j)
        points.push_back(i * corner[0] + j * corner[1] + (sum - i - j) * corner[2]);
    return points;
  }

  std::vector<std::array<Vector3, 3>> lattice_triangles(const int n)
  {
    std::vector<std::array<Vector3, 3>> triangles;
    for (const Vector3 &p : lattice(n - 1))
      triangles.push_back({p + corner[0], p + corner[1], p + corner[2]});
    for (const Vector3 &p : lattice(n - 2))
      triangles.push_back(
        {p + corner[1] + corner[2], p + corner[2] + corner[0], p + corner[0] + corner[1]});
    return triangles;
  }

  Key key(const Face &face, const Vector3 &weights)
  {
    Key result{};
    for (int i = 0; i < 3; ++i)
      result[face[i]] = static_cast<int>(weights[i]);
    return result;
  }

  Vector3 direction(const Face &face, const Vector3 &weights)
  {
    const double edge_angle = std::atan(2.);
    const Vector3 b = weights / (weights.x + weights.y + weights.z);
    Vector3 sum;
    for (int i = 0; i < 3; ++i)
      sum += std::sin(b[i] * edge_angle) * vertices()[face[i]];
    return sum / norm(sum);
  }
} // namespace globemodes::icosahedron
