#include "hermitian_workspace.h"

#include <globemodes/base/dense.h>
#include <globemodes/base/format.h>
#include <globemodes/base/tally.h>
#include <globemodes/base/transpose.h>

#define lapack_complex_float std::complex<float>
#define lapack_complex_double std::complex<double>
#include <lapacke.h>

#include <dlfcn.h>

#include <algorithm>
#include <cassert>
#include <numeric>
#include <stdexcept>

// The Fortran entry points, since deal.II also links GSL, whose CBLAS is not optimised.
template <typename Number>
using FortranGemm = void(const char *,
                         const char *,
                         const int *,
                         const int *,
                         const int *,
                         const Number *,
                         const Number *,
                         const int *,
                         const Number *,
                         const int *,
                         const Number *,
                         Number *,
                         const int *);
extern "C"
{
  FortranGemm<float> sgemm_;
  FortranGemm<double> dgemm_;
  FortranGemm<std::complex<float>> cgemm_;
  FortranGemm<globemodes::Complex> zgemm_;
}

namespace globemodes
{
  namespace
  {
    template <typename Number>
    constexpr bool is_real = std::is_floating_point_v<Number>;

    void check(const int info, const char *what)
    {
      if (info != 0)
        throw std::runtime_error(format("LAPACK failed in %s (info = %d)", what, info));
    }
  } // namespace

  template <typename Number>
  DenseMatrix<Number> DenseMatrix<Number>::identity(const int size)
  {
    DenseMatrix result(size, size);
    for (int i = 0; i < size; ++i)
      result(i, i) = 1;
    return result;
  }

  template <typename Number>
  DenseMatrix<Number> DenseMatrix<Number>::block(const int first_row,
                                                 const int first_column,
                                                 const int n_rows,
                                                 const int n_columns) const
  {
    assert(first_row + n_rows <= m && first_column + n_columns <= n);
    DenseMatrix result(n_rows, 0);
    result.reserve_columns(result.n = n_columns);
    for (int j = 0; j < n_columns; ++j)
    {
      const Number *first = column(first_column + j) + first_row;
      result.values.insert(result.values.end(), first, first + n_rows);
    }
    return result;
  }

  template <typename Number>
  void DenseMatrix<Number>::set_block(const int first_row,
                                      const int first_column,
                                      const DenseMatrix &block)
  {
    assert(first_row + block.m <= m && first_column + block.n <= n);
    for (int j = 0; j < block.n; ++j)
      std::copy_n(block.column(j), block.m, column(first_column + j) + first_row);
  }

  template <typename Number>
  DenseMatrix<Number> DenseMatrix<Number>::select_columns(const std::vector<int> &indices) const
  {
    DenseMatrix result(m, 0);
    result.reserve_columns(result.n = indices.size());
    for (const int j : indices)
      result.values.insert(result.values.end(), column(j), column(j + 1));
    return result;
  }

  template <typename Number>
  void DenseMatrix<Number>::set_columns(const std::vector<int> &indices, const DenseMatrix &source)
  {
    assert(source.m == m && source.n == static_cast<int>(indices.size()));
    for (int j = 0; j < source.n; ++j)
      std::copy_n(source.column(j), m, column(indices[j]));
  }

  template <typename Number>
  void DenseMatrix<Number>::append_columns(const DenseMatrix &more)
  {
    assert(n == 0 || more.m == m);
    m = more.m;
    n += more.n;
    values.insert(values.end(), more.values.begin(), more.values.end());
  }

  template <typename Number>
  void DenseMatrix<Number>::keep_columns(const std::vector<int> &indices)
  {
    // Where each of the old columns is now, and which of them each place holds.
    std::vector<int> place(n);
    std::iota(place.begin(), place.end(), 0);
    std::vector<int> held = place;
    for (std::size_t j = 0; j < indices.size(); ++j)
      if (const int from = place[indices[j]]; from != static_cast<int>(j))
      {
        std::swap_ranges(column(j), column(j) + m, column(from));
        place[held[j]] = from;
        held[from] = held[j];
      }
    n = indices.size();
    values.resize(static_cast<std::size_t>(m) * n);
  }

  template <typename Number>
  DenseMatrix<Number> DenseMatrix<Number>::adjoint() const
  {
    DenseMatrix result(n, m);
    if constexpr (is_real<Number>)
      transpose(data(), m, m, n, result.data(), n);
    else
      for (int j = 0; j < n; ++j)
        for (int i = 0; i < m; ++i)
          result(j, i) = std::conj((*this)(i, j));
    return result;
  }

  template <typename Number>
  void DenseMatrix<Number>::add(const Number factor, const DenseMatrix &other)
  {
    assert(other.m == m && other.n == n);
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] += factor * other.values[i];
  }

  template <typename Number>
  void DenseMatrix<Number>::scale(const Number factor)
  {
    for (Number &value : values)
      value *= factor;
  }

  template <typename Number>
  void gemm(const char option_a,
            const char option_b,
            const int m,
            const int n,
            const int k,
            const Number alpha,
            const Number *a,
            int lda,
            const Number *b,
            int ldb,
            const Number beta,
            Number *c,
            int ldc)
  {
    if (m == 0 || n == 0)
      return;
    tally.operations += (is_real<Number> ? 2. : 8.) * m * n * k;
    lda = std::max(lda, 1);
    ldb = std::max(ldb, 1);
    if constexpr (std::is_same_v<Number, float>)
      sgemm_(&option_a, &option_b, &m, &n, &k, &alpha, a, &lda, b, &ldb, &beta, c, &ldc);
    else if constexpr (std::is_same_v<Number, std::complex<float>>)
      cgemm_(&option_a, &option_b, &m, &n, &k, &alpha, a, &lda, b, &ldb, &beta, c, &ldc);
    else if constexpr (is_real<Number>)
      dgemm_(&option_a, &option_b, &m, &n, &k, &alpha, a, &lda, b, &ldb, &beta, c, &ldc);
    else
      zgemm_(&option_a, &option_b, &m, &n, &k, &alpha, a, &lda, b, &ldb, &beta, c, &ldc);
  }

  template <typename Number>
  DenseMatrix<Number> product(const DenseMatrix<Number> &a, const DenseMatrix<Number> &b)
  {
    DenseMatrix<Number> c(a.rows(), b.columns());
    add_product(c, 1, a, b);
    return c;
  }

  template <typename Number>
  DenseMatrix<Number> adjoint_product(const DenseMatrix<Number> &a, const DenseMatrix<Number> &b)
  {
    assert(a.rows() == b.rows());
    DenseMatrix<Number> c(a.columns(), b.columns());
    gemm<Number>('C', 'N', c.rows(), c.columns(), a.rows(), 1, a.data(), a.rows(), b.data(),
                 b.rows(), 1, c.data(), c.rows());
    return c;
  }

  template <typename Number>
  void add_product(DenseMatrix<Number> &c,
                   const double factor,
                   const DenseMatrix<Number> &a,
                   const DenseMatrix<Number> &b)
  {
    assert(a.columns() == b.rows() && c.rows() == a.rows() && c.columns() == b.columns());
    gemm<Number>('N', 'N', c.rows(), c.columns(), a.columns(), factor, a.data(), a.rows(), b.data(),
                 b.rows(), 1, c.data(), c.rows());
  }

  template <typename Number>
  void mix_columns(DenseMatrix<Number> &a,
                   const std::vector<int> &indices,
                   const DenseMatrix<Number> &b)
  {
    constexpr int rows_at_a_time = 2048;
    for (int first = 0; first < a.rows(); first += rows_at_a_time)
    {
      DenseMatrix<Number> rows(std::min(rows_at_a_time, a.rows() - first), indices.size());
      for (int j = 0; j < rows.columns(); ++j)
        std::copy_n(a.column(indices[j]) + first, rows.rows(), rows.column(j));
      rows = product(rows, b);
      for (int j = 0; j < rows.columns(); ++j)
        std::copy_n(rows.column(j), rows.rows(), a.column(indices[j]) + first);
    }
  }

  template <typename Number>
  std::vector<double> hermitian_eigenproblem(DenseMatrix<Number> &a)
  {
    const int n = a.rows();
    std::vector<double> values(n);
    if (n == 0)
      return values;
    if constexpr (is_real<Number>)
      check(LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'L', n, a.data(), n, values.data()), "dsyevd");
    else
    {
      HermitianWorkspace<double> work(n);
      check(LAPACKE_zheevd_work(LAPACK_COL_MAJOR, 'V', 'L', n, a.data(), n, values.data(),
                                work.numbers.data(), work.numbers.size(), work.reals.data(),
                                work.reals.size(), work.integers.data(), work.integers.size()),
            "zheevd");
    }
    return values;
  }

  template <typename Number>
  std::vector<double> hermitian_eigenproblem(DenseMatrix<Number> &a, DenseMatrix<Number> b)
  {
    const int n = a.rows();
    std::vector<double> values(n);
    if (n == 0)
      return values;
    if constexpr (is_real<Number>)
      check(
        LAPACKE_dsygvd(LAPACK_COL_MAJOR, 1, 'V', 'L', n, a.data(), n, b.data(), n, values.data()),
        "dsygvd");
    else
    {
      HermitianWorkspace<double> work(n);
      check(LAPACKE_zhegvd_work(LAPACK_COL_MAJOR, 1, 'V', 'L', n, a.data(), n, b.data(), n,
                                values.data(), work.numbers.data(), work.numbers.size(),
                                work.reals.data(), work.reals.size(), work.integers.data(),
                                work.integers.size()),
            "zhegvd");
    }
    return values;
  }

  template <typename Number>
  DenseMatrix<Number> solve(DenseMatrix<Number> a, DenseMatrix<Number> b)
  {
    const int n = a.rows();
    if (b.size() == 0)
      return b;
    std::vector<int> pivots(n);
    if constexpr (is_real<Number>)
      check(
        LAPACKE_dgesv(LAPACK_COL_MAJOR, n, b.columns(), a.data(), n, pivots.data(), b.data(), n),
        "dgesv");
    else
      check(
        LAPACKE_zgesv(LAPACK_COL_MAJOR, n, b.columns(), a.data(), n, pivots.data(), b.data(), n),
        "zgesv");
    return b;
  }

  std::vector<double> tridiagonal_eigenvalues(std::vector<double> diagonal,
                                              std::vector<double> off_diagonal)
  {
    check(LAPACKE_dsterf(diagonal.size(), diagonal.data(), off_diagonal.data()), "dsterf");
    return diagonal;
  }

  std::vector<Complex> general_eigenproblem(ComplexMatrix &a)
  {
    const int n = a.rows();
    std::vector<Complex> values(n);
    ComplexMatrix vectors(n, n);
    if (n > 0)
      check(LAPACKE_zgeev(LAPACK_COL_MAJOR, 'N', 'V', n, a.data(), n, values.data(), nullptr, 1,
                          vectors.data(), n),
            "zgeev");
    a = std::move(vectors);
    return values;
  }

  Matrix positive_definite_inverse(Matrix a)
  {
    const int n = a.rows();
    if (n == 0)
      return a;
    check(LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'L', n, a.data(), n), "dpotrf");
    check(LAPACKE_dpotri(LAPACK_COL_MAJOR, 'L', n, a.data(), n), "dpotri");
    for (int j = 0; j < n; ++j)
      for (int i = 0; i < j; ++i)
        a(i, j) = a(j, i);
    return a;
  }

  Matrix split_parts(const ComplexMatrix &a)
  {
    Matrix parts(a.rows(), 2 * a.columns());
    for (std::size_t i = 0; i < a.size(); ++i)
    {
      parts.data()[i] = a.data()[i].real();
      parts.data()[a.size() + i] = a.data()[i].imag();
    }
    return parts;
  }

  ComplexMatrix join_parts(const Matrix &parts)
  {
    ComplexMatrix a(parts.rows(), parts.columns() / 2);
    for (std::size_t i = 0; i < a.size(); ++i)
      a.data()[i] = {parts.data()[i], parts.data()[a.size() + i]};
    return a;
  }

  ComplexMatrix to_complex(const Matrix &a)
  {
    ComplexMatrix result(a.rows(), a.columns());
    std::copy_n(a.data(), a.size(), result.data());
    return result;
  }

  Matrix real_part(const ComplexMatrix &a)
  {
    Matrix result(a.rows(), a.columns());
    std::transform(a.data(), a.data() + a.size(), result.data(),
                   [](const Complex &z) { return z.real(); });
    return result;
  }

  // With gram = V S V^H, the columns of V S^(-1/2) are orthonormal.
  template <typename Number>
  DenseMatrix<Number> orthonormaliser(DenseMatrix<Number> gram, const double least_square)
  {
    const int n = gram.rows();
    if (n == 0)
      return gram;
    std::vector<double> lengths;
    for (int j = 0; j < n; ++j)
      lengths.push_back(std::sqrt(std::max(std::real(gram(j, j)), 0.)) + 1e-150);
    for (int j = 0; j < n; ++j)
      for (int i = 0; i < n; ++i)
        gram(i, j) /= lengths[i] * lengths[j];

    const std::vector<double> squares = hermitian_eigenproblem(gram);
    std::vector<int> kept;
    for (int j = 0; j < n; ++j)
      if (squares[j] > least_square)
      {
        kept.push_back(j);
        for (int i = 0; i < n; ++i)
          gram(i, j) /= lengths[i] * std::sqrt(squares[j]);
      }
    return gram.select_columns(kept);
  }

  // V S^(-1/2) V^H
  template <typename Number>
  DenseMatrix<Number> inverse_square_root(DenseMatrix<Number> gram)
  {
    const std::vector<double> squares = hermitian_eigenproblem(gram);
    for (int j = 0; j < gram.columns(); ++j)
      std::for_each(gram.column(j), gram.column(j + 1),
                    [factor = std::pow(squares[j], -0.25)](Number &entry) { entry *= factor; });
    return gram * gram.adjoint();
  }

  void use_one_blas_thread()
  {
    if (void *set_threads = dlsym(RTLD_DEFAULT, "openblas_set_num_threads"))
      reinterpret_cast<void (*)(int)>(set_threads)(1);
  }

  template class DenseMatrix<float>;
  template class DenseMatrix<double>;
  template class DenseMatrix<Complex>;
  template decltype(gemm<float>) gemm<float>;
  template decltype(gemm<double>) gemm<double>;
  template decltype(gemm<std::complex<float>>) gemm<std::complex<float>>;
  template decltype(gemm<Complex>) gemm<Complex>;
  template Matrix product(const Matrix &, const Matrix &);
  template ComplexMatrix product(const ComplexMatrix &, const ComplexMatrix &);
  template Matrix adjoint_product(const Matrix &, const Matrix &);
  template ComplexMatrix adjoint_product(const ComplexMatrix &, const ComplexMatrix &);
  template void add_product(Matrix &, double, const Matrix &, const Matrix &);
  template void add_product(ComplexMatrix &, double, const ComplexMatrix &, const ComplexMatrix &);
  template decltype(mix_columns<double>) mix_columns<double>;
  template decltype(mix_columns<Complex>) mix_columns<Complex>;
  template std::vector<double> hermitian_eigenproblem(Matrix &);
  template std::vector<double> hermitian_eigenproblem(ComplexMatrix &);
  template std::vector<double> hermitian_eigenproblem(Matrix &, Matrix);
  template std::vector<double> hermitian_eigenproblem(ComplexMatrix &, ComplexMatrix);
  template Matrix orthonormaliser(Matrix, double);
  template ComplexMatrix orthonormaliser(ComplexMatrix, double);
  template Matrix inverse_square_root(Matrix);
  template ComplexMatrix inverse_square_root(ComplexMatrix);
  template Matrix solve(Matrix, Matrix);
  template ComplexMatrix solve(ComplexMatrix, ComplexMatrix);
} // namespace globemodes
