#pragma once

#include <globemodes/mesh/tet_mesh.h>

namespace globemodes
{
  /**
   * A mesh that a program has built or changed, after the checks that a file's mesh gets. Straight
   * cells may come without `nodes`, and a mesh of one region without `regions` and `cell_regions`.
   * Throws InputError, in which cells and vertices count from 0.
   */
  TetMesh complete_own_mesh(TetMesh mesh);
} // namespace globemodes
