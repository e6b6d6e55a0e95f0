#pragma once

#include <globemodes/mesh/tet_mesh.h>

#include <functional>

namespace globemodes
{
  /**
   * Raises the worst values of `score(cell)`, which reads the mesh's vertices, by moving those
   * from `first_free_vertex` on. The lowest score never falls. `mesh.nodes` is left alone.
   */
  void raise_worst_scores(TetMesh &mesh,
                          int first_free_vertex,
                          const std::function<double(int)> &score);
} // namespace globemodes
