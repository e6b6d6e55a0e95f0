#include "algebra/distributed.h"
#include "support/planets.h"

#include <globemodes/physics/terms.h>
#include <globemodes/physics/weak_form.h>

#include <gtest/gtest.h>

#include <random>

namespace
{
  using namespace globemodes;
  using namespace globemodes::symbols;
  using namespace globemodes::testing;

  /// Straight cells of degree 2, which hold quadratic fields exactly.
  class LocalMatrices : public ::testing::Test
  {
  protected:
    /// The sum of the local matrices' forms of two fields.
    double form_of(const Term &term, const VectorField &test, const VectorField &trial) const
    {
      const CellwiseValues v(unknowns.displacement(), body.mesh().n_cells(),
                             nodal_values(body, unknowns.displacement(), test), 3),
        w(unknowns.displacement(), body.mesh().n_cells(),
          nodal_values(body, unknowns.displacement(), trial), 3);
      std::vector<double> sum(1);
      for (const std::vector<Patch> *patches : {&form.cells(), &form.faces()})
        for (const Patch &patch : *patches)
          if (term.applies_to(patch))
          {
            const auto [rows, blocks] = form.matrix(form.site(patch), Terms{term});
            add_column_products(sum, v.at(rows[Field::displacement]),
                                product(blocks[Field::displacement][Field::displacement],
                                        w.at(rows[Field::displacement])));
          }
      return sum[0];
    }

    const Body body = make_body(uniform_ball(), mesh_of(uniform_ball(), 1));
    const Unknowns unknowns{body, 2, FluidPair::stable, false};
    const WeakForm form{{body, unknowns},
                        [](const CellPoints &points)
                        { return std::vector<GravityPoint>(points.size()); },
                        GravityApproximation::none,
                        0.5};
  };

  VectorField linear(const Matrix3 &a)
  {
    return [a](const Vector3 &x, int) { return Vector3{dot(a[0], x), dot(a[1], x), dot(a[2], x)}; };
  }

  // All is exact but for rounding. In scaled units the body's volume and mass are 4 pi / 3.
  TEST_F(LocalMatrices, GiveTheSymmetricOrTheSkewPartOfAnyProduct)
  {
    std::mt19937 random(1);
    std::uniform_real_distribution<double> number(-1, 1);
    const auto vector = [&] { return Vector3{number(random), number(random), number(random)}; };
    for (int trial = 0; trial < 10; ++trial)
    {
      const Vector3 a = vector(), b = vector(), c = vector(), d = vector();
      const Matrix3 v = {vector(), vector(), vector()}, w = {vector(), vector(), vector()};
      const auto integrand = [&](const TermPoint &, Integrand &energy)
      { energy.add(3 / (4 * pi), dot(a, grad_u, b), dot(c, grad_u, d)); };
      const double direct = dot(a, linear(v)(b, 0)) * dot(c, linear(w)(d, 0)),
                   exchanged = dot(a, linear(w)(b, 0)) * dot(c, linear(v)(d, 0));
      EXPECT_NEAR(form_of({Operator::stiffness, {Where::solid}, integrand}, linear(v), linear(w)),
                  (direct + exchanged) / 2, 1e-12);
      EXPECT_NEAR(form_of({Operator::coriolis, {Where::solid}, integrand}, linear(v), linear(w)),
                  (direct - exchanged) / 2, 1e-12);
    }
  }

  // For u = x, Gauss's theorem makes the integral of (u . n) div u nine times the volume.
  TEST_F(LocalMatrices, OfFacesTakeDerivativesFromTheWholeCell)
  {
    const Term term = {Operator::stiffness,
                       {Where::solid_surface},
                       [](const TermPoint &at, Integrand &energy)
                       { energy.add(1, dot(at.normal, u), div_u); }};
    const VectorField x = [](const Vector3 &position, int) { return position; };
    EXPECT_NEAR(form_of(term, x, x), 12 * pi, 1e-12);
  }

  TEST_F(LocalMatrices, WithAFitWeighOnlyWhatIsNotLinear)
  {
    for (const Where where : {Where::solid, Where::solid_surface})
    {
      const Term whole = {Operator::mass,
                          {where},
                          [](const TermPoint &, Integrand &energy) { energy.add(1, u[0], u[0]); }},
                 rough = {Operator::mass, {where}, [](const TermPoint &, Integrand &energy) {
                            energy.add(1, u[0] - fit[0], u[0] - fit[0]);
                          }};
      const VectorField flat =
                          [](const Vector3 &x, int) {
                            return Vector3{1 + x.y - 2 * x.z, 0, 0};
                          },
                        curved = [](const Vector3 &x, int) {
                          return Vector3{x.x * x.y, 0, 0};
                        };
      EXPECT_NEAR(form_of(rough, flat, flat), 0, 1e-12);
      EXPECT_NEAR(form_of(rough, flat, curved), 0, 1e-12);
      EXPECT_GT(form_of(rough, curved, curved), 1e-3 * form_of(whole, curved, curved));
      EXPECT_LT(form_of(rough, curved, curved), form_of(whole, curved, curved));
    }
  }
} // namespace
