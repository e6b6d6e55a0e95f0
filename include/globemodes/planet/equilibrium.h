#pragma once

#include <globemodes/gravity/reference_field.h>
#include <globemodes/planet/planet.h>

// The forces on the planet at rest. All functions are collective.
namespace globemodes
{
  /// Throws InputError if the planet spins so fast that it would fly apart.
  void refuse_break_up(const Parameters &parameters, const Planet &planet, const Body &body);

  /// A free body can spin only about an axis through its centre of mass.
  void warn_of_off_centre_spin(const Parameters &parameters, const Body &body);

  /// The radial model's gravity, as ComputedGravity takes it; empty for a planet without relief.
  RadialStrength gravity_under_relief(const Parameters &parameters, const Planet &planet);

  /// The body's own gravity: in closed form where the planet has one, and else by elements of this
  /// degree.
  ReferenceField own_gravity(const Parameters &parameters,
                             const Planet &planet,
                             const Body &body,
                             int degree);

  /// That with the centrifugal force. It warns of a fluid out of balance.
  ReferenceField reference_field(const Parameters &parameters,
                                 const Planet &planet,
                                 const Body &body,
                                 int degree);
} // namespace globemodes
