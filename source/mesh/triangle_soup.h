#pragma once

#include <globemodes/base/vector3.h>

#include <filesystem>
#include <string>
#include <vector>

namespace globemodes
{
  /// Triangles as a file gives them: unjoined, unchecked and in the file's unit.
  using TriangleSoup = std::vector<std::array<Vector3, 3>>;

  /// Vertices, and convex faces by the numbers of their corners, which count from 0 if any is 0.
  struct IndexedSurface
  {
    std::vector<Vector3> vertices;
    std::vector<std::vector<double>> faces;

    TriangleSoup triangles(const std::string &file) const;
  };

  /// From the bytes of a file. All throw InputError with its name and line.
  TriangleSoup parse_stl(std::string bytes, const std::string &file);
  TriangleSoup parse_obj(std::string bytes, const std::string &file);
  TriangleSoup parse_plates(std::string bytes, const std::string &file);

  /// From a `.face`, `.smesh` or `.poly` file, and the `.node` file beside it if that is needed.
  TriangleSoup read_tetgen_surface(const std::filesystem::path &file);
} // namespace globemodes
