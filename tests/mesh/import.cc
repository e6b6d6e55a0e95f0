#include "support.h"

#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/mesh/layered_mesh.h>
#include <globemodes/mesh/mesh_files.h>
#include <globemodes/mesh/quality.h>

#include <support/files.h>

#include <algorithm>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  /// Two cells of opposite orientation on one face, with sparse numbers and an unused node.
  const std::string two_cells =
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
    "$Nodes\n6\n10 0 0 0\n20 1 0 0\n30 0 1 0\n40 0 0 1\n5000000000 0 0 -2\n60 1 1 1\n$EndNodes\n"
    "$Elements\n2\n71 4 2 1 1 10 20 30 40\n72 4 2 2 2 10 20 30 5000000000\n$EndElements\n";

  std::string with_third_cell(const std::string &element)
  {
    return replaced(replaced(two_cells, "$Elements\n2", "$Elements\n3"), "$EndElements",
                    element + "\n$EndElements");
  }

  template <typename Number>
  std::string as_bytes(const std::vector<Number> &values)
  {
    return {reinterpret_cast<const char *>(values.data()), values.size() * sizeof(Number)};
  }

  using Edges = std::vector<std::pair<int, int>>;

  /// The nodes of a 10-node cell, each as the two vertices that it lies between.
  const Edges tetgen_order{{0, 0}, {1, 1}, {2, 2}, {3, 3}, {2, 3},
                           {0, 3}, {0, 1}, {1, 2}, {1, 3}, {0, 2}};
  const Edges vtk_order{{0, 0}, {1, 1}, {2, 2}, {3, 3}, {0, 1},
                        {1, 2}, {0, 2}, {0, 3}, {1, 3}, {2, 3}};
  const Edges normal_modes_order{{0, 0}, {0, 1}, {1, 1}, {0, 2}, {1, 2},
                                 {2, 2}, {0, 3}, {1, 3}, {2, 3}, {3, 3}};
  const Edges vertices_only{{0, 0}, {1, 1}, {2, 2}, {3, 3}};

  class Import : public ::testing::Test
  {
  protected:
    TetMesh read_text(const std::string &text) const
    {
      return read_mesh(scratch.write("a.msh", text), 1e3);
    }

    void expect_text_refused(const std::string &text, const std::vector<std::string> &parts) const
    {
      expect_refusal([&] { read_text(text); }, parts);
    }

    TetMesh write_and_read(const TetMesh &mesh) const
    {
      write_gmsh_mesh(mesh, scratch.path() / "a.msh", 1);
      return read_mesh(scratch.path() / "a.msh", 1);
    }

    /// The files list every other cell with its last two vertices exchanged.
    static int listed_vertex(const int cell, const int v)
    {
      return cell % 2 == 1 && v >= 2 ? 5 - v : v;
    }

    std::filesystem::path write_tetgen(const TetMesh &mesh,
                                       const int base,
                                       const Edges &order) const
    {
      const NodeNumbering numbering = number_nodes(mesh, mesh.geometry_degree);
      std::string nodes = format("# nodes\n%d 3 1 1\n", numbering.n_nodes);
      int number = base;
      for (const Vector3 &x : distinct_nodes(mesh, numbering))
        nodes += format("%d %.17g %.17g %.17g 0.5 1\n", number++, x.x, x.y, x.z);
      std::string cells = format("%d %zu 2 # cells\n", mesh.n_cells(), order.size());
      for (int cell = 0; cell < mesh.n_cells(); ++cell)
      {
        cells += std::to_string(cell + base);
        for (const auto &[a, b] : order)
        {
          LagrangeSimplex::Index index{};
          index[listed_vertex(cell, a)] += 1;
          index[listed_vertex(cell, b)] += mesh.geometry_degree - 1;
          const int node = LagrangeSimplex::tetrahedron(mesh.geometry_degree).node_at(index);
          cells += format(" %d", numbering.numbers[cell * order.size() + node] + base);
        }
        cells += format(" 0.25 %d\n", mesh.regions[mesh.cell_regions[cell]].tag);
      }
      scratch.write("t.1.ele", cells);
      return scratch.write("t.1.node", nodes);
    }

    /// The core is fluid. In SI, density is 5000 + x/km, vp 10000 + y/km, and gravity -1e-6 x.
    std::filesystem::path write_normal_modes(const int degree) const
    {
      std::vector<double> points, rho, vp, vs, gravity;
      std::vector<int> cells;
      for (const Vector3 &x : planet.vertices)
        points.insert(points.end(), {x.x / 1e3, x.y / 1e3, x.z / 1e3});
      for (int cell = 0; cell < planet.n_cells(); ++cell)
      {
        for (int v = 0; v < 4; ++v)
          cells.push_back(planet.cells[cell][listed_vertex(cell, v)] + 1);
        const Corners corner = corners(planet, cell);
        for (const auto &[a, b] : degree == 1 ? vertices_only : normal_modes_order)
        {
          const Vector3 x = (corner[listed_vertex(cell, a)] + corner[listed_vertex(cell, b)]) / 2e6;
          rho.push_back(5 + x.x);
          vp.push_back(10 + x.y);
          vs.push_back(planet.cell_regions[cell] == 0 ? 1e-7 : 4);
          gravity.insert(gravity.end(), {-x.x, -x.y, -x.z});
        }
      }
      scratch.write("p_node.dat", as_bytes(points));
      scratch.write("p_ele.dat", as_bytes(cells));
      scratch.write(format("p_rho_pod_%d_true.dat", degree), as_bytes(rho));
      scratch.write(format("p_vp_pod_%d_true.dat", degree), as_bytes(vp));
      scratch.write(format("p_vs_pod_%d_true.dat", degree), as_bytes(vs));
      scratch.write(format("p_pod_%d_potential_acceleration_true.dat", degree), as_bytes(gravity));
      return scratch.write("p_mesh.header",
                           format("%d %zu", planet.n_cells(), planet.vertices.size()));
    }

    static TetMesh make_planet(const int degree)
    {
      return make_layered_mesh({{1e6, 1, true}, {2e6, 2}}, degree);
    }

    TetMesh planet = make_planet(1);
    ScratchDirectory scratch;
  };
} // namespace

TEST_F(Import, TakesSparseNumbersUnusedNodesAndBothOrientations)
{
  const TetMesh mesh = read_text(two_cells);
  EXPECT_EQ(mesh.vertices.size(), 5U);
  EXPECT_DOUBLE_EQ(signed_volume(corners(mesh, 0)), 1e9 / 6);
  EXPECT_DOUBLE_EQ(signed_volume(corners(mesh, 1)), 2e9 / 6);

  std::string from_windows = "\xef\xbb\xbf";
  for (const char c : two_cells + "$NodeData\n1\n\"x\"\n$EndNodeData")
    from_windows += c == '\n' ? "\r\n" : std::string(1, c);
  expect_same_cells(read_text(from_windows), mesh, 0);
}

TEST_F(Import, NamesTheLineOfBadText)
{
  expect_refusal([&] { read_mesh(scratch.path() / "absent.msh", 1); }, {"absent.msh"});
  expect_text_refused("", {"a.msh", "$MeshFormat"});
  expect_text_refused("Sphere(1) = {0, 0, 0, 1};\n", {"line 1", "gmsh -3"});
  expect_text_refused(replaced(two_cells, "$Nodes\n6", "$Nodes\n1000000000"),
                      {"line 5", "1000000000 nodes"});
  expect_text_refused(replaced(two_cells, "$Nodes\n6", "$Nodes\n5"), {"line 11", "$EndNodes"});
  expect_text_refused(replaced(two_cells, "20 1 0 0", "20 nan 0 0"), {"line 7", "finite", "'nan'"});
  expect_text_refused(replaced(two_cells, "20 1 0 0", "20 1 0"), {"line 7", "line ends"});
  expect_text_refused(replaced(two_cells, "30 40\n", "30 40 60\n"), {"line 15", "'60'"});
  expect_text_refused(with_third_cell("73 6 2 1 1 1 2 3 4 5 6"), {"line 17", "6-node prism"});
  expect_text_refused(with_third_cell("73 11 2 1 1 1 2 3 4 5 6 7 8 9 10"),
                      {"cell 73 has 10 nodes"});
}

TEST_F(Import, NamesTheBadCell)
{
  expect_text_refused(replaced(two_cells, "60 1 1 1", "20 1 1 1"), {"node 20 is listed twice"});
  expect_text_refused(replaced(two_cells, "30 40\n", "30 41\n"), {"cell 71 has node 41"});
  expect_text_refused(replaced(two_cells, "40 0 0 1", "40 1 1 0"),
                      {"cell 71 at (0.5, 0.5, 0) km", "degenerate"});
  expect_text_refused(replaced(two_cells, "0 0 -2", "0 0 2"), {"cell 71", "folded", "cell 72"});
  expect_text_refused(with_third_cell("73 4 2 1 1 20 10 40 30"),
                      {"cell 73", "duplicate of cell 71"});
  expect_text_refused(with_third_cell("73 4 2 1 1 10 20 30 60"),
                      {"cell 73", "cells 71 and 72 share"});
  expect_text_refused(replaced(replaced(two_cells, "60 1 1 1", "60 0 0 0"), "2 2 10", "2 2 60"),
                      {"cell 72", "2 disconnected bodies"});
}

TEST_F(Import, RefusesAVertexPushedThroughItsNeighbours)
{
  planet.vertices[0] = {1.2e6, 0.1e6, 0.2e6};
  expect_refusal([&] { write_and_read(planet); }, {"tangled", "folded"});
}

TEST_F(Import, RefusesACellTangledByItsCurvature)
{
  // The first edge node of the first cell goes past the quarter point, where the Jacobian is 0.
  TetMesh mesh = make_planet(2);
  const NodeNumbering numbering = number_nodes(mesh, 2);
  std::vector<Vector3> positions = distinct_nodes(mesh, numbering);
  positions[numbering.numbers[4]] = 0.2 * mesh.nodes[1];
  set_nodes(mesh, numbering, positions);
  expect_refusal([&] { write_and_read(mesh); }, {"cell 1 at", "Jacobian"});
}

TEST_F(Import, RefusesNeighboursThatDisagreeOnAnEdge)
{
  const std::filesystem::path file = write_tetgen(make_planet(2), 0, vtk_order);
  const std::string cells = read_bytes(scratch.path() / "t.1.ele");
  const int node = number_nodes(make_planet(2), 2).numbers[4];
  scratch.write("t.1.ele", replaced(cells, format(" %d ", node), format(" %d ", node + 1)));
  expect_refusal([&] { read_mesh(file, 1); }, {"cell 0 at", "leaves a gap"});
}

TEST_F(Import, RefusesACrack)
{
  planet.cells[0][0] = planet.vertices.size();
  planet.vertices.push_back({});
  expect_refusal([&] { write_and_read(planet); }, {"crack"});
}

TEST_F(Import, WarnsOfACavity)
{
  logging::reset();
  write_and_read(planet);
  EXPECT_TRUE(logging::warnings().empty());
  planet.cells.erase(planet.cells.begin(), planet.cells.begin() + 20);
  planet.nodes.resize(4 * planet.cells.size());
  write_and_read(planet);
  EXPECT_NE(logging::warnings().at(0).find("cavity"), std::string::npos);
  logging::reset();
}

TEST_F(Import, ReadsTetGen)
{
  for (const int base : {0, 1})
    for (const Edges &order : {vertices_only, tetgen_order, vtk_order})
    {
      const TetMesh mesh = make_planet(order.size() == 4 ? 1 : 2);
      expect_same_cells(read_mesh(write_tetgen(mesh, base, order), 1), mesh, 0);
    }
}

TEST_F(Import, RefusesBadTetGen)
{
  const auto expect_refused =
    [&](const std::string &nodes, const std::string &cells, const std::vector<std::string> &parts)
  {
    scratch.write("t.node", nodes);
    expect_refusal([&] { read_mesh(scratch.write("t.ele", cells), 1); }, parts);
  };
  const std::string nodes = "4 3 0 0\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n",
                    cells = "1 4 0\n1 1 2 3 4\n";
  expect_refusal([&] { read_mesh(scratch.write("t.node", nodes), 1); }, {"t.ele"});
  expect_refused(replaced(nodes, "4 3", "4 2"), cells, {"t.node, line 1", "dimension is 2"});
  expect_refused(replaced(nodes, "4 3", "1000000000 3"), cells, {"1000000000 nodes"});
  expect_refused(replaced(nodes, "4 3", "3 3"), cells, {"line 5", "there are more"});
  expect_refused(nodes, "1 8 0\n", {"t.ele, line 1", "8 nodes"});
  expect_refused(nodes, "0 4 0\n", {"no cells"});
  expect_refused(nodes, "1 4 0\n1 0 1 2 3\n", {"cell 1 has node 0"});
  expect_refused(nodes, "1 4 1\n1 1 2 3 4 0.5\n", {"line 2", "region", "whole number"});
  expect_refused(nodes, "1 10 0\n1 1 2 3 4 1 1 1 1 1 1\n", {"middles"});
}

TEST_F(Import, NormalModesFieldsFollowTheirNodes)
{
  const std::filesystem::path header = write_normal_modes(1);
  EXPECT_EQ(read_mesh(header, 1, 2).fields.at(0).degree, 1);
  write_normal_modes(2);
  for (const int wanted : {1, 2, 4})
  {
    const TetMesh mesh = read_mesh(header, 123, wanted);
    ASSERT_EQ(mesh.fields.size(), 4U);
    const std::vector<Barycentric> points =
      LagrangeSimplex::tetrahedron(std::min(wanted, 2)).points();
    std::size_t i = 0;
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      for (const Barycentric &point : points)
      {
        const bool in_core = cell < 20;
        const Vector3 x = point_in(corners(mesh, cell), point);
        ASSERT_EQ(mesh.regions[mesh.cell_regions[cell]].name, in_core ? "fluid" : "solid");
        ASSERT_NEAR(mesh.fields[0].values[i], 5000 + x.x / 1e3, 1e-9); // rounding
        ASSERT_NEAR(mesh.fields[1].values[i], 10000 + x.y / 1e3, 1e-9);
        ASSERT_EQ(mesh.fields[2].values[i], in_core ? 0 : 4000);
        ASSERT_NEAR(mesh.fields[3].values[3 * i + 2], -1e-6 * x.z, 1e-12);
        ++i;
      }
  }
  std::filesystem::remove(scratch.path() / "p_pod_1_potential_acceleration_true.dat");
  EXPECT_EQ(read_mesh(header, 1, 1).fields.size(), 3U);
}

TEST_F(Import, RefusesBadNormalModesFiles)
{
  const auto expect_refused = [&](const std::string &name, const int place, const double value,
                                  const std::vector<std::string> &parts)
  {
    const std::filesystem::path header = write_normal_modes(1);
    scratch.write(
      name, read_bytes(scratch.path() / name).replace(8 * place, 8, as_bytes<double>({value})));
    expect_refusal([&] { read_mesh(header, 1); }, parts);
  };
  expect_refused("p_rho_pod_1_true.dat", 8, -1, {"cell 3 at", "density = -1 g/cm^3"});
  expect_refused("p_vp_pod_1_true.dat", 0, 8000, {"cell 1 at", "vp = 8000 km/s"});
  expect_refused("p_vs_pod_1_true.dat", 0, 9, {"vs = 9 km/s", "bulk modulus"});
  expect_refused("p_pod_1_potential_acceleration_true.dat", 12, NAN, {"cell 2 at", "gravity"});
  expect_refused("p_node.dat", 0, INFINITY, {"p_node.dat", "node 1 of cell 1", "finite"});
  expect_refused("p_ele.dat", 2 * planet.n_cells(), 0, {"p_ele.dat", "2560 bytes", "2568"});

  write_normal_modes(1);
  expect_refusal([&] { read_mesh(scratch.write("p_mesh.header", "160 300000000"), 1); },
                 {"p_node.dat"});
  const std::filesystem::path header = write_normal_modes(1);
  std::filesystem::remove(scratch.path() / "p_vs_pod_1_true.dat");
  expect_refusal([&] { read_mesh(header, 1); }, {"p_vs_pod_1_true.dat"});
}

TEST_F(Import, SurvivesDamagedTetGenAndNormalModesFiles)
{
  std::mt19937 random(5);
  const std::filesystem::path node = write_tetgen(make_planet(2), 1, tetgen_order);
  const std::filesystem::path header = write_normal_modes(1);
  for (const std::string name : {"t.1.node", "t.1.ele", "p_mesh.header", "p_ele.dat", "p_node.dat"})
  {
    const std::string bytes = read_bytes(scratch.path() / name);
    expect_damage_is_survived(bytes, random,
                              [&](const std::string &damaged)
                              {
                                scratch.write(name, damaged);
                                return read_mesh(name[0] == 't' ? node : header, 1);
                              });
    scratch.write(name, bytes);
  }
}

TEST(NormalModesDemo, UniformBallHasTheGravityOfASphereAtEveryNode)
{
  const std::string header = "normalmodes/CONST3k/CONST_1L_3k.1_mesh.header";
  REQUIRE_DATA(header);
  const TetMesh mesh = read_mesh(data_file(header), 1, 2);
  ASSERT_EQ(mesh.n_cells(), 3129);
  const double slope = 4 * pi / 3 * 6.6723e-11 * mesh.fields.at(0).values[0];
  const double *g = mesh.fields.at(3).values.data();
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (const Barycentric &point : LagrangeSimplex::tetrahedron(2).points())
    {
      // Neighbouring nodes differ by 0.7 m/s^2.
      ASSERT_LT(norm(Vector3{g[0], g[1], g[2]} + slope * point_in(corners(mesh, cell), point)),
                0.01);
      g += 3;
    }
}
