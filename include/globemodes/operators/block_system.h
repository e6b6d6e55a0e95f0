#pragma once

#include <globemodes/fem/unknowns.h>
#include <globemodes/gravity/reference_field.h>

#include <deal.II/lac/trilinos_block_sparse_matrix.h>

namespace globemodes
{
  /**
   * The weak form as Trilinos block matrices. Block 0 holds the displacement of solid and fluid,
   * and block 1 the pressure:
   *
   *   A = [ A_G  E   ],  M = [ M  0 ],  R = [ R  0 ],  (omega^2 M - 2 i omega R - A) (u, p) = 0.
   *       [ E^T  A_p ]       [ 0  0 ]       [ 0  0 ]
   */
  struct BlockSystem
  {
    /// R is the matrix of the integral of rho v . (e_z x u), and is left empty unless asked for.
    BlockSystem(const Body &body,
                const Unknowns &unknowns,
                const ReferenceField &gravity,
                bool with_coriolis);

    dealii::TrilinosWrappers::BlockSparseMatrix A, M, R;

    /// What an ocean's load, or its calming, adds to M. It mixes the components, or is empty.
    dealii::TrilinosWrappers::BlockSparseMatrix L;
  };
} // namespace globemodes
