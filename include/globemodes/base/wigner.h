#pragma once

#include <globemodes/base/dense.h>

namespace globemodes
{
  /// The 3-j symbols (s l1 l2; -m1-m2 m1 m2), for s from 0 to l1 + l2.
  std::vector<double> wigner_3j(int l1, int l2, int m1, int m2);

  /**
   * Column l + m holds the complex harmonic Y_lm, with the Condon-Shortley sign, in the real ones
   * of SphericalHarmonics. The matrix is unitary.
   */
  ComplexMatrix complex_harmonics(int l);

  /// (-1)^n
  constexpr double parity(const int n)
  {
    return n % 2 == 0 ? 1 : -1;
  }
} // namespace globemodes
