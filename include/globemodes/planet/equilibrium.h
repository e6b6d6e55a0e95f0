#pragma once

#include <globemodes/gravity/prestress.h>
#include <globemodes/planet/planet.h>

// The forces on the planet at rest. All functions are collective.
namespace globemodes
{
  /// Throws InputError if the planet spins so fast that it would fly apart.
  void refuse_break_up(const Parameters &parameters, const Planet &planet, const Body &body);

  /// Whether a body's surface has its vertices on the sphere of a model.
  bool fills_sphere(const Body &body, const RadialModel &model);

  /// Whether a planet is known to have no shear stress at rest: it has no weight or no solid, or
  /// its layers are level in its hydrostatic figure. This uses no MPI.
  bool is_hydrostatic(const Parameters &parameters, const Planet &planet);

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

  /// A field with the stress of least shear that it makes in a body, for elements of this degree.
  ReferenceField with_prestress(const Parameters &parameters,
                                const Planet &planet,
                                const Body &body,
                                const ReferenceField &field,
                                int degree);

  /**
   * The stress of least shear itself, in so many bytes.
   * It is empty for a hydrostatic planet. Throws InputError for a load that no stress can bear.
   */
  std::optional<Prestress> prestress_of(const Parameters &parameters,
                                        const Planet &planet,
                                        const Body &body,
                                        const ReferenceField &field,
                                        int degree,
                                        double memory);
} // namespace globemodes
