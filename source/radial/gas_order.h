#pragma once

#include "chain.h"

namespace globemodes::radial
{
  /**
   * The radial order of a spheroidal mode of a plain gas, as stellar seismology counts it: n for
   * p_n, 0 for f, and -n for g_n. The degree must be positive.
   */
  int gas_order(const ScaledPlanet &planet,
                const Chain<double> &chain,
                const std::vector<double> &x);
} // namespace globemodes::radial
