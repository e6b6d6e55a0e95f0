#pragma once

#include <array>

namespace globemodes
{
  /// An elastic tensor in Voigt's order xx, yy, zz, yz, xz, xy.
  using VoigtMatrix = std::array<std::array<double, 6>, 6>;

  /// Whether every strain takes energy: Gaussian elimination then meets only positive pivots.
  inline bool is_positive_definite(VoigtMatrix c)
  {
    for (int k = 0; k < 6; ++k)
    {
      if (!(c[k][k] > 0))
        return false;
      for (int i = k + 1; i < 6; ++i)
        for (int j = k + 1; j < 6; ++j)
          c[i][j] -= c[i][k] * c[k][j] / c[k][k];
    }
    return true;
  }

  /// The bulk and the shear modulus of the nearest isotropic tensor.
  inline std::array<double, 2> voigt_averages(const VoigtMatrix &c)
  {
    const double axial = c[0][0] + c[1][1] + c[2][2], mixed = c[0][1] + c[0][2] + c[1][2],
                 shear = c[3][3] + c[4][4] + c[5][5];
    return {(axial + 2 * mixed) / 9, (axial - mixed + 3 * shear) / 15};
  }
} // namespace globemodes
