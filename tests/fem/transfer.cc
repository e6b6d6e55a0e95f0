#include "support/planets.h"

#include <globemodes/fem/transfer.h>
#include <globemodes/fem/unknowns.h>

#include <gtest/gtest.h>

using namespace globemodes;
using namespace globemodes::testing;

// A linear field is in elements that have at least the degree of the geometry. The nodes move
// by 1e-7 of their cells.
TEST(TransferParallel, AFieldThatJumpsAtTheFluidArrivesExactly)
{
  const RadialModel model = three_layer_earth();
  const Body coarse = make_body(model, mesh_of(model, 3)),
             fine = make_body(model, mesh_of(model, 4, 2));
  const Unknowns from(coarse, 4, FluidPair::stable, true), to(fine, 3, FluidPair::stable, true);
  const auto fields = [](const Body &body, const NodeMap &nodes)
  {
    const double length = body.units().length / 6371e3;
    Matrix values = nodal_values(body, nodes,
                                 [&](const Vector3 &x, const int region) {
                                   return (1 + region) * length * x + Vector3{0.3, -1. * region, 1};
                                 });
    values.append_columns(nodal_values(body, nodes,
                                       [&](const Vector3 &x, const int region) {
                                         return length * cross({0.2, 1. * region, 1}, x);
                                       }));
    return values;
  };
  Matrix error = transfer(coarse, from.displacement(), fields(coarse, from.displacement()), fine,
                          to.displacement());
  error.add(-1, fields(fine, to.displacement()));
  double worst = 0;
  for (std::size_t i = 0; i < error.size(); ++i)
    worst = std::max(worst, std::abs(error.data()[i]));
  EXPECT_LT(mpi::max(worst, world()), 1e-6);
}
