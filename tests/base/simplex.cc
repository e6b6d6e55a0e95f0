#include <globemodes/base/lagrange_simplex.h>

#include <gtest/gtest.h>

#include <cmath>

using namespace globemodes;

// The integral of a product of powers of barycentric coordinates is a! b! c! d! / (a+b+c+d+dim)!.
TEST(Quadrature, IntegratesMonomialsExactly)
{
  for (int degree = 0; degree <= 12; ++degree)
    for (const int dimension : {2, 3})
    {
      const SimplexRule rule = dimension == 2 ? triangle_rule(degree) : tetrahedron_rule(degree);
      for (int a = 0; a <= degree; ++a)
      {
        double sum = 0;
        for (int q = 0; q < rule.size(); ++q)
          sum += rule.weights[q] * std::pow(rule.points[q][0], a) *
                 std::pow(rule.points[q][dimension], degree - a);
        const double exact =
          std::tgamma(a + 1) * std::tgamma(degree - a + 1) / std::tgamma(degree + dimension + 1);
        EXPECT_NEAR(sum / exact, 1, 1e-12); // rounding
      }
    }
}

TEST(LagrangeSimplex, ReproducesAPolynomialAndItsGradient)
{
  const std::vector<Barycentric> at = {{0.1, 0.2, 0.3, 0.4}};
  const auto linear = [](const Barycentric &b) { return 1 + b[1] - 2 * b[2] + 3 * b[3]; };
  for (int degree = 1; degree <= 6; ++degree)
  {
    const LagrangeSimplex &basis = LagrangeSimplex::tetrahedron(degree);
    ASSERT_EQ(basis.size(), (degree + 1) * (degree + 2) * (degree + 3) / 6);
    Matrix nodal(basis.size(), 1);
    for (int node = 0; node < basis.size(); ++node)
      nodal(node, 0) = std::pow(linear(basis.point(node)), degree);

    const double slope = degree * std::pow(linear(at[0]), degree - 1);
    const std::array<Matrix, 3> gradients = basis.gradients(at);
    EXPECT_NEAR(product(basis.values(at), nodal)(0, 0), std::pow(linear(at[0]), degree), 1e-9);
    EXPECT_NEAR(product(gradients[0], nodal)(0, 0), slope, 1e-9);
    EXPECT_NEAR(product(gradients[1], nodal)(0, 0), -2 * slope, 1e-9);
    EXPECT_NEAR(product(gradients[2], nodal)(0, 0), 3 * slope, 1e-9);
    for (int vertex = 0; vertex < 4; ++vertex)
      EXPECT_EQ(basis.index(vertex)[vertex], degree);
  }
}
