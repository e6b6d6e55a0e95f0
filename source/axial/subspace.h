#pragma once

#include "order_problem.h"

namespace globemodes::axial
{
  /// A mode of one order on one section.
  struct Root
  {
    /// That of the Hermitian core, with its nodal field at unit kinetic energy.
    double core = 0;
    Matrix core_shape;

    /// The same with all terms, once they are added. Its product x^T T'(omega) x is -2 omega.
    std::optional<Complex> omega = {};
    ComplexMatrix shape = {};

    double residual = 0;

    /// Whether it is a seismic mode of the radial model, and so no invention of the mesh.
    bool is_certain = false;

    /// Of a slow mode: the largest share of its kinetic energy that lies in the force of a tide.
    double strength = 0;
  };

  /**
   * Davidson's method with the problem's present factors. Its vectors are real and orthonormal in
   * M, and each has the pressure and the potential that its displacement makes.
   */
  class Subspace
  {
  public:
    /// The `probes` are loads, each M times a motion of unit kinetic energy.
    Subspace(const OrderProblem &problem, Matrix probes);

    /// Adds the answers to these loads, and returns how many were new.
    int extend(const Matrix &loads);

    /// The same for the forces of inertia of the vectors so far.
    void extend_by_inertia();

    /// Ritz pairs with a positive omega.
    struct Pairs
    {
      std::vector<double> omegas;
      Matrix coefficients;

      /// The share of each pair's kinetic energy that lies in each probe, a column for each pair.
      Matrix shares;

      /// Once they are chosen: |T(omega) x| over |M x| omega max(omega, Omega). A part in stiff
      /// directions counts only as far as its square changes omega.
      std::vector<double> residuals = {};

      Pairs select(const std::vector<int> &indices) const;
    };

    /// Improves the pairs that `choose` names among all, until they converge or the steps are up.
    Pairs converge(const std::function<std::vector<int>(const Pairs &)> &choose,
                   double tolerance,
                   int most_steps);

    /// M times some pairs.
    Matrix momenta(const Pairs &pairs) const { return images[2] * pairs.coefficients; }

    std::vector<Root> core_roots(const Pairs &pairs) const;

    /// What some pairs become with the further terms, in their order. The subspace ends with this.
    std::vector<Root> roots(const Pairs &pairs, double tolerance);

  private:
    Pairs ritz_pairs() const;

    /// The factors of the `matrices` in T(omega), and in its derivative.
    std::vector<Complex> factors(Complex omega) const;
    std::vector<Complex> slopes(Complex omega) const;
    ComplexMatrix projected_sum(const std::vector<Complex> &weights) const;

    double relative_size(const Complex *residual, const Complex *momentum, double omega) const;

    /// Takes in the further terms, and returns a first guess of each pair's root.
    std::vector<Complex> perturb(const Pairs &pairs, ComplexMatrix &coefficients);

    /// Rayleigh quotient iteration on the projection of T.
    void polish(Complex &omega, ComplexMatrix &coefficients) const;

    void project(std::size_t k);

    /// Adds vectors of which the subspace has no part.
    int add(Matrix fresh);

    /// The answers to some loads, less their parts in the subspace. Those are zero if only rounding
    /// is left.
    Matrix new_directions(const Matrix &loads) const;

    /// Lowers the `sizes` of some residuals to what their corrections show, and adds those that are
    /// above the tolerance. A residual may have a second column, for its imaginary part.
    int correct(const Matrix &residuals, double tolerance, std::vector<double> &sizes);

    const OrderProblem &problem;
    const Matrix probes;

    /// A, C and M, and later the further terms: each with its product with V, and V^T times that.
    std::vector<const OrderMatrix *> matrices;
    std::vector<Matrix> images, projections;
    Matrix basis, probed;
  };
} // namespace globemodes::axial
