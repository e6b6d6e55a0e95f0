#include "synthetic_problem.h"

#include <globemodes/solver/chebyshev_filter.h>

#include <gtest/gtest.h>

namespace
{
  using namespace globemodes;
  using namespace globemodes::testing;

  /// The least and largest value on an interval, sampled evenly in the square root.
  Interval range_on(const ChebyshevFilter &filter, const double lower, const double upper)
  {
    constexpr int n = 600;
    Interval range{HUGE_VAL, -HUGE_VAL};
    for (int k = 0; k <= n; ++k)
    {
      const double value = filter(lower + (upper - lower) * k * k / (n * n));
      range = {std::min(range.lower, value), std::max(range.upper, value)};
    }
    return range;
  }

  double largest_on(const ChebyshevFilter &filter, const double lower, const double upper)
  {
    const Interval range = range_on(filter, lower, upper);
    return std::max(-range.lower, range.upper);
  }

  /// The design looks at eight points of each lobe, which can miss this factor.
  constexpr double sampling = 1.05;

  TEST(ChebyshevFilter, PassesItsBandAndStopsTheRest)
  {
    const Matrix noise = random_matrix(40, 4, 1);
    for (int k = 0; k < noise.rows(); ++k)
    {
      const Interval spectrum = {-0.01, 100 * std::pow(10, noise(k, 0))},
                     band = {std::pow(0.55 + 0.4 * noise(k, 1), 2), 1};
      const double reach = 1.2 + 0.2 * noise(k, 2);
      std::optional<double> stop_below;
      if (k % 2 == 0)
        stop_below = band.lower * (0.3 + 0.3 * noise(k, 3));
      SCOPED_TRACE(::testing::Message() << "from " << band.lower << ", stop below "
                                        << stop_below.value_or(-1) << ", top " << spectrum.upper);

      const ChebyshevFilter filter(spectrum, band, reach, stop_below);
      const Interval passed = filter.passed();
      EXPECT_GE(range_on(filter, band.lower, band.upper).lower, 0.7 / sampling);
      EXPECT_GE(range_on(filter, band.upper, reach).lower, 0.5 / sampling);
      EXPECT_LE(passed.upper, 1.6 * reach);
      EXPECT_LE(largest_on(filter, passed.upper, spectrum.upper), sampling * ChebyshevFilter::leak);
      if (stop_below)
      {
        EXPECT_LE(largest_on(filter, spectrum.lower, *stop_below),
                  sampling * ChebyshevFilter::cluster_leak);
      }
    }
  }

  TEST(ChebyshevFilter, ItsDegreeGrowsWithTheHighestFrequency)
  {
    const auto degree = [](const double top) {
      return static_cast<double>(ChebyshevFilter({0, top * top}, {0.1, 1}, 1, {}).degree());
    };
    // The search for the degree takes steps of 6%.
    EXPECT_NEAR(degree(300) / degree(30), 10, 0.8);
  }

  class ChebyshevFilterParallel : public ::testing::Test
  {
  protected:
    /// f(H) x = B^-1 f(Lambda) B x = M^-1 B^T f(Lambda) B x
    template <typename Function>
    Matrix function_times(const Function &f, const Matrix &x) const
    {
      std::vector<double> values = problem.eigenvalues;
      std::transform(values.begin(), values.end(), values.begin(), f);
      return solve(problem.mass, product(problem.with_eigenvalues(values), x));
    }

    const SyntheticProblem problem{{0, 0.1, 0.3, 0.5, 0.5, 0.8, 0.95, 1.1, 1.4, 2}, 40};
    const SparseApproximation approximation{problem.sparse(problem.stiffness),
                                            problem.sparse(problem.mass), 1e-7};
    const ChebyshevFilter filter{{-0.1, 37}, {0.25, 1}, 1, 0.01};

    /// Single precision's rounding, times the ratio of the spectrum's width to the filter's edge.
    static constexpr double single_tolerance = 1e-4;
  };

  TEST_F(ChebyshevFilterParallel, MultipliesEachModeByItsGain)
  {
    const Matrix x = random_matrix(40, 70, 3), own = own_rows(x, problem.layout),
                 expected = own_rows(function_times(std::cref(filter), x), problem.layout);
    EXPECT_LT(relative_error(filter.apply(approximation, own), expected), single_tolerance);
    EXPECT_LT(
      relative_error(filter.apply(problem.operator_of(solve(problem.mass, problem.stiffness)), own),
                     expected),
      1e-11);
  }

  // Each column is one mode of the band plus errors outside the margins, of which at most the leak
  // may remain. There are more columns than a panel holds.
  TEST_F(ChebyshevFilterParallel, FilteringTheResidualRemovesTheErrorAndKeepsTheMode)
  {
    const Matrix noise = random_matrix(40, 70, 4);
    const Matrix errors =
      function_times([&](const double t) { return filter.passed().contains(t) ? 0. : 1.; }, noise);
    const auto size = [&](const Matrix &own)
    {
      return std::sqrt(
        column_products(own, problem.operator_of(problem.mass)(own), problem.layout.comm()).back());
    };
    for (const double s : {0.3, 0.5, 0.95})
    {
      Matrix x = function_times([&](const double t) { return t == s ? 1. : 0.; }, noise);
      x.add(1, errors);
      Matrix residuals = product(problem.stiffness, x), left = own_rows(errors, problem.layout);
      residuals.add(-s, product(problem.mass, x));
      left.add(-1, filter.apply_resolvent(approximation, own_rows(residuals, problem.layout),
                                          std::vector<double>(70, s)));
      EXPECT_LT(size(left), ChebyshevFilter::leak * size(own_rows(errors, problem.layout)));
    }
  }
} // namespace
