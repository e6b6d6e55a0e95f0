#pragma once

#include <globemodes/operators/mode_operators.h>
#include <globemodes/radial/mode_kind.h>

namespace globemodes
{
  /**
   * What restores each mode, for scaled frequencies and a column of `modes` for each. Collective.
   *
   * A mode is rigid if over 90% of its kinetic energy lies in motions that nothing restores in a
   * spherical planet at rest: turning the planet or one of its connected solids, and moving the
   * planet unless the Cowling approximation holds it in place. It is a gravity wave if buoyancy,
   * free fluid surfaces and the interfaces between fluids hold over half of its energy, and the
   * fluid over a quarter of its kinetic energy.
   */
  std::vector<ModeKind> mode_kinds(const ModeOperators &operators,
                                   const std::vector<double> &frequencies,
                                   const ComplexMatrix &modes);
} // namespace globemodes
