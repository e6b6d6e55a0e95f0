#pragma once

#include "condensation.h"
#include "equations.h"

namespace globemodes::axial
{
  /// The potential, with the sign of attraction, of these masses at the nodes.
  Matrix potential_of(const Section &section, const Matrix &masses);

  /**
   * T(omega) for one order and parity. Its core is A + omega C - omega^2 M. The unknowns include
   * the pressure and the potential, which have no mass.
   */
  class OrderProblem
  {
  public:
    /**
     * With `exact_rigid_motions`, the centre of mass stays put. The planet's turn is then one
     * unknown, and the others are the deformation in the frame of its outermost solid.
     */
    OrderProblem(const Equations &equations, const Order &order, bool exact_rigid_motions);

    const Equations &equations;
    const Section &section;
    const Order order;

    OrderMatrix stiffness, coriolis, mass;

    /// Those of Equations::further.
    std::vector<OrderMatrix> further;

    /// The inverse of the diagonal of M; zero for the unknowns that have no mass.
    std::vector<double> weights;

    int size() const { return numbering.size; }
    Matrix apply(const OrderMatrix &matrix, const Matrix &x) const
    {
      return matrix.apply(numbering, x);
    }

    /// The loads on the unknowns of forces at the nodes.
    Matrix loads(const Matrix &forces) const;

    /// The nodal fields of some unknowns: without the planet's turn, and with it.
    Matrix deformation(const Matrix &x) const { return numbering.to_nodes(x); }
    Matrix motion(const Matrix &x) const;

    /// The omega at which the turn is free, so that its size is not fixed; empty without a turn.
    std::optional<double> free_frequency;

    /// Factorises the core at omega, and returns the number of its negative eigenvalues.
    long factorise(double omega);
    Matrix solve(const Matrix &loads) const { return factors->solve(loads); }

    /// T(omega)^-1 with all terms.
    ComplexMatrix respond(double omega, const Matrix &loads);

  private:
    void free_rigid_motions();

    Numbering numbering;

    /// The rigid turn as a nodal field, and its unknown.
    Matrix turn;
    int angle = -1;

    std::optional<Condensation<double>> factors;
  };
} // namespace globemodes::axial
