#pragma once

#include <globemodes/algebra/eigenproblem.h>
#include <globemodes/algebra/shell_matrix.h>
#include <globemodes/gravity/perturbation.h>
#include <globemodes/operators/system_matrices.h>

namespace globemodes
{
  /// What is left to choose once the body and its reference gravity are given.
  struct OperatorSettings
  {
    int degree = 2;
    FluidPair pair = FluidPair::stable;
    GravityApproximation gravity = GravityApproximation::full;
    PerturbationRule rule = PerturbationRule::high_order;
    double fmm_accuracy = 1e-7;

    /// About z, in scaled units.
    double rotation_rate = 0;

    /// With more nodes than this, the pressure and the potential are found by iteration.
    int most_factorised = most_factorised_nodes;
  };

  /// The discrete operators of a planet, with the pressure and the potential eliminated.
  class ModeOperators
  {
  public:
    /// Collective. The body must outlive this object.
    ModeOperators(const Body &body, ReferenceField gravity, const OperatorSettings &settings);

    const Body &body() const { return planet; }
    const OperatorSettings &settings() const { return chosen; }
    const ReferenceField &gravity() const { return reference_field; }
    const Unknowns &unknowns() const { return cell_map; }
    const SystemMatrices &matrices() const { return system; }

    /// A u = A_G u - E A_p^-1 E^T u, less the perturbation's shell matrix times u.
    Matrix stiffness(const Matrix &u) const;
    Matrix mass(const Matrix &u) const;

    /// R u, which includes the rotation rate.
    Matrix coriolis(const Matrix &u) const;

    /// The Eulerian perturbation of the pressure, at the nodes of unknowns().pressure().
    Matrix pressure(const Matrix &u) const;

    /**
     * The form of high order; null unless gravity is full. The N-body rule knows the potential only
     * at its bodies, so there this is made at the first call, which is collective.
     */
    const HighOrderPerturbation *perturbation() const;

    /// The range of N^2 over the quadrature points of the fluid, with zero included.
    const Interval &buoyancy_range() const { return n_squared; }

    /// The problem as the solver sees it. It refers to this object.
    Eigenproblem eigenproblem() const;

  private:
    SparsePencil pencil() const;

    /// The mass without an ocean's load, which moves along one line and feels no Coriolis force.
    Matrix own_mass(const Matrix &u) const;
    BlockOperator mass_inverse() const;

    const Body &planet;
    OperatorSettings chosen;
    ReferenceField reference_field;
    Unknowns cell_map;
    SystemMatrices system;
    SparseOperator<double> stiffness_operator, coupling, constraint, mass_operator, load_operator;
    BlockOperator solve_compliance;
    std::unique_ptr<HighOrderPerturbation> high_order;
    mutable std::unique_ptr<HighOrderPerturbation> beside_n_body;
    std::unique_ptr<ShellMatrix> perturbation_shell;
    Interval n_squared;
    double highest_density = 0;
  };
} // namespace globemodes
