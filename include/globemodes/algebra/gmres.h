#pragma once

#include <globemodes/algebra/block.h>
#include <optional>

namespace globemodes
{
  using ComplexOperator = std::function<ComplexMatrix(const ComplexMatrix &)>;

  /**
   * Solves x + op(x) = b by GMRES, for all columns at once, to this relative residual. PETSc and
   * Trilinos are built for real numbers, in which the same problem converges far more slowly.
   * Nothing if it takes more steps. Collective.
   */
  std::optional<ComplexMatrix> gmres(const ComplexOperator &op,
                                     const ComplexMatrix &b,
                                     double tolerance,
                                     int most_steps,
                                     MPI_Comm comm);
} // namespace globemodes
