#pragma once

#include <globemodes/model/radial_model.h>

namespace globemodes::internal
{
  /// PREM at a period of 1 s, as published: transversely isotropic, with an ocean and Q.
  RadialModel prem(const std::string &name);

  /// PREM with upper crust for its ocean, vp = (vpv + vph)/2, vs = (vsv + vsh)/2, and no Q.
  RadialModel isotropic_prem(const std::string &name);
} // namespace globemodes::internal
