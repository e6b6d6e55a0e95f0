#pragma once

#include <globemodes/base/lagrange_simplex.h>
#include <globemodes/fmm/single_layer.h>

#include <algorithm>
#include <functional>
#include <map>
#include <random>

/// Closed surfaces for the tests and the benchmarks.
namespace globemodes::testing
{
  using Face = std::array<Vector3, 3>;
  using Surface = std::vector<SurfaceTriangle>;

  inline std::vector<Face> icosahedron()
  {
    const double golden = (1 + std::sqrt(5)) / 2;
    std::vector<Vector3> x;
    for (const double a : {-1., 1.})
      for (const double b : {-golden, golden})
        x.insert(x.end(), {{0, a, b}, {a, b, 0}, {b, 0, a}});
    std::vector<Face> faces;
    for (int i = 0; i < 12; ++i)
      for (int j = 0; j < i; ++j)
        for (int k = 0; k < j; ++k)
          if (std::max({norm(x[i] - x[j]), norm(x[j] - x[k]), norm(x[k] - x[i])}) < 2.1)
            faces.push_back({x[i], x[j], x[k]});
    return faces;
  }

  /// The faces of [0, 1]^3.
  inline std::vector<Face> unit_cube()
  {
    std::vector<Face> faces;
    for (int d = 0; d < 3; ++d)
      for (int side = 0; side < 2; ++side)
        for (int half = 1; half <= 2; ++half)
        {
          Face face{{{0, 0, 0}, {0, 0, 0}, {1, 1, 1}}};
          face[1][(d + half) % 3] = 1;
          for (Vector3 &vertex : face)
            vertex[d] = side;
          faces.push_back(face);
        }
    return faces;
  }

  /// Cuts each face into n^2 triangles, with shuffled vertices, and maps their nodes by `shape`.
  inline Surface make_surface(const std::vector<Face> &faces,
                              const int n,
                              const int geometry_degree,
                              const std::function<Vector3(const Vector3 &)> &shape)
  {
    std::mt19937 generator(n);
    std::map<std::array<long, 3>, long> numbers;
    Surface surface;
    const auto add = [&](Face corners)
    {
      std::shuffle(corners.begin(), corners.end(), generator);
      SurfaceTriangle &triangle = surface.emplace_back();
      for (int v = 0; v < 3; ++v)
      {
        const Vector3 x = 1e6 * corners[v];
        const std::array<long, 3> place{std::lround(x.x), std::lround(x.y), std::lround(x.z)};
        triangle.vertices[v] = numbers.emplace(place, numbers.size()).first->second;
      }
      for (const Barycentric &b : LagrangeSimplex::triangle(geometry_degree).points())
        triangle.nodes.push_back(shape(b[0] * corners[0] + b[1] * corners[1] + b[2] * corners[2]));
    };
    for (const Face &face : faces)
    {
      const auto at = [&](const double i, const double j)
      { return ((n - i - j) * face[0] + i * face[1] + j * face[2]) / n; };
      for (int i = 0; i < n; ++i)
        for (int j = 0; i + j < n; ++j)
        {
          add({at(i, j), at(i + 1, j), at(i, j + 1)});
          if (i + j + 1 < n)
            add({at(i + 1, j + 1), at(i + 1, j), at(i, j + 1)});
        }
    }
    return surface;
  }

  /// The unit sphere in 20 n^2 triangles.
  inline Surface sphere_surface(const int n, const int geometry_degree)
  {
    return make_surface(icosahedron(), n, geometry_degree,
                        [](const Vector3 &x) { return x / norm(x); });
  }
} // namespace globemodes::testing
