#pragma once

#include <globemodes/physics/site.h>

namespace globemodes
{
  class NewtonPotential;

  /// In a spherical planet, from the strength of gravity and 4 pi G rho at the radius r.
  GravityPoint spherical_gravity(double g, double poisson, double r, const Vector3 &up);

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
