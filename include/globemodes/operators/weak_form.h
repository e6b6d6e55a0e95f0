#pragma once

#include <globemodes/fem/unknowns.h>
#include <globemodes/gravity/reference_field.h>

namespace globemodes
{
  /**
   * The terms of the weak form on one cell, without the perturbation of the potential. The
   * displacement's rows are 3 node + component. With v and q the test functions,
   *
   *   [ stiffness    coupling   ] [u]           [ mass u ]
   *   [ coupling^T  -compliance ] [p] = omega^2 [   0    ].
   */
  struct CellMatrices
  {
    Matrix stiffness;

    /// The integral of rho phi_a phi_b, which all three components share.
    Matrix mass;

    /// Empty in a solid.
    Matrix coupling, compliance;
  };

  /// Elasticity and the reference gravity, in a solid cell.
  CellMatrices solid_cell_matrices(const CellPoints &points,
                                   const std::vector<GravityPoint> &gravity,
                                   int degree);

  /// Buoyancy and the pressure's constraint, in a fluid cell.
  CellMatrices fluid_cell_matrices(const CellPoints &points,
                                   const std::vector<GravityPoint> &gravity,
                                   int displacement_degree,
                                   int pressure_degree);

  /// Whichever of the two an owned cell needs.
  CellMatrices cell_matrices(const Body &body,
                             const Unknowns &unknowns,
                             const ReferenceField &gravity,
                             int cell);

  /**
   * In a cell of a calm ocean, the mass that its sideways flow has besides its own, with the rows
   * of the stiffness. doc/oceans.md says why.
   */
  Matrix calming_mass(const CellPoints &points, int displacement_degree);

  /// N^2 = (grad rho / rho - rho g / kappa) . g
  double buoyancy_frequency_squared(const MaterialPoint &material, const Vector3 &g);

  /// The terms on one face, laid out as CellMatrices. Any of them may be empty.
  struct FaceMatrices
  {
    /// The global nodes of the rows.
    std::vector<int> displacement_nodes, pressure_nodes;

    Matrix stiffness, coupling, compliance;

    /// Of an ocean's load, with the rows of the stiffness.
    Matrix mass;

    /// On a calm interface between fluids, the compliance that the solver sees besides the true
    /// one.
    Matrix calming;
  };

  /// The terms on all fluid-solid, fluid-fluid, free fluid and loaded faces that this rank visits.
  std::vector<FaceMatrices> face_matrices(const Body &body,
                                          const Unknowns &unknowns,
                                          const ReferenceField &gravity);
} // namespace globemodes
