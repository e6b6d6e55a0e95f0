#pragma once

#include <globemodes/gravity/reference_field.h>

#include <optional>

namespace globemodes
{
  struct PrestressSettings
  {
    /// That of the elements of the modes.
    int degree = 2;

    /// In bytes over all ranks.
    double memory = 1e30;

    /**
     * The model whose spheres a generated mesh was made from; may be null. Its pressure is taken
     * out first, since the elements cannot follow its kinks inside cells. `G` is in SI.
     */
    const RadialModel *sphere = nullptr;
    double G = 0;
  };

  /// The stress that bears a body's weight with the least shear. doc/prestress.md gives the method.
  struct Prestress
  {
    /// The gravity, with that stress. It refers to the body.
    ReferenceField field;

    /// The root mean square of the shear stress in Pa, over all solids.
    double shear = 0;

    /// That of the shear stress over the rigidity, in the solid that has most; and that of its
    /// smooth part, which is all that the gravest modes feel.
    double strain = 0, smooth_strain = 0;

    /// The net force and torque on a solid, which no stress can bear: the root mean square of the
    /// acceleration that they give it, over that of gravity.
    double unborne = 0;
  };

  /// Nothing if the factors do not fit in memory, or if there is no solid. Collective.
  std::optional<Prestress> least_deviatoric_stress(const Body &body,
                                                   const ReferenceField &gravity,
                                                   const PrestressSettings &settings);
} // namespace globemodes
