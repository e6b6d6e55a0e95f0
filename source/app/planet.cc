#include "planet.h"

#include <globemodes/base/log.h>
#include <globemodes/mesh/deform.h>
#include <globemodes/model/load_radial_model.h>

namespace globemodes
{
  Planet::Planet(const Parameters &parameters)
    : regions(parse_region_materials(parameters.model.region_materials))
  {
    if (parameters.model.radial_model.empty())
      return;
    model = load_radial_model(parameters.model.radial_model);

    const Parameters::Rotation &rotation = parameters.rotation;
    if (parameters.mesh.file.empty() &&
        rotation.figure == Parameters::Rotation::Figure::hydrostatic &&
        (rotation.period_hours != 0 || rotation.surface_ellipticity))
    {
      figure.emplace(*model, rotation.angular_velocity(),
                     parameters.model.gravitational_constant_si, rotation.surface_ellipticity);
      for (const std::string &warning : figure->warnings())
        logging::warn(warning);
    }
  }

  void Planet::shape(TetMesh &mesh) const
  {
    if (figure)
      deform(mesh, [&](const Vector3 x) { return figure->deform(x); });
  }

  std::shared_ptr<Material> Planet::material(TetMesh &mesh) const
  {
    if (model)
      return radial_material(*model, mesh);
    return regions.empty() ? field_material(mesh) : region_material(regions, mesh);
  }

  RadialSettings radial_settings(const Parameters &parameters)
  {
    RadialSettings settings;
    settings.gravity = parameters.gravity.approximation;
    settings.G = parameters.model.gravitational_constant_si;
    return settings;
  }
} // namespace globemodes
