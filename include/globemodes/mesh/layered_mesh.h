#pragma once

#include <globemodes/mesh/tet_mesh.h>

#include <vector>

namespace globemodes
{
  /// One of the nested spheres that carry the vertices of a layered mesh.
  struct MeshSphere
  {
    /// In metres.
    double radius = 0;

    /// Each edge of an icosahedron is cut in this many parts, which gives 20 n^2 triangles.
    int subdivisions = 1;

    /// Whether a region ends here. The outermost sphere always ends one.
    bool ends_region = false;
  };

  /**
   * Fills the spheres, listed from the centre outwards, with one layer of curved tetrahedra
   * between each two. The first sphere has one subdivision, and each further one has as many as
   * the one below or one more. A shell between spheres of equal subdivisions may be arbitrarily
   * thin. One that adds a subdivision must be thicker than the sag of its cells; if its cells are
   * tangled, InputError is thrown.
   */
  TetMesh make_layered_mesh(const std::vector<MeshSphere> &spheres, int geometry_degree);

  /// The same with straight cells, which is all that it takes to share the mesh out.
  TetMesh layered_skeleton(const std::vector<MeshSphere> &spheres);

  /// Gives `part`, which has these `cells` of the skeleton, the shape that they have in the mesh.
  void curve_cells(TetMesh &part,
                   const std::vector<int> &cells,
                   const std::vector<MeshSphere> &spheres,
                   int geometry_degree);
} // namespace globemodes
