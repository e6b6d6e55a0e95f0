#pragma once

#include <globemodes/mesh/tet_mesh.h>

#include <vector>

namespace globemodes
{
  /**
   * An unstructured mesh of a ball that honours nested spheres, with a region inside each. The
   * radii ascend. They and `cell_size`, the length of an edge on the spheres, are in metres.
   *
   * Each sphere has at least 80 triangles, and the nodes of these lie on it. Gmsh fills the shells,
   * except those thinner than 3/4 of an edge, which get one layer of prisms cut in three. The same
   * arguments give the same mesh. Gmsh must not be in use elsewhere in the process meanwhile.
   */
  TetMesh make_gmsh_mesh(const std::vector<double> &radii, double cell_size, int geometry_degree);
} // namespace globemodes
