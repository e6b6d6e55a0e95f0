#pragma once

#include <globemodes/algebra/constrained_inverse.h>
#include <globemodes/fem/rigid_motions.h>
#include <globemodes/operators/mode_operators.h>
#include <globemodes/response/response.h>

namespace globemodes
{
  /// What a forced fluid must do without, for its equations to have one solution.
  struct FluidTreatment
  {
    /// From the range of N^2 and the rate of spin, in the units of omega.
    FluidTreatment(const Interval &n_squared, double rotation_rate, double omega);

    bool is_neutral = false, lacks_coriolis = false;
  };

  /// When the iteration for creep and spin ends, from the keys of Solver.
  struct IterationLimits
  {
    double tolerance = 0;
    int maximum_sweeps = 0;
  };

  /// A turn of a locked moon's solids about z that needs no tide. It is in scaled units.
  struct FreeLibration
  {
    /// The first is NaN if the turn is not stable.
    double omega = 0, inverse_q = 0;

    /// A bound on what the treatment of the fluid leaves out of omega.
    double doubt = 0;

    /// On the unknowns of the displacement, with a unit norm in the mass.
    ComplexMatrix motion;
  };

  /**
   * A meshed planet at one frequency, factorised. It answers with its centre of mass at rest, and
   * with none of its solids turning; without a solid, with no angular momentum. doc/tides.md gives
   * the method. All is collective.
   */
  class ForcedBody
  {
  public:
    /// The scaled omega^2 that stands for zero. A fluid, and a solid that floats in it, must have a
    /// little inertia, or the errors of the mesh would set them spinning.
    static constexpr double nearly_static = 3e-6;

    /// Gravity must be full, and of high order. The body must outlive this, and the motions of its
    /// responses.
    ForcedBody(const Body &body,
               const ReferenceField &gravity,
               OperatorSettings settings,
               const Forcing &forcing);

    /// To all orders of a degree, with the harmonics up to `reach` degrees above it. The errors are
    /// those of the iteration alone. Throws InputError if the iteration does not converge.
    Response respond(int degree, int reach, const IterationLimits &limits) const;

    /// One for each solid, the fastest first, with the solids yielding as they do at this
    /// frequency.
    std::vector<FreeLibration> free_librations(const IterationLimits &limits) const;

    const FluidTreatment &fluids() const { return treatment; }

  private:
    /// What T has beyond the real problem, times some motions.
    ComplexMatrix rest_of(const ComplexMatrix &u) const;

    /// T^-1 on the motions that are so held. Throws InputError if the iteration does not converge.
    ComplexMatrix solve(const ComplexMatrix &loads, const IterationLimits &limits) const;

    /// As Response::heat, among some motions.
    ComplexMatrix heat_of(const ComplexMatrix &u) const;

    /// The squared norms of some motions in the mass of the fluid.
    std::vector<Complex> flows_of(const ComplexMatrix &u) const;

    Motion motion_of(const ComplexMatrix &u) const;

    /// The turns r of the solids about z, with T r, the motions that they bring with them, and the
    /// matrix of T among the sums of the two.
    struct Turns
    {
      ComplexMatrix rigid, forces, yielding, stiffness;
    };
    Turns turns_of_solids(const IterationLimits &limits) const;
    std::vector<FreeLibration> free_librations(const Turns &turns) const;
    ComplexMatrix times_t(const ComplexMatrix &x) const;

    /// A bound on the forces that the fluid lacks, over its mass and its motion.
    double left_out_of_fluid() const;

    /// Lets the solids of a locked moon turn about z, given the held answer `u` to the tide's
    /// loads.
    Libration librate(const Matrix &loads,
                      const ComplexMatrix &u,
                      const IterationLimits &limits) const;

    /// For each harmonic: the loads of the surface's lift, of its sideways motion, and of a mass.
    struct SurfaceLoads;
    SurfaceLoads surface_loads(int highest_degree) const;

    const Body &body;
    Forcing forcing;
    /// Scaled.
    double omega;
    FluidTreatment treatment;
    std::shared_ptr<const ModeOperators> operators;

    /// What the real problem lacks, besides R. The part of T that makes heat is i times the sum of
    /// `loss` times `matrix`.
    struct FixedTerm
    {
      BlockOperator matrix;
      Complex factor, loss;
    };
    std::vector<FixedTerm> further;

    std::vector<BodyPart> solids;

    /// The inverse of the real problem, on the motions that are held.
    std::optional<ConstrainedInverse> solve_real;
  };
} // namespace globemodes
