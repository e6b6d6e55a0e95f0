#pragma once

#include <globemodes/algebra/chebyshev_inverse.h>
#include <globemodes/algebra/direct_solver.h>

namespace globemodes
{
  /**
   * Conjugate gradients for an elliptic problem of high degree. The preconditioner is a Chebyshev
   * smoother around an exact solve with linear elements, in single precision, so that only that
   * small problem is factorised. Every call is collective.
   */
  class TwoLevelSolver
  {
  public:
    /**
     * `coarse` is P^T A P for the prolongation P. The smoother damps the part of the spectrum
     * within a factor `smoothed_range` of its top.
     */
    TwoLevelSolver(const SparseRows &matrix,
                   const SparseRows &prolongation,
                   const SparseRows &coarse,
                   double smoothed_range);

    /// Whether a trial converges in few steps, which it does not on very flat cells.
    bool is_efficient() const;

    /// To a relative error of 1e-12 in the energy norm. Throws CollectiveError if that fails.
    Matrix solve(const Matrix &right_hand_sides) const;

  private:
    /// Leaves the residuals in `r`, and returns whether they have converged.
    bool iterate(Panel<double> &r, Panel<double> &x, int most_steps) const;

    void precondition(const Panel<float> &r, Panel<float> &z) const;

    Layout layout;
    SparseOperator<double> exact;
    SparseOperator<float> rough, to_fine, to_coarse;
    ChebyshevInverse<float> smoother;
    DirectSolver coarse_solver;
    mutable Panel<float> remainder, coarse_remainder;
  };
} // namespace globemodes
