#include <globemodes/base/spherical_harmonics.h>
#include <globemodes/base/units.h>

#include <gtest/gtest.h>

#include <random>

using namespace globemodes;

// The standard library's functions carry the Condon-Shortley sign. The tolerance is rounding.
TEST(SphericalHarmonics, MatchTheStandardLibrary)
{
  SphericalHarmonics harmonics(40);
  for (const double theta : {0., 0.3, 1.4, 2.9, pi})
  {
    const double phi = 1 + 2 * theta;
    harmonics.evaluate(7 * Vector3{std::sin(theta) * std::cos(phi), std::sin(theta) * std::sin(phi),
                                   std::cos(theta)});
    for (int l = 0; l <= 40; ++l)
      for (int m = -l; m <= l; ++m)
      {
        const double azimuthal =
          m == 0 ? 1 : std::sqrt(2.) * (m > 0 ? std::cos(m * phi) : -std::sin(m * phi));
        EXPECT_NEAR(harmonics.value(l, m),
                    (m % 2 ? -1 : 1) * std::sph_legendre(l, std::abs(m), theta) * azimuthal, 1e-11);
      }
  }
}

// Central differences of step 1e-5 err by (l step)^2 / 6 of a gradient of about l.
TEST(SphericalHarmonics, GradientsMatchDifferences)
{
  std::mt19937 random(1);
  std::normal_distribution<double> normal;
  SphericalHarmonics here(12), ahead(12), behind(12);
  for (int trial = 0; trial < 10; ++trial)
  {
    here.evaluate(trial == 0 ? Vector3() : Vector3{normal(random), normal(random), normal(random)});
    for (int d = 0; d < 3; ++d)
    {
      Vector3 step;
      step[d] = 1e-5;
      ahead.evaluate(here.direction() + step);
      behind.evaluate(here.direction() - step);
      for (int l = 0; l <= 12; ++l)
        for (int m = -l; m <= l; ++m)
          EXPECT_NEAR(here.gradient(l, m)[d], (ahead.value(l, m) - behind.value(l, m)) / 2e-5,
                      1e-7);
    }
  }
}
