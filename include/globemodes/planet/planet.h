#pragma once

#include <globemodes/mesh/layered_mesh.h>
#include <globemodes/model/anelasticity.h>
#include <globemodes/model/dispersion.h>
#include <globemodes/model/figure.h>
#include <globemodes/model/region_materials.h>
#include <globemodes/model/rheology.h>
#include <globemodes/planet/structure.h>
#include <globemodes/radial/band.h>

namespace globemodes
{
  /// What is done with the fluids that are awkward to mesh. doc/oceans.md explains each.
  struct FluidChoices
  {
    bool ocean_is_load = false, calm_ocean = false, calm_interfaces = false;
    /// Whether the unknown of a fluid is its pressure over its density.
    bool scales_pressure = false;
  };

  /// The elements would lock if an incompressible model were stiffer than this: see
  /// stiffened_model().
  constexpr double meshed_bulk_factor = 100;

  /// The planet that the parameters describe, before any mesh is made. It uses no MPI.
  class Planet
  {
  public:
    /**
     * Reads the 3-D structure, and without a model the region materials. Moduli with dispersion get
     * their values at a frequency in the band. Throws InputError.
     */
    Planet(const Parameters &parameters,
           std::optional<RadialModel> given,
           const Interval &band_mhz,
           const FluidChoices &choices = {});

    /// Null if the materials come from regions or from the mesh.
    const RadialModel *radial_model() const { return model ? &*model : nullptr; }

    /// The part of the radial model that has cells: all but an ocean that is a load.
    const RadialModel *meshed_model() const { return drained ? &*drained : radial_model(); }

    /// That part with the moduli of the band.
    const RadialModel *material_model() const { return dispersed ? &*dispersed : meshed_model(); }

    /// The radial model alone, as it is meshed: with no structure, relief or figure.
    Planet sphere() const;

    /// A planet with nothing of a direction added, and one with a small step of it.
    struct Neighbours;

    /// Depths count from `radius`, in metres. Throws InputError.
    Neighbours along(const Parameters &parameters, double radius) const;

    bool ocean_is_load() const { return load.has_value(); }

    const Anelasticity &anelasticity() const { return losses; }

    /// Those of creep, with the lateral change of Q; null if there is neither, or no radial model.
    const std::shared_ptr<const Rheology> &laws() const { return rheology; }

    /// Makes its Q one of the terms that are added by iteration, unless that is of first order.
    void make_q_strong();

    /**
     * The planet as a slow forcing sees it. Its moduli are the model's own, its mesh follows these
     * radii in metres, and if it is incompressible it has bulk moduli of this factor: see
     * stiffened_model().
     */
    Planet forced(const std::vector<double> &followed, double bulk_factor) const;

    /// The crust's material and the perturbation, in the order in which they apply.
    std::vector<const Perturbation *> changes() const;

    /// With the top of an ocean that is a load, and each jump of the material that keeps its
    /// radius; empty without relief.
    std::vector<Interface> interfaces() const;

    /// Empty if it is not flattened.
    const std::optional<Figure> &flattening() const { return figure; }

    bool has_relief() const { return !layering.interfaces.empty(); }

    /// Whether a generated mesh keeps the shape of a ball.
    bool is_round() const { return !figure && !has_relief(); }

    /// Whether it has no relief, and the radial model's density.
    bool has_level_layers() const;

    /// Whether both hold, so that its gravity has a closed form.
    bool is_spherical() const { return is_round() && has_level_layers(); }

    /// The relief, the crust and the bathymetry; and Model/Perturbation with Model/Anisotropy.
    const Layering &layers() const { return layering; }
    const std::optional<Perturbation> &structure() const { return perturbation; }

    /// Those that were given to forced().
    const std::vector<double> &radii_to_follow() const { return followed_radii; }

  private:
    friend class PlanetOnMesh;

    /// Model/Perturbation and Model/Anisotropy, with depths that count from a radius in metres.
    std::optional<Perturbation> read_structure(double radius) const;

    /// Adds `step` times a relative change of 1/Q in shear, as Derivative/Inverse Q has it.
    void add_to_inverse_q(const std::string &text, double step);

    std::optional<RadialModel> model, drained, dispersed;
    std::optional<Ocean> load;
    Anelasticity losses;
    std::vector<RegionMaterial> regions;
    std::optional<Figure> figure;
    /// Under which a stated N^2 holds; empty at rest.
    std::function<double(double radius)> turning_gravity;
    Layering layering;

    /// Without a radial model, depths are known only with the mesh, and it is read then.
    std::optional<Perturbation> perturbation;
    Parameters::Model::Perturbation perturbation_keys;
    std::string anisotropy_text;
    bool has_gravity;
    FluidChoices fluid_choices;

    /// Without a radial model, the rheology too is read with the mesh.
    struct CreepKeys
    {
      std::string laws;
      Parameters::Model::Perturbation of_q;
      bool has_q = false;

      bool is_set() const;
      std::shared_ptr<const Rheology> read(const RadialModel *model, double radius) const;
    };
    CreepKeys creep_keys;
    std::shared_ptr<const Rheology> rheology;
    std::vector<double> followed_radii;
  };

  struct Planet::Neighbours
  {
    Planet before, after;
    double step;

    /// The radii of the interfaces that move.
    std::vector<double> moved;
    bool changes_density, changes_fluid;
  };
} // namespace globemodes
