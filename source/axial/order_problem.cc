#include "order_problem.h"

#include <globemodes/base/log.h>
#include <globemodes/physics/terms.h>

namespace globemodes::axial
{
  namespace
  {
    using Weighted = std::vector<std::pair<double, const OrderMatrix *>>;

    /// Calls `add` with the row, the column and the value of each entry of a lower triangle.
    template <typename Add>
    void for_entries(const Numbering &numbering, const OrderMatrix &matrix, const Add &add)
    {
      for (const auto &[row, column, values] : matrix.cells.blocks)
        for (int b = 0; b < values.columns(); ++b)
          if (const int j = numbering.unknowns[column + b]; j >= 0)
            for (int a = 0; a < values.rows(); ++a)
              if (const int i = numbering.unknowns[row + a];
                  i >= (row == column ? j : 0) && values(a, b) != 0)
                add(std::max(i, j), std::min(i, j),
                    (i == j && row != column ? 2 : 1) * values(a, b));
      for (const auto &[j, values] : matrix.borders)
        for (int i = 0; i < values.rows(); ++i)
          if (values(i, 0) != 0)
            add(std::max(i, j), std::min(i, j), (i == j ? 2 : 1) * values(i, 0));
    }

    Triplets entries(const Numbering &numbering, const Weighted &sum)
    {
      Triplets all;
      for (const auto &[factor, matrix] : sum)
        for_entries(numbering, *matrix,
                    [&, c = factor](const int i, const int j, const double value)
                    { all.add(i, j, c * value); });
      return all;
    }

    std::unique_ptr<DirectSolver> analysed(Triplets matrix,
                                           const std::vector<std::uint64_t> &groups)
    {
      return std::make_unique<DirectSolver>(Layout(groups.size(), MPI_COMM_SELF), std::move(matrix),
                                            false, groups);
    }
  } // namespace

  Numbering::Numbering(const Section &section,
                       const Order &order,
                       const std::vector<Channel> &channels)
    : unknowns(section.n_rows(), -1)
  {
    const int last = section.degree;
    std::vector<int> of_dof(section.n_dofs, -1);
    std::array<int, n_channels> of_centre = {-1, -1, -1, -1, -1};
    for (int cell = 0; cell < section.n_cells(); ++cell)
      for (const Channel channel : channels)
      {
        const int ring = section.ring_of(cell), sector = cell / (section.n_rings + 1);
        const bool is_continuous = channel >= pressure || !section.is_fluid(ring),
                   off_axis = order.m + (channel == raised    ? 1
                                         : channel == lowered ? -1
                                                              : 0) !=
                              0,
                   is_odd = order.parity == (channel == vertical ? Parity::even : Parity::odd);
        for (int node = 0; node < section.n_nodes; ++node)
        {
          const int row = section.row(cell, channel, node), along = node / (last + 1);
          const bool at_centre = is_continuous && ring == 0 && node % (last + 1) == 0,
                     at_south = sector == 0 && along == 0,
                     at_north = sector + 1 == section.grid.n_sectors && along == last,
                     on_axis = at_centre || at_north || (at_south && !section.planet.is_mirrored);
          if (section.dofs[row] < 0 ||
              (is_continuous && ((on_axis && off_axis) || ((at_centre || at_south) && is_odd))))
            continue;
          int &unknown = at_centre ? of_centre[channel] : of_dof[section.dofs[row]];
          if (unknown < 0)
          {
            unknown = groups.size();
            groups.push_back(0);
          }
          unknowns[row] = unknown;

          // A fluid's displacement is eliminated with the inside of its cell.
          const std::uint64_t mixed = (cell + 1) * 0x9e3779b97f4a7c15;
          groups[unknown] += (mixed ^ (mixed >> 29)) * 0xbf58476d1ce4e5b9;
        }
      }
  }

  Matrix Numbering::to_nodes(const Matrix &x) const
  {
    Matrix nodal(unknowns.size(), x.columns());
    for (int j = 0; j < x.columns(); ++j)
      for (int row = 0; row < nodal.rows(); ++row)
        nodal(row, j) = unknowns[row] < 0 ? 0 : x(unknowns[row], j);
    return nodal;
  }

  Matrix Numbering::to_loads(const Matrix &nodal) const
  {
    Matrix loads(size(), nodal.columns());
    for (int j = 0; j < nodal.columns(); ++j)
      for (int row = 0; row < nodal.rows(); ++row)
        if (unknowns[row] >= 0)
          loads(unknowns[row], j) += nodal(row, j);
    return loads;
  }

  Matrix potential_of(const Section &section, const Matrix &masses)
  {
    const Order order = {0, section.planet.is_mirrored ? Parity::even : Parity::mixed};
    const Numbering numbering(section, order, {potential});
    OrderMatrix field = {outer_field(section, order)};
    for (const bool in_vacuum : {false, true})
      field.cells.add(1, TermMatrix(section, {terms::field_energy}, in_vacuum).at(0));
    const std::unique_ptr<DirectSolver> solver =
      analysed(entries(numbering, {{1, &field}}), numbering.groups);
    solver->factorise();
    return numbering.to_nodes(solver->solve(numbering.to_loads(masses)));
  }

  OrderProblem::OrderProblem(const Equations &equations,
                             const Order &order,
                             const bool exact_rigid_motions)
    : equations(equations)
    , section(equations.section)
    , order(order)
    , numbering(section,
                order,
                section.planet.conditions.gravity == GravityApproximation::full
                  ? std::vector{raised, lowered, vertical, pressure, potential}
                  : std::vector{raised, lowered, vertical, pressure})
  {
    const logging::Phase phase("assembly");
    if (section.planet.conditions.gravity == GravityApproximation::full)
      stiffness.cells = outer_field(section, order);
    if (exact_rigid_motions && section.planet.is_free() && std::abs(order.m) < 2)
      free_rigid_motions();

    for (const Equations::Part &part : equations.core)
    {
      const auto factor = [&](const double omega) { return part.factor(omega, order.m).real(); };
      const SectionMatrix matrix = part.matrix.at(order.m);
      Matrix border;
      if (free_frequency && part.is_inertial)
      {
        border = loads(matrix * turn);
        border(angle, 0) /= 2;
      }
      for (const auto &[sum, c] :
           {std::pair(&stiffness, factor(0)), std::pair(&coriolis, (factor(1) - factor(-1)) / 2),
            std::pair(&mass, factor(0) - (factor(1) + factor(-1)) / 2)})
      {
        sum->cells.add(c, matrix);
        if (free_frequency && part.is_inertial)
          sum->borders.emplace_back(angle,
                                    (sum == &stiffness ? c - factor(*free_frequency) : c) * border);
      }
    }
    for (const Equations::Part &part : equations.further)
      further.push_back({part.matrix.at(order.m)});

    weights.resize(size());
    for_entries(numbering, mass,
                [&](const int i, const int j, const double value)
                { weights[i] += i == j ? value : 0; });
    for (double &weight : weights)
      weight = weight > 0 ? 1 / weight : 0;
  }

  // A planet that is turned or shifted, and then left alone in space, is a mode: T(omega_0) t = 0
  // at omega_0 = m Omega. So T(omega) t is T(omega) - T(omega_0) times t, in which only inertia is
  // left, and no elasticity or gravity that would have to cancel. A shift moves no other mode, and
  // is left out. Multipliers keep both motions out of the deformation.
  void OrderProblem::free_rigid_motions()
  {
    const auto new_unknown = [&]
    {
      numbering.groups.push_back(DirectSolver::last_group);
      return size() - 1;
    };
    std::vector<std::pair<int, Matrix>> constraints;
    if (order.holds(1))
      constraints.emplace_back(new_unknown(), rigid_shift(section, order.m));
    if (order.holds(1, true))
    {
      turn = rigid_turn(section, order.m);
      angle = new_unknown();
      free_frequency = section.planet.parameters.rotation.centrifugal_potential
                         ? order.m * section.planet.conditions.rotation_rate
                         : 0;
      constraints.emplace_back(
        new_unknown(), equations.shell < 0 ? turn : equations.within(equations.shell, turn));
    }
    for (const auto &[multiplier, motion] : constraints)
      stiffness.borders.emplace_back(multiplier, numbering.to_loads(equations.mass * motion));
  }

  Matrix OrderProblem::apply(const OrderMatrix &matrix, const Matrix &x) const
  {
    Matrix result = numbering.to_loads(matrix.cells * numbering.to_nodes(x));
    for (const auto &[unknown, column] : matrix.borders)
    {
      add_product(result, 1, column, x.block(unknown, 0, 1, x.columns()));
      const Matrix row = adjoint_product(column, x);
      for (int j = 0; j < x.columns(); ++j)
        result(unknown, j) += row(0, j);
    }
    return result;
  }

  Matrix OrderProblem::loads(const Matrix &forces) const
  {
    Matrix result = numbering.to_loads(forces);
    if (free_frequency)
      result.set_block(angle, 0, adjoint_product(turn, forces));
    return result;
  }

  Matrix OrderProblem::motion(const Matrix &x) const
  {
    Matrix result = deformation(x);
    if (free_frequency)
      add_product(result, 1, turn, x.block(angle, 0, 1, x.columns()));
    return result;
  }

  long OrderProblem::factorise(const double omega)
  {
    const logging::Phase phase("factorisation");
    Triplets core =
      entries(numbering, {{1, &stiffness}, {omega, &coriolis}, {-omega * omega, &mass}});
    if (factors)
      factors->set_last_values(core.values, 1);
    else
      factors = analysed(std::move(core), numbering.groups);
    factors->factorise();
    return factors->n_negative();
  }

  // With T = P + i Q, both real and symmetric, [P Q; Q -P] takes (Re x, -Im x) to (Re f, Im f).
  ComplexMatrix OrderProblem::respond(const double omega, const Matrix &loads)
  {
    if (further.empty())
    {
      factorise(omega);
      return to_complex(solve(loads));
    }

    const logging::Phase phase("factorisation");
    const int n = size();
    Weighted real = {{1, &stiffness}, {omega, &coriolis}, {-omega * omega, &mass}};
    Triplets all;
    for (std::size_t k = 0; k < further.size(); ++k)
    {
      const Complex factor = equations.further[k].factor(omega, order.m);
      if (factor.real() != 0)
        real.emplace_back(factor.real(), &further[k]);
      if (factor.imag() != 0)
        for_entries(numbering, further[k],
                    [&](const int i, const int j, const double value)
                    {
                      all.add(n + i, j, factor.imag() * value);
                      if (i != j)
                        all.add(n + j, i, factor.imag() * value);
                    });
    }
    const Triplets part = entries(numbering, real);
    for (std::size_t k = 0; k < part.values.size(); ++k)
    {
      all.add(part.rows[k], part.columns[k], part.values[k]);
      all.add(n + part.rows[k], n + part.columns[k], -part.values[k]);
    }
    std::vector<std::uint64_t> groups = numbering.groups;
    groups.insert(groups.end(), numbering.groups.begin(), numbering.groups.end());
    const std::unique_ptr<DirectSolver> solver = analysed(std::move(all), groups);
    solver->factorise();

    Matrix both(2 * n, loads.columns());
    both.set_block(0, 0, loads);
    both = solver->solve(both);
    return to_complex(both.block(0, 0, n, both.columns())) -
           Complex(0, 1) * to_complex(both.block(n, 0, n, both.columns()));
  }
} // namespace globemodes::axial
