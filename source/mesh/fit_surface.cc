#include "surface_rays.h"

#include <globemodes/mesh/cell_geometry.h>
#include <globemodes/mesh/closed_surface.h>
#include <globemodes/mesh/topology.h>

#include <algorithm>
#include <map>

namespace globemodes
{
  namespace
  {
    /// The middle of an edge may move by this share of its length.
    constexpr double largest_bulge = 0.25;
  } // namespace

  void fit_surface(TetMesh &mesh, const ClosedSurface &surface)
  {
    const LagrangeSimplex &basis = LagrangeSimplex::tetrahedron(2);
    const NodeNumbering numbering = number_nodes(mesh, 2);
    const std::vector<Vector3> straight = distinct_nodes(mesh, numbering);
    const std::vector<std::array<int, 4>> neighbours = face_neighbours(mesh);

    // For the middle of each edge on the boundary, the sum of the normals there, and the edge's
    // length.
    std::map<int, std::pair<Vector3, double>> edges;
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      for (int face = 0; face < 4; ++face)
        for (int i = 0; i < 3 && neighbours[cell][face] < 0; ++i)
        {
          const Corners x = corners(mesh, cell);
          const int a = face_vertices[face][i], b = face_vertices[face][(i + 1) % 3],
                    c = face_vertices[face][(i + 2) % 3];
          LagrangeSimplex::Index middle{};
          middle[a] = middle[b] = 1;
          const Vector3 normal = cross(x[b] - x[a], x[c] - x[a]);
          auto &[sum, length] =
            edges[numbering.numbers[cell * basis.size() + basis.node_at(middle)]];
          sum += normal / norm(normal);
          length = norm(x[b] - x[a]);
        }
    std::vector<Vector3> moves(straight.size());
    for (const auto &[node, edge] : edges)
    {
      const Vector3 normal = edge.first / norm(edge.first);
      const double reach = largest_bulge * edge.second;
      moves[node] = SurfacePatch(surface, straight[node], reach)
                      .hit(straight[node], normal, reach)
                      .value_or(SurfaceHit())
                      .distance *
                    normal;
    }

    // The edges of a cell that gets too bent are straightened by halves.
    for (bool bent = true; bent;)
    {
      std::vector<Vector3> positions = straight;
      for (std::size_t node = 0; node < moves.size(); ++node)
        positions[node] += moves[node];
      set_nodes(mesh, numbering, positions);
      bent = false;
      for (int cell = 0; cell < mesh.n_cells(); ++cell)
        if (const JacobianBounds jacobian = bound_jacobian(mesh.cell_nodes(cell), 2, 0.05);
            jacobian.least < 0.1 * std::abs(jacobian.mean))
          for (int a = 0; a < basis.size(); ++a)
          {
            Vector3 &move = moves[numbering.numbers[cell * basis.size() + a]];
            bent = bent || norm(move) > 0;
            move *= 0.5;
          }
    }
  }
} // namespace globemodes
