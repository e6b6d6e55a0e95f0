// What happens only in large runs, brought about in small ones.
#include "distributed.h"

#include <globemodes/algebra/chebyshev_inverse.h>
#include <globemodes/algebra/direct_solver.h>
#include <globemodes/algebra/shell_matrix.h>
#include <globemodes/base/error.h>

#include <dlfcn.h>
#include <dmumps_c.h>
#include <gtest/gtest.h>

#include <numeric>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  /// While this is negative, MUMPS's solves fail with it until their workspace is doubled.
  int solve_error = 0;
  constexpr int enough_workspace = 100;

  /// A chain of springs to one another and, weakly, to the ground.
  Matrix chain(const int n, const double ground)
  {
    Matrix a(n, n);
    for (int i = 0; i < n; ++i)
    {
      a(i, i) = 2 + ground;
      a(i, (i + 1) % n) = a((i + 1) % n, i) = -1;
    }
    return a;
  }

  class SmallPiecesParallel : public ::testing::Test
  {
  protected:
    ~SmallPiecesParallel() override { mpi::longest_piece = usual; }

    const std::size_t usual = std::exchange(mpi::longest_piece, 50);
  };
} // namespace

extern "C" void dmumps_c(DMUMPS_STRUC_C *data)
{
  static const auto real =
    reinterpret_cast<void (*)(DMUMPS_STRUC_C *)>(dlsym(dlopen(MUMPS_FILE, RTLD_NOW), "dmumps_c"));
  if (solve_error < 0 && data->job == 3 && data->icntl[13] < enough_workspace)
    data->infog[0] = solve_error;
  else
    real(data);
}

TEST_F(SmallPiecesParallel, MessagesOfAnyLengthArriveWhole)
{
  const int rank = mpi::rank(world()), size = mpi::size(world());
  const auto message = [](const int from, const int to)
  {
    std::vector<double> values(40 * from + 3 * to);
    std::iota(values.begin(), values.end(), 1000 * from + to);
    return values;
  };
  std::vector<std::vector<double>> outgoing, expected;
  std::vector<double> joined, first = message(rank + 1, 0);
  for (int other = 0; other < size; ++other)
  {
    outgoing.push_back(message(rank, other));
    expected.push_back(message(other, rank));
    for (const double value : message(other, 5))
      joined.push_back(value);
  }
  EXPECT_EQ(mpi::exchange(outgoing, world()), expected);
  EXPECT_EQ(mpi::all_gather(message(rank, 5), world()), joined);
  mpi::broadcast(first, world());
  EXPECT_EQ(first, message(1, 0));
}

TEST_F(SmallPiecesParallel, LibrariesGetNoMoreEntriesThanTheyCanIndex)
{
  const Matrix a = chain(20, 1), x = random_matrix(20, 17, 1);
  const Layout layout = share_out(20);
  const SparseRows rows = to_sparse(a, layout, layout);
  const SparseOperator<double> op(rows);
  const ShellMatrix shell(layout,
                          [&](const Matrix &block)
                          {
                            EXPECT_LE(block.size(), mpi::longest_piece);
                            return op(block);
                          });
  EXPECT_LT(
    relative_error(DirectSolver(rows).solve(shell(own_rows(x, layout))), own_rows(x, layout)),
    1e-14);
}

TEST(WorkspaceParallel, ASolveThatLacksItIsTriedAgain)
{
  const Matrix a = chain(20, 1), x = random_matrix(20, 3, 1);
  const Layout layout = share_out(20);
  const auto solve = [&](const int error)
  {
    solve_error = error;
    return DirectSolver(to_sparse(a, layout, layout)).solve(own_rows(product(a, x), layout));
  };
  for (const int error : {-11, -14})
    EXPECT_LT(relative_error(solve(error), own_rows(x, layout)), 1e-14);
  if (mpi::size(world()) == 1)
  {
    EXPECT_THROW(solve(-22), CollectiveError);
  }
  solve_error = 0;
}

// Sixty steps of Lanczos put this spectrum's lower end some ten times too high.
TEST(ChebyshevInverseParallel, MeetsItsToleranceWhereLanczosMissesTheSpectrum)
{
  const Matrix a = chain(600, 1e-4), x = random_matrix(600, 2, 1);
  const Layout layout = share_out(600);
  const ChebyshevInverse<double> inverse(to_sparse(a, layout, layout), 1e-9);
  EXPECT_LT(relative_error(inverse(own_rows(product(a, x), layout)), own_rows(x, layout)), 1e-7);
}
