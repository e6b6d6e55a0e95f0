// Of all the stresses that bear a load f, that with the least mean square of shear is the stress of
// an incompressible fluid of uniform viscosity that creeps under it (Al-Attar and Woodhouse, 2010):
//
//   T = 2 e(v) - q I,   div T + f = 0,   div v = 0.
//
// Here f is what the ConfiningPressure leaves of the solids' weight, so T has no traction on their
// boundaries. The elements are Taylor and Hood's.

#include "confining_pressure.h"

#include <globemodes/algebra/constrained_inverse.h>
#include <globemodes/algebra/stack.h>
#include <globemodes/base/log.h>
#include <globemodes/fem/projection.h>
#include <globemodes/model/voigt.h>

namespace globemodes
{
  namespace
  {
    /// A drag and a compressibility that make the matrix regular, and change nothing else.
    constexpr double drag = 1e-6, softness = 1e-9;

    /// Linear elements for both fields need this times h^2 |grad q|^2 to be stable.
    constexpr double smoothing = 0.02;

    /// The smooth part of a field is its best polynomial of this degree in a whole solid.
    constexpr int smooth_degree = 4;

    constexpr int velocity_field = 0, pressure_field = 1;

    /// The modes feel only means of the stress, whose error is of twice the order of its elements.
    int degree_of_flow(const int degree_of_modes)
    {
      return std::max(degree_of_modes - 1, std::min(degree_of_modes, 2));
    }

    NodeMap solid_nodes(const Body &body, const int degree)
    {
      return {body.mesh(), [&](const int cell)
              { return NodeMap::CellSpace{body.is_fluid(cell) ? -1 : degree}; }};
    }

    /// The creeping flow of a body's solids.
    class CreepingFlow
    {
    public:
      /// It assembles and analyses the matrix.
      CreepingFlow(const Body &body, const int degree)
        : body(body)
        , degree(degree)
        , pressure_degree(std::max(degree - 1, 1))
        , velocities(solid_nodes(body, degree))
        , pressures(solid_nodes(body, pressure_degree))
        , n_velocities(3 * velocities.layout().n_local())
        , stack({Layout(n_velocities, body.comm()), pressures.layout()})
      {
        Triplets matrix;
        for (int cell = 0; cell < body.mesh().n_owned; ++cell)
          if (!body.is_fluid(cell))
            add_cell(cell, matrix);
        std::vector<std::uint64_t> groups;
        for (const std::uint64_t key : velocities.entity_keys())
          groups.insert(groups.end(), 3, key);
        groups.insert(groups.end(), pressures.entity_keys().begin(), pressures.entity_keys().end());
        factors = std::make_shared<DirectSolver>(stack.layout, std::move(matrix), false, groups);
      }

      double expected_bytes() const { return factors->expected_bytes(); }

      /**
       * Finds the flow, and the pressures of the enclosed fluids that make its shear least. It
       * returns the accelerations of the solids' rigid motions, which take up any net load.
       */
      Matrix solve(ConfiningPressure &confining,
                   const ReferenceField &gravity,
                   const std::vector<BodyPart> &solids);

      /// As adjoint_of_prestress(), but for a change of the first case's load in the solids.
      std::vector<VectorFields> adjoint(const ConfiningPressure &confining,
                                        int node_degree,
                                        int n,
                                        const std::function<StressFactors(int)> &factors_in);

      /// T at points of a solid cell.
      std::vector<Matrix3> stress(const CellPoints &points) const;

    private:
      void add_cell(int cell, Triplets &matrix) const;

      /// The loads of each case, and then the momenta of each solid's rigid motions.
      Matrix right_hand_sides(const ConfiningPressure &confining,
                              const ReferenceField &gravity,
                              const std::vector<BodyPart> &solids) const;

      /// Factorises, given those columns. The result solves with no solid drifting.
      ConstrainedInverse held_by(const Matrix &all, const int n_cases)
      {
        factors->factorise();
        return {[solver = std::move(factors)](const Matrix &b) { return solver->solve(b); },
                all.block(0, n_cases, all.rows(), all.columns() - n_cases), body.comm()};
      }

      const Body &body;
      const int degree, pressure_degree;
      const NodeMap velocities, pressures;
      const int n_velocities;
      const Stack stack;
      std::shared_ptr<DirectSolver> factors;
      std::optional<CellwiseValues> velocity, pressure;
    };

    // 2 e(v) : e(v) - 2 q div v, with the cell's rows by component and then by node.
    void CreepingFlow::add_cell(const int cell, Triplets &matrix) const
    {
      const CellPoints points = body.cell_geometry(cell, degree);
      const std::array<Matrix, 3> slopes = points.gradients(degree);
      const Matrix &shapes = points.values(degree), &of_pressure = points.values(pressure_degree);
      const int n = shapes.columns(), size = 3 * n + of_pressure.columns();

      Matrix local(size, size),
        laplace = drag * integrate(shapes, points.weight, shapes),
        compliance = -softness * integrate(of_pressure, points.weight, of_pressure);
      double volume = 0;
      for (const double weight : points.weight)
        volume += weight;
      for (const Matrix &slope : slopes)
      {
        const Matrix part = integrate(slope, points.weight, slope);
        laplace.add(1, part);
        if (pressure_degree == degree)
          compliance.add(-smoothing * std::pow(8.5 * volume, 2. / 3), part);
      }
      local.set_block(3 * n, 3 * n, compliance);
      for (int i = 0; i < 3; ++i)
      {
        for (int j = 0; j <= i; ++j)
        {
          const Matrix part = integrate(slopes[j], points.weight, slopes[i]);
          local.set_block(i * n, j * n, i == j ? part + laplace : part);
        }
        local.set_block(3 * n, i * n, -1. * integrate(of_pressure, points.weight, slopes[i]));
      }

      std::vector<int> rows;
      for (int d = 0; d < 3; ++d)
        for (const int node : velocities.nodes(cell))
          rows.push_back(stack.row(velocity_field, 3 * node + d));
      for (const int node : pressures.nodes(cell))
        rows.push_back(stack.row(pressure_field, node));
      for (int b = 0; b < size; ++b)
        for (int a = b; a < size; ++a)
          matrix.add(std::max(rows[a], rows[b]), std::min(rows[a], rows[b]), local(a, b));
    }

    Matrix CreepingFlow::right_hand_sides(const ConfiningPressure &confining,
                                          const ReferenceField &gravity,
                                          const std::vector<BodyPart> &solids) const
    {
      const int n_cases = confining.n_cases(), n = n_cases + 6 * static_cast<int>(solids.size());
      VectorLoads sums(velocities, n);
      for (std::size_t s = 0; s < solids.size(); ++s)
        for (int cell = 0; cell < body.mesh().n_owned; ++cell)
        {
          if (!solids[s].has_cell[cell])
            continue;
          const CellPoints points = body.cell_quadrature(cell, degree);
          const std::array<Matrix, 3> loads = confining.loads(points, gravity(points));
          std::array<Matrix, 3> forces;
          for (int d = 0; d < 3; ++d)
          {
            forces[d] = Matrix(points.size(), n);
            forces[d].set_block(0, 0, loads[d]);
            for (int k = 0; k < 6; ++k)
              for (int q = 0; q < points.size(); ++q)
                forces[d](q, n_cases + 6 * s + k) =
                  points.material[q].density * solids[s].motion(k, points.position[q])[d];
          }
          sums.add(points, forces);
        }
      Matrix all(stack.layout.n_local(), n);
      all.set_block(0, 0, sums.finish());
      return all;
    }

    Matrix CreepingFlow::solve(ConfiningPressure &confining,
                               const ReferenceField &gravity,
                               const std::vector<BodyPart> &solids)
    {
      const Matrix all = right_hand_sides(confining, gravity, solids);
      const int n = confining.n_cases();
      const Matrix loads = all.block(0, 0, all.rows(), n);
      const ConstrainedInverse held = held_by(all, n);

      // The work of the loads is the integral of the squared shear.
      const Matrix flows = held(loads), work = inner_products(loads, flows, body.comm());
      Matrix weights(n, 1);
      weights(0, 0) = 1;
      if (n > 1)
        weights.set_block(
          1, 0,
          -1. * globemodes::solve(work.block(1, 1, n - 1, n - 1), work.block(1, 0, n - 1, 1)));
      confining.combine(weights);

      const Matrix flow = flows * weights;
      const int n_cells = body.mesh().n_owned;
      velocity.emplace(velocities, n_cells, flow.block(0, 0, n_velocities, 1), 3);
      pressure.emplace(pressures, n_cells,
                       flow.block(n_velocities, 0, flow.rows() - n_velocities, 1), 1);
      return held.multipliers(loads * weights);
    }

    std::vector<VectorFields> CreepingFlow::adjoint(
      const ConfiningPressure &confining,
      const int node_degree,
      const int n,
      const std::function<StressFactors(int)> &factors_in)
    {
      const int n_cells = body.mesh().n_owned, n_fluids = confining.n_cases() - 1;
      const Matrix none(LagrangeSimplex::tetrahedron(node_degree).size(), n);
      std::vector<VectorFields> fields(n_cells, {none, none, none});

      // The functions' factors of the flow's unknowns, and their values for the loads of each
      // fluid.
      NodalLoads of_velocity(velocities, 3 * n), of_pressure(pressures, n);
      Matrix of_fluids(n_fluids, n);
      for (int cell = 0; cell < n_cells; ++cell)
      {
        if (body.is_fluid(cell))
          continue;
        const StressFactors given = factors_in(cell);
        fields[cell] = given.of_load;
        const CellPoints points = body.cell_quadrature(cell, node_degree - 1);
        const Matrix &shapes = points.values(node_degree);
        const std::array<Matrix, 3> slopes = points.gradients(degree),
                                    loads = confining.loads(points, no_gravity()(points));
        Matrix forces(slopes[0].columns(), 3 * n);
        for (int i = 0; i < 3; ++i)
        {
          Matrix sum(slopes[0].columns(), n);
          for (int j = 0; j < 3; ++j)
            add_product(sum, 2, integrate(slopes[j], points.weight, shapes), given.of_rest[i][j]);
          forces.set_block(0, i * n, sum);
          of_pressure.add(cell, -1. *
                                  integrate(points.values(pressure_degree), points.weight, shapes) *
                                  given.of_rest[i][i]);
          if (n_fluids > 0)
            add_product(
              of_fluids, 1,
              integrate(loads[i].block(0, 1, points.size(), n_fluids), points.weight, shapes),
              given.of_load[i]);
        }
        of_velocity.add(cell, forces);
      }
      mpi::sum(of_fluids.data(), of_fluids.size(), body.comm());
      Matrix sources(stack.layout.n_local(), n);
      const Matrix by_component = of_velocity.finish();
      for (int j = 0; j < n; ++j)
        for (int row = 0; row < n_velocities; ++row)
          sources(row, j) = by_component(row / 3, row % 3 * n + j);
      sources.set_block(n_velocities, 0, of_pressure.finish());

      const Matrix all = right_hand_sides(confining, no_gravity(), connected_parts(body, false));
      const ConstrainedInverse held = held_by(all, 1 + n_fluids);
      Matrix flows = held(sources);
      if (n_fluids > 0)
      {
        const Matrix loads = all.block(0, 1, all.rows(), n_fluids), swelling = held(loads);
        add_product(flows, -1, swelling,
                    globemodes::solve(inner_products(loads, swelling, body.comm()),
                                      of_fluids + inner_products(loads, flows, body.comm())));
      }

      const CellwiseValues values(velocities, n_cells, flows.block(0, 0, n_velocities, n), 3);
      const Matrix at_nodes = LagrangeSimplex::tetrahedron(degree).values(
        LagrangeSimplex::tetrahedron(node_degree).points());
      for (int cell = 0; cell < n_cells; ++cell)
        if (!body.is_fluid(cell))
        {
          const Matrix flow = at_nodes * values.by_node(cell);
          for (int k = 0; k < 3 * n; ++k)
            for (int a = 0; a < flow.rows(); ++a)
              fields[cell][k % 3](a, k / 3) += flow(a, k);
        }
      return fields;
    }

    std::vector<Matrix3> CreepingFlow::stress(const CellPoints &points) const
    {
      const Matrix nodal = velocity.value().by_node(points.cell),
                   mean = points.values(pressure_degree) * pressure.value().on_cell(points.cell);
      const std::array<Matrix, 3> slopes = points.gradients(degree);
      std::vector<Matrix3> result(points.size());
      for (int j = 0; j < 3; ++j)
      {
        const Matrix slope = slopes[j] * nodal;
        for (int q = 0; q < points.size(); ++q)
        {
          result[q][j][j] -= mean(q, 0);
          for (int i = 0; i < 3; ++i)
          {
            result[q][i][j] += slope(q, i);
            result[q][j][i] += slope(q, i);
          }
        }
      }
      return result;
    }

    /// The monomials up to smooth_degree, in the distance from a solid's centre.
    Matrix monomials(const CellPoints &points, const BodyPart &solid)
    {
      const LagrangeSimplex &powers = LagrangeSimplex::tetrahedron(smooth_degree);
      Matrix values(points.size(), powers.size());
      for (int q = 0; q < points.size(); ++q)
      {
        const Vector3 x = points.position[q] - solid.centre;
        for (int k = 0; k < powers.size(); ++k)
        {
          values(q, k) = 1;
          for (int d = 0; d < 3; ++d)
            for (int power = 0; power < powers.index(k)[d]; ++power)
              values(q, k) *= x[d];
        }
      }
      return values;
    }

    /// Fills in the sizes of a stress. That of a shear tau is sqrt(tau : tau / 2).
    void measure(const Body &body,
                 const std::vector<BodyPart> &solids,
                 const Matrix &accelerations,
                 Prestress &stress)
    {
      const int n = LagrangeSimplex::tetrahedron(smooth_degree).size();
      double all_shear = 0, volume = 0;
      for (std::size_t s = 0; s < solids.size(); ++s)
      {
        Matrix gram(n, n), moments(n, 9);
        std::array<double, 4> squares{};
        auto &[shear, strain, unborne, weight] = squares;
        for (int cell = 0; cell < body.mesh().n_owned; ++cell)
        {
          if (!solids[s].has_cell[cell])
            continue;
          const CellPoints points = body.cell_quadrature(cell, 1);
          const std::vector<GravityPoint> field = stress.field(points);
          Matrix strains(points.size(), 9);
          for (int q = 0; q < points.size(); ++q)
          {
            const Matrix3 tau = field[q].stress.shear();
            const double rigidity = voigt_averages(points.material[q].stiffness.voigt)[1],
                         size = points.weight[q] * std::pow(field[q].stress.size_of_shear(), 2);
            for (int k = 0; k < 9; ++k)
              strains(q, k) = tau[k / 3][k % 3] / rigidity;
            Vector3 acceleration;
            for (int k = 0; k < 6; ++k)
              acceleration += accelerations(6 * s + k, 0) * solids[s].motion(k, points.position[q]);
            shear += size;
            strain += size / (rigidity * rigidity);
            unborne += points.weight[q] * dot(acceleration, acceleration);
            weight += points.weight[q] * dot(field[q].g, field[q].g);
          }
          const Matrix powers = monomials(points, solids[s]);
          gram.add(1, integrate(powers, points.weight, powers));
          moments.add(1, integrate(powers, points.weight, strains));
        }
        mpi::sum(squares.data(), squares.size(), body.comm());
        for (Matrix *sum : {&gram, &moments})
          mpi::sum(sum->data(), sum->size(), body.comm());

        const Matrix parts = adjoint_product(orthonormaliser(gram, 1e-10), moments);
        double smooth = 0;
        for (const double square : column_products(parts, parts, MPI_COMM_SELF))
          smooth += square / 2;
        stress.strain = std::max(stress.strain, std::sqrt(strain / solids[s].volume));
        stress.smooth_strain = std::max(stress.smooth_strain, std::sqrt(smooth / solids[s].volume));
        stress.unborne = std::max(stress.unborne, std::sqrt(unborne / weight));
        all_shear += shear;
        volume += solids[s].volume;
      }
      stress.shear = std::sqrt(all_shear / volume) * body.units().modulus();
    }
  } // namespace

  std::optional<Prestress> least_deviatoric_stress(const Body &body,
                                                   const ReferenceField &gravity,
                                                   const PrestressSettings &settings)
  {
    const logging::Phase phase("prestress");
    const std::vector<BodyPart> solids = connected_parts(body, false);
    if (solids.empty())
      return {};

    std::shared_ptr<CreepingFlow> flow;
    PrestressSettings fitting = settings;
    for (int degree = degree_of_flow(settings.degree); !flow; --degree)
    {
      if (degree == 0)
        return {};
      flow = std::make_shared<CreepingFlow>(body, degree);
      if (flow->expected_bytes() > settings.memory)
      {
        flow.reset();
        fitting.degree = degree;
      }
    }
    const auto confining = std::make_shared<ConfiningPressure>(body, gravity, fitting);
    const Matrix accelerations = flow->solve(*confining, gravity, solids);

    Prestress stress;
    stress.field = [gravity, confining, flow, &body](const CellPoints &points)
    {
      std::vector<GravityPoint> field = gravity(points);
      const std::vector<double> pressures = confining->values(points);
      for (int q = 0; q < points.size(); ++q)
        field[q].stress.pressure = pressures[q];
      if (body.is_fluid(points.cell))
        return field;
      const std::array<Matrix, 3> loads = confining->loads(points, field);
      const std::vector<Matrix3> rest = flow->stress(points);
      for (int q = 0; q < points.size(); ++q)
        field[q].stress = {pressures[q], rest[q], {loads[0](q, 0), loads[1](q, 0), loads[2](q, 0)}};
      return field;
    };
    measure(body, solids, accelerations, stress);
    return stress;
  }

  std::vector<VectorFields> adjoint_of_prestress(const Body &body,
                                                 const int degree,
                                                 const int n,
                                                 const std::function<StressFactors(int)> &factors)
  {
    const logging::Phase phase("prestress");
    const ConfiningPressure confining(body, no_gravity(), {degree});
    std::vector<VectorFields> fields =
      CreepingFlow(body, degree_of_flow(degree)).adjoint(confining, degree, n, factors);
    confining.pull_back(degree, fields);
    return fields;
  }
} // namespace globemodes
