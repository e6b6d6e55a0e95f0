#include "shuffled_mesh.h"
#include "support/planets.h"

#include <globemodes/fem/unknowns.h>

#include <gtest/gtest.h>

#include <set>

namespace
{
  using namespace globemodes;
  using namespace globemodes::testing;

  /// The nodes of a continuous field on some regions, from their vertices, edges, faces and cells.
  int count_nodes(const TetMesh &mesh, const std::set<int> &regions, const int degree)
  {
    std::set<std::set<int>> entities;
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      for (int subset = 1; subset < 16 && regions.count(mesh.cell_regions[cell]) > 0; ++subset)
      {
        std::set<int> vertices;
        for (int v = 0; v < 4; ++v)
          if ((subset >> v & 1) != 0)
            vertices.insert(mesh.cells[cell][v]);
        entities.insert(vertices);
      }
    const int k = degree - 1;
    const std::array<int, 4> inside = {1, k, k * (k - 1) / 2, k * (k - 1) * (k - 2) / 6};
    int count = 0;
    for (const std::set<int> &entity : entities)
      count += inside[entity.size() - 1];
    return count;
  }

  /// Expects that a number stands for one position, in all cells of all ranks, ghosts included.
  void expect_conforming(const Body &body, const NodeMap &nodes)
  {
    const int n_cells = body.mesh().n_cells();
    const Matrix positions = nodal_values(body, nodes, [](const Vector3 &x, int) { return x; });
    const CellwiseValues cellwise(nodes, n_cells, positions, 3);
    double worst = 0;
    for (int cell = 0; cell < n_cells; ++cell)
      if (nodes.space(cell).degree >= 0)
      {
        const CellPoints points = body.cell_nodes(cell, nodes.space(cell).degree);
        const Matrix found = cellwise.by_node(cell);
        for (int a = 0; a < points.size(); ++a)
          worst = std::max(
            worst, norm(points.position[a] - Vector3{found(a, 0), found(a, 1), found(a, 2)}));
      }
    EXPECT_LT(worst, 1e-13) << "the two sides of a face should differ only by rounding";
  }

  TEST(NodeMapParallel, CountsAndConformsWithShuffledVertices)
  {
    const RadialModel model = three_layer_earth();
    for (const unsigned seed : {1, 2})
    {
      const TetMesh mesh = shuffled(mesh_of(model, 3, 2), seed);
      const Body body = make_body(model, mesh);
      for (int degree = 1; degree <= 4; ++degree)
      {
        SCOPED_TRACE(degree);
        const NodeMap nodes(body.mesh(), degree);
        EXPECT_EQ(nodes.layout().n_global(), count_nodes(mesh, {0, 1, 2}, degree));
        expect_conforming(body, nodes);
      }
    }
  }

  TEST(UnknownsParallel, SolidAndFluidHaveTheirOwnNodes)
  {
    const RadialModel model = three_layer_earth();
    const TetMesh mesh = shuffled(mesh_of(model, 2), 3);
    const Body body = make_body(model, mesh);
    const int n_fluid_cells = std::count(mesh.cell_regions.begin(), mesh.cell_regions.end(), 1);
    for (int k = 1; k <= 4; ++k)
      for (const FluidPair pair : {FluidPair::stable, FluidPair::equal_order})
      {
        SCOPED_TRACE(k);
        const Unknowns unknowns(body, k, pair, true);
        const int n_pressures = count_nodes(mesh, {1}, k), n_solid = count_nodes(mesh, {0, 2}, k),
                  n_fluid = pair == FluidPair::stable ? n_fluid_cells * k * (k + 1) * (k + 2) / 6
                                                      : n_pressures;
        EXPECT_EQ(unknowns.pressure().layout().n_global(), n_pressures);
        EXPECT_EQ(unknowns.n_global(), 3 * (n_solid + n_fluid) + n_pressures);
        EXPECT_EQ(mpi::sum(static_cast<long>(unknowns.displacement().n_continuous()), world()),
                  n_solid + (pair == FluidPair::stable ? 0 : n_fluid));
        expect_conforming(body, unknowns.displacement());
        expect_conforming(body, unknowns.pressure());
      }
  }

  TEST(UnknownsParallel, ThePressureJumpsOnlyWhereTheDensityDoes)
  {
    const RadialModel model =
      layered_model("fluids", {{2e6, 9000, 9000, 0}, {4e6, 9000, 7000, 0}, {6e6, 3000, 5000, 0}});
    const TetMesh mesh = mesh_of(model, 2);
    const Body body = make_body(model, mesh);
    const auto n_pressures = [&](const FluidPair pair, const bool jumps)
    { return Unknowns(body, 3, pair, jumps).pressure().layout().n_global(); };
    EXPECT_EQ(n_pressures(FluidPair::stable, true),
              count_nodes(mesh, {0, 1}, 3) + count_nodes(mesh, {2}, 3));
    EXPECT_EQ(n_pressures(FluidPair::stable, false), count_nodes(mesh, {0, 1, 2}, 3));
    EXPECT_EQ(n_pressures(FluidPair::equal_order, true), count_nodes(mesh, {0, 1, 2}, 3));
  }
} // namespace
