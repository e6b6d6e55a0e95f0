#include <globemodes/algebra/block.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <random>

using namespace globemodes;

// The operations in place against those that copy. Both do the same arithmetic, up to its order.
TEST(Columns, AreKeptAndMixedInPlaceAsInACopy)
{
  std::mt19937 random(7);
  for (int trial = 0; trial < 20; ++trial)
  {
    const int n_rows = 1 + random() % 5000, n = 1 + random() % 12;
    const Matrix given = random_block(Layout(n_rows, MPI_COMM_SELF), n, trial);
    std::vector<int> chosen(n);
    std::iota(chosen.begin(), chosen.end(), 0);
    std::shuffle(chosen.begin(), chosen.end(), random);
    chosen.resize(1 + random() % n);

    Matrix kept = given, mixed = given, expected = given;
    const Matrix copy = given.select_columns(chosen),
                 mixing = random_block(Layout(chosen.size(), MPI_COMM_SELF), chosen.size(), trial);
    kept.keep_columns(chosen);
    EXPECT_TRUE(
      std::equal(kept.data(), kept.data() + kept.size(), copy.data(), copy.data() + copy.size()));

    mix_columns(mixed, chosen, mixing);
    expected.set_columns(chosen, product(copy, mixing));
    EXPECT_TRUE(std::equal(mixed.data(), mixed.data() + mixed.size(), expected.data(),
                           [](const double a, const double b) { return std::abs(a - b) < 1e-13; }));
  }
}
