#pragma once

#include <globemodes/algebra/block.h>

namespace globemodes
{
  /**
   * Solves K x + C lambda = b with C^T x = 0, for a symmetric K whose inverse is at hand and a few
   * columns C. With the momenta of rigid motions for C, it holds a free body still. All is
   * collective.
   */
  class ConstrainedInverse
  {
  public:
    ConstrainedInverse(BlockOperator inverse_of_k, Matrix constraints, MPI_Comm comm)
      : unconstrained(std::move(inverse_of_k))
      , constraints(std::move(constraints))
      , drifts(unconstrained(this->constraints))
      , stiffness(inverse(inner_products(this->constraints, drifts, comm)))
      , comm(comm)
    {
    }

    Matrix operator()(const Matrix &loads) const
    {
      Matrix x = unconstrained(loads);
      add_product(x, -1, drifts, stiffness * inner_products(constraints, x, comm));
      return x;
    }

    /// lambda
    Matrix multipliers(const Matrix &loads) const
    {
      return stiffness * inner_products(drifts, loads, comm);
    }

  private:
    BlockOperator unconstrained;

    /// C, K^-1 C, and the inverse of their product.
    Matrix constraints, drifts, stiffness;
    MPI_Comm comm;
  };
} // namespace globemodes
