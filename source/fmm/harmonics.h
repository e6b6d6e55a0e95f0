#pragma once

#include "pack.h"

#include <globemodes/base/dense.h>
#include <globemodes/base/vector3.h>

#include <vector>

namespace globemodes::fmm
{
  /// What is evaluated at a target: the derivative along axis 0, 1 or 2, or with this the value.
  constexpr int no_derivative = -1;

  /// The terms of a series up to this degree. Those of lower degrees come first.
  constexpr int n_terms(const int order)
  {
    return (order + 1) * (order + 1);
  }

  /**
   * Real solid harmonics in Schmidt's normalisation, in which
   *   1 / |x - y| = sum R_nm(y) I_nm(x) for |y| < |x|, with I_nm(x) = R_nm(x) / |x|^(2n + 1).
   * Term n (n + 1) + m goes with cos(m phi) for m >= 0, and with sin(|m| phi) for m < 0.
   *
   * The same R_nm form the moments of sources and the local series at targets, so each step down
   * the tree is the transpose of a step up, and the whole sum is symmetric.
   */
  class SolidHarmonics
  {
  public:
    enum class Kind
    {
      regular,
      irregular
    };

    explicit SolidHarmonics(int max_order);

    /// Writes term k, or its derivative, at these points to `result[k * stride]`.
    void evaluate(Kind kind,
                  int order,
                  int derivative,
                  const PackedVector &points,
                  Pack *result,
                  int stride) const;

    /// The matrix A with R((x + shift) / 2) = A R(x): from a child's moments to its parent's.
    Matrix child_to_parent(int order, const Vector3 &shift) const;

    /// The matrix T with 1 / |offset + x - y| = R(x)^T T R(y). It needs 2 `order` <= `max_order`.
    Matrix multipole_to_local(int order, const Vector3 &offset) const;

    /// The factor 1 or -1 that each term takes when the axes of the bits of `axes` are reversed.
    static std::vector<double> reflection_signs(int order, int axes);

  private:
    template <typename Number, typename Store>
    void recur(int order, const std::array<Number, 3> &x, Number first, const Store &store) const;

    /// The complex harmonics at one point, scaled as the addition theorems want them.
    std::vector<Complex> complex_harmonics(Kind kind, int order, const Vector3 &point) const;

    /// For each term, the two coefficients of its recurrence, and sqrt((n - m)! (n + m)!).
    std::vector<double> along_axis, two_below, scales;
  };
} // namespace globemodes::fmm
