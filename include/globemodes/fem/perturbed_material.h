#pragma once

#include <globemodes/fem/material.h>
#include <globemodes/model/lateral_fields.h>

namespace globemodes
{
  /// Changes to the density and the wave speeds, in the order of MaterialQuantity.
  struct Perturbation
  {
    std::array<std::optional<VolumeField>, 3> fields;

    /// In a solid, these times the relative change of vs are added to those of density and vp.
    double density_from_vs = 0, vp_from_vs = 0;

    /// On a mesh, `step` times the relative changes of another are added. It may be null.
    std::shared_ptr<const Perturbation> direction = nullptr;
    double step = 0;

    /// A crust's fields have no upper end, but must leave an ocean as it is.
    bool is_solid_only = false;

    const std::optional<VolumeField> &field(const MaterialQuantity quantity) const
    {
      return fields[static_cast<int>(quantity)];
    }

    bool changes_density() const
    {
      return field(MaterialQuantity::density) ||
             (field(MaterialQuantity::vs) && density_from_vs != 0) ||
             (direction && direction->changes_density());
    }

    /// The new density, vp and vs over the old, where the fields have these values.
    std::array<double, 3> ratios(const MaterialPoint &point,
                                 const std::array<std::optional<double>, 3> &values,
                                 bool fluid) const;
  };

  /// Multiplies density, vp and vs by these ratios.
  void scale_material(const std::array<double, 3> &ratios, MaterialPoint &point);

  /// The highest harmonic degree of structure that elements carry, for each subdivision of a
  /// sphere.
  constexpr int harmonics_per_subdivision(const int element_degree)
  {
    return element_degree + 2;
  }

  struct PerturbedMaterial
  {
    std::shared_ptr<Material> material;

    /// Lines for the user, on what is resolved of each field.
    std::vector<std::string> description;

    /// The largest relative change of a fluid's density between two places at one radius.
    double fluid_density_variation = 0;
  };

  /**
   * A material with a perturbation, averaged to what elements of this degree carry on the whole
   * `mesh`; the averages do not reach across the radii in `cuts`. In an anisotropic solid, the
   * tensor is scaled with vs and its bulk modulus adjusted to give vp. Throws InputError, naming
   * the place, where the result is no material.
   */
  PerturbedMaterial perturb(std::shared_ptr<const Material> reference,
                            const Perturbation &perturbation,
                            const TetMesh &mesh,
                            int element_degree,
                            const std::vector<double> &cuts);
} // namespace globemodes
