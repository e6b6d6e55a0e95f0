#pragma once

#include <globemodes/fem/body.h>
#include <globemodes/parameters/parameters.h>

// A free body spins about its centre of mass and its axis of greatest inertia. A locked moon also
// has its axis of least inertia towards the primary. All is collective.
namespace globemodes
{
  /**
   * This rank's cells of a body from a file, moved so that these are the origin, z and x. They are
   * turned as little as possible, and their materials move with them. It is empty for a body that
   * is nearly in place. `notes` gets a line on what was done.
   */
  std::optional<TetMesh> on_principal_axes(const Body &body,
                                           bool locked,
                                           std::vector<std::string> &notes);

  /// For a body that has been left where it was.
  void warn_of_off_centre_spin(const Parameters &parameters, const Body &body);
} // namespace globemodes
