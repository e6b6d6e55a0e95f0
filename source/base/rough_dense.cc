#include "hermitian_workspace.h"

#include <globemodes/base/format.h>
#include <globemodes/base/rough_dense.h>

#define lapack_complex_float std::complex<float>
#define lapack_complex_double std::complex<double>
#include <lapacke.h>

#include <algorithm>
#include <limits>
#include <stdexcept>

namespace globemodes
{
  namespace
  {
    /// A product with a shorter side than this gains less than its copies cost.
    constexpr int least_side = 200;

    /// Entries below this share of the largest are dropped, since their products would be subnormal
    /// numbers, which are slow.
    constexpr double least_entry = 1e-12;

    /// A matrix over its largest entry, in single precision.
    template <typename Number>
    struct Rounded
    {
      using Single = std::conditional_t<std::is_same_v<Number, double>, float, std::complex<float>>;
      static constexpr std::size_t n_parts = std::is_same_v<Number, double> ? 1 : 2;

      explicit Rounded(const DenseMatrix<Number> &a)
        : values(a.size())
      {
        const auto *from = reinterpret_cast<const double *>(a.data());
        auto *to = reinterpret_cast<float *>(values.data());
        double largest = std::numeric_limits<double>::min();
#pragma omp simd reduction(max : largest)
        for (std::size_t i = 0; i < n_parts * a.size(); ++i)
          largest = std::max(largest, std::abs(from[i]));
        unit = largest;
        for (std::size_t i = 0; i < n_parts * a.size(); ++i)
          to[i] =
            static_cast<float>(std::abs(from[i]) < least_entry * largest ? 0 : from[i] / largest);
      }

      static DenseMatrix<Number> widened(const std::vector<Single> &values,
                                         const int n_rows,
                                         const int n_columns,
                                         const double unit)
      {
        DenseMatrix<Number> result(n_rows, n_columns);
        std::transform(values.begin(), values.end(), result.data(),
                       [&](const Single x) { return unit * Number(x); });
        return result;
      }

      std::vector<Single> values;
      double unit = 0;
    };

    template <typename Number>
    DenseMatrix<Number> multiply(const char option,
                                 const DenseMatrix<Number> &a,
                                 const DenseMatrix<Number> &b)
    {
      if (std::min({a.rows(), a.columns(), b.columns()}) < least_side)
        return option == 'N' ? product(a, b) : adjoint_product(a, b);
      using Single = typename Rounded<Number>::Single;
      const Rounded<Number> left(a), right(b);
      const int n_rows = option == 'N' ? a.rows() : a.columns();
      std::vector<Single> result(static_cast<std::size_t>(n_rows) * b.columns());
      gemm<Single>(option, 'N', n_rows, b.columns(), b.rows(), 1, left.values.data(), a.rows(),
                   right.values.data(), b.rows(), 0, result.data(), n_rows);
      return Rounded<Number>::widened(result, n_rows, b.columns(), left.unit * right.unit);
    }
  } // namespace

  template <typename Number>
  DenseMatrix<Number> rough_product(const DenseMatrix<Number> &a, const DenseMatrix<Number> &b)
  {
    return multiply('N', a, b);
  }

  template <typename Number>
  DenseMatrix<Number> rough_adjoint_product(const DenseMatrix<Number> &a,
                                            const DenseMatrix<Number> &b)
  {
    return multiply('C', a, b);
  }

  std::vector<double> rough_eigenproblem(ComplexMatrix &a, const ComplexMatrix &b)
  {
    const int n = a.rows();
    Rounded<Complex> left(a), right(b);
    std::vector<float> found(n);
    HermitianWorkspace<float> work(n);
    if (const int info = LAPACKE_chegvd_work(
          LAPACK_COL_MAJOR, 1, 'V', 'L', n, left.values.data(), n, right.values.data(), n,
          found.data(), work.numbers.data(), work.numbers.size(), work.reals.data(),
          work.reals.size(), work.integers.data(), work.integers.size());
        info != 0)
      throw std::runtime_error(format("LAPACK failed in chegvd (info = %d)", info));
    a = Rounded<Complex>::widened(left.values, n, n, 1 / std::sqrt(right.unit));
    std::vector<double> values(n);
    std::transform(found.begin(), found.end(), values.begin(),
                   [&](const float x) { return x * left.unit / right.unit; });
    return values;
  }

  template Matrix rough_product(const Matrix &, const Matrix &);
  template ComplexMatrix rough_product(const ComplexMatrix &, const ComplexMatrix &);
  template Matrix rough_adjoint_product(const Matrix &, const Matrix &);
  template ComplexMatrix rough_adjoint_product(const ComplexMatrix &, const ComplexMatrix &);
} // namespace globemodes
