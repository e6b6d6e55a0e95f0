#include "support.h"

#include <globemodes/mesh/deform.h>
#include <globemodes/mesh/layered_mesh.h>
#include <globemodes/mesh/quality.h>

#include <algorithm>
#include <random>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  const Corners unit_cell{{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

  std::vector<Vector3> mapped_nodes(const int degree, const std::function<Vector3(Vector3)> &map)
  {
    std::vector<Vector3> nodes;
    for (const Barycentric &point : LagrangeSimplex::tetrahedron(degree).points())
      nodes.push_back(map(point_in(unit_cell, point)));
    return nodes;
  }
} // namespace

TEST(CellGeometry, RegularCellHasShapeOne)
{
  const Corners x{{{1, 1, 1}, {-1, 1, -1}, {1, -1, -1}, {-1, -1, 1}}};
  EXPECT_NEAR(signed_volume(x), 8. / 3, 1e-14);
  EXPECT_NEAR(inscribed_radius(x), 1 / std::sqrt(3.), 1e-14);
  EXPECT_NEAR(shape_quality(x), 1, 1e-14);
}

TEST(CellGeometry, FindsAThinFoldBetweenTheNodes)
{
  // The Jacobian of this map is (x - 0.45)^2 + least.
  for (const double least : {-1e-3, 1e-3})
  {
    const auto nodes =
      mapped_nodes(3,
                   [&](const Vector3 &x) {
                     return Vector3{std::pow(x.x - 0.45, 3) / 3 + least * x.x, x.y, x.z};
                   });
    const JacobianBounds bounds = bound_jacobian(nodes.data(), 3);
    EXPECT_EQ(bounds.least > 0, least > 0);
    EXPECT_LE(bounds.least, least);
    EXPECT_NEAR(bounds.mean, 0.1 - 0.9 / 4 + 0.45 * 0.45 + least,
                1e-13); // x has the means 1/4 and x^2 1/10
  }
}

TEST(CellGeometry, BoundLiesJustBelowSampledJacobians)
{
  std::mt19937 random(3);
  std::uniform_real_distribution<double> noise(-1, 1);
  const std::vector<Barycentric> samples = LagrangeSimplex::tetrahedron(8).points();
  for (int trial = 0; trial < 50; ++trial)
  {
    const int degree = 2 + trial % 5;
    const double size = 0.2 / (degree * degree * degree);
    const auto nodes =
      mapped_nodes(degree,
                   [&](const Vector3 &x) {
                     return x + size * Vector3{noise(random), noise(random), noise(random)};
                   });
    const auto gradients = LagrangeSimplex::tetrahedron(degree).gradients(samples);
    double least = 1e9;
    for (std::size_t q = 0; q < samples.size(); ++q)
      least = std::min(least, jacobian(gradients, q, nodes.data()));
    const double bound = bound_jacobian(nodes.data(), degree, 0.01).least;
    EXPECT_LE(bound, least + 1e-12);
    EXPECT_GT(bound, least - 0.05); // the tolerance, and the dips between the samples
  }
}

TEST(CellGeometry, BlendingKeepsTheOptimalOrder)
{
  // The fourth difference along an inner line of a cell under a sphere must be O(h^4).
  const auto difference = [](const double h)
  {
    const auto on_sphere = [](const Vector3 &x) { return x / norm(x); };
    const Corners x{
      {{0, 0, 1 - h}, on_sphere({h, 0, 1}), on_sphere({0, h, 1}), on_sphere({-h, -h, 1})}};
    const auto nodes = blend_cell(
      x, 4,
      [&](const Barycentric &point)
      { return point[0] == 0 ? std::optional(on_sphere(point_in(x, point))) : std::nullopt; });
    const Matrix values = LagrangeSimplex::tetrahedron(4).values({{1, 0, 0, 0},
                                                                  {.75, .125, .125, 0},
                                                                  {.5, .25, .25, 0},
                                                                  {.25, .375, .375, 0},
                                                                  {0, .5, .5, 0}});
    Vector3 sum;
    for (int node = 0; node < values.columns(); ++node)
      sum += (values(0, node) - 4 * values(1, node) + 6 * values(2, node) - 4 * values(3, node) +
              values(4, node)) *
             nodes[node];
    return norm(sum);
  };
  EXPECT_NEAR(std::log2(difference(0.1) / difference(0.05)), 4, 0.1);
}

TEST(Topology, NeighboursAreMutualAndNodesCountAsInALattice)
{
  const TetMesh mesh = make_layered_mesh({{1e6, 1}, {2e6, 2}}, 1);
  const auto neighbours = face_neighbours(mesh);
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (int f = 0; f < 4; ++f)
      if (const int other = neighbours[cell][f]; other >= 0)
      {
        EXPECT_EQ(std::count(neighbours[other].begin(), neighbours[other].end(), cell), 1);
        EXPECT_EQ(
          std::count(mesh.cells[other].begin(), mesh.cells[other].end(), mesh.cells[cell][f]), 0);
      }

  // The centred icosahedral numbers
  for (int degree = 1; degree <= 6; ++degree)
  {
    const int n = 2 * degree;
    EXPECT_EQ(number_nodes(mesh, degree).n_nodes, (2 * n + 1) * (5 * n * n + 5 * n + 3) / 3);
  }
}

TEST(MeshQuality, MeasuresAnIcosahedron)
{
  const MeshQuality quality = measure(make_layered_mesh({{1e6, 1}}, 1));
  const double edge = 1e6 / std::sin(2 * pi / 5);
  EXPECT_NEAR(quality.longest_edge, edge, 1e-6);
  EXPECT_NEAR(quality.shortest_edge, 1e6, 1e-6);
  EXPECT_NEAR(quality.volume / std::pow(edge, 3), 5 * (3 + std::sqrt(5.)) / 12, 1e-13);
  EXPECT_EQ(quality.describe().at(1), "  region 1: 20 cells, 2.536151e+09 km^3");
}

TEST(Deform, KeepsTheReferenceAndScalesTheVolume)
{
  const TetMesh sphere = make_layered_mesh({{1e6, 1}, {2e6, 2}}, 3);
  TetMesh mesh = sphere;
  deform(mesh, [](const Vector3 &x) { return Vector3{1.2 * x.x, x.y, x.z}; });
  deform(mesh, [](const Vector3 &x) { return Vector3{x.x, x.y, 0.5 * x.z}; });
  EXPECT_NEAR(measure(mesh).volume / region_volumes(sphere)[0], 0.6, 1e-12); // rounding
  expect_conforming(mesh);
  mesh.nodes = mesh.reference_nodes;
  expect_same_cells(mesh, sphere, 0);
}

TEST(Deform, RefusesAFoldAndLeavesTheMesh)
{
  const TetMesh sphere = make_layered_mesh({{1e6, 1}, {2e6, 2}}, 2);
  TetMesh mesh = sphere;
  expect_refusal([&]
                 { deform(mesh, [](const Vector3 &x) { return norm(x) > 1.9e6 ? 0.4 * x : x; }); },
                 {"tangles the cell at"});
  expect_same_cells(mesh, sphere, 0);
  EXPECT_TRUE(mesh.reference_nodes.empty());
}
