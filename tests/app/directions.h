#pragma once

#include <globemodes/parameters/parameters.h>

namespace globemodes::testing
{
  inline Parameters::Derivative direction_of(const std::string &density,
                                             const std::string &vp,
                                             const std::string &vs,
                                             const std::string &topography)
  {
    Parameters::Derivative direction;
    direction.density = density;
    direction.vp = vp;
    direction.vs = vs;
    direction.topography = topography;
    return direction;
  }
} // namespace globemodes::testing
