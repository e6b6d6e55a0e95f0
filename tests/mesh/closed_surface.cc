#include "support.h"

#include <globemodes/mesh/closed_surface.h>
#include <globemodes/mesh/layered_mesh.h>
#include <globemodes/mesh/mesh_files.h>
#include <globemodes/mesh/mesh_shells.h>
#include <globemodes/mesh/quality.h>

#include <gmsh.h>
#include <model/damage.h>
#include <support/files.h>
#include <support/surfaces.h>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  class Surfaces : public ::testing::Test
  {
  protected:
    ClosedSurface read(const std::string &bytes, const std::string &name = "a.obj") const
    {
      return read_closed_surface(scratch.write(name, bytes), 1e3);
    }

    std::string box_stl(const bool binary) const
    {
      const ClosedSurface surface = read(box);
      std::string bytes =
        binary ? "solid" + std::string(75, ' ') + std::string("\x0c\0\0\0", 4) : "solid a\n";
      for (const std::array<int, 3> &triangle : surface.triangles)
      {
        bytes += binary ? std::string(12, '\0') : "facet normal 0 0 0\n outer loop\n";
        for (const int vertex : triangle)
        {
          const Vector3 x = surface.vertices[vertex] / 1e3;
          const std::array<float, 3> single = {float(x.x), float(x.y), float(x.z)};
          bytes += binary ? std::string(reinterpret_cast<const char *>(single.data()), 12)
                          : format("  vertex %g %g %g\n", x.x, x.y, x.z);
        }
        bytes += binary ? std::string(2, '\0') : " endloop\nendfacet\n";
      }
      return bytes + (binary ? "" : "endsolid a\n");
    }

    const std::string box = box_obj(
      [](const Vector3 &x) {
        return Vector3{2 * x.x, 3 * x.y, 4 * x.z + 9};
      });
    ScratchDirectory scratch;
    std::vector<std::string> notes;
  };
} // namespace

TEST_F(Surfaces, ABoxInEveryFormatKeepsItsCorners)
{
  for (const ClosedSurface &surface :
       {read(box), read(box_stl(false), "a.STL"), read(box_stl(true), "a.stl")})
  {
    EXPECT_EQ(surface.vertices.size(), 8U);
    EXPECT_NEAR(surface.volume(), 24e9, 1);
  }
  const TetMesh mesh = mesh_closed_surface(read(box), {}, notes);
  expect_conforming(mesh);
  EXPECT_EQ(mesh.regions.at(0).name, "body");
  EXPECT_NE(notes.at(0).find("scaled by 1.00000"), std::string::npos) << notes[0];
}

// An octahedron with the half-axes 3, 2 and 1 has the volume 8.
TEST_F(Surfaces, PlateModelsTetgenSurfacesAndPaddedStl)
{
  const auto vertices = [](const char *pattern, const int first)
  {
    std::string text;
    for (int i = 0; i < 6; ++i)
    {
      Vector3 x;
      x[i % 3] = (i < 3 ? 1 : -1) * (3 - i % 3);
      text += format(pattern, i + first, x.x, x.y, x.z);
    }
    return text;
  };
  const auto faces = [](const char *pattern, const int first)
  {
    std::string text;
    for (int i = 0; i < 8; ++i)
      text += format(pattern, i + first, first + 3 * (i & 1), first + 1 + 3 * (i >> 1 & 1),
                     first + 2 + 3 * (i >> 2));
    return text;
  };
  const char *point = "%d %g %g %g\n", *plate = "%d %d %d %d\n",
             *polygon = "3 %2$d %3$d %4$d # %1$d\n";
  const std::string nodes = "6 3 0 0\n" + vertices(point, 0);
  scratch.write("b.face", "8 0\n" + faces(plate, 0));
  for (const ClosedSurface &surface :
       {read("6 8\n" + vertices(point, 1) + faces(plate, 1), "a.tab"),
        read("6\n" + vertices(point, 1) + "8\n" + faces(plate, 1), "a.PLT"),
        read(vertices("v %2$g %3$g %4$g # %1$d\r\n", 0) + faces("f %2$d %3$d %4$d # %1$d\r\n", 0),
             "a.tab"),
        read(nodes, "b.node"), read(nodes + "8 0\n" + faces(polygon, 0), "c.smesh"),
        read(nodes + "8 0\n" + faces("1\n3 %2$d %3$d %4$d # %1$d\n", 0), "d.poly")})
    EXPECT_NEAR(surface.volume(), 8e9, 1) << surface.file;
  EXPECT_TRUE(is_surface_file(scratch.path() / "b.node"));
  scratch.write("b.ele", "");
  EXPECT_FALSE(is_surface_file(scratch.path() / "b.node"));

  EXPECT_NEAR(read(box_stl(true) + std::string(28, '\0'), "a.stl").volume(), 24e9, 1);
  EXPECT_THROW(read("-90 0 7.5\n-90 5 7.5\n", "a.tab"), InputError);
}

// Two lobes, whose surface cannot be seen whole from any point, with and without seeded boulders.
TEST_F(Surfaces, IrregularBodiesGetCellsOfTheWantedSizeAndTheirVolume)
{
  std::mt19937 random(4);
  for (const double roughness : {0., 0.01, 0.08})
  {
    const ClosedSurface surface =
      read(globe_obj(40,
                     [&](const Vector3 &n)
                     {
                       const double waist =
                         (0.5 + 1.2 * n.z * n.z) * (1 + roughness * (random() % 1000) / 1000);
                       return Vector3{waist * n.x + 0.8 * n.z * n.z, waist * n.y, 2 * n.z};
                     }));
    const TetMesh mesh = mesh_closed_surface(surface, {}, notes);
    expect_conforming(mesh);
    EXPECT_NEAR(measure(mesh).volume / surface.volume(), 1, 1e-12);
    EXPECT_LT(mesh.n_cells(), 2500) << notes.back();
  }
}

TEST_F(Surfaces, FaultsAreRefused)
{
  expect_refusal([&] { read(box.substr(0, box.rfind("f "))); }, {"a.obj", "km", "has a hole"});
  expect_refusal([&] { read(box + "f 1 2 7\n"); }, {"3 triangles meet"});
  expect_refusal([&] { read(box + "f 0 1 2\n"); }, {"face 2 has the corner 8", "counted from 0"});
  expect_refusal([&] { read(box + "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 9 10 11\nf 9 11 10\n"); },
                 {"second surface"});
  expect_refusal([&] { read(box_stl(true).substr(0, 600), "a.stl"); }, {"cut short"});
  expect_refusal([&] { mesh_closed_surface(read(box), 1., notes); }, {"Mesh/Cell size"});
  expect_only_input_errors(box, [&](const std::string &bytes) { read(bytes); });
  for (const bool binary : {false, true})
    expect_only_input_errors(box_stl(binary),
                             [&](const std::string &bytes) { read(bytes, "a.stl"); });
}

// Gmsh writes the views. The fields are linear, so only its 16 digits are lost.
TEST(GmshViews, BecomeTheMaterialInEveryFormat)
{
  const ScratchDirectory scratch;
  const std::string file = scratch.path() / "a.msh";
  write_gmsh_mesh(make_layered_mesh({{1e6, 1, false}, {2e6, 1, true}}, 2), file, 1e3);
  gmsh::initialize(0, nullptr, false);
  gmsh::option::setNumber("General.Terminal", 0);
  gmsh::open(file);
  std::vector<std::size_t> nodes, cells, cell_nodes;
  std::vector<double> x, unused;
  gmsh::model::mesh::getNodes(nodes, x, unused);
  gmsh::model::mesh::getElementsByType(11, cells, cell_nodes);
  std::vector<std::vector<double>> density, vp(cells.size()), vs;
  std::map<std::size_t, double> height;
  for (std::size_t i = 0; i < nodes.size(); ++i)
  {
    density.push_back({4 + x[3 * i] / 1e4});
    height[nodes[i]] = x[3 * i + 2];
  }
  for (std::size_t i = 0; i < cell_nodes.size(); ++i)
    vp[i / 10].push_back(9 + height[cell_nodes[i]] / 1e4);
  for (const std::size_t cell : cells)
    vs.push_back({cell <= 20 ? 0. : 4.});
  std::vector<std::string> models;
  gmsh::model::list(models);
  const std::array<int, 4> views = {gmsh::view::add("Rho"), gmsh::view::add("vp"),
                                    gmsh::view::add("heat"), gmsh::view::add("vs")};
  gmsh::view::addModelData(views[0], 0, models.back(), "NodeData", nodes, density);
  gmsh::view::addModelData(views[1], 0, models.back(), "ElementNodeData", cells, vp, 0, 1);
  for (const int view : {views[2], views[3]})
    gmsh::view::addModelData(view, 0, models.back(), "ElementData", cells, vs);

  std::vector<std::string> files;
  gmsh::option::setNumber("PostProcessing.SaveMesh", 0);
  for (const double version : {2.2, 4.1})
    for (const int binary : {0, 1})
    {
      gmsh::option::setNumber("Mesh.MshFileVersion", version);
      gmsh::option::setNumber("Mesh.Binary", binary);
      gmsh::write(file);
      for (const int view : views)
        gmsh::view::write(view, file, true);
      files.push_back(read_bytes(file));
    }
  gmsh::finalize();

  const auto read = [&](const std::string &bytes)
  { return read_mesh(scratch.write("b.msh", bytes), 1e3); };
  for (const std::string &bytes : files)
  {
    const TetMesh mesh = read(bytes);
    ASSERT_EQ(mesh.fields.size(), 3U);
    for (std::size_t i = 0; i < mesh.nodes.size(); ++i)
    {
      ASSERT_NEAR(mesh.fields[0].values[i], 4e3 + mesh.nodes[i].x / 1e4, 1e-9);
      ASSERT_NEAR(mesh.fields[1].values[i], 9e3 + mesh.nodes[i].z / 1e4, 1e-9);
      ASSERT_EQ(mesh.regions[mesh.cell_regions[i / 10]].name == "fluid", i < 200);
    }
  }
  const std::size_t start = files[0].find("$NodeData");
  expect_only_input_errors(files[0].substr(start), [&](const std::string &tail)
                           { read(files[0].substr(0, start) + tail); });
}

TEST(MeshShells, OfALayeredMeshAreItsOwn)
{
  TetMesh mesh = make_layered_mesh({{1e6, 1}, {2e6, 2}, {3e6, 3}, {3.001e6, 3}}, 2);
  const std::vector<MeshShell> shells = mesh_shells(mesh);
  ASSERT_EQ(shells.size(), 4U);
  EXPECT_NEAR(shells[3].inner_radius, 3e6, 1e-6);
  EXPECT_EQ(shells[1].subdivisions, 2);
  EXPECT_EQ(subdivisions_at(mesh, 3e6), 3);
  mesh.radius_is_linear = false;
  EXPECT_NEAR(subdivisions_at(mesh, 2.5e6), 2.5, 0.5);
}
