#include <globemodes/base/spherical_harmonics.h>
#include <globemodes/base/units.h>
#include <globemodes/base/wigner.h>

#include <gtest/gtest.h>

#include <random>

using namespace globemodes;

// All tolerances are rounding.
TEST(Wigner, HasTheTabulatedValues)
{
  EXPECT_NEAR(wigner_3j(1, 1, 0, 0)[0], -std::sqrt(1. / 3), 1e-14);
  EXPECT_NEAR(wigner_3j(1, 1, 1, -1)[1], std::sqrt(1. / 6), 1e-14);
  EXPECT_NEAR(wigner_3j(2, 2, 0, 0)[2], -std::sqrt(2. / 35), 1e-14);
  EXPECT_NEAR(wigner_3j(2, 1, 2, 1)[3], std::sqrt(1. / 7), 1e-14);
  EXPECT_EQ(wigner_3j(2, 1, 0, 2), std::vector<double>(4));
}

TEST(Wigner, IsOrthogonalUpToHighDegrees)
{
  std::mt19937 random(3);
  for (int trial = 0; trial < 300; ++trial)
  {
    const int l1 = 1 + random() % 400, l2 = 1 + random() % 400,
              m1 = static_cast<int>(random() % 1000) % (2 * l1) - l1,
              m2 = 1 + static_cast<int>(random() % 1000) % (2 * l2) - l2;
    const std::vector<double> a = wigner_3j(l1, l2, m1, m2), b = wigner_3j(l1, l2, m1 + 1, m2 - 1);
    double overlap = 0;
    for (int s = 0; s <= l1 + l2; ++s)
      overlap += (2 * s + 1) * a[s] * b[s];
    EXPECT_NEAR(overlap, 0, 1e-11) << l1 << ' ' << l2 << ' ' << m1 << ' ' << m2;
  }
}

// A product of two harmonics is a sum of others, by the series of Clebsch and Gordan.
TEST(Wigner, MultipliesTheComplexHarmonics)
{
  SphericalHarmonics real(7);
  real.evaluate({0.3, -0.5, 0.4});
  const auto y = [&](const int l, const int m)
  {
    Complex sum = 0;
    for (int k = -l; k <= l && std::abs(m) <= l; ++k)
      sum += complex_harmonics(l)(l + k, l + m) * real.value(l, k);
    return sum;
  };
  EXPECT_LT(y(1, 1).real(), 0) << "the sign of Condon and Shortley";
  for (int m = -4; m <= 4; ++m)
    for (int n = -3; n <= 3; ++n)
    {
      Complex sum = 0;
      for (int s = 0; s <= 7; ++s)
        sum += std::sqrt(63 * (2 * s + 1) / (4 * pi)) * wigner_3j(4, 3, 0, 0)[s] *
               wigner_3j(4, 3, m, n)[s] * std::conj(y(s, -m - n));
      EXPECT_LT(std::abs(sum - y(4, m) * y(3, n)), 1e-14);
    }
}
