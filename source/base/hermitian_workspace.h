#pragma once

#include <complex>
#include <vector>

namespace globemodes
{
  /**
   * For LAPACK's complex eigensolvers by divide and conquer. What they ask for is too little to
   * turn the vectors back in blocks, which doubles their time; in single precision it is even
   * rounded down.
   */
  template <typename Real>
  struct HermitianWorkspace
  {
    explicit HermitianWorkspace(const std::size_t n)
      : numbers(n * n + 80 * n + 5000)
      , reals(2 * n * n + 5 * n + 1)
      , integers(5 * n + 3)
    {
    }

    std::vector<std::complex<Real>> numbers;
    std::vector<Real> reals;
    std::vector<int> integers;
  };
} // namespace globemodes
