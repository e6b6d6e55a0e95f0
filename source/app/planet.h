#pragma once

#include <globemodes/app/parameters.h>
#include <globemodes/fem/material.h>
#include <globemodes/model/figure.h>
#include <globemodes/model/region_materials.h>
#include <globemodes/radial/band.h>

namespace globemodes
{
  /// The planet that the parameters describe, before any mesh is made. It uses no MPI.
  class Planet
  {
  public:
    /// Reads the radial model or the region materials. Throws InputError.
    explicit Planet(const Parameters &parameters);

    /// Null if the materials come from regions or from the mesh.
    const RadialModel *radial_model() const { return model ? &*model : nullptr; }

    /// Whether a generated mesh stays spherical, so that its gravity has a closed form.
    bool is_spherical() const { return !figure; }

    /// Gives a generated mesh the planet's shape.
    void shape(TetMesh &mesh) const;

    /// It may divide the mesh into other regions.
    std::shared_ptr<Material> material(TetMesh &mesh) const;

  private:
    std::optional<RadialModel> model;
    std::vector<RegionMaterial> regions;
    std::optional<Figure> figure;
  };

  /// The gravity of the 1-D solver, as the parameters choose it.
  RadialSettings radial_settings(const Parameters &parameters);
} // namespace globemodes
