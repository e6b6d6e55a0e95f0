#pragma once

#include <globemodes/base/interval.h>
#include <globemodes/mesh/tet_mesh.h>
#include <globemodes/parameters/parameters.h>
#include <globemodes/radial/radial_modes.h>

#include <functional>

namespace globemodes
{
  /**
   * Whether a generated mesh has an ocean whose gravity waves are not asked for, and that is thin
   * enough to be a load for these modes.
   */
  bool ocean_is_slight(const Parameters &parameters,
                       const RadialModel &model,
                       const std::vector<RadialMode> &modes);

  /**
   * Whether a generated mesh has an interface between fluids whose short gravity waves are not
   * asked for, crowd this band, and would leave it if they were slowed.
   */
  bool interfaces_crowd(const Parameters &parameters,
                        const RadialModel &model,
                        const Interval &band_mhz);

  /**
   * Settles Model/Ocean for a model whose band holds these modes. `read_mesh` is called only for
   * an imported mesh. Throws InputError.
   */
  bool ocean_is_load(const Parameters &parameters,
                     const RadialModel &model,
                     const std::vector<RadialMode> &modes,
                     const std::function<TetMesh()> &read_mesh);
} // namespace globemodes
