#pragma once

#include "mode_energy.h"

#include <globemodes/modes/kernels.h>

namespace globemodes::kernels
{
  /// What mass at some points of a cell does to each mode through gravity, a row for each point.
  using ThroughGravity = std::function<Matrix(const CellPoints &)>;

  /// The kernels of all interfaces, each mode's up to its own degree. Collective.
  std::vector<Kernels::Relief> relief_kernels(const Subject &subject,
                                              const ThroughGravity &through_gravity,
                                              const std::vector<int> &degrees);
} // namespace globemodes::kernels
