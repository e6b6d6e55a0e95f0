#include "support.h"

#include <algorithm>

namespace globemodes::testing
{
  std::vector<double> region_volumes(const TetMesh &mesh)
  {
    const SimplexRule rule = tetrahedron_rule(3 * (mesh.geometry_degree - 1));
    const auto gradients =
      LagrangeSimplex::tetrahedron(mesh.geometry_degree).gradients(rule.points);
    const int n = mesh.nodes_per_cell();
    std::vector<double> volumes(mesh.regions.size());
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
    {
      const Vector3 *nodes = mesh.cell_nodes(cell);
      for (int q = 0; q < rule.size(); ++q)
      {
        Matrix3 jacobian{};
        for (int d = 0; d < 3; ++d)
          for (int node = 0; node < n; ++node)
            jacobian[d] += gradients[d](q, node) * (nodes[node] - nodes[0]);
        volumes[mesh.cell_regions[cell]] += rule.weights[q] * determinant(jacobian);
      }
    }
    return volumes;
  }

  int expect_conforming(const TetMesh &mesh)
  {
    const LagrangeSimplex &simplex = LagrangeSimplex::tetrahedron(mesh.geometry_degree);
    const auto neighbours = face_neighbours(mesh);
    int n_outer = 0;
    double gap = 0;
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      for (int f = 0; f < 4; ++f)
      {
        gap += norm(mesh.cell_nodes(cell)[f] - mesh.vertices[mesh.cells[cell][f]]);
        const int other = neighbours[cell][f];
        if (other < 0)
        {
          ++n_outer;
          continue;
        }
        const std::array<int, 4> &theirs = mesh.cells[other];
        std::array<int, 3> beyond{};
        for (int v = 0; v < 3; ++v)
          beyond[v] =
            std::find(theirs.begin(), theirs.end(), mesh.cells[cell][face_vertices[f][v]]) -
            theirs.begin();
        const std::vector<int> a = simplex.face_nodes(face_vertices[f]),
                               b = simplex.face_nodes(beyond);
        for (std::size_t i = 0; i < a.size(); ++i)
          gap += norm(mesh.cell_nodes(cell)[a[i]] - mesh.cell_nodes(other)[b[i]]);
      }
    EXPECT_EQ(gap, 0);
    return n_outer;
  }

  void expect_refusal(const std::function<void()> &work, const std::vector<std::string> &parts)
  {
    try
    {
      work();
      ADD_FAILURE() << "accepted, instead of: " << parts.back();
    }
    catch (const InputError &error)
    {
      const std::string message = error.what();
      for (const std::string &part : parts)
        EXPECT_NE(message.find(part), std::string::npos) << message << "\nlacks: " << part;
    }
  }
} // namespace globemodes::testing
