#pragma once

#include <globemodes/model/radial_model.h>
#include <globemodes/model/sphere_map.h>

#include <optional>

namespace globemodes
{
  /// The fluid layers above a radial model's outermost solid, as one, in SI.
  struct Ocean
  {
    /// Nothing unless a fluid lies on top of a solid.
    static std::optional<Ocean> of(const RadialModel &model);

    /// The first of its layers.
    int first_layer = 0;
    double floor_radius = 0, depth = 0;

    /// Its mass over the floor's area and the depth, and its least speed of sound.
    double density = 0, speed = 0;

    /// The model without it.
    RadialModel drained(const RadialModel &model) const;
  };

  /// An ocean that has no cells, and rides on the solid surface of a mesh.
  struct OceanLoad
  {
    Ocean ocean;

    /// In metres, averaged to what the mesh carries.
    SphereMap depths;
  };

  /// What a mesh's cells do not say of its ocean, and of its other fluids' gravity waves.
  struct OceanTreatment
  {
    std::optional<OceanLoad> load;

    /// The fluid cells above this radius, in metres, have their shortest gravity waves slowed.
    std::optional<double> calm_above;

    /// Whether the interfaces between fluids have theirs slowed.
    bool calm_interfaces = false;
    /// Whether the unknown of a fluid is its pressure over its density.
    bool scales_pressure = false;
  };
} // namespace globemodes
