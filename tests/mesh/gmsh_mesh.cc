#include "support.h"

#include <globemodes/mesh/gmsh_mesh.h>
#include <globemodes/mesh/quality.h>

#include <random>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  /// Expects every node of every face between regions, and of the surface, on its sphere.
  void expect_nodes_on_spheres(const TetMesh &mesh)
  {
    const auto neighbours = face_neighbours(mesh);
    const LagrangeSimplex &simplex = LagrangeSimplex::tetrahedron(mesh.geometry_degree);
    std::vector<int> n_faces(mesh.regions.size());
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      for (int f = 0; f < 4; ++f)
      {
        const int region = mesh.cell_regions[cell], other = neighbours[cell][f];
        if (other >= 0 && mesh.cell_regions[other] <= region)
          continue;
        ++n_faces[region];
        for (const int node : simplex.face_nodes(face_vertices[f]))
          ASSERT_NEAR(norm(mesh.cell_nodes(cell)[node]) / mesh.regions[region].outer_radius, 1,
                      1e-12); // rounding
      }
    for (const int n : n_faces)
      EXPECT_GE(n, 80);
  }
} // namespace

TEST(GmshMesh, VolumeConvergesAtTheOrderOfTheGeometry)
{
  // The radial error is O(h^(p+1)); at even degrees its mean cancels to the next order.
  for (int degree = 1; degree <= 4; ++degree)
  {
    const auto error = [&](const double size) {
      return std::abs(measure(make_gmsh_mesh({1e6}, size, degree)).volume / ball_volume(1e6) - 1);
    };
    EXPECT_NEAR(std::log2(error(400e3) / error(200e3)), degree + 2 - degree % 2, 0.3) << degree;
  }
}

TEST(GmshMesh, IsSilentRepeatableAndFreeOfSlivers)
{
  const std::vector<double> radii{1221.5e3, 3480e3, 6371e3};
  ::testing::internal::CaptureStdout();
  ::testing::internal::CaptureStderr();
  const TetMesh mesh = make_gmsh_mesh(radii, 1500e3, 3);
  EXPECT_EQ(::testing::internal::GetCapturedStdout() + ::testing::internal::GetCapturedStderr(),
            "");
  expect_same_cells(make_gmsh_mesh(radii, 1500e3, 3), mesh, 0);

  // A regular cell on the inner core's shortest edge, 668 km, has an inscribed radius of 136 km.
  const MeshQuality quality = measure(mesh);
  EXPECT_GT(quality.smallest_inscribed_radius, 100e3);
  EXPECT_GT(quality.worst_jacobian_ratio, 0.4);
  for (int r = 0; r < 3; ++r)
  {
    const MeshRegion &region = mesh.regions[r];
    EXPECT_EQ(region.outer_radius, radii[r]);
    // 80 cubic triangles miss a ball's volume by 1e-3.
    EXPECT_NEAR(quality.regions[r].volume /
                  (ball_volume(region.outer_radius) - ball_volume(region.inner_radius)),
                1, 2e-3);
  }
}

TEST(GmshMesh, HonoursRandomSpheres)
{
  std::mt19937 random(2);
  for (int trial = 0; trial < 8; ++trial)
  {
    std::vector<double> radii{1e5 + random() % 1000000};
    for (int s = random() % 4; s >= 0; --s)
      radii.push_back(radii.back() * (1 + 2 * std::exp(-0.01 * (random() % 600))));
    const TetMesh mesh =
      make_gmsh_mesh(radii, radii.back() * (0.3 + 0.01 * (random() % 50)), 1 + trial % 4);
    expect_conforming(mesh);
    expect_nodes_on_spheres(mesh);
    EXPECT_FALSE(find_tangled_cell(mesh));
  }
}

TEST(GmshMesh, RefusesImpossibleRequests)
{
  expect_refusal([] { make_gmsh_mesh({}, 1e6, 2); }, {"needs a sphere"});
  expect_refusal([] { make_gmsh_mesh({2e6, 1e6}, 1e6, 2); }, {"1000 km", "ascend"});
  expect_refusal([] { make_gmsh_mesh({2e6}, 0, 2); }, {"must be positive"});
  expect_refusal([] { make_gmsh_mesh({6e6}, 1e3, 2); }, {"use larger cells"});
}
