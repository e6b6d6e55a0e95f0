#pragma once

#include <globemodes/algebra/chebyshev_inverse.h>
#include <globemodes/algebra/eigenproblem.h>
#include <globemodes/operators/system_matrices.h>

namespace globemodes
{
  /**
   * The operator of the filter's inner loop: a copy of the blocks in single precision, no
   * perturbation of the potential, and short polynomials for the inverses of the mass matrix and of
   * the pressure's matrix. The approximate pressure solve keeps the null space of E^T, and with it
   * the essential spectrum.
   */
  class FilterOperator : public ApproximateOperator
  {
  public:
    /// The relative errors of the two inverses, and where they hold: see ChebyshevInverse.
    struct Tolerances
    {
      double mass = 0.03, pressure = 0.05;
      double mass_range = 1e30, pressure_range = 1e30;

      /// Those with which a solve is fastest.
      static Tolerances for_elements(const Body &body, const Unknowns &unknowns);
    };

    /// Collective.
    FilterOperator(const SystemMatrices &matrices,
                   const Unknowns &unknowns,
                   const Tolerances &tolerances);

    void apply_stiffness(const Panel<float> &x, Panel<float> &y) const override;
    void solve_mass(Panel<float> &x) const override;
    double operations() const override;

  private:
    SparseOperator<float> stiffness, coupling, constraint;
    ChebyshevInverse<float> compliance_inverse, continuous_mass_inverse;

    /// The discontinuous nodes come last, and their mass matrix is inverted cell by cell.
    int n_continuous;
    SparseOperator<float> cellwise_mass_inverse;
    mutable Panel<float> pressure, scratch;
  };
} // namespace globemodes
