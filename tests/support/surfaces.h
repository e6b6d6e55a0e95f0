#pragma once

#include <globemodes/base/format.h>
#include <globemodes/base/units.h>
#include <globemodes/base/vector3.h>

#include <functional>

/// Closed surfaces as the text of OBJ files.
namespace globemodes::testing
{
  using PointMap = std::function<Vector3(const Vector3 &)>;

  inline std::string vertex_line(const Vector3 &x)
  {
    return format("v %.17g %.17g %.17g\n", x.x, x.y, x.z);
  }

  /// The image of the cube from -1/2 to 1/2, in quadrilaterals that do not all face one way.
  inline std::string box_obj(const PointMap &place)
  {
    std::string text = "# a box\no box\n";
    for (int i = 0; i < 8; ++i)
      text += vertex_line(place({(i & 1) - 0.5, (i >> 1 & 1) - 0.5, (i >> 2) - 0.5}));
    return text + "f 1 2 4 3\nf 5 6 8 7\nf 1/1 2/1 6/1 5/1\nf 3//1 4//1 8//1 7//1\nf 1 3 7 5\nf -7 "
                  "-5 -1 -3\n";
  }

  /// The image of the unit sphere, on n by 2n steps of latitude and longitude.
  inline std::string globe_obj(const int n, const PointMap &place)
  {
    std::string text;
    for (int i = 0; i <= n; ++i)
      for (int j = 0; j < 2 * n; ++j)
      {
        const double sine = i == n ? 0 : std::sin(pi * i / n);
        text += vertex_line(
          place({sine * std::cos(pi * j / n), sine * std::sin(pi * j / n), std::cos(pi * i / n)}));
      }
    for (int row = 1; row < 2 * n * n; row += 2 * n)
      for (int j = 0; j < 2 * n; ++j)
      {
        const int next = (j + 1) % (2 * n);
        text += format("f %d %d %d %d\n", row + j, row + 2 * n + j, row + 2 * n + next, row + next);
      }
    return text;
  }
} // namespace globemodes::testing
