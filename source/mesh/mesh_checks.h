#pragma once

#include <globemodes/mesh/tet_mesh.h>

namespace globemodes
{
  /**
   * The one step that every user's mesh passes: orients the cells, or throws InputError for what is
   * no valid planet. Its lists must fit each other. The other arguments serve the messages.
   */
  void orient_and_check(TetMesh &mesh,
                        const std::string &origin,
                        const std::vector<long> &cell_numbers);
} // namespace globemodes
