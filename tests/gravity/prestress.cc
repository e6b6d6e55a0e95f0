#include "support/planets.h"

#include <globemodes/gravity/prestress.h>
#include <globemodes/mesh/deform.h>

#include <gtest/gtest.h>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  /// The root mean square of a function of the points of a body's solids.
  double solid_mean(const Body &body,
                    const ReferenceField &field,
                    const std::function<double(const Vector3 &, const StressPoint &)> &value)
  {
    std::array<double, 2> sums{};
    for (int cell = 0; cell < body.mesh().n_owned; ++cell)
    {
      const CellPoints points = body.cell_quadrature(cell, 2);
      const std::vector<GravityPoint> found = field(points);
      for (int q = 0; q < points.size() && !body.is_fluid(cell); ++q)
      {
        sums[0] += points.weight[q] * std::pow(value(points.position[q], found[q].stress), 2);
        sums[1] += points.weight[q];
      }
    }
    mpi::sum(sums.data(), sums.size(), body.comm());
    return std::sqrt(sums[0] / sums[1]);
  }

  ReferenceField own_gravity(const RadialModel &model, const Body &body)
  {
    return radial_gravity(model, default_gravitational_constant, body.units());
  }
} // namespace

// Kelvin's incompressible unit ball yields to a potential W of degree 2 by
// mu u = [(4 - 5 r^2/2) grad W + 2 W x]/19. Its own gravity adds a pressure alone.
TEST(PrestressParallel, OfASpinningBallIsKelvins)
{
  constexpr double rate = 0.4;
  const Body body = make_body(uniform_ball(), mesh_of(uniform_ball(), 4, 2));
  const std::optional<Prestress> stress = least_deviatoric_stress(
    body, with_centrifugal_force(own_gravity(uniform_ball(), body), rate), {4});
  ASSERT_TRUE(stress);
  const auto error = [&](const Vector3 &x, const StressPoint &found)
  {
    const Vector3 curvature = rate * rate / 3 * Vector3{1, 1, -2},
                  slope = {curvature.x * x.x, curvature.y * x.y, curvature.z * x.z};
    StressPoint difference = found;
    for (int i = 0; i < 3; ++i)
      for (int j = 0; j < 3; ++j)
        difference.rest[i][j] -= ((i == j ? (8 - 5 * dot(x, x)) * curvature[i] : 0) -
                                  3 * (x[i] * slope[j] + slope[i] * x[j])) /
                                 19;
    return difference.size_of_shear();
  };
  // The exact flow is cubic, so all the error is that of the curved cells.
  const double size = stress->shear / body.units().modulus();
  EXPECT_LT(solid_mean(body, stress->field, error), 0.02 * size);
  EXPECT_LT(stress->unborne, 1e-4);
}

// The fluid's pressure is right only if its constant is the one that leaves no shear.
TEST(PrestressParallel, OfASphereWithAFluidCoreIsItsPressure)
{
  const RadialModel model = three_layer_earth();
  const Body body = make_body(model, mesh_of(model, 6));
  const std::optional<Prestress> stress = least_deviatoric_stress(
    body, own_gravity(model, body), {3, 1e30, &model, default_gravitational_constant});
  ASSERT_TRUE(stress);
  const auto pressure_at = [&](const double r)
  {
    constexpr int n = 200;
    double sum = 0;
    for (int layer = 0; layer < model.n_layers(); ++layer)
    {
      const double from = std::max(r, model.layers()[layer].inner_radius),
                   step = std::max(model.layers()[layer].outer_radius - from, 0.) / n;
      for (int i = 0; i < n && step > 0; ++i)
        sum += step * model.properties(layer, from).density *
               model.gravity(from + (i + 0.5) * step, default_gravitational_constant);
    }
    return sum;
  };
  const auto error = [&](const Vector3 &x, const StressPoint &found)
  {
    return (found.pressure - found.rest[2].z) * body.units().modulus() -
           pressure_at(norm(x) * body.units().length);
  };
  // Twenty faces of degree 6 leave the spheres by some 1e-4 of their radii.
  EXPECT_LT(solid_mean(body, stress->field, error), 1e-3 * pressure_at(0));
  EXPECT_LT(stress->shear, 2e-4 * pressure_at(0));
}

// By the virial theorem, the integral of any stress that bears a weight is that of rho x g.
TEST(Prestress, BearsTheWeightOfAnyShape)
{
  for (const int degree : {1, 2, 4})
  {
    TetMesh mesh = mesh_of(uniform_ball(), 2, 2);
    deform(mesh,
           [](const Vector3 x) {
             return Vector3{1.4 * x.x + 0.2 * x.y, x.y + 2e-8 * x.x * x.x, 0.7 * x.z};
           });
    const Body body = make_body(uniform_ball(), mesh);
    const std::optional<Prestress> stress =
      least_deviatoric_stress(body, computed_gravity(body, 3, 1e-7), {degree});
    ASSERT_TRUE(stress);
    Matrix3 balance;
    double size = 0;
    for (int cell = 0; cell < body.mesh().n_owned; ++cell)
    {
      const CellPoints points = body.cell_quadrature(cell, 3);
      const std::vector<GravityPoint> field = stress->field(points);
      for (int q = 0; q < points.size(); ++q)
      {
        for (int i = 0; i < 3; ++i)
        {
          balance[i] +=
            points.weight[q] * (field[q].stress.rest[i] - points.position[q][i] * field[q].g);
          balance[i][i] -= points.weight[q] * field[q].stress.pressure;
        }
        size += points.weight[q] * field[q].stress.size_of_shear();
      }
    }
    // Linear elements do not hold the linear fields of these curved cells.
    for (const Vector3 &row : balance)
      EXPECT_LT(norm(row), (degree == 1 ? 0.2 : 2e-3) * size) << degree;
  }
}
