#pragma once

#include <globemodes/base/simd.h>

#include <array>
#include <cmath>
#include <cstring>
#include <limits>

#ifdef __AVX512F__
#include <immintrin.h>
#endif

namespace globemodes::fmm
{
  constexpr int pack_size = simd_lanes<double>;

  /// The doubles of one SIMD register, with the arithmetic of GCC's and Clang's vector extension.
  using Pack = double __attribute__((vector_size(pack_size * sizeof(double))));
  using PackedVector = std::array<Pack, 3>;

  /// The packs that hold `n` numbers.
  constexpr int n_packs(const int n)
  {
    return (n + pack_size - 1) / pack_size;
  }

  inline Pack load_pack(const double *values)
  {
    Pack pack;
    std::memcpy(&pack, values, sizeof(Pack));
    return pack;
  }

  inline Pack squared_norm(const PackedVector &v)
  {
    return v[0] * v[0] + v[1] * v[1] + v[2] * v[2];
  }

  /// 1 / sqrt(x) to rounding, and 0 where x is 0.
  inline Pack inverse_root(const Pack x)
  {
#ifdef __AVX512F__
    // The estimate y has 14 bits. With h = 1 - x y^2, four terms of y (1 - h)^(-1/2) give 53.
    const Pack y = _mm512_maskz_rsqrt14_pd(_mm512_cmp_pd_mask(x, Pack{}, _CMP_GT_OQ), x);
    const Pack h = 1 - x * y * y;
    return y + y * h * (0.5 + h * (0.375 + h * 0.3125));
#else
    Pack root = x > 0 ? x : Pack{} + std::numeric_limits<double>::infinity();
    for (int lane = 0; lane < pack_size; ++lane)
      root[lane] = std::sqrt(root[lane]);
    return 1 / root;
#endif
  }
} // namespace globemodes::fmm
