#include <globemodes/base/dense.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <random>

using namespace globemodes;

// The operations in place against those that copy. Both do the same arithmetic, up to its order.
TEST(Columns, AreKeptAndMixedInPlaceAsInACopy)
{
  std::mt19937 random(7);
  const auto random_matrix = [&](const int n_rows, const int n_columns)
  {
    Matrix matrix(n_rows, n_columns);
    std::generate_n(matrix.data(), matrix.size(),
                    [&] { return std::uniform_real_distribution(-1., 1.)(random); });
    return matrix;
  };
  for (int trial = 0; trial < 20; ++trial)
  {
    const int n_rows = 1 + random() % 5000, n = 1 + random() % 12;
    const Matrix given = random_matrix(n_rows, n);
    std::vector<int> chosen(n);
    std::iota(chosen.begin(), chosen.end(), 0);
    std::shuffle(chosen.begin(), chosen.end(), random);
    chosen.resize(1 + random() % n);

    Matrix kept = given, mixed = given, expected = given;
    const Matrix copy = given.select_columns(chosen),
                 mixing = random_matrix(chosen.size(), chosen.size());
    kept.keep_columns(chosen);
    EXPECT_TRUE(
      std::equal(kept.data(), kept.data() + kept.size(), copy.data(), copy.data() + copy.size()));

    mix_columns(mixed, chosen, mixing);
    expected.set_columns(chosen, product(copy, mixing));
    EXPECT_TRUE(std::equal(mixed.data(), mixed.data() + mixed.size(), expected.data(),
                           [](const double a, const double b) { return std::abs(a - b) < 1e-13; }));
  }
}
