// The operator of the modes, with a right-hand side:
//
//   T(omega) u = [ A - omega^2 M + 2 i omega R + sum of c_k(omega) B_k ] u = b.
//
// MUMPS factorises its real and symmetric part, which preconditions GMRES for the whole.

#include <globemodes/algebra/gmres.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/fem/projection.h>
#include <globemodes/modes/multipoles.h>
#include <globemodes/operators/shifted_inverse.h>
#include <globemodes/response/forced_body.h>

#include <climits>

namespace globemodes
{
  namespace
  {
    /// omega^2 must be so many times the top of a fluid's essential spectrum.
    constexpr double clearance = 1.1;

    /// No mesh follows the boundary layers of an unstable fluid with a larger |N|/omega.
    constexpr double strongest_instability = 20;

    /// The loss may be a thousandth of the answer, so the residual must fall to that part of the
    /// tolerance, as far as rounding lets it.
    constexpr double residual_per_tolerance = 1e-3, least_residual = 1e-13;

    /// Those of GMRES, each of which is one solve with the factors.
    constexpr int steps_per_sweep = 4;

    bool has_fluid_surface(const Body &body)
    {
      bool any = false;
      for (int cell = 0; cell < body.mesh().n_owned; ++cell)
        for (const int neighbour : body.mesh().neighbours[cell])
          any = any || (neighbour < 0 && body.is_fluid(cell));
      return mpi::max(any ? 1 : 0, body.comm()) > 0;
    }

    double residual_for(const IterationLimits &limits)
    {
      return std::max(residual_per_tolerance * limits.tolerance,
                      std::min(limits.tolerance, least_residual));
    }

    /// The three shifts of a whole planet, and the three turns of each solid or else of the whole.
    Matrix held_motions(const ModeOperators &operators, const std::vector<BodyPart> &solids)
    {
      const Body &body = operators.body();
      const NodeMap &nodes = operators.unknowns().displacement();
      Matrix motions = rigid_motions(body, nodes, whole_body(body));
      if (!solids.empty())
        motions.keep_columns({0, 1, 2});
      for (const BodyPart &solid : solids)
        motions.append_columns(rigid_motions(body, nodes, solid).select_columns({3, 4, 5}));
      return motions;
    }
  } // namespace

  FluidTreatment::FluidTreatment(const Interval &n_squared,
                                 const double rotation_rate,
                                 const double omega)
    : is_neutral(omega * omega < clearance * n_squared.upper || omega == 0 ||
                 -n_squared.lower > std::pow(strongest_instability * omega, 2))
    , lacks_coriolis(rotation_rate != 0 &&
                     omega * omega < clearance * (4 * rotation_rate * rotation_rate +
                                                  (is_neutral ? 0 : n_squared.upper)))
  {
  }

  ForcedBody::ForcedBody(const Body &body,
                         const ReferenceField &gravity,
                         OperatorSettings settings,
                         const Forcing &forcing)
    : body(body)
    , forcing(forcing)
    , omega(forcing.omega * body.units().time)
    , treatment(buoyancy_range(body, gravity, settings.degree), settings.rotation_rate, omega)
  {
    Terms terms = standard_terms(treatment.is_neutral);
    for (Term &term : terms)
      if (term.op == Operator::coriolis && treatment.lacks_coriolis)
        term.where = {Where::solid};
      // An ocean without cells is left out, with its inertia.
      else if (term.op == Operator::mass && term.where == terms::ocean_inertia.where)
        term.where = {};
    terms.insert(terms.end(), settings.terms.begin() + standard_terms().size(),
                 settings.terms.end());

    const ForcedPhysics physics(body, settings.anelasticity, terms, omega);
    terms.insert(terms.end(), physics.of_core.begin(), physics.of_core.end());
    settings.terms = std::move(terms);
    operators = std::make_shared<ModeOperators>(body, gravity, settings);
    for (const Term &term : physics.rest)
    {
      const Complex factor = term.factor_at(omega);
      if (!std::isfinite(std::abs(factor)))
        throw InputError(
          "Forcing/Period: a term of Model/Terms has no finite factor at this period.");
      further.push_back(
        {operators->operator_of(term), factor,
         term.op == Operator::coriolis ? Complex(0, -factor.real()) : factor.imag()});
    }

    solids = connected_parts(body, false);
    solve_real.emplace(shifted_inverse(*operators, std::max(omega * omega, nearly_static)),
                       operators->mass(held_motions(*operators, solids)), body.comm());
  }

  ComplexMatrix ForcedBody::rest_of(const ComplexMatrix &u) const
  {
    ComplexMatrix forces(u.rows(), u.columns());
    for (const FixedTerm &term : further)
      forces.add(term.factor, apply_to(term.matrix, u));
    if (operators->settings().rotation_rate != 0)
      forces.add({0, 2 * omega}, join_parts(operators->coriolis(split_parts(u))));
    return forces;
  }

  ComplexMatrix ForcedBody::solve(const ComplexMatrix &loads, const IterationLimits &limits) const
  {
    const auto held = [&](const ComplexMatrix &forces)
    {
      logging::step();
      return join_parts(solve_real.value()(split_parts(forces)));
    };
    const auto rest = [&](const ComplexMatrix &u) { return held(rest_of(u)); };
    std::optional<ComplexMatrix> solution = gmres(
      rest, held(loads), residual_for(limits),
      steps_per_sweep * std::min(limits.maximum_sweeps, INT_MAX / steps_per_sweep), body.comm());
    if (!solution)
      throw InputError(format(
        "Forcing/Period: the answer at %.7g hours does not converge to Solver/Tolerance = %g "
        "in Solver/Maximum sweeps = %d. Allow more sweeps; or that period is too near a "
        "resonance, or twice the spin.",
        2 * pi / forcing.omega / 3600, limits.tolerance, limits.maximum_sweeps));
    return std::move(*solution);
  }

  ComplexMatrix ForcedBody::heat_of(const ComplexMatrix &u) const
  {
    const Units &units = body.units();
    ComplexMatrix heat(u.columns(), u.columns());
    for (const FixedTerm &term : further)
      if (term.loss != 0.)
        heat.add(term.loss, inner_products(u, apply_to(term.matrix, u), body.comm()));
    heat.scale(omega / 2 * units.mass() / (units.time * units.acceleration() * units.length));
    return heat;
  }

  std::vector<Complex> ForcedBody::flows_of(const ComplexMatrix &u) const
  {
    std::vector<double> in_fluid;
    for (const NodeMap::Place &place : operators->unknowns().displacement().places())
      in_fluid.insert(in_fluid.end(), 3, body.is_fluid(place.cell) ? 1 : 0);
    return column_products(u, join_parts(operators->mass(split_parts(u))), body.comm(), in_fluid);
  }

  Motion ForcedBody::motion_of(const ComplexMatrix &u) const
  {
    const auto nodes = std::make_shared<const NodeMap>(operators->unknowns().displacement());
    const auto gathered = std::make_shared<const CellwiseValues>(
      *nodes, operators->body().mesh().n_owned, split_parts(u), 3);
    return [nodes, gathered](const Body &on, const CellPoints &points, const OrderWeights &weights)
    {
      const int n = weights.size(), degree = nodes->space(points.cell).degree;
      const Matrix all = gathered->by_node(points.cell);
      Matrix mixing(6 * n, 6);
      for (int k = 0; k < 3 * n; ++k)
      {
        const Complex weight = weights[k / 3] / on.units().acceleration();
        mixing(k, k % 3) = mixing(3 * n + k, 3 + k % 3) = weight.real();
        mixing(3 * n + k, k % 3) = -(mixing(k, 3 + k % 3) = weight.imag());
      }
      const Matrix nodal = product(all, mixing), values = product(points.values(degree), nodal);
      const std::array<Matrix, 3> slopes = points.gradients(degree);

      std::vector<std::array<PointField, 2>> fields(points.size());
      for (int d = 0; d < 3; ++d)
      {
        const Matrix slope = product(slopes[d], nodal);
        for (int q = 0; q < points.size(); ++q)
          for (int k = 0; k < 6; ++k)
          {
            fields[q][k / 3].u[k % 3] = values(q, k);
            fields[q][k / 3].gradient[k % 3][d] = slope(q, k) / on.units().length;
          }
      }
      return fields;
    };
  }

  struct ForcedBody::SurfaceLoads
  {
    /// Per solid angle: Y e_r, grad_1 Y, and Y g; and Y on the nodes of the potential.
    Matrix lift, shift, weight, mass;

    /// A fluid's displacement holds only in the mean over its mass, of which the top of a gas has
    /// none. So the normal parts of `lift` and `shift` act there on the pressure, by u . n = p/(rho
    /// g).
    Matrix fluid_lift, fluid_shift;
  };

  ForcedBody::SurfaceLoads ForcedBody::surface_loads(const int highest_degree) const
  {
    const int n = (highest_degree + 1) * (highest_degree + 1);
    const NodeMap &nodes = operators->unknowns().displacement();
    const NewtonPotential &newton = operators->perturbation()->newton();
    NodalLoads vectors(nodes, 9 * n), scalars(newton.nodes(), n);
    std::optional<NodalLoads> pressures;
    if (body.has_fluid())
      pressures.emplace(operators->unknowns().pressure(), 2 * n);
    SphericalHarmonics harmonics(highest_degree);
    for (int cell = 0; cell < body.mesh().n_owned; ++cell)
      for (int face = 0; face < 4; ++face)
      {
        if (body.mesh().neighbours[cell][face] >= 0)
          continue;
        const CellPoints points =
          body.face_quadrature(cell, face, newton.degree() + highest_degree / 2);
        const std::vector<GravityPoint> field = operators->gravity()(points);
        Matrix of_vectors(points.size(), 9 * n), of_scalars(points.size(), n),
          of_pressures(points.size(), 2 * n);
        for (int q = 0; q < points.size(); ++q)
        {
          const Vector3 &x = points.position[q];
          const double angle = points.weight[q] * dot(points.normal[q], x) / std::pow(norm(x), 3);
          harmonics.evaluate(x);
          for (int l = 0, k = 0; l <= highest_degree; ++l)
            for (int m = -l; m <= l; ++m, ++k)
            {
              const double y = of_scalars(q, k) = angle * harmonics.value(l, m);
              std::array<Vector3, 3> forces = {y * harmonics.direction(),
                                               angle * harmonics.gradient(l, m), y * field[q].g};
              for (int i = 0; i < 2 && body.is_fluid(cell); ++i)
              {
                const double normal = dot(forces[i], points.normal[q]);
                forces[i] = forces[i] - normal * points.normal[q];
                of_pressures(q, i * n + k) =
                  normal / norm(field[q].g) /
                  (body.scales_pressure() ? 1 : points.material[q].density);
              }
              for (int i = 0; i < 9; ++i)
                of_vectors(q, i * n + k) = forces[i / 3][i % 3];
            }
        }
        vectors.add(cell, adjoint_product(points.values(nodes.space(cell).degree), of_vectors));
        scalars.add(cell, adjoint_product(points.values(newton.degree()), of_scalars));
        if (pressures && body.is_fluid(cell))
          pressures->add(
            cell, adjoint_product(points.values(operators->settings().degree), of_pressures));
      }

    const Matrix all = vectors.finish();
    std::array<Matrix, 3> loads;
    loads.fill(Matrix(3 * all.rows(), n));
    for (int column = 0; column < 9 * n; ++column)
      for (int node = 0; node < all.rows(); ++node)
        loads[column / (3 * n)](3 * node + column / n % 3, column % n) = all(node, column);
    const Matrix of_fluid = pressures ? pressures->finish() : Matrix(0, 2 * n);
    return {std::move(loads[0]),
            std::move(loads[1]),
            std::move(loads[2]),
            scalars.finish(),
            of_fluid.block(0, 0, of_fluid.rows(), n),
            of_fluid.block(0, n, of_fluid.rows(), n)};
  }

  Response ForcedBody::respond(const int n, const int reach, const IterationLimits &limits) const
  {
    const logging::Phase phase("solve");
    MPI_Comm comm = body.comm();
    const Matrix pulls = harmonic_pulls(*operators, n + reach);
    const SurfaceLoads surface = surface_loads(n + reach);
    const auto of_degree = [&](const Matrix &all)
    { return all.block(0, n * n, all.rows(), 2 * n + 1); };

    const double g = 4. / 3, flux = (2 * n + 1) / (4 * pi * Units::G);
    Matrix loads = of_degree(pulls);
    if (forcing.is_load)
    {
      const HighOrderPerturbation &field = *operators->perturbation();
      loads = field.pull(field.newton()(of_degree(surface.mass)));
      loads.scale(2 * n + 1);
      loads.add(flux, of_degree(surface.weight));
    }

    const ComplexMatrix u = solve(to_complex(loads), limits);

    Response response;
    response.forcing = forcing;
    response.degree = n;
    ComplexMatrix lifts = inner_products(to_complex(surface.lift), u, comm),
                  shifts = inner_products(to_complex(surface.shift), u, comm);
    if (body.has_fluid())
    {
      const ComplexMatrix p = join_parts(operators->pressure_unknowns(split_parts(u)));
      lifts.add(1, inner_products(to_complex(surface.fluid_lift), p, comm));
      shifts.add(1, inner_products(to_complex(surface.fluid_shift), p, comm));
    }
    const ComplexMatrix moments = inner_products(to_complex(pulls), u, comm);
    for (int order = -n; order <= n; ++order)
      for (int l = 0, k = 0; l <= n + reach; ++l)
        for (int m = -l; m <= l; ++m, ++k)
          response.rows.push_back(
            {order,
             l,
             m,
             {g * lifts(k, n + order), l > 0 ? g * shifts(k, n + order) / (l * (l + 1.)) : 0,
              4 * pi * Units::G / (2 * l + 1) * moments(k, n + order)},
             residual_for(limits) * g * std::abs(lifts(n * (n + 1) + order, n + order))});

    response.heat = heat_of(u);
    if (operators->settings().locked && n == 2 && omega > 0 && !forcing.is_load && !solids.empty())
      response.libration = librate(loads, u, limits);

    // A fluid's flow adds its inertia to k. Coriolis's force turns a part 2 Omega/omega of it.
    const std::vector<Complex> kinetic = column_products(
                                 u, join_parts(operators->mass(split_parts(u))), comm),
                               of_fluid = flows_of(u),
                               works = column_products(to_complex(loads), u, comm);
    const double buoyancy = treatment.is_neutral ? omega * omega : 0,
                 coriolis = treatment.lacks_coriolis
                              ? 2 * omega * std::abs(operators->settings().rotation_rate)
                              : 0,
                 added_inertia = std::max(nearly_static - omega * omega, 0.);
    for (int j = 0; j <= 2 * n; ++j)
    {
      response.amplification =
        std::max(response.amplification,
                 omega * omega * kinetic[j].real() / std::max(std::abs(works[j]), 1e-3 * flux));
      const double flow = of_fluid[j].real() / flux;
      response.doubt = std::max(response.doubt, (buoyancy + coriolis) * flow);
      response.spin_doubt = std::max(response.spin_doubt, coriolis * flow);
      response.inertia_doubt =
        std::max(response.inertia_doubt, added_inertia * kinetic[j].real() / flux);
    }
    // A fluid's surface moves sideways with the flow itself.
    if (coriolis > 0 && has_fluid_surface(body))
      for (const LoveRow &row : response.rows)
        response.spin_doubt = std::max(
          response.spin_doubt, std::min(coriolis / (omega * omega), 1.) * std::abs(row.love.l) / 2);
    response.motion = motion_of(u);
    return response;
  }
} // namespace globemodes
