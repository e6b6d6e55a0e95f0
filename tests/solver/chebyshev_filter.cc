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

  // Each of the two edges adds its own ripple, and p is one half on an edge up to the other's.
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
      EXPECT_GE(range_on(filter, band.lower, band.upper).lower, 0.7);
      EXPECT_GE(range_on(filter, band.upper, reach).lower, 0.5 - ChebyshevFilter::ripple);
      EXPECT_LE(largest_on(filter, spectrum.lower, spectrum.upper),
                1 + 2 * ChebyshevFilter::ripple);
      EXPECT_LE(largest_on(filter, 2 * reach, spectrum.upper), ChebyshevFilter::ripple);
      if (stop_below)
      {
        EXPECT_LE(largest_on(filter, spectrum.lower, *stop_below), 2 * ChebyshevFilter::ripple);
      }
    }
  }

  TEST(ChebyshevFilter, ItsDegreeGrowsWithTheHighestFrequency)
  {
    const auto degree = [](const double top) {
      return static_cast<double>(ChebyshevFilter({0, top * top}, {0.1, 1}, 1, {}).degree());
    };
    // The degree is rounded up from some hundreds.
    EXPECT_NEAR(degree(300) / degree(30), 10, 0.1);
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

  TEST_F(ChebyshevFilterParallel, FilteringTheResidualFiltersTheVector)
  {
    // More columns than a panel holds, each with its own shift.
    const Matrix x = random_matrix(40, 70, 4);
    std::vector<double> shifts, inverse_gains;
    for (int j = 0; j < x.columns(); ++j)
    {
      shifts.push_back(0.25 + 0.01 * j);
      inverse_gains.push_back(1 / filter(shifts.back()));
    }
    Matrix residuals = product(problem.stiffness, x),
           expected = function_times(std::cref(filter), x);
    subtract_columns(residuals, shifts, product(problem.mass, x));
    scale_columns(expected, inverse_gains);

    Matrix found = own_rows(x, problem.layout);
    found.add(-1,
              filter.apply_resolvent(approximation, own_rows(residuals, problem.layout), shifts));
    EXPECT_LT(relative_error(found, own_rows(expected, problem.layout)), single_tolerance);
  }
} // namespace
