#pragma once

#include "order_matrix.h"

namespace globemodes::axial
{
  /**
   * Solves with a sum of an order's matrices by static condensation. Each cell eliminates its own
   * unknowns with LAPACK, and then each pair of neighbouring patches those between them. On a few
   * dozen cells of high degree, a general sparse solver takes several times as long, most of it to
   * sort the entries.
   */
  template <typename Number>
  class Condensation
  {
  public:
    using Dense = DenseMatrix<Number>;
    using Sum = std::vector<std::pair<Number, const OrderMatrix *>>;

    Condensation(const Section &section, const Numbering &numbering, const Sum &sum);

    /// Of a real sum: the number of its negative eigenvalues, by Sylvester's law of inertia.
    long n_negative = 0;

    Dense solve(Dense loads) const;

  private:
    /// A patch of cells, as a matrix on the unknowns that it shares with others.
    struct Patch
    {
      std::vector<int> unknowns;

      /// For each of those, the cells inside the patch that have it.
      std::vector<int> n_holders;
      Dense matrix;
    };

    /// With [P B^T; B K] on the inner and the outer unknowns: the factors of P, and P^-1 B^T.
    struct Step
    {
      std::vector<int> inner, outer, pivots;
      Dense factors, lift;
    };

    class Builder;

    std::vector<Step> steps;
  };
} // namespace globemodes::axial
