#include "support.h"

#include <globemodes/mesh/layered_mesh.h>
#include <globemodes/mesh/partition.h>

#include <algorithm>
#include <numeric>
#include <random>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  std::vector<MeshSphere> even_spheres(const int n)
  {
    std::vector<MeshSphere> spheres;
    for (int i = 1; i <= n; ++i)
      spheres.push_back({6371e3 * i / n, i});
    return spheres;
  }
} // namespace

TEST(LayeredMesh, VolumeConvergesAtTheOrderOfTheGeometry)
{
  // The radial error is O(h^(p+1)); at even degrees its mean cancels to the next order.
  for (int degree = 1; degree <= 4; ++degree)
  {
    const auto error = [&](const int n)
    {
      const TetMesh mesh = make_layered_mesh(even_spheres(n), degree);
      EXPECT_EQ(mesh.n_cells(), 20 * n * n * n);
      return std::abs(region_volumes(mesh)[0] / ball_volume(6371e3) - 1);
    };
    EXPECT_NEAR(std::log2(error(2) / error(4)), degree + 2 - degree % 2, 0.4) << degree;
  }
}

// Shared nodes may be rounded from another cell, which moves them by nanometres.
TEST(LayeredMesh, CellsThatAreCurvedAloneAreThoseOfTheWholeMesh)
{
  const TetMesh whole = make_layered_mesh(even_spheres(3), 4);
  std::vector<int> cells(whole.n_cells()), vertices;
  std::iota(cells.begin(), cells.end(), 0);
  std::shuffle(cells.begin(), cells.end(), std::mt19937(3));
  cells.resize(150);
  TetMesh part = select_cells(layered_skeleton(even_spheres(3)), cells, vertices);
  curve_cells(part, cells, even_spheres(3), 4);
  const TetMesh expected = select_cells(whole, cells, vertices);
  EXPECT_EQ(part.cells, expected.cells);
  ASSERT_EQ(part.nodes.size(), expected.nodes.size());
  for (std::size_t i = 0; i < part.nodes.size(); ++i)
    EXPECT_LT(norm(part.nodes[i] - expected.nodes[i]), 1e-7);
}

TEST(LayeredMesh, ThinShellsAreValidAtEveryDegree)
{
  for (int degree = 1; degree <= 6; ++degree)
  {
    const TetMesh mesh = make_layered_mesh(
      {{3480e3, 1}, {6368e3, 2, true}, {6371e3, 2, true}, {6371.001e3, 2}}, degree);
    EXPECT_EQ(expect_conforming(mesh), 80);
    ASSERT_EQ(mesh.regions.size(), 3U);
    EXPECT_EQ(mesh.regions[1].inner_radius, 6368e3);
    EXPECT_EQ(mesh.regions[1].outer_radius, 6371e3);

    // The spheres are scaled copies of one surface, so volumes go as r^3 up to rounding.
    const std::vector<double> volumes = region_volumes(mesh);
    EXPECT_NEAR(volumes[1] / volumes[0], std::pow(6371. / 6368, 3) - 1, 1e-12);
    for (int cell = 160; cell < mesh.n_cells(); ++cell)
    {
      const JacobianBounds jacobian = bound_jacobian(mesh.cell_nodes(cell), degree, 0.1);
      ASSERT_GT(jacobian.least, 0.5 * jacobian.mean) << degree;
    }
  }
}

TEST(LayeredMesh, RandomStacksConformAndHaveLinearRadius)
{
  std::mt19937 random(1);
  for (int trial = 0; trial < 12; ++trial)
  {
    std::vector<MeshSphere> spheres{{1e6, 1}};
    for (int s = 0; s < 4; ++s)
    {
      const MeshSphere below = spheres.back();
      const int growth = random() % 2;
      const double thickness =
        growth == 1 ? 0.5 + random() % 100 / 100. : std::exp(-1. * (random() % 9));
      spheres.push_back({below.radius * (1 + thickness / below.subdivisions),
                         below.subdivisions + growth, random() % 2 == 0});
    }
    const TetMesh mesh = make_layered_mesh(spheres, 1 + trial % 6);
    const int n = spheres.back().subdivisions;
    EXPECT_EQ(expect_conforming(mesh), 20 * n * n);

    const auto points = LagrangeSimplex::tetrahedron(mesh.geometry_degree).points();
    for (int cell = 20; cell < mesh.n_cells(); ++cell)
      for (std::size_t node = 0; node < points.size(); ++node)
      {
        const Vector3 *x = mesh.cell_nodes(cell);
        double radius = 0;
        for (int v = 0; v < 4; ++v)
          radius += points[node][v] * norm(x[v]);
        ASSERT_NEAR(norm(x[node]) / radius, 1, 1e-13); // rounding
      }
  }
}

TEST(LayeredMesh, RefusesImpossibleStacks)
{
  expect_refusal([] { make_layered_mesh({}, 2); }, {"needs a sphere"});
  expect_refusal([] { make_layered_mesh({{2e6, 1}, {1e6, 1}}, 2); }, {"centre outwards"});
  expect_refusal([] { make_layered_mesh({{1e6, 1}, {2e6, 3}}, 2); }, {"3 subdivisions after 1"});
  expect_refusal(
    [] {
      make_layered_mesh({{1e6, 1}, {2e6, 2}, {2.001e6, 3}}, 2);
    },
    {"between 2000 and 2001 km", "tangled"});
}
