#include <globemodes/base/assignment.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

using namespace globemodes;

namespace
{
  /// The greatest sum for the items from `first` on, by trying everything.
  double greatest_sum(const Matrix &weights, std::vector<int> &room, const int first)
  {
    if (first == weights.columns())
      return 0;
    double best = greatest_sum(weights, room, first + 1);
    for (int bin = 0; bin < weights.rows(); ++bin)
      if (room[bin] > 0 && weights(bin, first) > 0)
      {
        --room[bin];
        best = std::max(best, weights(bin, first) + greatest_sum(weights, room, first + 1));
        ++room[bin];
      }
    return best;
  }
} // namespace

TEST(Assignment, IsTheBestOfAll)
{
  std::mt19937 random(5);
  std::uniform_real_distribution<double> uniform(-0.5, 1);
  for (int trial = 0; trial < 300; ++trial)
  {
    Matrix weights(4, 7);
    std::generate_n(weights.data(), weights.size(),
                    [&]
                    { return trial % 2 == 0 ? uniform(random) : std::round(3 * uniform(random)); });
    std::vector<int> capacities(4);
    std::generate(capacities.begin(), capacities.end(), [&] { return random() % 4; });
    const std::vector<int> bins = best_assignment(weights, capacities);
    double sum = 0;
    for (int item = 0; item < weights.columns(); ++item)
      sum += bins[item] < 0 ? 0 : weights(bins[item], item);
    for (int bin = 0; bin < weights.rows(); ++bin)
      EXPECT_LE(std::count(bins.begin(), bins.end(), bin), capacities[bin]);
    EXPECT_NEAR(sum, greatest_sum(weights, capacities, 0), 1e-12);
  }
}
