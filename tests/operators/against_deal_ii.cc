#include "algebra/distributed.h"
#include "fem/shuffled_mesh.h"
#include "support/planets.h"

#include <globemodes/fem/mixed_space.h>
#include <globemodes/operators/block_system.h>
#include <globemodes/operators/filter_operator.h>
#include <globemodes/operators/mode_operators.h>

#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/grid/tria.h>

#include <Epetra_MultiVector.h>
#include <gtest/gtest.h>

namespace
{
  using namespace globemodes;
  using namespace globemodes::testing;
  using dealii::SymmetricTensor;
  using dealii::Tensor;

  /// The gradient of a linear field of gravity, which has no symmetry of the mesh.
  const Matrix3 gravity_gradient = {{{-1.1, 0.3, 0.2}, {0.3, -1.5, -0.4}, {0.2, -0.4, -0.9}}};

  Vector3 gravity_at(const Vector3 &x)
  {
    return {dot(gravity_gradient[0], x), dot(gravity_gradient[1], x), dot(gravity_gradient[2], x)};
  }

  /**
   * A varying solid with 21 independent constants, round a fluid. The fluid's density gradient is
   * a multiple of gravity, so that every integrand is a polynomial.
   */
  class GeneralMaterial : public Material
  {
  public:
    bool is_fluid(const int region) const override { return region == 0; }

    MaterialPoint at(const Vector3 &x, const bool fluid) const
    {
      if (fluid)
        return {9000, 1e-10 * gravity_at(x), ElasticTensor::isotropic(3e11, 0)};
      MaterialPoint point{4000 + 2e-4 * x.z, {0, 0, 2e-4}, {}};
      for (int i = 0; i < 6; ++i)
        for (int j = 0; j < 6; ++j)
          point.stiffness.voigt[i][j] = (constants(i, j) + constants(j, i)) * (1e11 + 1e4 * x.y);
      return point;
    }

    std::vector<MaterialPoint> evaluate(const MaterialSites &sites) const override
    {
      std::vector<MaterialPoint> result;
      for (const Vector3 &x : sites.reference_position)
        result.push_back(at(x, is_fluid(sites.mesh.cell_regions[sites.cell])));
      return result;
    }

  private:
    Matrix constants = random_matrix(6, 6, 1);
  };

  Tensor<1, 3> to_tensor(const Vector3 &v)
  {
    return dealii::Point<3>(v.x, v.y, v.z);
  }

  /// The paper's volume terms as a deal.II tutorial would write them, in the FESystem's order.
  std::pair<Matrix, Matrix> plain_assembly(
    const dealii::Triangulation<3>::active_cell_iterator &cell,
    const dealii::FiniteElement<3> &fe,
    const GeneralMaterial &material,
    const Units &units)
  {
    const SimplexRule rule = tetrahedron_rule(2 * fe.degree + 2);
    std::vector<dealii::Point<3>> points;
    for (const Barycentric &b : rule.points)
      points.emplace_back(b[1], b[2], b[3]);
    const dealii::MappingFE<3> mapping(dealii::FE_SimplexP<3>(1));
    dealii::FEValues<3> values(mapping, fe, dealii::Quadrature<3>(points, rule.weights),
                               dealii::update_values | dealii::update_gradients |
                                 dealii::update_quadrature_points | dealii::update_JxW_values);
    values.reinit(dealii::Triangulation<3>::cell_iterator(cell));

    const bool fluid = material.is_fluid(cell->material_id());
    const auto &displacement = values[dealii::FEValuesExtractors::Vector(
      fluid ? MixedSpace::fluid_displacement : MixedSpace::solid_displacement)];
    const auto &pressure = values[dealii::FEValuesExtractors::Scalar(MixedSpace::pressure)];
    const int n = fe.n_dofs_per_cell();
    Matrix a(n, n), m(n, n);
    for (const unsigned int q : values.quadrature_point_indices())
    {
      const dealii::Point<3> &position = values.quadrature_point(q);
      const Vector3 x = {position[0], position[1], position[2]};
      const MaterialPoint here = material.at(x, fluid);
      const double dx = values.JxW(q) / std::pow(units.length, 3),
                   rho = here.density / units.density,
                   kappa = here.stiffness.bulk_modulus() / units.modulus();
      const Tensor<1, 3> g = to_tensor(gravity_at(x / units.length)),
                         grad_rho = to_tensor(units.length / units.density * here.density_gradient);
      const double n_squared = (grad_rho / rho - rho * g / kappa) * g;
      Tensor<2, 3> grad_g;
      SymmetricTensor<4, 3> c;
      constexpr unsigned int voigt[6][2] = {{0, 0}, {1, 1}, {2, 2}, {1, 2}, {0, 2}, {0, 1}};
      for (int i = 0; i < 6; ++i)
      {
        grad_g[i % 3] = to_tensor(gravity_gradient[i % 3]);
        for (int j = 0; j < 6; ++j)
          c[voigt[i][0]][voigt[i][1]][voigt[j][0]][voigt[j][1]] =
            here.stiffness.voigt[i][j] / units.modulus();
      }

      std::vector<Tensor<1, 3>> u(n);
      std::vector<SymmetricTensor<2, 3>> strain(n);
      for (int i = 0; i < n; ++i)
      {
        u[i] = displacement.value(i, q);
        strain[i] = units.length * displacement.symmetric_gradient(i, q);
      }
      // Half of each symmetric term; the transpose is added below.
      for (int j = 0; j < n; ++j)
      {
        const double p = pressure.value(j, q);
        const Tensor<2, 3> grad_u = units.length * displacement.gradient(j, q);
        const SymmetricTensor<2, 3> stress = c * strain[j];
        const Tensor<1, 3> force =
          fluid ? rho * n_squared * (g * u[j]) / (g * g) * g / 2 +
                    units.length * pressure.gradient(j, q) - rho * p / kappa * g
                : rho * (trace(grad_u) * g - grad_g * u[j] - g * grad_u) / 2;
        for (int i = 0; i < n; ++i)
        {
          a(i, j) += dx * (u[i] * force +
                           (fluid ? -pressure.value(i, q) * p / kappa : strain[i] * stress) / 2);
          m(i, j) += dx * rho * (u[i] * u[j]);
        }
      }
    }
    a.add(1, a.adjoint());
    return {a, m};
  }

  /// A local matrix with its blocks where the FESystem has them.
  Matrix in_system_order(const LocalMatrix &local, const dealii::FiniteElement<3> &fe)
  {
    constexpr std::array<Field, 4> fields = {Field::displacement, Field::displacement,
                                             Field::pressure, Field::potential};
    Matrix whole(fe.n_dofs_per_cell(), fe.n_dofs_per_cell());
    for (int i = 0; i < whole.rows(); ++i)
      for (int j = 0; j < whole.columns(); ++j)
      {
        const auto [test, row] = fe.system_to_block_index(i);
        const auto [trial, column] = fe.system_to_block_index(j);
        if (const Matrix &block = local.blocks[fields.at(test)][fields.at(trial)]; block.size() > 0)
          whole(i, j) = block(row, column);
      }
    return whole;
  }

  TEST(CellMatrices, MatchAPlainAssemblyWithAGeneralTensor)
  {
    const auto material = std::make_shared<GeneralMaterial>();
    const Body body(
      distribute(shuffled(make_layered_mesh({{3e6, 1, true}, {6e6, 1, true}}, 1), 1), world()),
      material, default_gravitational_constant);
    const ReferenceField gravity = [](const CellPoints &points)
    {
      std::vector<GravityPoint> field;
      for (const Vector3 &x : points.position)
        field.push_back({gravity_at(x), gravity_gradient});
      return field;
    };

    for (int degree = 1; degree <= 4; ++degree)
      for (const FluidPair pair : {FluidPair::stable, FluidPair::equal_order})
      {
        const Unknowns unknowns(body, degree, pair, true);
        const WeakForm form({body, unknowns}, gravity, GravityApproximation::cowling, 0);
        // A fluid cell, and a solid one of each of the shell's three shapes in turn.
        for (const int number : {degree, 20 + degree + (pair == FluidPair::stable ? 0 : 1)})
        {
          const auto cell = std::next(body.mesh().triangulation->begin_active(), number);
          ASSERT_EQ(body.is_fluid(cell->user_index()), number < 20);
          const dealii::FiniteElement<3> &fe = form.space().element(cell->user_index());
          const auto [a, m] = plain_assembly(cell, fe, *material, body.units());
          const Site site = form.site(form.cells()[cell->user_index()]);
          const Matrix found_a = in_system_order(
                         form.matrix(site, select(standard_terms(), Operator::stiffness)), fe),
                       found_m = in_system_order(
                         form.matrix(site, select(standard_terms(), Operator::mass)), fe);
          // Both rules are exact for these integrands.
          EXPECT_LT(relative_error(found_a, a), 1e-13)
            << "degree " << degree << ", cell " << number;
          EXPECT_LT(relative_error(found_m, m), 1e-13)
            << "degree " << degree << ", cell " << number;
        }
      }
  }

  Matrix trilinos_product(const dealii::TrilinosWrappers::SparseMatrix &block, const Matrix &x)
  {
    const Epetra_CrsMatrix &matrix = block.trilinos_matrix();
    Epetra_MultiVector in(matrix.DomainMap(), x.columns()), out(matrix.RangeMap(), x.columns());
    Matrix y(out.MyLength(), x.columns());
    for (int j = 0; j < x.columns(); ++j)
      std::copy_n(x.column(j), x.rows(), in[j]);
    EXPECT_EQ(matrix.Multiply(false, in, out), 0);
    for (int j = 0; j < x.columns(); ++j)
      std::copy_n(out[j], y.rows(), y.column(j));
    return y;
  }

  void expect_kernels_match_trilinos(const RadialModel &model,
                                     const int degree,
                                     const FluidPair pair)
  {
    SCOPED_TRACE(::testing::Message() << model.name() << " at degree " << degree);
    const Body body = make_body(model, shuffled(mesh_of(model, 2), degree));
    const ReferenceField gravity =
      radial_gravity(model, default_gravitational_constant, body.units());
    OperatorSettings settings;
    settings.degree = degree;
    settings.pair = pair;
    settings.gravity = GravityApproximation::cowling;
    settings.rotation_rate = -0.3;
    const ModeOperators operators(body, gravity, settings);
    const Unknowns &unknowns = operators.unknowns();
    const BlockSystem &system = *operators.matrices().system;

    // The pressure is right if it meets Trilinos's constraint.
    const Matrix u = random_block(unknowns.layout(), degree == 1 ? 70 : 5, 1),
                 p = operators.pressure(u), mass_u = trilinos_product(system.M.block(0, 0), u);
    Matrix stiffness_u = trilinos_product(system.A.block(0, 0), u),
           coriolis_u = trilinos_product(system.R.block(0, 0), u);
    if (body.has_fluid())
    {
      Matrix compressed = trilinos_product(system.A.block(1, 1), p);
      compressed.scale(-1);
      EXPECT_LT(relative_error(compressed, trilinos_product(system.A.block(1, 0), u)), 1e-13);
      stiffness_u.add(1, trilinos_product(system.A.block(0, 1), p));
    }
    EXPECT_LT(relative_error(operators.stiffness(u), stiffness_u), 1e-14);
    EXPECT_LT(relative_error(operators.mass(u), mass_u), 1e-14);
    EXPECT_LT(relative_error(operators.coriolis(u), coriolis_u), 1e-14);

    // R takes e_x to e_y, times the rate and the mass.
    const auto along = [&](const Vector3 &axis) {
      return nodal_values(body, unknowns.displacement(),
                          [&](const Vector3 &, int) { return axis; });
    };
    EXPECT_NEAR(column_products(along({0, 1, 0}), operators.coriolis(along({1, 0, 0})), world())[0],
                settings.rotation_rate * 4 * pi / 3, 1e-12);

    // With tight inner solves the filter's operator errs only by single precision's rounding, times
    // the condition numbers of their matrices.
    for (const auto &[tolerances, bound] :
         {std::pair(FilterOperator::Tolerances{1e-7, 1e-7}, 3e-5), {{0.03, 0.05}, 0.1}})
    {
      const FilterOperator fast(operators.matrices(), unknowns, tolerances);
      const BlockOperator stiffness = [&](const Matrix &x)
      {
        return by_panels<float>(x, x.rows(),
                                [&](const Panel<float> &in, Panel<float> &out, int)
                                { fast.apply_stiffness(in, out); });
      };
      const Matrix solved = by_panels<float>(mass_u, u.rows(),
                                             [&](Panel<float> &in, Panel<float> &out, int)
                                             {
                                               fast.solve_mass(in);
                                               std::swap(in, out);
                                             });
      EXPECT_LT(relative_error(stiffness(u), stiffness_u), bound);
      EXPECT_LT(relative_error(trilinos_product(system.M.block(0, 0), solved), mass_u), bound);
      EXPECT_LT(asymmetry(stiffness, unknowns.layout()), 1e-6);
    }
  }

  TEST(KernelsParallel, MatchTheTrilinosMatrices)
  {
    for (int degree = 1; degree <= 4; ++degree)
      expect_kernels_match_trilinos(three_layer_earth(), degree, FluidPair::stable);
    for (int degree = 1; degree <= 2; ++degree)
      expect_kernels_match_trilinos(three_layer_earth(), degree, FluidPair::equal_order);
  }

  TEST(KernelsParallel, MatchWithoutAFluidOrWithoutASolid)
  {
    expect_kernels_match_trilinos(uniform_ball(), 2, FluidPair::stable);
    expect_kernels_match_trilinos(
      layered_model("fluid", {{4e6, 9000, 9000, 0}, {6e6, 3000, 6000, 0}}), 2, FluidPair::stable);
  }
} // namespace
