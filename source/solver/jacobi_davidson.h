#pragma once

#include "transformation.h"

#include <globemodes/solver/rayleigh_ritz.h>

namespace globemodes
{
  /**
   * The steps of block Jacobi-Davidson on a subspace, for
   *
   *   T(omega) x = (A + 2 i omega R - omega^2 M) x = 0.
   *
   * The columns of V span the subspace, and a Ritz vector is x = V y. P = V (V^H M V)^-1 V^H M
   * projects on the subspace. A V is kept beside V, since a product with A holds the costly
   * self-gravitation. The vectors are real at rest, and with rotation until they first change.
   */
  class JacobiDavidson
  {
  public:
    /// It works on `basis` in place, which spans a valid subspace whenever an operator is called.
    JacobiDavidson(const Eigenproblem &problem,
                   Transformation &transformation,
                   SplitVectors &basis);

    /// Solves V^H T(omega) V y = 0. The coefficients are for take_pairs() alone.
    RitzPairs<Complex> rayleigh_ritz();

    /// The residuals r = T(omega) x of some Ritz pairs, their norms, and those of M x.
    struct Residuals
    {
      SplitVectors vectors;
      std::vector<double> norms, mass_norms;
    };

    /// Turns V so that its first columns are these Ritz vectors, normalised as BandSolution says.
    Residuals take_pairs(const RitzPairs<Complex> &pairs);

    /**
     * Adds an update t to each `active` one among those Ritz vectors, so that its residual falls by
     * about its factor in `reductions`. The other Ritz vectors are softly locked: they stay as they
     * are, but take part in the next Rayleigh-Ritz step.
     */
    void improve(const std::vector<int> &active,
                 SplitVectors active_residuals,
                 const std::vector<Complex> &eigenvalues,
                 const std::vector<double> &reductions);

    /**
     * After small updates, the Ritz vectors hardly mix any more. This gives the `active` ones their
     * own norms, Rayleigh quotients and sizes of residuals, for far less than a Rayleigh-Ritz step.
     */
    void renew_pairs(const std::vector<int> &active,
                     std::vector<Complex> &eigenvalues,
                     Residuals &residuals);

    /// From now on, each step of an update takes its own product with A.
    void take_no_short_cuts() { takes_short_cuts = false; }

  private:
    /// Those of residuals, which are weighted by the inverse of the diagonal of M.
    std::vector<double> norms(const SplitVectors &x) const;

    /// T(omega) x, given A x and M x. Each column has its own omega^2.
    SplitVectors apply_operator(const SplitVectors &x,
                                SplitVectors stiffness_x,
                                const SplitVectors &mass_x,
                                const std::vector<Complex> &eigenvalues) const;

    /// The coefficients of P t in an orthonormal basis.
    ComplexMatrix parts_in_subspace(const SplitVectors &t) const;

    /// Given those, t becomes (1 - P) t.
    void leave_subspace(SplitVectors &t, const ComplexMatrix &parts) const;

    /// A direction z in which to seek an update, and its effect w = (1 - P^H) T(omega) z on the
    /// residual.
    struct Direction
    {
      SplitVectors z, w;
    };

    Direction preconditioned_direction(const SplitVectors &residuals,
                                       const std::vector<Complex> &eigenvalues,
                                       int step);

    SplitVectors solve_for_updates(const SplitVectors &given,
                                   const std::vector<Complex> &all_eigenvalues,
                                   const std::vector<double> &all_reductions);

    const Eigenproblem &problem;
    Transformation &transformation;
    MPI_Comm comm;

    /// V and A V.
    SplitVectors &basis;
    SplitVectors stiffness_basis;

    /// W and M W, for the basis W that the last Rayleigh-Ritz step had. They serve P.
    RoughVectors rough_basis, rough_momenta;

    /// S, for which W S is orthonormal; R in that basis; and the matrix that takes the coefficients
    /// of a vector in W S to those in V.
    ComplexMatrix orthonormal, coriolis, to_basis;

    /// About the norm of a residual that a unit vector of the subspace has in the preconditioner's
    /// problem.
    double typical_residual = 0;
    bool takes_short_cuts = true;
  };
} // namespace globemodes
