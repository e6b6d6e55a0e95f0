#pragma once

#include "harmonics.h"

#include <array>
#include <vector>

namespace globemodes::fmm
{
  /// One translation of a series from a box to another.
  struct Translation
  {
    int source = 0, target = 0;
    /// Which matrix it uses, and the axes (as bits) whose reversal makes that matrix fit.
    unsigned char shape = 0, reflection = 0;
    /// The level of the boxes of a multipole-to-local translation, else 0.
    unsigned char level = 0;
  };

  /**
   * The translation matrices for one accuracy. Series are in units of their box's width, and
   * reflections only change signs, so 57 matrices serve every pair of boxes on every level.
   *
   * Series are kept in matrices with a column for each box, in which the n_terms(order())
   * coefficients of one right-hand side follow those of the last.
   */
  class Translations
  {
  public:
    explicit Translations(double accuracy);

    /// The degree of the series, which the closest pairs of boxes use in full.
    int order() const { return full_order; }

    /// The degree that boxes need whose centres are `distance` widths apart.
    int order_at(double distance) const;

    const SolidHarmonics &harmonics() const { return solid_harmonics; }

    /// From a child in this cell of its level to its parent.
    static Translation upward(int child, int parent, const std::array<int, 3> &child_cell);

    /// Between boxes of one level, where the target's cell is the source's plus `offset`.
    static Translation across(int source, int target, const std::array<int, 3> &offset, int level);

    /// The multiplications of a translation, for each right-hand side.
    long cost(const Translation &translation) const { return matrices[translation.shape].size(); }

    /// Orders a list so that long runs share a matrix while their boxes stay in the cache.
    static void sort(std::vector<Translation> &list);

    /**
     * Adds the translated series of `from` to `to`, by one GEMM for many translations. With
     * `transposed`, each runs from its target to its source by the transposed matrix.
     */
    void apply(const std::vector<Translation> &list,
               bool transposed,
               const Matrix &from,
               Matrix &to) const;

  private:
    double accuracy;
    int full_order;
    SolidHarmonics solid_harmonics;
    std::array<Matrix, 64> matrices;
    std::array<std::vector<double>, 8> signs;
  };
} // namespace globemodes::fmm
