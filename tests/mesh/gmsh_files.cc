#include "support.h"

#include <globemodes/base/format.h>
#include <globemodes/mesh/gmsh_elements.h>
#include <globemodes/mesh/layered_mesh.h>
#include <globemodes/mesh/mesh_files.h>
#include <globemodes/mesh/quality.h>

#include <gmsh.h>
#include <support/files.h>

#include <random>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  /// Gmsh itself writes these tests' files, and is the independent answer.
  class GmshFiles : public ::testing::Test
  {
  protected:
    GmshFiles()
    {
      gmsh::initialize(0, nullptr, false);
      gmsh::option::setNumber("General.Terminal", 0);
    }
    ~GmshFiles() override { gmsh::finalize(); }

    /// Boxes of 1 and 2 km^3 side by side; the face between them is a physical surface.
    static void mesh_boxes(const int order, const bool with_groups = true)
    {
      gmsh::clear();
      gmsh::model::occ::addBox(0, 0, 0, 1, 1, 1);
      gmsh::model::occ::addBox(1, 0, 0, 2, 1, 1);
      gmsh::model::occ::removeAllDuplicates();
      gmsh::model::occ::synchronize();
      if (with_groups)
      {
        gmsh::model::setPhysicalName(3, gmsh::model::addPhysicalGroup(3, {1}, 7), "inner core");
        gmsh::model::setPhysicalName(3, gmsh::model::addPhysicalGroup(3, {2}, 9), "mantle");
        gmsh::model::setPhysicalName(2, gmsh::model::addPhysicalGroup(2, {2}, 7), "boundary");
      }
      gmsh::option::setNumber("Mesh.MeshSizeMin", 2);
      gmsh::model::mesh::generate(3);
      gmsh::model::mesh::setOrder(order);
    }

    std::filesystem::path save(const double version, const bool binary) const
    {
      gmsh::option::setNumber("Mesh.MshFileVersion", version);
      gmsh::option::setNumber("Mesh.Binary", binary ? 1 : 0);
      std::filesystem::path file = scratch.path() / "saved.msh";
      gmsh::write(file.string());
      return file;
    }

    void for_each_format(const std::function<void(const std::filesystem::path &)> &test) const
    {
      for (const double version : {2.2, 4.1})
        for (const bool binary : {false, true})
        {
          SCOPED_TRACE(format("format %g, binary %d", version, binary));
          test(save(version, binary));
        }
    }

    /// Any node out of its place would bend a cell, so the Jacobian would vary.
    static TetMesh expect_boxes(const std::filesystem::path &file)
    {
      TetMesh mesh = read_mesh(file, 1e3);
      const MeshQuality quality = measure(mesh);
      EXPECT_EQ(quality.regions.size(), 2U);
      EXPECT_NEAR(quality.regions.at(0).volume / 1e9, 1, 1e-9); // Gmsh's rounding
      EXPECT_NEAR(quality.regions.at(1).volume / 1e9, 2, 1e-9);
      EXPECT_NEAR(quality.worst_jacobian_ratio, 1, 1e-6);
      return mesh;
    }

    ScratchDirectory scratch;
  };
} // namespace

TEST_F(GmshFiles, ElementTablesAreGmshs)
{
  for (int number = 1; number < 200; ++number)
    if (const auto type = gmsh_element_type(number))
    {
      std::string name;
      int dimension = 0, order = 0, n_nodes = 0, n_vertices = 0;
      std::vector<double> xi;
      gmsh::model::mesh::getElementProperties(number, name, dimension, order, n_nodes, xi,
                                              n_vertices);
      EXPECT_EQ(type->dimension, dimension) << name;
      EXPECT_EQ(type->n_nodes, n_nodes) << name;
      if (type->tetrahedron_degree == 0)
        continue;
      const std::vector<int> nodes = gmsh_node_order(order);
      for (int i = 0; i < 3 * n_nodes; ++i)
        ASSERT_NEAR(LagrangeSimplex::tetrahedron(order).point(nodes[i / 3])[1 + i % 3], xi[i],
                    1e-12)
          << name;
    }
}

TEST_F(GmshFiles, ReadsEveryFormatAndOrder)
{
  for (int order = 1; order <= 4; ++order)
  {
    mesh_boxes(order);
    for_each_format(
      [&](const std::filesystem::path &file)
      {
        const TetMesh mesh = expect_boxes(file);
        EXPECT_EQ(mesh.geometry_degree, order);
        EXPECT_EQ(mesh.regions.at(0).name, "inner core");
        EXPECT_EQ(mesh.regions.at(1).tag, 9);
      });
  }
}

TEST_F(GmshFiles, WithoutPhysicalGroupsTheVolumesAreTheRegions)
{
  mesh_boxes(2, false);
  for_each_format([](const std::filesystem::path &file)
                  { EXPECT_EQ(expect_boxes(file).regions.at(1).tag, 2); });
}

TEST_F(GmshFiles, ReadsParametricNodesAndPartitions)
{
  mesh_boxes(2);
  gmsh::option::setNumber("Mesh.SaveParametric", 1);
  for_each_format(expect_boxes);
  gmsh::option::setNumber("Mesh.SaveParametric", 0);
  gmsh::option::setNumber("Mesh.PartitionCreateGhostCells", 1);
  gmsh::model::mesh::partition(3);
  for_each_format([](const std::filesystem::path &file)
                  { EXPECT_EQ(expect_boxes(file).regions.at(1).name, "mantle"); });
}

TEST_F(GmshFiles, RefusesWhatGmshCanWriteButIsNoPlanet)
{
  const auto expect_all_refused = [&](const std::string &cause)
  {
    for_each_format(
      [&](const std::filesystem::path &file) {
        expect_refusal([&] { read_mesh(file, 1); }, {"saved.msh", cause});
      });
  };
  mesh_boxes(1);
  expect_refusal([&] { read_mesh(save(4.0, false), 1); }, {"format 4 ", "msh41"});
  gmsh::model::addPhysicalGroup(3, {1, 2});
  expect_all_refused("physical group");

  mesh_boxes(1, false);
  gmsh::option::setNumber("Mesh.SubdivisionAlgorithm", 2);
  gmsh::model::mesh::refine();
  expect_all_refused("type 5 (8-node hexahedron)");

  gmsh::option::setNumber("Mesh.SubdivisionAlgorithm", 0);
  gmsh::model::mesh::clear();
  gmsh::model::mesh::generate(2);
  expect_all_refused("no tetrahedra");
}

TEST_F(GmshFiles, DamagedFilesAreRefusedOrStillValid)
{
  std::mt19937 random(4);
  mesh_boxes(2);
  for_each_format(
    [&](const std::filesystem::path &file)
    {
      const std::string bytes = read_bytes(file);
      for (int trial = 0; trial < 60; ++trial)
      {
        const std::string cut = bytes.substr(0, random() % (bytes.size() - 1));
        expect_refusal([&] { read_mesh(scratch.write("cut.msh", cut), 1); }, {"cut.msh"});
      }
      expect_damage_is_survived(bytes, random,
                                [&](const std::string &damaged)
                                { return read_mesh(scratch.write("damaged.msh", damaged), 1); });
    });
}

TEST_F(GmshFiles, WrittenMeshComesBackDirectlyAndThroughGmsh)
{
  for (int degree = 1; degree <= 6; ++degree)
  {
    TetMesh mesh = make_layered_mesh({{1e6, 1, true}, {1.5e6, 1}}, degree);
    mesh.regions[0].name = "inner core";
    const std::filesystem::path file = scratch.path() / "ours.msh";
    write_gmsh_mesh(mesh, file, 1e3);
    gmsh::clear();
    gmsh::open(file.string());
    const TetMesh direct = read_mesh(file, 1e3);
    expect_same_cells(direct, mesh, 1e-9); // rounding in the change of unit
    EXPECT_EQ(direct.cells, mesh.cells);
    EXPECT_EQ(direct.regions.at(0).name, "inner core");
    EXPECT_NEAR(measure(read_mesh(save(4.1, true), 1e3)).volume / measure(mesh).volume, 1, 1e-12);
  }
  EXPECT_THROW(
    write_gmsh_mesh(make_layered_mesh({{1e6, 1}}, 1), scratch.path() / "absent/mesh.msh", 1),
    std::runtime_error);
}

TEST(ExampleMeshes, HaveTheirBodiesVolumes)
{
  // Ten quadratic triangles round a sphere miss its volume by 2e-3.
  const auto volumes = [](const std::string &name)
  { return measure(read_mesh(source_file("meshes/" + name), 1e3)).regions; };
  EXPECT_NEAR(volumes("ball.msh").at(0).volume / ball_volume(6371e3), 1, 3e-3);
  EXPECT_NEAR(volumes("ellipsoid.msh").at(0).volume / ball_volume(1e6), 6 * 5 * 4, 120 * 3e-3);

  const auto layers = volumes("three_layer.msh");
  ASSERT_EQ(layers.size(), 3U);
  EXPECT_EQ(layers[0].name + " " + layers[1].name + " " + layers[2].name,
            "inner_core outer_core mantle");
  EXPECT_NEAR(layers[0].volume / ball_volume(1221.5e3), 1, 3e-3);
  EXPECT_NEAR(layers[1].volume / (ball_volume(3480e3) - ball_volume(1221.5e3)), 1, 3e-3);
  EXPECT_NEAR(layers[2].volume / (ball_volume(6371e3) - ball_volume(3480e3)), 1, 3e-3);
}
