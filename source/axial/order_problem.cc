#include "order_problem.h"

#include <globemodes/base/log.h>
#include <globemodes/physics/terms.h>

namespace globemodes::axial
{
  Matrix potential_of(const Section &section, const Matrix &masses)
  {
    const Order order = {0, section.planet.is_mirrored ? Parity::even : Parity::mixed};
    const Numbering numbering(section, order, {potential});
    OrderMatrix field = {outer_field(section, order)};
    for (const bool in_vacuum : {false, true})
      field.cells.add(1, TermMatrix(section, {terms::field_energy}, in_vacuum).at(0));
    return numbering.to_nodes(
      Condensation<double>(section, numbering, {{1, &field}}).solve(numbering.to_loads(masses)));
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

    weights = mass.diagonal(numbering);
    for (double &weight : weights)
      weight = weight > 0 ? 1 / weight : 0;
  }

  // A planet that is turned or shifted, and then left alone in space, is a mode: T(omega_0) t = 0
  // at omega_0 = m Omega. So T(omega) t is T(omega) - T(omega_0) times t, in which only inertia is
  // left, and no elasticity or gravity that would have to cancel. A shift moves no other mode, and
  // is left out. Multipliers keep both motions out of the deformation.
  void OrderProblem::free_rigid_motions()
  {
    const auto new_unknown = [&] { return numbering.size++; };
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
    factors.reset();
    return factors
      .emplace(
        section, numbering,
        Condensation<double>::Sum{{1, &stiffness}, {omega, &coriolis}, {-omega * omega, &mass}})
      .n_negative;
  }

  ComplexMatrix OrderProblem::respond(const double omega, const Matrix &loads)
  {
    if (further.empty())
    {
      factorise(omega);
      return to_complex(solve(loads));
    }
    Condensation<Complex>::Sum sum = {{1, &stiffness}, {omega, &coriolis}, {-omega * omega, &mass}};
    for (std::size_t k = 0; k < further.size(); ++k)
      sum.emplace_back(equations.further[k].factor(omega, order.m), &further[k]);
    return Condensation<Complex>(section, numbering, sum).solve(to_complex(loads));
  }
} // namespace globemodes::axial
