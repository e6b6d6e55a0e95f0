#pragma once

#include <globemodes/fem/perturbed_material.h>
#include <globemodes/modes/attenuation.h>
#include <globemodes/modes/mode_set.h>

namespace globemodes
{
  struct CouplingSettings
  {
    /// The gravity and the band.
    RadialSettings radial;

    /// The basis is the radial modes below this, in mHz.
    double cutoff = 0;

    /// Whether each multiplet is treated alone.
    bool self_coupling = false;

    /// About z, in rad/s.
    double rotation_rate = 0;
    bool centrifugal_potential = true;

    /// May be null.
    const Perturbation *perturbation = nullptr;

    std::optional<Attenuation> attenuation;
  };

  /**
   * The modes of a spherical planet with volume heterogeneity and rotation, by Galerkin's method on
   * the radial modes: the paper's appendix on full mode coupling. The model must have no dispersion
   * of its own. The set has no shapes and no error estimates. Throws InputError, and uses no MPI.
   */
  ModeSet couple_modes(const RadialModel &model, const CouplingSettings &settings);
} // namespace globemodes
