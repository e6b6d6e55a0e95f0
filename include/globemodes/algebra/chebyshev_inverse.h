#pragma once

#include <globemodes/algebra/sparse_operator.h>
#include <globemodes/base/interval.h>

#include <array>

namespace globemodes
{
  /**
   * The extreme Ritz values of B^-1 A after some Lanczos steps, for symmetric A and positive
   * definite B. They approach the ends of the spectrum from inside.
   */
  Interval lanczos_bounds(const BlockOperator &a,
                          const BlockOperator &b_inverse,
                          const Layout &layout,
                          int n_steps);

  /**
   * The inverse of a mass matrix, to a chosen relative error, as a fixed polynomial in the
   * diagonally scaled matrix. It is linear and symmetric, and needs no inner products.
   */
  template <typename Number>
  class ChebyshevInverse
  {
  public:
    /**
     * The tolerance holds on the part of the scaled spectrum that lies within a factor `range` of
     * its top, where the smooth functions are. Below that the inverse is too small, but positive.
     * In double precision and without a range, the error is checked. Collective.
     */
    ChebyshevInverse(SparseRows matrix, double tolerance, double range = 1e30);

    /// Products with the matrix in one application.
    int degree() const { return n_steps; }
    std::size_t n_entries() const { return shifted.n_entries(); }

    /// Overwrites the data of a panel of this width with the solutions. Collective.
    void apply(Number *x, int width) const;

    Matrix operator()(const Matrix &x) const;

  private:
    std::vector<double> inverse_diagonal;
    /// The centre of the spectrum, less the scaled matrix.
    SparseOperator<Number> shifted;
    Interval spectrum;
    int n_steps = 0;
    mutable std::array<Panel<Number>, 2> iterates;
  };
} // namespace globemodes
