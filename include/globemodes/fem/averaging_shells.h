#pragma once

#include <globemodes/mesh/tet_mesh.h>
#include <globemodes/model/averaged_field.h>

namespace globemodes
{
  /// The detail of a structure that elements of this degree carry on a mesh.
  std::vector<AveragingShell> averaging_shells(const TetMesh &mesh, int element_degree);
} // namespace globemodes
