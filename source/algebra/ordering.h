#pragma once

#include <globemodes/algebra/direct_solver.h>

namespace globemodes
{
  /// On rank 0, the place of each row in a nested dissection of the groups, counted from 1.
  std::vector<int> nested_dissection(const Layout &layout,
                                     const Triplets &matrix,
                                     const std::vector<std::uint64_t> &groups);
} // namespace globemodes
