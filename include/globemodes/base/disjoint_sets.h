#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace globemodes
{
  /// Sets of the numbers below a limit, each of which begins in a set of its own.
  class DisjointSets
  {
  public:
    explicit DisjointSets(const int n)
      : parents(n)
      , sizes(n, 1)
    {
      std::iota(parents.begin(), parents.end(), 0);
    }

    /// The lowest member of a number's set.
    int find(int i)
    {
      while (parents[i] != i)
        i = parents[i] = parents[parents[i]];
      return i;
    }

    int size_of(const int i) { return sizes[find(i)]; }

    void join(const int a, const int b)
    {
      const int low = std::min(find(a), find(b)), high = std::max(find(a), find(b));
      parents[high] = low;
      sizes[low] += low != high ? sizes[high] : 0;
    }

  private:
    std::vector<int> parents, sizes;
  };
} // namespace globemodes
