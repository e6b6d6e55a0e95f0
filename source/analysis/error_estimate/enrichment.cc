#include "cellwise_problem.h"
#include "parts.h"

#include <globemodes/operators/weak_form.h>

#include <numeric>
#include <utility>

namespace globemodes::estimate
{
  namespace
  {
    constexpr double four_pi_g = 4 * pi * Units::G;

    /// Keeps the elimination of the fluid's displacement finite for a mode at rest.
    constexpr double least_square = 1e-8;

    /// A matrix of nodes, applied to each component of vectors with the rows 3 node + component.
    Matrix on_components(const Matrix &matrix, const Matrix &vectors)
    {
      Matrix by_node(vectors.rows() / 3, 3 * vectors.columns());
      for (int j = 0; j < vectors.columns(); ++j)
        for (int a = 0; a < by_node.rows(); ++a)
          for (int d = 0; d < 3; ++d)
            by_node(a, 3 * j + d) = vectors(3 * a + d, j);
      by_node = product(matrix, by_node);
      Matrix result(3 * matrix.rows(), vectors.columns());
      for (int j = 0; j < vectors.columns(); ++j)
        for (int a = 0; a < by_node.rows(); ++a)
          for (int d = 0; d < 3; ++d)
            result(3 * a + d, j) = by_node(a, 3 * j + d);
      return result;
    }

    /// Vectors of one field at the nodes of a space that contains its own.
    Matrix prolong(const NodeMap &from, const NodeMap &to, const Matrix &vectors, const int n)
    {
      const Layout rows(n * to.layout().n_local(), to.layout().comm());
      SparseBuilder builder(rows, Layout(vectors.rows(), rows.comm()));
      std::map<std::pair<int, int>, Matrix> tables;
      int row = rows.first();
      for (const auto &[cell, node] : to.places())
      {
        const int low = from.space(cell).degree, high = to.space(cell).degree;
        Matrix &table = tables[{low, high}];
        if (table.size() == 0)
          table =
            LagrangeSimplex::tetrahedron(low).values(LagrangeSimplex::tetrahedron(high).points());
        for (int d = 0; d < n; ++d, ++row)
          for (int a = 0; a < table.columns(); ++a)
            if (table(node, a) != 0)
              builder.add(row, n * from.nodes(cell)[a] + d, table(node, a));
      }
      return SparseOperator<double>(builder.finish())(vectors);
    }

    /**
     * The cell's mean of grad g less the gradient that the field states, by Gauss's theorem. The
     * weak form counts on their being equal, so this tells the error of the reference gravity.
     */
    Matrix3 gravity_defect(const ModeOperators &operators,
                           const CellPoints &points,
                           const std::vector<GravityPoint> &gravity,
                           const int degree)
    {
      const double volume = std::accumulate(points.weight.begin(), points.weight.end(), 0.);
      Matrix3 defect;
      for (int q = 0; q < points.size(); ++q)
        for (int i = 0; i < 3; ++i)
          defect[i] -= points.weight[q] / volume * gravity[q].gradient[i];
      for (int face = 0; face < 4; ++face)
      {
        const CellPoints on_face = operators.body().face_quadrature(points.cell, face, degree);
        const std::vector<GravityPoint> field = operators.gravity()(on_face);
        for (int q = 0; q < on_face.size(); ++q)
          for (int i = 0; i < 3; ++i)
            defect[i] += on_face.weight[q] / volume * field[q].g[i] * on_face.normal[q];
      }
      return defect;
    }

    /// A tensor applied to the vector at each node.
    Matrix at_nodes(const Matrix3 &tensor, Matrix vectors)
    {
      for (double *u = vectors.data(); u != vectors.data() + vectors.size(); u += 3)
      {
        const Vector3 old = {u[0], u[1], u[2]};
        for (int i = 0; i < 3; ++i)
          u[i] = dot(tensor[i], old);
      }
      return vectors;
    }

    /// The entries of the lists that `of_cell` gives for the first `n_cells` cells.
    template <typename OfCell>
    std::vector<int> joined(const int n_cells, const OfCell &of_cell)
    {
      std::vector<int> all;
      for (int cell = 0; cell < n_cells; ++cell)
      {
        const std::vector<int> &rows = of_cell(cell);
        all.insert(all.end(), rows.begin(), rows.end());
      }
      return all;
    }

    /**
     * The residuals of some modes in the system of the next degree, with the stable fluid pair,
     * whose spaces contain those of both pairs:
     *
     *   r_u = (A_G - omega^2 M + 2 i omega R) u + E p + F^T S,
     *   r_p = E^T u + A_p p,
     *   r_S = F u + K S / (4 pi G).
     *
     * With H the matrix of that system, omega^2 changes by (u, p, S)^H r - r^H H^-1 r. On the new
     * shape functions H is ruled by the solid's stiffness, the fluid's inertia and K.
     */
    class EnrichedSystem
    {
    public:
      EnrichedSystem(const ModeOperators &operators,
                     const HighOrderPerturbation *perturbation,
                     const std::vector<double> &frequencies,
                     const RealModes &modes)
        : operators(operators)
        , perturbation(perturbation)
        , body(operators.body())
        , modes(modes)
        , n_columns(modes.n_columns())
        , degree(operators.unknowns().degree() + 1)
        , unknowns(body,
                   degree,
                   FluidPair::stable,
                   operators.unknowns().pair() == FluidPair::stable &&
                     operators.settings().gravity != GravityApproximation::none)
        , potential_nodes(body.mesh(),
                          [&](int)
                          { return NodeMap::CellSpace{perturbation != nullptr ? degree : -1}; })
        , solid_layout(3 * unknowns.displacement().n_continuous(), body.comm())
        , solid(TouchedRows(solid_layout,
                            joined(body.mesh().n_owned, [&](int c) { return solid_rows(c); })))
        , pressure(touched_nodes(unknowns.pressure()))
        , potential(touched_nodes(potential_nodes))
        , consistency(n_columns)
        , fluid_energies(n_columns)
        , solid_gravity(n_columns)
        , fluid_gravity(n_columns)
      {
        for (int j = 0; j < n_columns; ++j)
        {
          omega.push_back(frequencies[j % modes.n_modes]);
          squares.push_back(omega[j] * omega[j]);
          inverse_squares.push_back(1 / std::max(squares[j], least_square));
        }
      }

      Enrichment solve();

    private:
      /// The modes on one cell, and the part of r_u that comes from faces.
      struct CellFields
      {
        Matrix u, p, S, face_forces;
      };

      TouchedRows touched_nodes(const NodeMap &field) const
      {
        return {field.layout(),
                joined(body.mesh().n_cells(), [&](const int cell) { return field.nodes(cell); })};
      }

      /// A cell's rows in solid_layout, which leaves out the fluid's at the end of each rank's.
      std::vector<int> solid_rows(int cell) const;

      /// omega^2 u - 2 i omega Omega e_z x u
      Matrix acceleration(const Matrix &u) const;

      void assemble();

      /// Sets the faces' parts of the solid's and the pressure's residuals; returns that of r_u.
      Matrix assemble_faces(const Matrix &u, const Matrix &p);
      void assemble_cell(int cell, const CellFields &fields);
      void assemble_potential(const CellPoints &points, const Matrix &S, Matrix residual);

      const ModeOperators &operators;
      const HighOrderPerturbation *perturbation;
      const Body &body;
      const RealModes &modes;
      const int n_columns, degree;
      std::vector<double> omega, squares, inverse_squares;

      const Unknowns unknowns;
      const NodeMap potential_nodes;
      const Layout solid_layout;
      CellwiseProblem solid, pressure, potential;

      /// The right-hand sides, and the cells' parts of them on the touched rows.
      Matrix solid_residual, pressure_residual;
      Matrix solid_parts, pressure_parts, potential_parts;

      /// For each fluid cell, F M^-1 E: the source of the flow that a pressure drives.
      std::map<int, Matrix> flow_sources;

      /// This rank's parts of (u, p, S)^H r, and of r_u^H M^-1 r_u / omega^2 in the fluid.
      std::vector<double> consistency, fluid_energies;

      /// Its parts of the integral of rho u . gravity_defect() . u.
      std::vector<double> solid_gravity, fluid_gravity;
    };

    std::vector<int> EnrichedSystem::solid_rows(const int cell) const
    {
      if (body.is_fluid(cell))
        return {};
      std::vector<int> rows = vector_unknowns(unknowns.displacement().nodes(cell));
      for (int &row : rows)
      {
        const int owner = unknowns.layout().owner(row);
        row += solid_layout.first_of(owner) - unknowns.layout().first_of(owner);
      }
      return rows;
    }

    Matrix EnrichedSystem::acceleration(const Matrix &u) const
    {
      Matrix result = u;
      scale_columns(result, squares);
      for (int j = 0; modes.n_parts == 2 && j < n_columns; ++j)
      {
        const int other_part = (j + modes.n_modes) % n_columns;
        const double factor =
          (j < other_part ? 2 : -2) * omega[j] * operators.settings().rotation_rate;
        for (int i = 0; i < u.rows(); i += 3)
        {
          result(i, j) -= factor * u(i + 1, other_part);
          result(i + 1, j) += factor * u(i, other_part);
        }
      }
      return result;
    }

    Matrix EnrichedSystem::assemble_faces(const Matrix &u, const Matrix &p)
    {
      const Layout &displacements = unknowns.layout(), &pressures = unknowns.pressure().layout();
      SparseBuilder stiffness(displacements, displacements), coupling(displacements, pressures),
        compliance(pressures, pressures), load(displacements, displacements);
      for (const FaceMatrices &face : face_matrices(body, unknowns, operators.gravity()))
      {
        const std::vector<int> rows = vector_unknowns(face.displacement_nodes);
        if (face.mass.size() > 0)
        {
          load.add(rows, rows, face.mass);
          continue;
        }
        stiffness.add(rows, rows, face.stiffness);
        coupling.add(rows, face.pressure_nodes, face.coupling);
        compliance.add(face.pressure_nodes, face.pressure_nodes, face.compliance);

        // The true sign is negative. But in a shallow ocean this term rules the pressures that are
        // constant with depth, and the flow rules the others, so the sum has the right size on
        // both.
        pressure.add(face.pressure_nodes, face.compliance, true);
      }
      const SparseRows coupling_rows = coupling.finish();
      Matrix forces = SparseOperator<double>(stiffness.finish())(u);
      forces.add(1, SparseOperator<double>(coupling_rows)(p));
      if (body.ocean())
      {
        Matrix inertia = SparseOperator<double>(load.finish())(u);
        scale_columns(inertia, squares);
        forces.add(-1, inertia);
      }
      solid_residual = forces.block(0, 0, solid_layout.n_local(), n_columns);
      pressure_residual = SparseOperator<double>(coupling_rows.transposed())(u);
      pressure_residual.add(-1, SparseOperator<double>(compliance.finish())(p));
      add_column_products(consistency, u, forces);
      add_column_products(consistency, p, pressure_residual);
      return forces;
    }

    // A fluid cell answers its residual with the flow M^-1 r_u / omega^2, which is eliminated here.
    // That leaves omega^2 times the pressure's equation with the Laplacian E^T M^-1 E.
    void EnrichedSystem::assemble_cell(const int cell, const CellFields &fields)
    {
      const bool fluid = body.is_fluid(cell);
      const CellPoints points = body.cell_quadrature(cell, degree);
      const std::vector<GravityPoint> gravity = operators.gravity()(points);
      const CellMatrices matrices = fluid ? fluid_cell_matrices(points, gravity, degree - 1, degree)
                                          : solid_cell_matrices(points, gravity, degree);

      const Matrix momenta = on_components(matrices.mass, fields.u);
      if (operators.settings().gravity != GravityApproximation::none)
        add_column_products(fluid ? fluid_gravity : solid_gravity, momenta,
                            at_nodes(gravity_defect(operators, points, gravity, degree), fields.u));

      Matrix forces = acceleration(momenta), source, mass_changes;
      forces.scale(-1);
      add_product(forces, 1, matrices.stiffness, fields.u);
      if (fluid)
        add_product(forces, 1, matrices.coupling, fields.p);
      if (perturbation != nullptr)
      {
        source = cell_source_matrix(points, degree, unknowns.displacement().space(cell).degree);
        forces.add(1, adjoint_product(source, fields.S));
        mass_changes = product(source, fields.u);
        add_column_products(consistency, fields.S, mass_changes);
      }
      add_column_products(consistency, fields.u, forces);

      if (fluid)
      {
        Matrix residual = adjoint_product(matrices.coupling, fields.u);
        add_product(residual, -1, matrices.compliance, fields.p);
        add_column_products(consistency, fields.p, residual);

        forces.add(1, fields.face_forces);
        const Matrix inverse_mass = positive_definite_inverse(matrices.mass),
                     driven = on_components(inverse_mass, matrices.coupling);
        Matrix flow = on_components(inverse_mass, forces);
        scale_columns(flow, inverse_squares);
        add_column_products(fluid_energies, flow, forces);
        residual.add(1, adjoint_product(matrices.coupling, flow));
        pressure.rows().add(pressure_parts, unknowns.pressure().nodes(cell), residual);
        pressure.add(unknowns.pressure().nodes(cell), adjoint_product(matrices.coupling, driven));
        if (perturbation != nullptr)
        {
          add_product(mass_changes, 1, source, flow);
          flow_sources[cell] = product(source, driven);
        }
      }
      else
      {
        solid.rows().add(solid_parts, solid_rows(cell), forces);
        solid.add(solid_rows(cell), matrices.stiffness);
      }
      if (perturbation != nullptr)
        assemble_potential(body.cell_geometry(cell, degree), fields.S, std::move(mass_changes));
    }

    void EnrichedSystem::assemble_potential(const CellPoints &points,
                                            const Matrix &S,
                                            Matrix residual)
    {
      const std::vector<int> &nodes = potential_nodes.nodes(points.cell);
      Matrix laplace(nodes.size(), nodes.size());
      for (const Matrix &slope : points.gradients(degree))
        laplace.add(1 / four_pi_g, integrate(slope, points.weight, slope));
      add_product(residual, 1, laplace, S);
      potential.rows().add(potential_parts, nodes, residual);
      potential.add(nodes, laplace);
    }

    void EnrichedSystem::assemble()
    {
      const LocalMesh &mesh = body.mesh();
      const NodeLines lines(mesh);
      for (int cell = 0; cell < mesh.n_cells(); ++cell)
      {
        const std::vector<std::uint64_t> keys = lines.keys(cell, degree);
        if (cell < mesh.n_owned)
          solid.set_lines(solid_rows(cell), keys);
        pressure.set_lines(unknowns.pressure().nodes(cell), keys);
        potential.set_lines(potential_nodes.nodes(cell), keys);
      }

      Matrix u = prolong(operators.unknowns().displacement(), unknowns.displacement(),
                         modes.displacement, 3),
             S(0, n_columns);
      const Matrix p =
        prolong(operators.unknowns().pressure(), unknowns.pressure(), modes.pressure, 1);
      if (perturbation != nullptr)
      {
        // The space outside has no cells, but S^H K S / (4 pi G) over all of space is -S^H F u.
        Matrix loads = SparseOperator<double>(perturbation->source_matrix())(modes.displacement);
        S = perturbation->newton()(loads);
        S.scale(-four_pi_g);
        loads.scale(-1);
        add_column_products(consistency, S, loads);
        S = prolong(perturbation->newton().nodes(), potential_nodes, S, 1);
      }
      const CellwiseValues face_forces(unknowns.displacement(), mesh.n_owned, assemble_faces(u, p),
                                       3),
        displacements(unknowns.displacement(), mesh.n_owned, std::exchange(u, {}), 3),
        pressures(unknowns.pressure(), mesh.n_owned, p, 1),
        potentials(potential_nodes, mesh.n_owned, S, 1);

      solid_parts = Matrix(solid.rows().size(), n_columns);
      pressure_parts = Matrix(pressure.rows().size(), n_columns);
      potential_parts = Matrix(potential.rows().size(), n_columns);
      for (int cell = 0; cell < mesh.n_owned; ++cell)
        assemble_cell(cell, {displacements.on_cell(cell), pressures.on_cell(cell),
                             potentials.on_cell(cell),
                             body.is_fluid(cell) ? face_forces.on_cell(cell) : Matrix()});
    }

    Enrichment EnrichedSystem::solve()
    {
      assemble();
      Enrichment result;
      for (auto *parts : {&consistency, &fluid_energies, &solid_gravity, &fluid_gravity})
        mpi::sum(parts->data(), n_columns, body.comm());
      result.solid_gravity = modes.by_mode(solid_gravity);
      result.fluid_gravity = modes.by_mode(fluid_gravity);
      result.consistency = modes.by_mode(consistency);
      result.fluid_displacement = modes.by_mode(fluid_energies);

      solid_residual.add(1, solid.rows().sum(std::exchange(solid_parts, {})));
      result.solid = modes.by_mode(solid.solve(solid_residual, squares).energies);

      pressure_residual.add(1, pressure.rows().sum(pressure_parts));
      const CellwiseProblem::Solution correction = pressure.solve(pressure_residual, squares);
      result.pressure = modes.by_mode(correction.energies);
      for (int k = 0; k < modes.n_modes; ++k)
        result.pressure[k] /= inverse_squares[k];

      // The potential answers the corrected flow: the new pressure removes most of its sources.
      const CellwiseValues corrections(unknowns.pressure(), body.mesh().n_owned, correction.vectors,
                                       1);
      for (const auto &[cell, flow_source] : flow_sources)
      {
        Matrix change = product(flow_source, corrections.on_cell(cell));
        change.scale(-1);
        potential.rows().add(potential_parts, potential_nodes.nodes(cell), change);
      }
      for (int cell = 0; perturbation != nullptr && cell < body.mesh().n_owned; ++cell)
        for (int face = 0; face < 4; ++face)
          if (body.mesh().neighbours[cell][face] < 0)
            potential.fix(pick(potential_nodes.nodes(cell), body.face_nodes(cell, face, degree)));
      result.potential =
        modes.by_mode(potential.solve(potential.rows().sum(potential_parts), squares).energies);
      return result;
    }
  } // namespace

  Enrichment enrich(const ModeOperators &operators,
                    const HighOrderPerturbation *perturbation,
                    const std::vector<double> &frequencies,
                    const RealModes &modes)
  {
    return EnrichedSystem(operators, perturbation, frequencies, modes).solve();
  }
} // namespace globemodes::estimate
