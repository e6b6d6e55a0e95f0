#include "algebra/distributed.h"
#include "support/planets.h"

#include <globemodes/gravity/perturbation.h>

#include <gtest/gtest.h>

namespace
{
  using namespace globemodes;
  using namespace globemodes::testing;

  constexpr double four_pi_g = 4 * pi * Units::G;

  Vector3 expansion(const Vector3 &x, int /*region*/)
  {
    return x;
  }

  /**
   * The largest error of the form on a uniform ball, relative to 4 pi G times the integral of
   * |u|^2. The gradient of a solid harmonic of degree l has l/(2l + 1) of that, a radial field has
   * all of it, and a rotation has nothing.
   */
  double error_on_ball(const Body &body, const Unknowns &unknowns, const BlockOperator &form)
  {
    struct Case
    {
      VectorField u;
      double mean_square, share;
    };
    const std::vector<Case> cases = {{expansion, 0.6, 1},
                                     {[](const Vector3 &, int) {
                                        return Vector3{0, 0.6, 0.8};
                                      },
                                      1, 1. / 3},
                                     {[](const Vector3 &x, int) {
                                        return Vector3{x.y, x.x, 0};
                                      },
                                      0.4, 2. / 5},
                                     {[](const Vector3 &x, int) {
                                        return Vector3{-x.y, x.x, 0};
                                      },
                                      0.4, 0}};
    double worst = 0;
    for (const auto &[u, mean_square, share] : cases)
    {
      const double found = energy(form, nodal_values(body, unknowns.displacement(), u)) /
                           (four_pi_g * 4 * pi / 3 * mean_square);
      worst = std::isnan(found) ? HUGE_VAL : std::max(worst, std::abs(found - share));
    }
    return worst;
  }

  TEST(PerturbationParallel, TheHighOrderRuleMatchesClosedForms)
  {
    const RadialModel model = uniform_ball();
    const Body body = make_body(model, mesh_of(model, 6, 2));
    // About twice the errors of this mesh.
    for (const auto &[degree, tolerance] : {std::pair(2, 8e-3), {3, 2e-4}})
    {
      const Unknowns unknowns(body, degree, FluidPair::stable, true);
      const HighOrderPerturbation form(body, unknowns, 1e-7);
      EXPECT_LT(error_on_ball(body, unknowns, std::cref(form)), tolerance);
    }
  }

  TEST(PerturbationParallel, TheNBodyRuleConvergesToClosedForms)
  {
    const RadialModel model = uniform_ball();
    std::vector<double> errors;
    for (const int n : {2, 4})
    {
      std::vector<MeshSphere> spheres;
      for (int k = 1; k <= n; ++k)
        spheres.push_back({model.radius() * k / n, k, false});
      const Body body = make_body(model, make_layered_mesh(spheres, 2));
      const Unknowns unknowns(body, 2, FluidPair::stable, true);
      errors.push_back(error_on_ball(body, unknowns, n_body_perturbation(body, unknowns, 1e-7)));
    }
    // One body for each face is a rule of first order, which errs by 0.035 on the finer mesh.
    EXPECT_LT(errors[1], 0.6 * errors[0]);
    EXPECT_LT(errors[1], 0.05);
  }

  TEST(PerturbationParallel, BothRulesAreSymmetricAndSeeTheJumpsOfDensity)
  {
    const RadialModel model = three_layer_earth();
    const Body body = make_body(
      model, make_layered_mesh({{1221.5e3, 1, true}, {3480e3, 2, true}, {6371e3, 2, true}}, 4));
    const double exact = four_pi_g * radial_integral(model, body.units(),
                                                     [](const ScaledProfile &p)
                                                     { return std::pow(p.density * p.r, 2); });
    for (const FluidPair pair : {FluidPair::stable, FluidPair::equal_order})
    {
      const Unknowns unknowns(body, 3, pair, true);
      const HighOrderPerturbation high_order(body, unknowns, 1e-7);
      const BlockOperator n_body = n_body_perturbation(body, unknowns, 1e-7);
      EXPECT_LT(asymmetry(std::cref(high_order), unknowns.layout()), 1e-12);
      EXPECT_LT(asymmetry(n_body, unknowns.layout()), 1e-12);

      // About twice the errors of this mesh.
      const Matrix u = nodal_values(body, unknowns.displacement(), expansion);
      EXPECT_NEAR(energy(std::cref(high_order), u) / exact, 1, 1.5e-3);
      EXPECT_NEAR(energy(n_body, u) / exact, 1, 0.2);
    }
  }

  // A radial displacement moves no mass across a sphere outside the planet, and inside it
  // dS/dr = -4 pi G rho u.
  TEST(Perturbation, ARadialDisplacementLeavesThePotentialAtTheSurface)
  {
    const RadialModel model = three_layer_earth();
    const Body body = make_body(model, mesh_of(model, 6, 2));
    const Unknowns unknowns(body, 4, FluidPair::stable, true);
    const HighOrderPerturbation form(body, unknowns, 1e-7);
    const Matrix potential = form.potential(nodal_values(body, unknowns.displacement(), expansion)),
                 radii = nodal_values(
                   body, form.newton().nodes(),
                   [](const Vector3 &x, int) {
                     return Vector3{norm(x), 0, 0};
                   },
                   1);
    const double at_centre =
      Units::G *
      radial_integral(model, body.units(), [](const ScaledProfile &p) { return p.density / p.r; });

    // The tolerance is about twice the error of this mesh.
    int n_on_surface = 0;
    double worst = 0;
    for (int i = 0; i < radii.rows(); ++i)
      if (radii(i, 0) > 0.999 || radii(i, 0) < 1e-9)
      {
        n_on_surface += radii(i, 0) > 0.999 ? 1 : 0;
        worst =
          std::max(worst, std::abs(potential(i, 0) / at_centre - (radii(i, 0) > 0.999 ? 0 : 1)));
      }
    EXPECT_LT(worst, 3e-4);
    EXPECT_EQ(n_on_surface, form.newton().n_surface_nodes());
  }
} // namespace
