#include "model/refusal.h"

#include <globemodes/mesh/cell_geometry.h>
#include <globemodes/mesh/layered_mesh.h>
#include <globemodes/mesh/own_mesh.h>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  TetMesh ball(const int degree)
  {
    return make_layered_mesh({{1000e3, 1, true}, {2000e3, 2, true}}, degree);
  }

  CellField uniform(const TetMesh &mesh, const std::string &name, const double value)
  {
    return {name, 1, 1, std::vector<double>(4 * mesh.cells.size(), value)};
  }
} // namespace

TEST(OwnMesh, ASoundOneStaysAsItIs)
{
  for (const int degree : {1, 2, 4})
  {
    const TetMesh given = ball(degree), checked = complete_own_mesh(given);
    EXPECT_EQ(checked.cells, given.cells);
    EXPECT_EQ(checked.cell_regions, given.cell_regions);
    EXPECT_EQ(coordinates_of(checked.nodes), coordinates_of(given.nodes));
  }
}

TEST(OwnMesh, AMirrorImageIsOrientedWithItsReferenceNodes)
{
  TetMesh mesh = ball(2);
  mesh.reference_nodes = mesh.nodes;
  for (std::vector<Vector3> *points : {&mesh.vertices, &mesh.nodes})
    for (Vector3 &x : *points)
      x.z = -x.z;
  mesh = complete_own_mesh(mesh);
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    EXPECT_GT(signed_volume(corners(mesh, cell)), 0);
  for (std::size_t i = 0; i < mesh.nodes.size(); ++i)
    EXPECT_EQ(mesh.nodes[i].z, -mesh.reference_nodes[i].z);
}

TEST(OwnMesh, FaultsAreNamed)
{
  const auto expect_refusal =
    [](const std::string &words, const std::function<void(TetMesh &)> &spoil)
  {
    TetMesh mesh = ball(2);
    spoil(mesh);
    EXPECT_TRUE(refuses([&] { complete_own_mesh(mesh); }, words));
  };
  expect_refusal("there are no cells", [](TetMesh &m) { m = {}; });
  expect_refusal("cell 3 has vertex -1", [](TetMesh &m) { m.cells[3][1] = -1; });
  expect_refusal("cell 3 has vertex 999", [](TetMesh &m) { m.cells[3][1] = 999; });
  expect_refusal("is in no cell", [](TetMesh &m) { m.vertices.emplace_back(); });
  expect_refusal("move `vertices` and `nodes` alike", [](TetMesh &m) { m.vertices[5].x += 1e3; });
  expect_refusal("not finite", [](TetMesh &m) { m.nodes[7].y = NAN; });
  expect_refusal("nodes has 0 entries", [](TetMesh &m) { m.nodes.clear(); });
  expect_refusal("the degree of the geometry is 0", [](TetMesh &m) { m.geometry_degree = 0; });
  expect_refusal("cell_regions has", [](TetMesh &m) { m.cell_regions.pop_back(); });
  expect_refusal("cell 0 is in region 2", [](TetMesh &m) { m.cell_regions[0] = 2; });
  expect_refusal("reference_nodes has 1 entries", [](TetMesh &m) { m.reference_nodes.resize(1); });
  expect_refusal("the field vs has 1 entries",
                 [](TetMesh &m) {
                   m.fields = {{"vs", 1, 1, {3e3}}};
                 });
  expect_refusal("here degree = 1",
                 [](TetMesh &m) {
                   m.fields = {uniform(m, "vp", 8e3), {"vs", 2, 1, {}}};
                 });
  expect_refusal("n_components = 3", [](TetMesh &m) { m.fields = {uniform(m, "gravity", 9)}; });
  expect_refusal("the bulk modulus is negative",
                 [](TetMesh &m) {
                   m.fields = {uniform(m, "vs", 8e3), uniform(m, "vp", 8e3)};
                 });
  expect_refusal("leaves a gap", [](TetMesh &m) { m.nodes[4].x += 1e3; });
}
