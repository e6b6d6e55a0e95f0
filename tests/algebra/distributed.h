#pragma once

#include "support/world.h"

#include <globemodes/algebra/sparse_rows.h>

#include <algorithm>
#include <cmath>
#include <random>

/// Between dense matrices that every rank holds whole and their distributed forms.
namespace globemodes::testing
{
  /// Even shares of n rows, except that one rank, if there are several, may get none.
  inline Layout share_out(const int n, const int empty_rank = -1)
  {
    const int size = mpi::size(world()), rank = mpi::rank(world());
    const bool has_empty = size > 1 && empty_rank >= 0;
    const int empty = has_empty ? empty_rank % size : size, n_parts = size - (has_empty ? 1 : 0),
              part = rank - (rank > empty ? 1 : 0);
    return {rank == empty ? 0 : n * (part + 1) / n_parts - n * part / n_parts, world()};
  }

  /// Entries uniform in [-1, 1], the same on every rank.
  inline Matrix random_matrix(const int n_rows, const int n_columns, const unsigned seed)
  {
    std::mt19937 random(seed);
    Matrix result(n_rows, n_columns);
    std::generate_n(result.data(), result.size(), [&] { return random() / 2147483648. - 1; });
    return result;
  }

  inline Matrix own_rows(const Matrix &whole, const Layout &layout)
  {
    return whole.block(layout.first(), 0, layout.n_local(), whole.columns());
  }

  inline SparseRows to_sparse(const Matrix &whole, const Layout &rows, const Layout &columns)
  {
    SparseBuilder builder(rows, columns);
    for (int i = rows.first(); i < rows.first() + rows.n_local(); ++i)
      for (int j = 0; j < whole.columns(); ++j)
        if (whole(i, j) != 0)
          builder.add(i, j, whole(i, j));
    return builder.finish();
  }

  /// The Frobenius norm over all ranks, which any entry that is not a number spoils.
  template <typename Number>
  double size_of(const DenseMatrix<Number> &a)
  {
    double sum = 0;
    for (std::size_t k = 0; k < a.size(); ++k)
      sum += std::norm(a.data()[k]);
    return std::sqrt(mpi::sum(sum, world()));
  }

  template <typename Number>
  double relative_error(DenseMatrix<Number> found, const DenseMatrix<Number> &expected)
  {
    if (found.rows() != expected.rows() || found.columns() != expected.columns())
      throw std::logic_error("the matrices differ in shape");
    found.add(-1, expected);
    return size_of(found) / size_of(expected);
  }

  /// How far the operator is from its transpose on a few random vectors.
  inline double asymmetry(const BlockOperator &op, const Layout &layout)
  {
    const Matrix x = random_block(layout, 5, 17), form = inner_products(x, op(x), layout.comm());
    return relative_error(form.adjoint(), form);
  }

  /// x^T op(x), for one vector.
  inline double energy(const BlockOperator &op, const Matrix &x)
  {
    return column_products(x, op(x), world())[0];
  }
} // namespace globemodes::testing
