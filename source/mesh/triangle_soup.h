#pragma once

#include <globemodes/base/vector3.h>

#include <string>
#include <vector>

namespace globemodes
{
  /// Triangles as a file gives them: unjoined, unchecked and in the file's unit.
  using TriangleSoup = std::vector<std::array<Vector3, 3>>;

  /// From the bytes of a file. Both throw InputError with its name and line.
  TriangleSoup parse_stl(std::string bytes, const std::string &file);
  TriangleSoup parse_obj(std::string bytes, const std::string &file);
} // namespace globemodes
