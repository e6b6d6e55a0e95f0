#include "support.h"

#include <algorithm>

namespace globemodes::testing
{
  double jacobian(const std::array<Matrix, 3> &gradients, const int q, const Vector3 *nodes)
  {
    Matrix3 slopes{};
    for (int d = 0; d < 3; ++d)
      for (int node = 0; node < gradients[d].columns(); ++node)
        slopes[d] += gradients[d](q, node) * (nodes[node] - nodes[0]);
    return determinant(slopes);
  }

  std::vector<double> region_volumes(const TetMesh &mesh)
  {
    const SimplexRule rule = tetrahedron_rule(3 * (mesh.geometry_degree - 1));
    const auto gradients =
      LagrangeSimplex::tetrahedron(mesh.geometry_degree).gradients(rule.points);
    std::vector<double> volumes(mesh.regions.size());
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      for (int q = 0; q < rule.size(); ++q)
        volumes[mesh.cell_regions[cell]] +=
          rule.weights[q] * jacobian(gradients, q, mesh.cell_nodes(cell));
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

  void expect_same_cells(const TetMesh &a, const TetMesh &b, const double tolerance)
  {
    ASSERT_EQ(a.n_cells(), b.n_cells());
    ASSERT_EQ(a.geometry_degree, b.geometry_degree);
    EXPECT_EQ(a.vertices.size(), b.vertices.size());
    for (int cell = 0; cell < a.n_cells(); ++cell)
      ASSERT_EQ(a.regions[a.cell_regions[cell]].tag, b.regions[b.cell_regions[cell]].tag);
    for (std::size_t i = 0; i < a.nodes.size(); ++i)
      ASSERT_LE(norm(a.nodes[i] - b.nodes[i]), tolerance) << i;
  }

  std::string replaced(std::string text, const std::string &old_part, const std::string &new_part)
  {
    return text.replace(text.find(old_part), old_part.size(), new_part);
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

  void expect_damage_is_survived(const std::string &bytes,
                                 std::mt19937 &random,
                                 const std::function<TetMesh(const std::string &)> &read)
  {
    const std::vector<std::string> intruders{"\n",
                                             " ",
                                             "-",
                                             "0",
                                             "7",
                                             "999999999",
                                             "e300",
                                             "nan",
                                             "$",
                                             "\xff\xff\xff\x7f",
                                             std::string(4, '\0')};
    int n_refused = 0;
    for (int trial = 0; trial < 300; ++trial)
    {
      // The counts and headers are near the start.
      std::string damaged = bytes;
      const std::size_t place = random() % (1 + bytes.size() / (trial % 2 == 0 ? 1 : 8));
      const std::string &intruder = intruders[random() % intruders.size()];
      damaged.replace(place, trial % 3 == 0 ? random() % 40 : intruder.size(), intruder);
      try
      {
        const TetMesh mesh = read(damaged);
        EXPECT_FALSE(find_tangled_cell(mesh));
        expect_conforming(mesh);
      }
      catch (const InputError &)
      {
        ++n_refused;
      }
    }
    EXPECT_GT(n_refused, 0);
  }
} // namespace globemodes::testing
