#pragma once

#include <globemodes/algebra/sparse_rows.h>
#include <globemodes/fem/unknowns.h>
#include <globemodes/gravity/reference_field.h>

namespace globemodes
{
  struct BlockSystem;

  /// The blocks of a BlockSystem, in the form that the fast kernels and the direct solver take.
  struct SystemMatrices
  {
    /// A_G, E, E^T and -A_p, which is positive definite.
    SparseRows stiffness, coupling, constraint, compliance;

    /// With a row for each node: the mass matrix of one component.
    SparseRows mass;

    /// With a row for each unknown: what an ocean's load, or its calming, adds to that.
    std::optional<SparseRows> load;
  };

  SystemMatrices extract_matrices(const BlockSystem &system, const Unknowns &unknowns);

  /// Assembles a BlockSystem, and keeps only its blocks. Collective.
  SystemMatrices assemble_matrices(const Body &body,
                                   const Unknowns &unknowns,
                                   const ReferenceField &gravity);
} // namespace globemodes
