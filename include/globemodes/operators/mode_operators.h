#pragma once

#include <globemodes/algebra/eigenproblem.h>
#include <globemodes/algebra/shell_matrix.h>
#include <globemodes/gravity/perturbation.h>
#include <globemodes/gravity/reference_field.h>
#include <globemodes/operators/system_matrices.h>
#include <globemodes/physics/physics.h>
#include <globemodes/physics/terms.h>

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

    /// Whether a primary's static tide is part of the reference gravity.
    bool locked = false;

    /// Whether the body is one solid that nothing holds, so that its rigid motions are known.
    bool is_free = false;

    /// With more nodes than this, the pressure and the potential are found by iteration.
    int most_factorised = most_factorised_nodes;

    /// What is assembled into A, M and R; and a program's own terms that have a factor.
    Terms terms = standard_terms();

    /// With a flow, `rotation_rate` is its mean rate, and `terms` has terms::wind().
    std::optional<Flow> flow = {};

    Anelasticity anelasticity = {};

    /// A program's own parts of A and M, on the unknowns of this degree and pair.
    AddedBlocks added_blocks = {};

    /// The further terms of a body with these settings, for modes in this band of omega.
    /// Collective.
    Physics physics(const Body &body, const Interval &band) const
    {
      return {body, anelasticity, flow, terms, band};
    }
  };

  /// The range of N^2 over the quadrature points of the fluid, with zero included. Collective.
  Interval buoyancy_range(const Body &body, const ReferenceField &gravity, int degree);

  /// The discrete operators of a planet, with the pressure and the potential eliminated.
  class ModeOperators
  {
  public:
    /// Collective. The body must outlive this object.
    ModeOperators(const Body &body, ReferenceField gravity, const OperatorSettings &settings);

    const Body &body() const { return meshed; }
    const OperatorSettings &settings() const { return chosen; }
    const ReferenceField &gravity() const { return reference_field; }
    const Unknowns &unknowns() const { return cell_map; }
    const SystemMatrices &matrices() const { return system; }

    /// The weak form on these unknowns; with the potential, if asked and gravity is full.
    /// Collective.
    WeakForm weak_form(bool with_potential = false) const;

    /// A u = A_G u + E C^-1 E^T u, less the perturbation's shell matrix times u.
    Vectors stiffness(const Vectors &u) const;
    Vectors mass(const Vectors &u) const { return mass_operator(u); }
    SplitVectors mass(const SplitVectors &u) const { return apply_to(std::cref(mass_operator), u); }

    /// R u, which includes the rotation rate.
    Vectors coriolis(const Vectors &u) const { return coriolis_operator(u); }

    /// The matrix of one more term, without its factor. It must not hold the potential, and refers
    /// to this object. Collective.
    BlockOperator operator_of(const Term &term) const;

    /// The unknowns of the pressure, at the nodes of unknowns().pressure(): see
    /// Body::scales_pressure().
    Vectors pressure_unknowns(const Vectors &u) const { return solve_compliance(constraint(u)); }

    /// The Eulerian perturbation of the pressure, at the nodes of unknowns().pressure().
    Vectors pressure(const Vectors &u) const;

    /**
     * The form of high order; null unless gravity is full. The N-body rule knows the potential only
     * at its bodies, so there this is made at the first call, which is collective.
     */
    const HighOrderPerturbation *perturbation() const;

    /// Those of some modes; none unless gravity is full. Collective.
    ModeStore potentials(const ModeStore &modes) const;

    const Interval &buoyancy_range() const { return n_squared; }

    /// The problem as the solver sees it. It refers to this object.
    Eigenproblem eigenproblem() const;

  private:
    SparsePencil pencil(bool with_potential) const;

    /// A without self-gravitation.
    Vectors sparse_stiffness(const Vectors &u) const;

    const Body &meshed;
    OperatorSettings chosen;
    ReferenceField reference_field;
    Unknowns cell_map;
    SystemMatrices system;
    SparseOperator<double> stiffness_operator, coupling, constraint, mass_operator,
      coriolis_operator;
    BlockOperator solve_compliance;
    std::unique_ptr<HighOrderPerturbation> high_order;
    mutable std::unique_ptr<HighOrderPerturbation> beside_n_body;
    std::unique_ptr<ShellMatrix> perturbation_shell;
    Interval n_squared;
    double highest_density = 0;
  };
} // namespace globemodes
