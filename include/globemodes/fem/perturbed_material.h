#pragma once

#include <globemodes/fem/anisotropy.h>

namespace globemodes
{
  /// What a perturbation does at one point.
  struct PointChange
  {
    /// The new density, speeds and eta over the old, in the order of MaterialQuantity.
    std::array<double, 8> ratios = {1, 1, 1, 1, 1, 1, 1, 1};

    /// What anisotropy adds to the tensor, once the density, vp and vs have changed it.
    std::optional<ElasticTensor> tensor;

    std::array<double, 3> isotropic() const { return {ratios[0], ratios[1], ratios[2]}; }
    void apply_to(MaterialPoint &point) const;
  };

  /// Changes to the density, the wave speeds and the anisotropy.
  struct Perturbation
  {
    /// In the order of MaterialQuantity, from the density to eta.
    std::array<std::optional<VolumeField>, 8> fields;

    /// In a solid, these times the relative change of vs are added to those of density and vp.
    /// Of vsv two thirds count as a change of vs, and of vsh one third.
    double density_from_vs = 0, vp_from_vs = 0;

    /// `step` times the changes of another are added, with the scalings of this one. It may be
    /// null.
    std::shared_ptr<const Perturbation> direction = nullptr;
    double step = 0;

    /// A crust's fields have no upper end, but must leave an ocean as it is.
    bool is_solid_only = false;

    std::vector<AnisotropicField> anisotropy = {};

    const std::optional<VolumeField> &field(const MaterialQuantity quantity) const
    {
      return fields[static_cast<int>(quantity)];
    }

    /// One field, of its own or of the direction. It refers to the perturbation.
    struct Part
    {
      const VolumeField *field;
      MaterialQuantity quantity;
      double weight = 1;

      /// Null for one of `fields`.
      const AnisotropicField *anisotropy = nullptr;

      bool needs_solid() const { return quantity > MaterialQuantity::vp; }
    };
    std::vector<Part> parts() const;

    bool changes_density() const;
    bool is_anisotropic() const;

    /// At a position in metres, where those of its parts() that apply have these values.
    PointChange change(const MaterialPoint &point,
                       const Vector3 &position,
                       const std::vector<Part> &all,
                       const std::vector<std::optional<double>> &values,
                       bool fluid) const;
  };

  /// Why a change leaves no material.
  struct Unphysical
  {
    MaterialQuantity quantity;
    std::string cause;

    /// For the user, with the place and the key. It takes what Perturbation::change() did.
    std::string message(const std::vector<Perturbation::Part> &all,
                        const std::vector<std::optional<double>> &values,
                        const Vector3 &position) const;
  };
  std::optional<Unphysical> unphysical(const PointChange &change, MaterialPoint point, bool fluid);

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
