#pragma once

#include <globemodes/planning/plan.h>
#include <globemodes/radial/love.h>

namespace globemodes
{
  /**
   * The planet as forcings of these frequencies see it, with the modes that size its mesh: the
   * fundamental ones up to a degree, whose shapes the response has. `bulk_factor` is that of
   * Planet::forced(). It uses no MPI, and throws InputError.
   */
  Target forced_target(const Parameters &parameters,
                       const std::optional<RadialModel> &model,
                       bool without_ocean,
                       const std::vector<Forcing> &forcings,
                       int degree,
                       double bulk_factor);
} // namespace globemodes
