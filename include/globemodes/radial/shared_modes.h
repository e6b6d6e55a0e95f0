#pragma once

#include <globemodes/radial/radial_modes.h>

#include <mpi.h>

namespace globemodes
{
  /// Is shown each mode with its eigenfunction as it is found, perhaps more than once.
  using RadialObserver = std::function<void(const RadialMode &)>;

  /**
   * radial_modes(), with the degrees shared out among the ranks. Every rank gets the modes that one
   * alone would find, but only the first gets their eigenfunctions. If those would take more than
   * `most_bytes`, none is kept; the first rank's observer still sees them all. Collective.
   */
  std::vector<RadialMode> shared_radial_modes(const RadialModel &model,
                                              const RadialSettings &settings,
                                              double most_bytes,
                                              MPI_Comm comm,
                                              const RadialObserver &observer = nullptr);
} // namespace globemodes
