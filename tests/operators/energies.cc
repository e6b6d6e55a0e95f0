#include "algebra/distributed.h"
#include "support/planets.h"

#include <globemodes/operators/mode_operators.h>

#include <gtest/gtest.h>

namespace
{
  using namespace globemodes;
  using namespace globemodes::testing;

  constexpr double G = default_gravitational_constant;

  Vector3 expansion(const Vector3 &x, int /*region*/)
  {
    return x;
  }

  /// The field in some regions, and zero in the others.
  VectorField only_in(const std::vector<int> &regions, const VectorField &field)
  {
    return [=](const Vector3 &x, const int region) {
      return std::count(regions.begin(), regions.end(), region) > 0 ? field(x, region) : Vector3{};
    };
  }

  VectorField constant(const Vector3 &value)
  {
    return [value](const Vector3 &, int) { return value; };
  }

  /// The blocks of the weak form on a coarse mesh of a radial model, as forms of given fields.
  class Forms
  {
  public:
    Forms(RadialModel planet, const FluidPair pair, const bool pressure_jumps = true)
      : model(std::move(planet))
      , body(make_body(model, mesh_of(model, 6)))
      , unknowns(body, pair == FluidPair::stable ? 4 : 3, pair, pressure_jumps)
      , matrices({{body, unknowns},
                  radial_gravity(model, G, body.units()),
                  GravityApproximation::cowling,
                  0},
                 standard_terms())
    {
    }

    double stiffness(const VectorField &u) const
    {
      return form(matrices.stiffness, displacement(u), displacement(u));
    }
    double coupling(const VectorField &u, const VectorField &p) const
    {
      return form(matrices.coupling, displacement(u), pressure(p));
    }
    double compliance(const VectorField &p) const
    {
      return -form(matrices.pressure, pressure(p), pressure(p));
    }

    ScaledProfile top_of(const int layer) const
    {
      return profile_at(model, body.units(), layer, model.layers()[layer].outer_radius);
    }

    /// The integral of rho N^2 r^2 over a wholly fluid planet.
    double buoyancy_of_expansion() const
    {
      return radial_integral(model, body.units(),
                             [](const ScaledProfile &p)
                             { return p.density * p.n_squared * p.r * p.r; });
    }

  private:
    static double form(const SparseView &matrix, const Matrix &left, const Matrix &right)
    {
      return column_products(left, SparseOperator<double>(matrix)(right), world())[0];
    }
    Matrix displacement(const VectorField &u) const
    {
      return nodal_values(body, unknowns.displacement(), u);
    }
    Matrix pressure(const VectorField &p) const
    {
      return nodal_values(body, unknowns.pressure(), p, 1);
    }

    RadialModel model;
    Body body;
    Unknowns unknowns;
    SystemMatrices matrices;
  };

  /// The default is twice the error of these curved cells. A wrong sign makes an error of order
  /// one.
  void expect_close(const double found, const double expected, const double tolerance = 5e-4)
  {
    EXPECT_NEAR(found / expected, 1, tolerance) << found << " for " << expected;
  }

  double volume_below(const ScaledProfile &p)
  {
    return 4 * pi / 3 * p.r * p.r * p.r;
  }

  double area_at(const ScaledProfile &p)
  {
    return 4 * pi * p.r * p.r;
  }

  RadialModel two_fluids(const double inner_density, const double outer_density)
  {
    return layered_model("two fluids",
                         {{4e6, inner_density, 12000, 0}, {6e6, outer_density, 11000, 0}});
  }

  /// A fluid ball whose density falls as 1 - fall (r/R)^2.
  RadialModel graded_fluid(const double fall)
  {
    constexpr double radius = 6e6, central_density = 8000;
    const auto profile = [fall](const double r)
    {
      RadialProperties p;
      p.density = central_density * (1 - fall * r * r / (radius * radius));
      p.density_gradient = -2 * central_density * fall * r / (radius * radius);
      p.A = p.C = p.F = 6e11;
      return p;
    };
    return {"graded fluid", {{0, radius, true, {0, radius}, profile}}};
  }

  TEST(InterfaceTermsParallel, PressureWorksOnTheVolumeThatASolidGives)
  {
    const Forms forms(three_layer_earth(), FluidPair::equal_order);
    const VectorField unit_pressure = constant({1, 0, 0});
    expect_close(forms.coupling(only_in({0}, expansion), unit_pressure),
                 3 * volume_below(forms.top_of(0)));
    expect_close(forms.coupling(only_in({2}, expansion), unit_pressure),
                 -3 * volume_below(forms.top_of(1)));
  }

  // Archimedes: in the fixed field, the moved inner core is pulled back by its excess weight.
  TEST(InterfaceTermsParallel, ASolidInAFluidLosesTheWeightThatItDisplaces)
  {
    const Forms forms(three_layer_earth(), FluidPair::equal_order);
    const ScaledProfile core = forms.top_of(0);
    expect_close(forms.stiffness(only_in({0}, constant({0, 0.6, 0.8}))),
                 (core.density - forms.top_of(1).density) * volume_below(core) * core.g / core.r);
  }

  TEST(InterfaceTermsParallel, AnInterfaceOfFluidsResistsBeingRaised)
  {
    // The paper's form; the same with a discontinuous displacement; and a dense fluid on top,
    // which keeps this form though its pressure jumps.
    for (const auto &[inner_density, pair, jumps] :
         {std::tuple(9000., FluidPair::equal_order, true),
          {9000., FluidPair::stable, false},
          {1000., FluidPair::stable, true}})
    {
      const Forms forms(two_fluids(inner_density, 3000), pair, jumps);
      const ScaledProfile below = forms.top_of(0);
      expect_close(forms.stiffness(expansion) - forms.buoyancy_of_expansion(),
                   (below.density - forms.top_of(1).density) * below.g * area_at(below) * below.r *
                     below.r);
    }
  }

  TEST(InterfaceTermsParallel, AJumpOfPressureRaisesAnInterfaceOfFluids)
  {
    const Forms forms(two_fluids(9000, 3000), FluidPair::stable);
    const ScaledProfile below = forms.top_of(0), top = forms.top_of(1);
    const double interface = area_at(below) / ((below.density - top.density) * below.g),
                 inner = volume_below(below) / below.kappa,
                 outer = (volume_below(top) - volume_below(below)) / top.kappa +
                         area_at(top) / (top.density * top.g);
    expect_close(forms.compliance(only_in({0}, constant({1, 0, 0}))), inner + interface);
    expect_close(forms.compliance(constant({1, 0, 0})), inner + outer);
    expect_close(forms.stiffness(expansion), forms.buoyancy_of_expansion());
  }

  TEST(InterfaceTermsParallel, PressureRaisesAFreeSurface)
  {
    const Forms forms(graded_fluid(0.5), FluidPair::stable);
    const ScaledProfile top = forms.top_of(0);
    expect_close(forms.compliance(constant({1, 0, 0})),
                 volume_below(top) / top.kappa + area_at(top) / (top.density * top.g));
  }

  TEST(BuoyancyParallel, RestoresAStableFluidAndOverturnsAUniformOne)
  {
    for (const double fall : {0.8, 0.})
    {
      const Forms forms(graded_fluid(fall), FluidPair::stable);
      EXPECT_EQ(forms.stiffness(expansion) > 0, fall > 0);
      expect_close(forms.stiffness(expansion), forms.buoyancy_of_expansion());
    }
  }

  /// Every kind of interface: a solid core, two fluids of one bulk modulus, a shell and an ocean.
  RadialModel every_interface()
  {
    return layered_model("every interface", {{2e6, 12000, 8000, 3000},
                                             {3e6, 9000, 4000, 0},
                                             {4e6, 4000, 6000, 0},
                                             {5e6, 3000, 6000, 3000},
                                             {6e6, 2000, 3000, 0}});
  }

  // Without any interface term, the energy of a radial field U is the integral of
  // kappa (div u)^2 + 4/3 mu (U' - U/r)^2 - 4 rho g U^2 / r, and Cowling's approximation adds
  // 4 pi G rho^2 U^2. This U has no divergence at the free surface.
  TEST(ModeOperators, GiveTheEnergyOfARadialField)
  {
    const RadialModel model = every_interface();
    const Body body = make_body(model, mesh_of(model, 6));
    for (const GravityApproximation gravity :
         {GravityApproximation::full, GravityApproximation::cowling, GravityApproximation::none})
    {
      const bool weightless = gravity == GravityApproximation::none;
      OperatorSettings settings;
      settings.degree = 4;
      settings.gravity = gravity;
      const ModeOperators operators(
        body, weightless ? no_gravity() : radial_gravity(model, G, body.units()), settings);
      const Matrix u =
        nodal_values(body, operators.unknowns().displacement(),
                     [](const Vector3 &x, int) { return (1 - 0.6 * dot(x, x)) * x; });
      const auto density_of_energy = [&](const ScaledProfile &p)
      {
        const double square = std::pow(p.r - 0.6 * std::pow(p.r, 3), 2),
                     attraction =
                       gravity == GravityApproximation::cowling ? 4 * pi * Units::G * p.density : 0;
        return p.kappa * std::pow(3 - 3 * p.r * p.r, 2) +
               4 * p.mu / 3 * std::pow(1.2 * p.r * p.r, 2) +
               (weightless ? 0 : p.density * (attraction - 4 * p.g / p.r) * square);
      };
      // Twice the error with which the fluid's cubics hold this field.
      expect_close(column_products(u, operators.stiffness(u), world())[0],
                   radial_integral(model, body.units(), density_of_energy), 3e-3);
    }
  }

  /// The largest |omega^2| that the Rayleigh quotient gives a translation or a rotation.
  double rigid_quotient(const ModeOperators &operators)
  {
    Matrix u(operators.unknowns().layout().n_local(), 0);
    for (const Vector3 &axis : {Vector3{1, 0, 0}, Vector3{0, 1, 0}, Vector3{0, 0, 1}})
      for (const VectorField &field :
           {constant(axis), VectorField([&](const Vector3 &x, int) { return cross(axis, x); })})
        u.append_columns(
          nodal_values(operators.body(), operators.unknowns().displacement(), field));
    Matrix stiffness = inner_products(u, operators.stiffness(u), world());
    const std::vector<double> squares =
      hermitian_eigenproblem(stiffness, inner_products(u, operators.mass(u), world()));
    return std::max(-squares.front(), squares.back());
  }

  // Each term is of order one, as Cowling's approximation shows by leaving one out. The tolerance
  // is about twice the error of the mesh.
  TEST(ModeOperators, RigidMotionsHaveNoEnergyWithFullGravity)
  {
    const RadialModel model = every_interface();
    const Body body = make_body(model, mesh_of(model, 6));
    const ReferenceField closed_form = radial_gravity(model, G, body.units());
    OperatorSettings settings;
    settings.degree = 4;
    EXPECT_LT(rigid_quotient({body, closed_form, settings}), 7e-3);
    EXPECT_LT(rigid_quotient({body, computed_gravity(body, 4, 1e-7), settings}), 7e-3);
    settings.degree = 2;
    settings.gravity = GravityApproximation::cowling;
    EXPECT_GT(rigid_quotient({body, closed_form, settings}), 1);
  }

  TEST(ModeOperatorsParallel, AreSymmetricAndTheirPencilHasThemAsItsSchurComplement)
  {
    const RadialModel model = every_interface();
    const Body body = make_body(model, mesh_of(model, 2));
    for (const FluidPair pair : {FluidPair::stable, FluidPair::equal_order})
    {
      OperatorSettings settings;
      settings.pair = pair;
      const ModeOperators operators(body, radial_gravity(model, G, body.units()), settings);
      const Eigenproblem problem = operators.eigenproblem();
      EXPECT_LT(asymmetry(problem.stiffness(), problem.layout), 1e-12);
      EXPECT_LT(asymmetry(problem.mass, problem.layout), 1e-14);

      const Matrix u = random_block(problem.layout, 3, 1);
      EXPECT_LT(relative_error(problem.make_mass_inverse()(problem.mass(u)), u), 1e-11);

      // A + 10 M is positive definite, so each pressure has the pencil's only negative eigenvalue.
      SparsePencil pencil = problem.make_pencil();
      for (std::size_t k = 0; k < pencil.mass.values.size(); ++k)
        pencil.stiffness.add(pencil.mass.rows[k], pencil.mass.columns[k],
                             10 * pencil.mass.values[k]);
      DirectSolver solver(pencil.layout, pencil.stiffness, false, pencil.groups);
      solver.factorise();
      EXPECT_EQ(solver.n_negative(), operators.unknowns().pressure().layout().n_global());

      Matrix forces = problem.stiffness()(u), padded(pencil.layout.n_local(), u.columns());
      forces.add(10, problem.mass(u));
      padded.set_block(0, 0, forces);
      EXPECT_LT(relative_error(solver.solve(padded).block(0, 0, u.rows(), u.columns()), u), 1e-10);
    }
  }

  TEST(ModeOperatorsParallel, DoNotDependOnTheRanks)
  {
    // The second planet's small core leaves some ranks without any fluid.
    for (const RadialModel &model :
         {every_interface(), uniform_ball(),
          layered_model("small core", {{1e6, 9000, 8000, 0}, {6e6, 4000, 9000, 5000}})})
      for (const PerturbationRule rule : {PerturbationRule::high_order, PerturbationRule::n_body})
      {
        const auto energy_on = [&](MPI_Comm comm)
        {
          const Body body = make_body(model, mesh_of(model, 2), comm);
          OperatorSettings settings;
          settings.rule = rule;
          const ModeOperators operators(body, computed_gravity(body, 2, 1e-7), settings);
          const Matrix u =
            nodal_values(body, operators.unknowns().displacement(),
                         [](const Vector3 &x, const int region) {
                           return Vector3{std::sin(3 * x.y), x.z * x.x + region, std::exp(x.z)};
                         });
          return column_products(u, operators.stiffness(u), comm)[0];
        };
        // The projection of g stops at 1e-11.
        MPI_Comm all = world();
        EXPECT_NEAR(energy_on(all) / energy_on(MPI_COMM_SELF), 1, 1e-10) << model.name();
      }
  }

  TEST(ModeOperatorsParallel, TheEssentialSpectrumIsTheRangeOfTheBuoyancyFrequency)
  {
    const RadialModel model = three_layer_earth();
    const Body body = make_body(model, mesh_of(model, 6));
    OperatorSettings settings;
    settings.gravity = GravityApproximation::cowling;
    const ModeOperators operators(body, radial_gravity(model, G, body.units()), settings);
    const Interval range = operators.eigenproblem().essential_spectrum.value();
    // A uniform fluid is most unstable at its top, which the outermost points come close to.
    EXPECT_NEAR(range.lower / profile_at(model, body.units(), 1, 3480e3).n_squared, 0.95, 0.05);
    EXPECT_EQ(range.upper, 0);
  }
} // namespace
