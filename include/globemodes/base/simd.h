#pragma once

namespace globemodes
{
  /// The size of the widest SIMD register that the build may use.
#if defined(__AVX512F__)
  constexpr int simd_bytes = 64;
#elif defined(__AVX__)
  constexpr int simd_bytes = 32;
#else
  constexpr int simd_bytes = 16;
#endif

  /// The entries in one such register.
  template <typename Number>
  constexpr int simd_lanes = simd_bytes / sizeof(Number);
} // namespace globemodes
