#pragma once

#include <globemodes/base/dense.h>

#include <vector>

namespace globemodes
{
  /**
   * Puts items (columns) into bins (rows) of limited capacity, so that the sum of the weights is
   * greatest. Only positive weights are used. Returns each item's bin, or -1.
   */
  std::vector<int> best_assignment(const Matrix &weights, const std::vector<int> &capacities);
} // namespace globemodes
