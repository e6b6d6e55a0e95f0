#pragma once

#include <globemodes/algebra/eigenproblem.h>

namespace globemodes
{
  /// A share of omega^2 that factors in single precision cannot tell from zero either.
  constexpr double unseen_by_factors = 3e-6;

  /**
   * In a small, stiff solid, self-gravitation moves no omega^2 by more than a tiny share of that of
   * a band's `top`. Its factors then do without it, and without the dense block on the surface,
   * which may cost more than all the rest. The modes still have it in full.
   */
  inline Eigenproblem with_light_factors(Eigenproblem problem,
                                         const double top,
                                         const double share = unseen_by_factors)
  {
    if (problem.make_sparse_pencil && !problem.essential_spectrum &&
        problem.approximation_excess < share * top * top)
    {
      problem.make_pencil = problem.make_sparse_pencil;
      problem.dense_block_size = 0;
    }
    return problem;
  }
} // namespace globemodes
