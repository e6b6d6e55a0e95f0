#include "synthetic_problem.h"

#include <globemodes/base/error.h>
#include <globemodes/solver/checkpoints.h>

#include <gtest/gtest.h>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  /// Keeps what is saved in memory, and stops at a chosen poll, which one rank alone asks for.
  class Interruption : public Checkpoints
  {
  public:
    Interruption(std::optional<SolverState> &store, const long last_poll)
      : Checkpoints(world(), HUGE_VAL)
      , store(store)
      , last_poll(last_poll)
    {
      state = store;
    }

    long n_polls = 0;

  private:
    void save(const SolverState &present) override { store = present; }
    bool must_stop() override { return ++n_polls == last_poll && mpi::rank(world()) == 0; }

    std::optional<SolverState> &store;
    long last_poll;
  };

  /// Stops at seeded moments; the resumed run has the modes of an unbroken one, for less work.
  void expect_to_resume(const double rotation_rate,
                        BandSettings settings,
                        const SolverMethod resumed_by)
  {
    std::vector<double> squares;
    for (int k = 0; k < 120; ++k)
      squares.push_back(std::pow(0.05 + (k - k % 3) / 90., 2. / 3));
    const SyntheticProblem known(squares, 360, rotation_rate);
    settings.band = {0.3, 1};
    settings.expected_count = 90;
    const SolverMethod first_by = settings.method;
    std::optional<SolverState> store;
    const auto solve = [&](const SolverMethod method, const long last_poll)
    {
      Interruption checkpoints(store, last_poll);
      settings.method = method;
      settings.checkpoints = &checkpoints;
      BandSolution solution = solve_band(known.eigenproblem(), settings);
      return std::pair(std::move(solution), checkpoints.n_polls);
    };

    const auto [unbroken, n_polls] = solve(first_by, -1);
    ASSERT_GT(unbroken.frequencies.size(), 80U);
    for (const double share : {0.02, 0.2, 0.45, 0.7, 0.9, 1.})
    {
      SCOPED_TRACE(share);
      store.reset();
      EXPECT_THROW(solve(first_by, std::ceil(share * n_polls)), CollectiveError);
      const auto [resumed, n_more] = solve(resumed_by, -1);
      ASSERT_EQ(resumed.frequencies.size(), unbroken.frequencies.size());
      // A frequency errs by the square of the residual; in a projection, by the residual itself.
      for (std::size_t i = 0; i < unbroken.frequencies.size(); ++i)
        EXPECT_NEAR(resumed.frequencies[i], unbroken.frequencies[i],
                    settings.project_only ? 1e-6 : 1e-9);
      EXPECT_EQ(resumed.modes.columns(), unbroken.modes.columns());
      EXPECT_EQ(resumed.n_unconverged, 0);
      if (resumed_by != first_by)
        continue;
      EXPECT_EQ(resumed.complete, unbroken.complete);
      EXPECT_TRUE(share < 0.9 || n_more < 0.7 * n_polls) << n_more << " of " << n_polls;
    }
  }

  BandSettings settings_for(const SolverMethod method, const int modes_per_slice)
  {
    BandSettings settings;
    settings.method = method;
    settings.modes_per_slice = modes_per_slice;
    return settings;
  }

  constexpr SolverMethod by_filter = SolverMethod::polynomial_filter,
                         by_inverse = SolverMethod::shift_invert;
} // namespace

TEST(CheckpointsParallel, TheFilterResumesInsideASlice)
{
  expect_to_resume(0, settings_for(by_filter, 300), by_filter);
}

TEST(Checkpoints, BothMethodsResumeAmongSlices)
{
  expect_to_resume(0, settings_for(by_filter, 30), by_filter);
  expect_to_resume(0, settings_for(by_inverse, 30), by_inverse);
}

TEST(Checkpoints, TheOtherMethodMayFinishTheBand)
{
  expect_to_resume(0, settings_for(by_filter, 30), by_inverse);
  expect_to_resume(0, settings_for(by_inverse, 30), by_filter);
}

TEST(Checkpoints, ARotatingProblemResumes)
{
  expect_to_resume(0.01, settings_for(by_inverse, 45), by_inverse);
  BandSettings projection = settings_for(by_filter, 300);
  projection.project_only = true;
  expect_to_resume(0.01, projection, by_filter);
}
