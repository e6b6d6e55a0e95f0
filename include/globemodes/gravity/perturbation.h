#pragma once

#include <globemodes/fem/unknowns.h>
#include <globemodes/gravity/newton_potential.h>

namespace globemodes
{
  /// How the perturbation S(u) of the potential is found.
  enum class PerturbationRule
  {
    /// With finite elements of the displacement's degree.
    high_order,
    /// The paper's: one body for each cell, and for each face across which the density jumps.
    n_body
  };

  /**
   * Self-gravitation lowers the stiffness by the positive form -integral of rho v . grad S(u).
   * This is that form with S in the space of a NewtonPotential N: 4 pi G F^T N F, where
   * F is the matrix of terms::attraction.
   */
  class HighOrderPerturbation
  {
  public:
    /// Collective.
    HighOrderPerturbation(const Body &body,
                          const Unknowns &unknowns,
                          double fmm_accuracy,
                          int most_factorised = most_factorised_nodes);

    Matrix operator()(const Matrix &displacements) const;

    /// S(u) at the nodes of newton().
    Matrix potential(const Matrix &displacements) const;

    /// The loads F^T S of rho grad S, for a potential at the nodes of newton().
    Matrix pull(const Matrix &potential) const { return force(potential); }

    const NewtonPotential &newton() const { return newton_potential; }

    /// F
    const SparseRows &source_matrix() const { return source_rows; }

  private:
    NewtonPotential newton_potential;
    SparseRows source_rows;
    SparseOperator<double> source, force;
  };

  /// The same form by the N-body rule: G C^T S C, where C u are the bodies' changes of mass.
  BlockOperator n_body_perturbation(const Body &body,
                                    const Unknowns &unknowns,
                                    double fmm_accuracy);
} // namespace globemodes
