#pragma once

#include <globemodes/model/spin.h>
#include <globemodes/physics/term.h>

namespace globemodes
{
  /// Each is defined in source/physics/terms/, under its equation. doc/equations.md has them all.
  namespace terms
  {
    using namespace symbols;

    extern const Term inertia, coriolis, elasticity, prestress, buoyancy, compression, fluid_solid,
      fluid_fluid, free_surface, ocean_inertia, calm_ocean, calm_interface;

    /// What a solid's stress adds to `prestress` where it is not hydrostatic.
    extern const Term shear_stress;

    /// The energy of the lossy moduli, for the radial model's Q and for what structure adds to it.
    extern const Term loss, lateral_loss;

    /// The energy from which MINEOS has a mode's Q. The moduli were dispersed by this L(omega).
    Term first_order_loss(double logarithm);

    /// A solid's energy of shear, times a factor that depends on its creep.
    Term relaxation(std::function<double(const Creep &)> factor);

    /// Adds the energy of the strain in a material of this tensor.
    void add_strain_energy(const ElasticTensor &tensor, double factor, Integrand &energy);

    /// Adds factor v . (e_z x u).
    void add_turning(double factor, Integrand &energy);

    /// What a fluid's flow on cylinders adds to A and R, for a mode of order 0.
    Terms wind(const Spin &spin);

    /// What it adds to T for the other orders. The factors are -2 m omega, -m^2 and 2 i m.
    std::array<Term, 3> advection(const Spin &spin);

    /// It takes the place of `compression` and `buoyancy`.
    extern const Term neutral_fluid;

    /// These two hold the potential, which reaches the solver through the shell matrix.
    extern const Term attraction, field_energy;

    /// What the field outside gains as each point of a site on the surface moves by its shift.
    Integrand outer_field_change(const Site &site, const std::vector<Vector3> &shifts);

    /// These two hold the potential too, and have the factors 1 and 1/omega^2.
    extern const Term ocean_weight, ocean_flow;

    /**
     * The least restoring force per unit of height of a surface that the pressure sees. With it, a
     * free surface without gravity has p = 0 to this accuracy.
     */
    constexpr double least_restoring_force = 1e-9;
  } // namespace terms

  /// The terms that are assembled into A, M and R for every planet.
  inline Terms standard_terms(const bool neutral_fluids = false)
  {
    using namespace terms;
    Terms all = {inertia,
                 coriolis,
                 elasticity,
                 prestress,
                 neutral_fluids ? neutral_fluid : compression,
                 fluid_solid,
                 fluid_fluid,
                 free_surface,
                 ocean_inertia,
                 calm_ocean,
                 calm_interface};
    if (!neutral_fluids)
      all.insert(all.begin() + 4, buoyancy);
    return all;
  }

  double buoyancy_frequency_squared(const MaterialPoint &material, const Vector3 &g);
} // namespace globemodes
