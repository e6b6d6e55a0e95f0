#include <globemodes/base/error.h>
#include <globemodes/mesh/cell_geometry.h>
#include <globemodes/mesh/deform.h>
#include <globemodes/mesh/topology.h>

#include <algorithm>

namespace globemodes
{
  void deform(TetMesh &mesh, const std::function<Vector3(Vector3)> &new_position)
  {
    const NodeNumbering numbering = number_nodes(mesh, mesh.geometry_degree);
    std::vector<Vector3> positions = distinct_nodes(mesh, numbering);
    std::transform(positions.begin(), positions.end(), positions.begin(), new_position);

    TetMesh moved = mesh;
    set_nodes(moved, numbering, positions);
    if (const std::optional<int> cell = find_tangled_cell(moved))
      throw InputError("the deformation tangles the cell at " +
                       position_text(centroid(corners(mesh, *cell))) +
                       "; use less relief or flattening, or smaller cells");
    if (moved.reference_nodes.empty())
      moved.reference_nodes = std::move(mesh.nodes);
    mesh = std::move(moved);
  }
} // namespace globemodes
