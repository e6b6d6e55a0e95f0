#pragma once

#include <globemodes/fem/body.h>

#include <functional>

namespace globemodes
{
  class NewtonPotential;

  /// The effective gravity g' at a point, which points down, and its symmetric gradient.
  struct GravityPoint
  {
    Vector3 g;
    Matrix3 gradient;
  };

  /// The gravity of the planet at rest, in scaled units, at points of a rank's own cells.
  using ReferenceField = std::function<std::vector<GravityPoint>(const CellPoints &)>;

  ReferenceField no_gravity();

  /// The closed form, for a radial model on a spherical mesh. `G` is in SI.
  ReferenceField radial_gravity(const RadialModel &model, double G, const Units &units);

  /// The nodal values of the potential of the body's own density. Collective.
  Matrix reference_potential(const Body &body, const NewtonPotential &newton);

  /// The field of the body's own density, whatever its shape, through the FMM. Collective.
  ReferenceField computed_gravity(const Body &body, int degree, double fmm_accuracy);

  /// The field "gravity" that the mesh brings.
  ReferenceField tabulated_gravity(const Body &body);

  /// Adds the centrifugal acceleration of a spin about z.
  ReferenceField with_centrifugal_force(ReferenceField gravity, double rotation_rate);
} // namespace globemodes
