#include "algebra/distributed.h"
#include "support/planets.h"

#include <globemodes/gravity/newton_potential.h>
#include <globemodes/gravity/reference_field.h>
#include <globemodes/mesh/deform.h>
#include <globemodes/mesh/gmsh_mesh.h>

#include <gtest/gtest.h>

#include <cstdio>

namespace
{
  using namespace globemodes;
  using namespace globemodes::testing;

  /// The potential, its field and the field's gradient at one point, in scaled units.
  struct Exact
  {
    double potential = 0;
    GravityPoint field;
  };

  using ClosedForm = std::function<Exact(const Vector3 &x, int region)>;

  /// A planet of uniform shells, as a sum of uniform balls.
  ClosedForm nested_balls(const RadialModel &model, const Units &units)
  {
    return [model, units](const Vector3 &x, const int region)
    {
      Exact sum;
      const double r = norm(x);
      double above = 0;
      for (int layer = model.n_layers() - 1; layer >= 0; --layer)
      {
        const double a = model.layers()[layer].outer_radius / units.length,
                     density = model.properties(layer, 0).density / units.density,
                     k = 4 * pi * Units::G * (density - above) / 3;
        above = density;
        const bool inside = region <= layer;
        const double slope = inside ? k : k * std::pow(a / r, 3);
        sum.potential -= inside ? k * (3 * a * a - r * r) / 2 : slope * r * r;
        sum.field.g -= slope * x;
        for (int i = 0; i < 3; ++i)
        {
          sum.field.gradient[i][i] -= slope;
          if (!inside)
            sum.field.gradient[i] += 3 * slope * x[i] / (r * r) * x;
        }
      }
      return sum;
    };
  }

  /**
   * Inside an ellipsoid of unit density the potential is -pi G sum of A_i (a_i^2 - x_i^2), with A_i
   * the integral over u > 0 of a_1 a_2 a_3 / ((a_i^2 + u) sqrt(product of (a_j^2 + u))).
   */
  ClosedForm uniform_ellipsoid(const Vector3 &axes)
  {
    Vector3 index_symbols;
    const LineRule rule = gauss_rule(40);
    for (std::size_t k = 0; k < rule.points.size(); ++k)
    {
      const double t = rule.points[k], u = 1 / (t * t) - 1;
      double weight = 2 * rule.weights[k] / (t * t * t);
      for (int j = 0; j < 3; ++j)
        weight *= axes[j] / std::sqrt(axes[j] * axes[j] + u);
      for (int i = 0; i < 3; ++i)
        index_symbols[i] += weight / (axes[i] * axes[i] + u);
    }
    return [axes, index_symbols](const Vector3 &x, int)
    {
      Exact exact;
      for (int i = 0; i < 3; ++i)
      {
        const double k = pi * Units::G * index_symbols[i];
        exact.potential += k * (x[i] * x[i] - axes[i] * axes[i]);
        exact.field.g[i] = -2 * k * x[i];
        exact.field.gradient[i][i] = -2 * k;
      }
      return exact;
    };
  }

  /// Means over the volume of a squared error, and of the square of the exact value.
  struct MeanSquares
  {
    double error = 0, exact = 0;

    void add(const double weight, const Vector3 &found, const Vector3 &expected)
    {
      error += weight * dot(found - expected, found - expected);
      exact += weight * dot(expected, expected);
    }
    double relative_rms() const { return std::sqrt(error / exact); }
  };

  struct Errors
  {
    MeanSquares potential, g, gradient;
  };

  Errors errors_of(const Body &body,
                   const int degree,
                   const ReferenceField &field,
                   const ClosedForm &closed_form)
  {
    const NewtonPotential newton(body, degree, 1e-8);
    const CellwiseValues nodal(newton.nodes(), body.mesh().n_owned,
                               reference_potential(body, newton), 1);
    Errors errors;
    for (int cell = 0; cell < body.mesh().n_owned; ++cell)
    {
      const CellPoints points = body.cell_quadrature(cell, degree);
      const Matrix potential = product(points.values(degree), nodal.on_cell(cell));
      const std::vector<GravityPoint> found = field(points);
      for (int q = 0; q < points.size(); ++q)
      {
        const Exact exact = closed_form(points.position[q], body.mesh().cell_regions[cell]);
        const double weight = points.weight[q] / (4 * pi / 3);
        errors.potential.add(weight, {potential(q, 0), 0, 0}, {exact.potential, 0, 0});
        errors.g.add(weight, found[q].g, exact.field.g);
        for (int i = 0; i < 3; ++i)
          errors.gradient.add(weight, found[q].gradient[i], exact.field.gradient[i]);
      }
    }
    for (MeanSquares *sums : {&errors.potential, &errors.g, &errors.gradient})
      *sums = {mpi::sum(sums->error, world()), mpi::sum(sums->exact, world())};
    return errors;
  }

  Errors computed_errors(const Body &body, const int degree, const ClosedForm &closed_form)
  {
    return errors_of(body, degree, computed_gravity(body, degree, 1e-8), closed_form);
  }

  // Curved cells hold the quadratic potential only approximately. The tolerances are about twice
  // the errors of these 160 cells, whose geometry is fine enough for those to fall with the degree.
  TEST(ReferenceFieldParallel, ConvergesToThatOfABall)
  {
    const RadialModel model = uniform_ball();
    const Body body = make_body(model, mesh_of(model, 6, 2));
    const std::array<double, 4> of_potential = {3e-2, 8e-4, 5e-5, 1.5e-5},
                                of_g = {0.25, 1e-2, 2e-3, 5e-4},
                                of_gradient = {0.7, 0.1, 3e-2, 1e-2};
    for (int degree = 1; degree <= 4; ++degree)
    {
      const Errors errors = computed_errors(body, degree, nested_balls(model, body.units()));
      EXPECT_LT(errors.potential.relative_rms(), of_potential[degree - 1]) << degree;
      EXPECT_LT(errors.g.relative_rms(), of_g[degree - 1]) << degree;
      EXPECT_LT(errors.gradient.relative_rms(), of_gradient[degree - 1]) << degree;
    }
  }

  // The tolerances are about twice the errors of one layer of cells in each shell.
  TEST(ReferenceField, IsThatOfThreeLayers)
  {
    const RadialModel model = three_layer_earth();
    const Body body = make_body(model, mesh_of(model, 6, 2));
    const Errors errors = computed_errors(body, 4, nested_balls(model, body.units()));
    EXPECT_LT(errors.potential.relative_rms(), 5e-5);
    EXPECT_LT(errors.g.relative_rms(), 2e-3);
    EXPECT_LT(errors.gradient.relative_rms(), 2e-2);
  }

  // The tolerances are about twice the errors of this mesh. The field of a ball is 0.2 away.
  TEST(ReferenceFieldParallel, IsThatOfAUniformEllipsoid)
  {
    const RadialModel model = uniform_ball();
    const Vector3 axes = {1.25, 1, 0.8};
    TetMesh mesh = mesh_of(model, 6, 2);
    deform(mesh, [&](const Vector3 &x) { return Vector3{axes.x * x.x, x.y, axes.z * x.z}; });
    const Errors errors = computed_errors(make_body(model, mesh), 3, uniform_ellipsoid(axes));
    EXPECT_LT(errors.potential.relative_rms(), 1.5e-4);
    EXPECT_LT(errors.g.relative_rms(), 4e-3);
    EXPECT_LT(errors.gradient.relative_rms(), 6e-2);
  }

  TEST(ReferenceField, TheRadialFormAndTheCentrifugalForceAreExact)
  {
    constexpr double rate = 0.3;
    const RadialModel model = three_layer_earth();
    const Body body = make_body(model, mesh_of(model, 6));
    const ClosedForm at_rest = nested_balls(model, body.units());
    const Errors errors =
      errors_of(body, 1,
                with_centrifugal_force(
                  radial_gravity(model, default_gravitational_constant, body.units()), rate),
                [&](const Vector3 &x, const int region)
                {
                  Exact exact = at_rest(x, region);
                  exact.field.g -= rate * rate * cross({0, 0, 1}, cross({0, 0, 1}, x));
                  exact.field.gradient[0].x += rate * rate;
                  exact.field.gradient[1].y += rate * rate;
                  return exact;
                });
    // What is left is the distance of the cells' spheres from true ones.
    EXPECT_LT(errors.g.relative_rms(), 1e-4);
    EXPECT_LT(errors.gradient.relative_rms(), 1e-4);
  }

  TEST(NewtonPotentialParallel, IsSymmetricAndHasItsInverse)
  {
    const RadialModel model = three_layer_earth();
    const Body body = make_body(model, mesh_of(model, 2));
    for (int degree = 1; degree <= 3; ++degree)
    {
      const NewtonPotential newton(body, degree, 1e-7);
      const Layout &layout = newton.nodes().layout();
      EXPECT_EQ(newton.n_surface_nodes(), 10 * degree * degree + 2);
      EXPECT_LT(asymmetry(std::cref(newton), layout), 1e-12);

      // Both are made of the same sums, so they agree to rounding whatever the FMM's accuracy.
      DirectSolver solver(layout, newton.inverse(), false);
      solver.factorise();
      EXPECT_EQ(solver.n_negative(), 0);
      const Matrix loads = random_block(layout, 3, 1);
      EXPECT_LT(relative_error(solver.solve(loads), newton(loads)), 1e-11);
    }
  }

  // The iteration stops at 1e-12 in the energy norm.
  TEST(NewtonPotentialParallel, IsTheSameByIteration)
  {
    const RadialModel model = three_layer_earth();
    const Body body = make_body(model, mesh_of(model, 3));
    for (int degree = 2; degree <= 4; ++degree)
    {
      const NewtonPotential factorised(body, degree, 1e-5), iterated(body, degree, 1e-5, 0);
      Matrix loads = random_block(factorised.nodes().layout(), 4, 1);
      scale_columns(loads, std::vector<double>{1, 0, 1e-60, 1});
      const Matrix exact = factorised(loads), found = iterated(loads);
      for (const int j : {0, 2})
      {
        const double error = relative_error(found.select_columns({j}), exact.select_columns({j}));
        EXPECT_LT(error, 1e-10) << degree;
        EXPECT_GT(error, 0) << "it fell back on the factors at degree " << degree;
      }
      EXPECT_EQ(column_products(found, found, body.comm())[1], 0);
    }
  }

  /**
   * The paper's tables give an "MSE" without units. It is held as a bound on the relative root mean
   * square, and on the mean square in (km/s)^4 and (m/s^2)^2. Read as a root mean square in m/s^2,
   * the ball's entry for g is met too, and that of the three layers is missed by a factor of 2.1.
   */
  void expect_the_papers_accuracy(const RadialModel &model,
                                  const double cell_size,
                                  const int papers_cells,
                                  const double papers_potential,
                                  const double papers_g)
  {
    std::vector<double> radii;
    for (const RadialLayer &layer : model.layers())
      radii.push_back(layer.outer_radius);
    const Body body = make_body(model, make_gmsh_mesh(radii, cell_size, 2));
    const Units &units = body.units();
    const Errors errors = computed_errors(body, 2, nested_balls(model, units));
    const double g_error = errors.g.error * std::pow(units.acceleration(), 2),
                 potential_error =
                   errors.potential.error * std::pow(units.length / units.time / 1e3, 4);
    std::printf("%ld cells\n  potential: relative RMS error %.2e, mean square %.2e (km/s)^4\n"
                "  g: relative RMS error %.2e, mean square %.2e (m/s^2)^2\n",
                body.mesh().n_global_cells, errors.potential.relative_rms(), potential_error,
                errors.g.relative_rms(), g_error);
    EXPECT_LE(body.mesh().n_global_cells, papers_cells);
    EXPECT_LT(errors.potential.relative_rms(), papers_potential);
    EXPECT_LT(potential_error, papers_potential);
    EXPECT_LT(errors.g.relative_rms(), papers_g);
    EXPECT_LT(g_error, papers_g);
  }

  TEST(LongReferenceField, BeatsThePapersTableForTheBall)
  {
    expect_the_papers_accuracy(uniform_ball(), 344e3, 116085, 2.133e-6, 1.102e-3);
  }

  TEST(LongReferenceField, BeatsThePapersTableForThreeLayers)
  {
    expect_the_papers_accuracy(three_layer_earth(), 440e3, 57490, 2.635e-4, 5.479e-3);
  }
} // namespace
