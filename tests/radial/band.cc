#include "planets.h"

#include <globemodes/base/dense.h>
#include <globemodes/base/error.h>
#include <globemodes/model/load_radial_model.h>
#include <globemodes/radial/band.h>
#include <globemodes/radial/grid_errors.h>

#include <gtest/gtest.h>

#include <algorithm>

#include <cmath>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  constexpr double earth_rate = 7.292115e-5;

  /// Counts the singlets in the band, and expects that none crosses an end when rotation splits
  /// it and a mesh errs by 1e-3.
  int count_singlets(const RadialModel &model, const Interval &band, const double rate)
  {
    RadialSettings settings = up_to(1.2 * band.upper);
    settings.include_gravity_waves = model.n_layers() == 1;
    int count = 0;
    for (const RadialMode &mode : radial_modes(model, settings))
    {
      const double spread = mode.l * std::abs(mode.chi) * to_mhz(rate) + 1e-3 * mode.frequency;
      EXPECT_GT(std::abs(mode.frequency - band.lower), spread) << mode.label();
      EXPECT_GT(std::abs(mode.frequency - band.upper), spread) << mode.label();
      if (band.lower < mode.frequency && mode.frequency < band.upper)
        count += mode.n_singlets();
    }
    return count;
  }
} // namespace

// A uniform fluid has N^2 = -(g/vp)^2.
TEST(EssentialSpectrum, OfAUniformCore)
{
  const RadialModel model = three_layer();
  const EssentialSpectrum range = essential_spectrum(model, G);
  EXPECT_NEAR(range.min_n_squared / std::pow(model.gravity(3480e3, G) / 9300, 2), -1, 1e-5);
  EXPECT_NEAR(range.max_n_squared / std::pow(model.gravity(1221.5e3, G) / 9300, 2), -1, 1e-5);
  EXPECT_DOUBLE_EQ(range.highest_frequency(earth_rate), to_mhz(2 * earth_rate));
  EXPECT_EQ(essential_spectrum(ball(), G).highest_frequency(0), 0);
}

TEST(AutomaticBand, HoldsAboutAHundredSingletsOfAnyPlanet)
{
  for (const RadialModel &model :
       {ball(100), ball(2e5), ball(), three_layer(), load_radial_model("prem"), icy_moon(3e4),
        icy_moon(1e3), layered_model("giant", {{7e7, 1300, 40000, 0}})})
    for (const double rate : {0., 1e-5})
    {
      SCOPED_TRACE(model.name());
      const Interval band = automatic_band(model, up_to(0), rate);
      EXPECT_GT(band.lower, essential_spectrum(model, G).highest_frequency(rate));
      EXPECT_NEAR(count_singlets(model, band, rate), 100, 35);
    }
}

TEST(AutomaticBand, BeginsUnderTheLowestOrdinaryMode)
{
  const RadialModel prem = load_radial_model("prem");
  for (const double rate : {0., earth_rate})
  {
    const Interval band = automatic_band(prem, up_to(0), rate);
    EXPECT_NEAR(band.lower, 0.25, 0.02);
    EXPECT_NEAR(count_singlets(prem, band, rate), 100, 35);
  }
  const RadialModel moon = icy_moon(3e4);
  EXPECT_LT(automatic_band(moon, up_to(0), 2e-5).lower,
            named(radial_modes(moon, up_to(0.3)), "0S2").frequency);
}

TEST(AutomaticBand, KeepsAGivenEnd)
{
  const RadialModel model = three_layer();
  const Interval above = automatic_band(model, up_to(0), 0, 1.5);
  EXPECT_EQ(above.lower, 1.5);
  EXPECT_NEAR(count_singlets(model, above, 0), 100, 35);

  const Interval below = automatic_band(model, up_to(0), 0, {}, 0.35);
  EXPECT_EQ(below.upper, 0.35);
  EXPECT_EQ(count_singlets(model, below, 0), 5);

  // Only the Slichter mode lies this low.
  EXPECT_EQ(count_singlets(model, automatic_band(model, up_to(0), earth_rate, {}, 0.15), 0), 3);
  EXPECT_THROW(automatic_band(model, up_to(0), earth_rate, {}, 0.02), InputError);
}

// Halving the elements divides a frequency's error by 4^degree, in the limit.
TEST(RadialGridErrors, FallAtTheOrderOfTheElements)
{
  const RadialModel model = three_layer();
  const auto modes = radial_modes(model, up_to(0.9));
  RadialGridErrors errors(model, up_to(0), modes);
  const auto worst = [&](const int n, const int degree)
  {
    std::vector<double> radii;
    for (const RadialLayer &layer : model.layers())
      for (int i = 0; i <= n; ++i)
        radii.push_back(layer.outer_radius - (layer.outer_radius - layer.inner_radius) * i / n);
    const std::vector<double> all = errors(radii, degree);
    return *std::max_element(all.begin(), all.end());
  };
  for (int degree = 1; degree <= 4; ++degree)
    EXPECT_NEAR(std::log2(worst(8, degree) / worst(16, degree)), 2 * degree, 0.5) << degree;
}

// On one linear element W = a + b r, which makes a 2 x 2 eigenproblem for 0T2.
TEST(RadialGridErrors, IntegratesExactlyAcrossAJumpInsideAnElement)
{
  const RadialModel model = layered_model("two", {{4e6, 8000, 1e4, 6000}, {6e6, 3000, 8000, 4000}});
  const RadialMode mode = named(radial_modes(model, up_to(1)), "0T2");
  Matrix stiffness(2, 2), mass(2, 2);
  for_radii(model, 1, 3,
            [&](const int layer, const double r, const double weight)
            {
              const RadialProperties p = model.properties(layer, r);
              const std::array<double, 2> w = {1, r / 6e6}, shear = {-1 / r, 0};
              for (int i = 0; i < 2; ++i)
                for (int j = 0; j < 2; ++j)
                {
                  stiffness(i, j) +=
                    weight * p.L * (shear[i] * shear[j] + 4 * w[i] * w[j] / (r * r));
                  mass(i, j) += weight * p.density * w[i] * w[j];
                }
            });
  const double coarse = to_mhz(std::sqrt(hermitian_eigenproblem(stiffness, mass)[0]));
  EXPECT_NEAR(RadialGridErrors(model, up_to(0), {mode})({}, 1)[0], coarse / mode.frequency - 1,
              1e-10);
}

TEST(RadialGridErrors, ReportsModesThatTheGridLacks)
{
  RadialSettings settings = up_to(4);
  settings.include_rigid_modes = true;
  const auto modes = radial_modes(ball(), settings);
  const auto errors =
    RadialGridErrors(ball(), settings, {named(modes, "0S1"), named(modes, "2T2")})({}, 1);
  EXPECT_EQ(errors[0], 0);
  EXPECT_EQ(errors[1], RadialGridErrors::unresolved);
}
