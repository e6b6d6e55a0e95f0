#pragma once

#include <globemodes/mesh/tet_mesh.h>

namespace globemodes
{
  /// Shells from the centre to beyond the last vertex. Those of a layered mesh are its own.
  std::vector<MeshShell> mesh_shells(const TetMesh &mesh);

  /// The subdivisions of the sphere of this radius, or of the cells there if it is none of the
  /// mesh.
  double subdivisions_at(const TetMesh &mesh, double radius);

  /// The nodes of a cell before any deformation.
  const Vector3 *undeformed_nodes(const TetMesh &mesh, int cell);

  /// The least and the greatest distance of a cell's vertices from the centre, before deformation.
  std::array<double, 2> radial_extent(const TetMesh &mesh, int cell);
} // namespace globemodes
