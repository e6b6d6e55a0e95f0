#pragma once

#include <globemodes/parameters/parameters.h>
#include <globemodes/roots/free_motions.h>

namespace globemodes
{
  /**
   * Those in longitude of a locked moon with a fluid, one for each solid. They lie among the
   * fluid's undertones, so they are found as the resonances of its answer to a torque. It is empty
   * for any other planet, and unless the keys' own band holds them. Collective.
   */
  std::optional<FreeMotions> free_librations(const Parameters &parameters,
                                             const ModeOperators &operators,
                                             bool adds_shear_stress);
} // namespace globemodes
