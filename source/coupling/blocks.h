#pragma once

#include <globemodes/base/dense.h>

namespace globemodes::coupling
{
  /// The angular integrals of the real singlets of two degrees with the harmonics between them.
  class AngularTable
  {
  public:
    /// For the degrees s from |la - lb| to below `n_degrees`.
    AngularTable(int la, int lb, int n_degrees);

    double bytes() const { return sizeof(double) * symbols.size(); }

    /// Where a block of 2 la + 1 rows and 2 lb + 1 columns begins in a matrix.
    struct Target
    {
      double *first;
      long stride;
    };

    /**
     * Writes a block for each column of the factors. Those have a row for each real harmonic of
     * these degrees, and stand for i times themselves where la + s + lb is odd.
     */
    void fill(const Matrix &factors, const std::vector<Target> &targets) const;

    /// The transpose of fill(): for each block, its sums with the blocks of the unit factors.
    Matrix moments(const std::vector<Target> &blocks) const;

  private:
    int place(const int s, const int t) const { return s * (s + 1) + t - least * least; }

    /// What the factor of a complex harmonic has of that of its cosine.
    Complex phase_of(int s, int t) const;

    int la, lb, least, n_degrees;

    /// For m from 0 to la, and each m' that some harmonic joins to it: a symbol for each degree.
    std::vector<double> symbols;
    std::vector<long> starts;
  };
} // namespace globemodes::coupling
