// The tide turns a solid far more than it strains it, against a stiffness that is far less than the
// mesh's error in the terms that should cancel. So the turns r are unknowns of their own, beside
// the motion of the solids that are held.
//
// A turn strains nothing, and carries the stress along. With the work chi = g . r of gravity, which
// vanishes in a sphere, all that it leaves of a solid's own terms of A is
//
//   - integral of rho v . grad chi + integral over its faces of rho_fluid chi v . n.
//
// The pressure and the potential see only how it moves the faces and the mass, as for any motion.

#include <globemodes/fem/projection.h>
#include <globemodes/response/forced_body.h>

namespace globemodes
{
  namespace
  {
    constexpr int turn_about_z = 5, passes_with_fluid = 3;

    /// The above for each solid.
    Matrix forces_of_turns(const ModeOperators &operators, const std::vector<BodyPart> &solids)
    {
      const Body &body = operators.body();
      const LocalMesh &mesh = body.mesh();
      const int degree = operators.settings().degree, n = solids.size();
      VectorLoads loads(operators.unknowns().displacement(), n);
      for (int k = 0; k < n; ++k)
        for (int cell = 0; cell < mesh.n_owned; ++cell)
        {
          if (!solids[k].has_cell[cell])
            continue;
          // It is interpolated, so that its gradient is truly one.
          const CellPoints nodes = body.cell_nodes(cell, degree);
          const std::vector<GravityPoint> field = operators.gravity()(nodes);
          Matrix chi(nodes.size(), n);
          for (int a = 0; a < nodes.size(); ++a)
            chi(a, k) = dot(field[a].g, solids[k].motion(turn_about_z, nodes.position[a]));

          const CellPoints inside = body.cell_quadrature(cell, degree);
          std::array<Matrix, 3> forces = inside.gradients(degree);
          for (Matrix &component : forces)
          {
            component = component * chi;
            for (int q = 0; q < inside.size(); ++q)
              component(q, k) *= -inside.material[q].density;
          }
          loads.add(inside, forces);

          for (int face = 0; face < 4; ++face)
            if (const int other = mesh.neighbours[cell][face]; other >= 0 && body.is_fluid(other))
            {
              const CellPoints here = body.face_quadrature(cell, face, degree),
                               there = body.face_quadrature(
                                 other, mesh.face_in_neighbour(cell, face), degree);
              forces.fill(here.values(degree) * chi);
              for (int d = 0; d < 3; ++d)
                for (int q = 0; q < here.size(); ++q)
                  forces[d](q, k) *= there.material[q].density * here.normal[q][d];
              loads.add(here, forces);
            }
        }
      return loads.finish();
    }

    /// The mean radius of a solid's top: the volume under it is that of all that reaches no
    /// further.
    double top_of(const BodyPart &solid, const std::vector<BodyPart> &parts)
    {
      double volume = 0;
      for (const BodyPart &part : parts)
        volume += part.reach <= solid.reach ? part.volume : 0;
      return std::cbrt(3 * volume / (4 * pi));
    }
  } // namespace

  ComplexMatrix ForcedBody::times_t(const ComplexMatrix &x) const
  {
    const Matrix parts = split_parts(x);
    return join_parts(operators->stiffness(parts) -
                      std::max(omega * omega, nearly_static) * operators->mass(parts)) +
           rest_of(x);
  }

  double ForcedBody::left_out_of_fluid() const
  {
    return (treatment.is_neutral ? std::min(operators->buoyancy_range().width(), omega * omega)
                                 : 0) +
           (treatment.lacks_coriolis ? 2 * omega * std::abs(operators->settings().rotation_rate)
                                     : 0);
  }

  ForcedBody::Turns ForcedBody::turns_of_solids(const IterationLimits &limits) const
  {
    MPI_Comm comm = body.comm();
    Matrix turns;
    for (const BodyPart &solid : solids)
      turns.append_columns(rigid_motions(body, operators->unknowns().displacement(), solid)
                             .select_columns({turn_about_z}));
    const Matrix real =
      operators->stiffness(turns) - SparseOperator<double>(operators->matrices().stiffness)(turns) +
      forces_of_turns(*operators, solids) - omega * omega * operators->mass(turns);
    const ComplexMatrix forces =
      to_complex(real) + Complex(0, 2 * omega) * to_complex(operators->coriolis(turns));

    // A stiff fluid first resists a turn with all its modulus, and then flows aside. So the solve
    // is repeated on its residual, and the sums leave what remains of that at second order.
    ComplexMatrix yielding(turns.rows(), turns.columns());
    for (int pass = 0; pass < (body.has_fluid() ? passes_with_fluid : 1); ++pass)
      yielding.add(-1, solve(forces + times_t(yielding), limits));
    return {to_complex(turns), forces, yielding,
            hermitian_part(inner_products(to_complex(turns), forces, comm)) +
              inner_products(forces, yielding, comm) +
              inner_products(yielding, forces + times_t(yielding), comm)};
  }

  std::vector<FreeLibration> ForcedBody::free_librations(const IterationLimits &limits) const
  {
    return free_librations(turns_of_solids(limits));
  }

  std::vector<FreeLibration> ForcedBody::free_librations(const Turns &turns) const
  {
    const ComplexMatrix whole = turns.rigid + turns.yielding;
    const Matrix inertia = real_part(
      inner_products(whole, join_parts(operators->mass(split_parts(whole))), body.comm()));
    Matrix springs = hermitian_part(real_part(turns.stiffness)) + omega * omega * inertia;
    const std::vector<double> squares = hermitian_eigenproblem(springs, inertia);
    const ComplexMatrix weights = to_complex(springs), motions = whole * weights,
                        losses = adjoint_product(weights, turns.stiffness * weights);
    const std::vector<Complex> flows = flows_of(turns.yielding * weights);
    std::vector<FreeLibration> all;
    for (int k = squares.size() - 1; k >= 0; --k)
    {
      const double rate = squares[k] > 0 ? std::sqrt(squares[k]) : NAN;
      all.push_back({rate, further.empty() ? 0 : std::max(losses(k, k).imag() / squares[k], 0.),
                     left_out_of_fluid() * flows[k].real() / (2 * rate),
                     motions.select_columns({k})});
    }
    return all;
  }

  Libration ForcedBody::librate(const Matrix &loads,
                                const ComplexMatrix &u,
                                const IterationLimits &limits) const
  {
    MPI_Comm comm = body.comm();
    const Units &units = body.units();
    const int n = solids.size();
    const Turns turns = turns_of_solids(limits);
    const ComplexMatrix &yielding = turns.yielding, whole = turns.rigid + yielding,
                        torques = inner_products(turns.rigid, to_complex(loads), comm) -
                                  inner_products(turns.forces, u, comm) +
                                  inner_products(yielding, to_complex(loads) - times_t(u), comm),
                        compliance = inverse(turns.stiffness), angles = compliance * torques,
                        strained = u + yielding * angles;

    Libration libration;
    const double radians = 1 / (units.acceleration() * units.length);
    libration.turns = Complex(radians) * angles;
    libration.heat = heat_of(strained);
    libration.k =
      Complex(4 * pi * Units::G / 5) * inner_products(to_complex(loads), u + whole * angles, comm);
    libration.motion = motion_of(strained);

    // What is left out of a fluid's forces works between its flow and that of a unit torque.
    const double left_out = left_out_of_fluid();
    const std::vector<Complex> of_tide = flows_of(strained),
                               of_torque = flows_of(yielding * compliance);
    libration.errors = Matrix(n, u.columns());
    for (int j = 0; j < u.columns(); ++j)
      for (int i = 0; i < n; ++i)
        libration.errors(i, j) =
          radians * left_out * std::sqrt(std::abs(of_tide[j] * of_torque[i]));

    for (const FreeLibration &free : free_librations(turns))
      libration.free_rates.push_back(free.omega / units.time);

    std::vector<BodyPart> parts = connected_parts(body, true);
    parts.insert(parts.end(), solids.begin(), solids.end());
    for (const BodyPart &solid : solids)
      libration.radii.push_back(top_of(solid, parts) * units.length);
    return libration;
  }
} // namespace globemodes
