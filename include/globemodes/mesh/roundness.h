#pragma once

#include <globemodes/mesh/tet_mesh.h>

namespace globemodes
{
  /**
   * Whether all the vertices of a mesh's surface lie on the sphere of this radius about the origin.
   * `neighbours` is as face_neighbours() gives it, for the cells that are to be looked at.
   */
  bool is_round(const TetMesh &mesh,
                const std::vector<std::array<int, 4>> &neighbours,
                double radius);
} // namespace globemodes
