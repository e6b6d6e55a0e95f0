#pragma once

#include <globemodes/algebra/block.h>

#include <cstdint>

namespace globemodes
{
  /**
   * The global numbers of the `wanted` names, in a list of which each rank holds the next part,
   * `held`; -1 for a name that is not there. No rank sees the whole list. Collective.
   */
  std::vector<int> find_names(const std::vector<std::uint64_t> &wanted,
                              const std::vector<std::uint64_t> &held,
                              MPI_Comm comm);
} // namespace globemodes
