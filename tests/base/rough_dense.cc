#include <globemodes/base/rough_dense.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

using namespace globemodes;

namespace
{
  /// Its entries are far too small for single precision, as those of a matrix in SI may be.
  ComplexMatrix random_matrix(const int n_rows, const int n_columns, std::mt19937 &random)
  {
    std::normal_distribution<double> normal(0, 1e-50);
    ComplexMatrix a(n_rows, n_columns);
    std::generate_n(a.data(), a.size(), [&] { return Complex(normal(random), normal(random)); });
    return a;
  }

  double largest(const ComplexMatrix &a)
  {
    return std::abs(*std::max_element(a.data(), a.data() + a.size(),
                                      [](const Complex x, const Complex y)
                                      { return std::abs(x) < std::abs(y); }));
  }

  /// Some tens of times the rounding of single precision.
  constexpr double tolerance = 5e-6;
} // namespace

TEST(RoughDense, ProductsAreThoseOfDoublePrecision)
{
  std::mt19937 random(34);
  const ComplexMatrix a = random_matrix(230, 210, random), b = random_matrix(210, 220, random),
                      c = random_matrix(230, 205, random);
  EXPECT_LT(largest(rough_product(a, b) - a * b), tolerance * largest(a * b));
  EXPECT_LT(largest(rough_adjoint_product(a, c) - adjoint_product(a, c)),
            tolerance * largest(adjoint_product(a, c)));
  const Matrix exact = real_part(a) * real_part(b);
  EXPECT_LT(largest(to_complex(rough_product(real_part(a), real_part(b)) - exact)),
            tolerance * largest(to_complex(exact)));
}

TEST(RoughDense, EigenvectorsDiagonaliseBothMatrices)
{
  std::mt19937 random(35);
  constexpr int n = 150;
  const ComplexMatrix a = hermitian_part(random_matrix(n, n, random)),
                      b = hermitian_part(random_matrix(n, n, random)) +
                          Complex(1e-48) * ComplexMatrix::identity(n);
  ComplexMatrix x = a;
  const std::vector<double> values = rough_eigenproblem(x, b);
  const ComplexMatrix diagonal = to_complex(diagonal_matrix(values));
  EXPECT_LT(largest(adjoint_product(x, a * x) - diagonal), tolerance * largest(diagonal));
  EXPECT_LT(largest(adjoint_product(x, b * x) - ComplexMatrix::identity(n)), tolerance);
}
