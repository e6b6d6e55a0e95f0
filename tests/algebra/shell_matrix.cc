#include "distributed.h"

#include <globemodes/algebra/shell_matrix.h>
#include <globemodes/algebra/sparse_operator.h>

#include <gtest/gtest.h>
#include <petscmat.h>

namespace
{
  using namespace globemodes;
  using namespace globemodes::testing;

  TEST(ShellMatrixParallel, MultipliesVectorsAndWholeBlocks)
  {
    Matrix a = random_matrix(20, 20, 1);
    a.add(1, a.adjoint());
    for (const int empty_rank : {-1, 0, 1})
    {
      const Layout layout = share_out(a.rows(), empty_rank);
      const SparseOperator<double> op(to_sparse(a, layout, layout));
      int n_calls = 0;
      const ShellMatrix shell(layout,
                              [&](const Matrix &x)
                              {
                                ++n_calls;
                                return op(x);
                              });
      for (const int n : {1, 2, 45})
      {
        const Matrix x = random_matrix(a.rows(), n, n);
        EXPECT_LT(relative_error(shell(own_rows(x, layout)), own_rows(product(a, x), layout)),
                  1e-15);
      }
      EXPECT_EQ(n_calls, 3) << "a block must not be taken apart into vectors";

      Vec x = nullptr, y = nullptr;
      check_petsc(MatCreateVecs(shell, &x, &y));
      check_petsc(VecSetValue(x, 13, 1, INSERT_VALUES));
      check_petsc(VecAssemblyBegin(x));
      check_petsc(VecAssemblyEnd(x));
      check_petsc(MatMult(shell, x, y));
      EXPECT_LT(relative_error(to_column(y), own_rows(a.select_columns({13}), layout)), 1e-15);
      VecDestroy(&x);
      VecDestroy(&y);
    }
  }

  TEST(ShellMatrix, AnExceptionOfTheOperatorReachesTheCaller)
  {
    const Layout layout = share_out(6);
    const ShellMatrix shell(layout, [](const Matrix &) -> Matrix { throw std::domain_error(""); });
    EXPECT_THROW(shell(random_block(layout, 2, 1)), std::domain_error);
    EXPECT_NO_THROW(check_petsc(0));
  }
} // namespace
