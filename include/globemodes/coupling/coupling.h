#pragma once

#include <globemodes/coupling/splitting_function.h>
#include <globemodes/fem/perturbed_material.h>
#include <globemodes/model/anelasticity.h>
#include <globemodes/model/figure.h>
#include <globemodes/model/relief.h>
#include <globemodes/modes/mode_set.h>
#include <globemodes/physics/term.h>
#include <globemodes/radial/overlaps.h>

namespace globemodes
{
  /// What makes a planet differ from its radial model at rest.
  struct Departures
  {
    /// About z, in rad/s.
    double rotation_rate = 0;
    bool centrifugal_potential = true;
    std::optional<Figure> figure;

    /// In the order in which they apply.
    std::vector<const Perturbation *> changes;
    std::vector<Interface> interfaces;

    /// Its relative changes of 1/Q count; may be null. They jump at the radii of `limits`.
    std::shared_ptr<const Rheology> q_change = nullptr;
    std::vector<double> limits = {};
  };

  struct CouplingSettings
  {
    /// The gravity, the attenuation, the creep and the band.
    RadialSettings radial;

    /// The basis has the radial modes below this, in mHz.
    double cutoff = 0;

    /// Whether each multiplet is treated alone.
    bool self_coupling = false;

    Departures departures;

    /// Its period is that of the moduli of full coupling's basis, which is elastic.
    std::optional<Anelasticity::ConstantQ> q;

    /// A program's own terms, and whether they take an ocean's floor for the surface.
    Terms terms = {};
    bool ocean_is_load = false;

    /// The relative error of the frequencies that full coupling aims for.
    double accuracy = 1e-4;

    /// The labels of the only multiplets that are wanted; empty for all of the band.
    std::vector<std::string> multiplets = {};

    /// These take the place of the self-coupling by all departures but the `known` ones, which
    /// observers leave out of a splitting function.
    std::vector<SplittingFunction> measured = {};
    Departures known = {};

    /// The strain is wanted at these radii, in metres, under structure below this degree.
    std::vector<double> source_radii = {};
    int degrees_at_sources = 0;

    /// Whether the planet has the shear stress that bears its loads. The error bars count that if
    /// RadialSettings::shear_stress leaves it out.
    bool has_prestress = false;

    /// What it aims for where that costs little.
    double aim() const { return std::min(accuracy, 1e-4); }
  };

  /// Modes as sums of the real singlets of radial modes, multiplet by multiplet with m from -l to
  /// l.
  struct CoupledModes
  {
    /// It has no shapes, and error estimates only from full coupling.
    ModeSet set;
    std::vector<RadialMode> basis;

    /// A mode's parts in a run of singlets, normalised as a 3-D mode is; and the vector, in 1/s,
    /// whose product with the y of a mode near it is y^H R x.
    struct Expansion
    {
      int first = 0;
      ComplexMatrix parts, coriolis;

      /// Those of a damped mode's left eigenvector y, with y^H T' x = -2 omega; else empty.
      ComplexMatrix left = {};
    };
    std::vector<Expansion> expansions;

    /// The modes that were found with them but are not wanted. They are less accurate.
    std::vector<Mode> beside;
    std::vector<Expansion> expansions_beside;

    double rotation_rate = 0;
  };

  /**
   * The modes of a nearly spherical planet, by Galerkin's method on the radial modes and on what
   * those lack: see doc/coupling.md. Only the first rank gets them. Throws InputError. Collective.
   */
  CoupledModes couple_modes(const RadialModel &model,
                            const CouplingSettings &settings,
                            MPI_Comm comm = MPI_COMM_SELF);

  /// About how much that stress moves the modes, relatively.
  double effect_of_shear_stress(const RadialModel &model, const CouplingSettings &settings);

  /// The radial modes that it couples.
  std::vector<RadialMode> coupling_basis(const RadialModel &model,
                                         const CouplingSettings &settings);

  /// The cut-off in mHz for a band that ends at this frequency.
  double automatic_cutoff(const RadialModel &model, double highest_frequency, double accuracy);
} // namespace globemodes
