#pragma once

#include <globemodes/operators/mode_operators.h>

namespace globemodes
{
  /**
   * The loads of the force rho grad(r^l Y_lm), in column l (l + 1) + m, for all degrees up to this.
   * The work of one on a displacement is a multipole moment of the mass that it moves: outside,
   * that mass has the potential -4 pi G/(2 l + 1) times the moment times Y_lm/r^(l + 1). Gravity
   * must be full, and all is in scaled units. Collective.
   */
  Matrix harmonic_pulls(const ModeOperators &operators, int highest_degree);
} // namespace globemodes
