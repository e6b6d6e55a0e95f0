#include "distributed.h"

#include <globemodes/algebra/sparse_operator.h>

#include <gtest/gtest.h>

#include <limits>

namespace
{
  using namespace globemodes;
  using namespace globemodes::testing;

  constexpr int n_columns = 37;

  /// Runs of 1 to 13 rows that share their columns, and a run of empty rows.
  Matrix grouped_matrix()
  {
    constexpr int longest = 13, n_empty = 2;
    const Matrix patterns = random_matrix(longest, n_columns, 1);
    Matrix a = random_matrix(longest * (longest + 1) / 2 + n_empty, n_columns, 2);
    int row = 0;
    for (int run = 0; run <= longest; ++run)
      for (int i = 0; i < (run < longest ? run + 1 : n_empty); ++i, ++row)
        for (int j = 0; j < n_columns; ++j)
          if (run == longest || patterns(run, j) < 0.3)
            a(row, j) = 0;
    return a;
  }

  template <typename Number>
  void expect_dense_products(const Layout &rows, const Layout &columns)
  {
    // Sums of at most 37 rounded terms.
    const double tolerance = 8 * std::numeric_limits<Number>::epsilon();
    const Matrix a = grouped_matrix();
    const SparseOperator<Number> op(to_sparse(a, rows, columns));

    // Every count of registers up to two tiles and a rest, filled and not.
    for (int n = 1; n <= 11 * Panel<Number>::lanes; n += Panel<Number>::lanes - 1)
    {
      const Matrix x = random_matrix(n_columns, n, n), start = random_matrix(a.rows(), n, 3);
      Matrix expected = product(a, x), found(rows.n_local(), n);
      EXPECT_LT(relative_error(op(own_rows(x, columns)), own_rows(expected, rows)), tolerance) << n;

      const Panel<Number> in(own_rows(x, columns), 0, n);
      for (const bool add : {false, true})
      {
        Panel<Number> out(own_rows(start, rows), 0, n);
        op.apply(in.data(), out.data(), in.width(), add);
        out.copy_to(found, 0, n);
        expected.add(add ? 1 : 0, start);
        EXPECT_LT(relative_error(found, own_rows(expected, rows)), tolerance) << n << ' ' << add;
      }
    }
  }

  TEST(SparseOperatorParallel, MatchesDenseProductsForAllGroupsAndWidths)
  {
    for (const auto &[no_rows, no_columns] : {std::pair(-1, -1), {0, -1}, {-1, 1}, {1, 1}, {2, 0}})
    {
      const Layout rows = share_out(grouped_matrix().rows(), no_rows),
                   columns = share_out(n_columns, no_columns);
      expect_dense_products<float>(rows, columns);
      expect_dense_products<double>(rows, columns);
    }
  }

  TEST(SparseOperatorParallel, AMatrixWithoutColumnsGivesZeros)
  {
    const Layout rows = share_out(7);
    const SparseOperator<double> op(to_sparse(Matrix(7, 0), rows, share_out(0)));
    const Matrix y = op(Matrix(0, 3));
    EXPECT_EQ(y.rows(), rows.n_local());
    EXPECT_EQ(y.columns(), 3);
    EXPECT_EQ(size_of(y), 0);
  }

  TEST(SparseRowsParallel, SumsTheEntriesOfAllRanksAndTransposes)
  {
    Matrix a = random_matrix(5, 4, 1);
    const Layout rows = share_out(5, 0), columns = share_out(4);
    SparseBuilder builder(rows, columns);
    for (int copy = 0; copy < 2; ++copy)
      builder.add({0, 1, 2, 3, 4}, {3, 2, 1, 0}, a.select_columns({3, 2, 1, 0}));
    const SparseRows sum = builder.finish();
    EXPECT_EQ(sum.columns.size(), 4U * rows.n_local());

    a.scale(2 * mpi::size(world()));
    const SparseOperator<double> op(sum), transpose(sum.transposed());
    EXPECT_LT(relative_error(op(own_rows(Matrix::identity(4), columns)), own_rows(a, rows)), 1e-15);
    EXPECT_LT(relative_error(transpose(own_rows(Matrix::identity(5), rows)),
                             own_rows(a.adjoint(), columns)),
              1e-15);
  }

  TEST(BlockParallel, ProductsRowsAndNoiseDoNotDependOnTheLayout)
  {
    const Layout layout = share_out(23, 1);
    const Matrix whole = random_block(Layout(23, MPI_COMM_SELF), 3, 5),
                 x = random_block(layout, 3, 5);
    EXPECT_EQ(relative_error(x, own_rows(whole, layout)), 0);
    EXPECT_LT(relative_error(inner_products(x, x, world()), adjoint_product(whole, whole)), 1e-15);

    const std::vector<int> rows = {22, 0, 11, 11, 5 + mpi::rank(world())};
    EXPECT_EQ(
      relative_error(fetch_rows(x, layout, rows), whole.adjoint().select_columns(rows).adjoint()),
      0);
  }
} // namespace
