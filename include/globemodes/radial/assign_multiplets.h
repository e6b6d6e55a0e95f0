#pragma once

#include <globemodes/base/dense.h>
#include <globemodes/radial/radial_modes.h>

namespace globemodes
{
  /**
   * Names all modes at once, from a column for each with its shares in the multiplets. None gets
   * more than 2l + 1 members, those that are `whole` get that many if the shares allow it at all,
   * and the sum of the modes' shares in their own multiplets is then greatest. The frequencies are
   * in mHz. Returns each mode's multiplet, or -1.
   */
  std::vector<int> assign_multiplets(const Matrix &shares,
                                     const std::vector<double> &frequencies,
                                     const std::vector<RadialMode> &radial,
                                     const std::vector<bool> &whole);
} // namespace globemodes
