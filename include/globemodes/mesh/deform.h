#pragma once

#include <globemodes/mesh/tet_mesh.h>

#include <functional>

namespace globemodes
{
  /**
   * Moves every vertex and node x to `new_position(x)`, which is called once for each distinct
   * node. The first deformation keeps the old nodes as `reference_nodes`. If a cell gets tangled,
   * InputError is thrown and the mesh stays as it was.
   */
  void deform(TetMesh &mesh, const std::function<Vector3(Vector3)> &new_position);
} // namespace globemodes
