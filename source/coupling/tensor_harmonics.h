#pragma once

#include <globemodes/fem/anisotropy.h>

// A field of elastic tensors on the sphere, in generalised spherical harmonics (Phinney and
// Burridge, 1973; Mochizuki, 1986).
namespace globemodes::coupling
{
  constexpr int n_patterns = 21;

  /**
   * Orthonormal tensors, which go as cos(n phi) or as sin(n phi) round z. The first five have the
   * order n = 0, and the others come in pairs, the cosine first.
   */
  struct Pattern
  {
    int order = 0;
    ElasticTensor tensor;
  };
  const std::array<Pattern, n_patterns> &patterns();

  /// The parts in those of a tensor at a position, with theta, phi and r for x, y and z.
  std::array<double, n_patterns> parts_in_patterns(const ElasticTensor &c, const Vector3 &position);

  /**
   * From maps of those parts, the coefficients of orthonormal fields. Field (k, s, t) turns as the
   * real harmonic (s, t) does, and that with t equal to its order is pattern k at the north pole.
   */
  std::array<Harmonics, n_patterns> expand_tensor(const std::array<SphereMap, n_patterns> &maps,
                                                  int degree);
} // namespace globemodes::coupling
