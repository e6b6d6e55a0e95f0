#include "planets.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>

#include <gtest/gtest.h>

#include <cmath>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  /// The zeros of the spherical Bessel function j_l below a limit, by bisection.
  std::vector<double> bessel_zeros(const int l, const double limit)
  {
    std::vector<double> zeros;
    for (int start = l + 1; start < limit; ++start)
    {
      double a = start, b = std::min(a + 1, limit);
      if (std::sph_bessel(l, a) * std::sph_bessel(l, b) > 0)
        continue;
      for (int step = 0; step < 45; ++step)
        (std::sph_bessel(l, a) * std::sph_bessel(l, (a + b) / 2) > 0 ? a : b) = (a + b) / 2;
      zeros.push_back(a);
    }
    return zeros;
  }

  /// Makes the density of a fluid layer fall by the fraction `drop` as r^2.
  RadialModel stratified(const RadialModel &model, const int index, const double drop)
  {
    std::vector<RadialLayer> layers = model.layers();
    layers[index].profile = [old = layers[index], drop](const double r)
    {
      RadialProperties p = old.profile(r);
      p.density_gradient = -2 * drop * p.density * r / std::pow(old.outer_radius, 2);
      p.density += p.density_gradient * r / 2;
      return p;
    };
    return {"stratified", layers};
  }
} // namespace

// With no gravity the pressure is j_l(omega r/c), zero at the surface. The interface changes
// nothing.
TEST(RadialModes, FluidBallHasTheZerosOfBesselFunctions)
{
  const double radius = 1e6, c = 2000, limit = 30;
  const RadialModel model = layered_model("drop", {{4e5, 1000, c, 0}, {radius, 1000, c, 0}});
  const auto modes =
    radial_modes(model, up_to(to_mhz(limit * c / radius), GravityApproximation::none));
  std::size_t count = 0;
  for (int l = 0; l < limit; ++l)
  {
    int n = l == 1;
    for (const double zero : bessel_zeros(l, limit))
    {
      EXPECT_NEAR(named(modes, format("%dS%d", n++, l)).frequency / to_mhz(zero * c / radius), 1,
                  1e-7);
      ++count;
    }
  }
  EXPECT_EQ(modes.size(), count);
}

// Kelvin's omega^2 = 2l(l - 1)/(2l + 1) g/R is exact at any compressibility.
TEST(RadialModes, FluidPlanetHasKelvinsWaves)
{
  const RadialModel model = layered_model("water", {{6e6, 5000, 12000, 0}});
  RadialSettings settings = up_to(1);
  settings.include_gravity_waves = true;
  const auto modes = radial_modes(model, settings);
  std::size_t count = 0;
  for (int l = 2; l < 100; ++l)
    if (const double f =
          to_mhz(std::sqrt(2. * l * (l - 1) / (2 * l + 1) * model.gravity(6e6, G) / 6e6));
        f < 1)
    {
      EXPECT_NEAR(named(modes, format("0G%d", l)).frequency / f, 1, 1e-7);
      ++count;
    }
  EXPECT_EQ(modes.size(), count + radial_modes(model, up_to(1)).size());
}

// Lamb's two shallow layers on a rigid ball: omega^2 = l(l + 1) g h/R^2, where h solves
// h^2 - (h1 + h2) h + h1 h2 (1 - rho1/rho2) = 0. Depth over radius is 5e-4.
TEST(RadialModes, LayeredOceanHasASurfaceAndAnInternalWave)
{
  const double radius = 6e6, h1 = 1000, h2 = 2000;
  const RadialModel model = layered_model(
    "sea",
    {{radius - h1 - h2, 5500, 1e6, 5e5}, {radius - h1, 1200, 2e4, 0}, {radius, 1000, 2e4, 0}});
  RadialSettings settings = up_to(0.1, GravityApproximation::cowling);
  EXPECT_TRUE(radial_modes(model, settings).empty());

  settings.include_gravity_waves = true;
  const auto modes = radial_modes(model, settings);
  const double root = std::sqrt(std::pow(h1 + h2, 2) - 4 * h1 * h2 * (1 - 1000. / 1200));
  for (int n = 0; n < 2; ++n)
  {
    const double h = (h1 + h2 + (2 * n - 1) * root) / 2;
    for (int l = 2;; ++l)
    {
      const double f = to_mhz(std::sqrt(l * (l + 1) * model.gravity(radius, G) * h) / radius);
      if (f > 0.099)
        break;
      EXPECT_NEAR(named(modes, format("%dG%d", n, l)).frequency / f, 1, 1e-3);
    }
  }
}

// With N = N0 r/R in a rigid container, Boussinesq's equations give omega = N0 k/z for the zeros z
// of j_l. They neglect the drop in density, 1e-2 here.
TEST(RadialModes, UndertonesOfAStratifiedCore)
{
  const double radius = 3e6, drop = 0.01;
  const RadialModel model =
    stratified(layered_model("core", {{radius, 1e4, 1e6, 0}, {6e6, 1e4, 1e6, 5e5}}), 0, drop);
  const double n0 = to_mhz(std::sqrt(2 * drop * model.gravity(radius, G) / radius));
  RadialSettings settings = up_to(n0);
  settings.include_gravity_waves = true;
  settings.lowest_frequency = n0 / 8;
  settings.highest_degree = 6;
  const auto modes = radial_modes(model, settings);
  for (int l = 1; l <= 6; ++l)
  {
    const double k = std::sqrt(l * (l + 1.));
    int n = 0;
    for (const double zero : bessel_zeros(l, 7.9 * k))
      EXPECT_NEAR(named(modes, format("%dG%d", --n, l)).frequency * zero / (n0 * k), 1, drop);
  }
}

TEST(RadialModes, SlichterModeAmongUndertonesKeepsItsName)
{
  const RadialModel core = layered_model(
    "core", {{1.2e6, 11300, 11000, 3600}, {3.5e6, 11000, 3e4, 0}, {6.4e6, 4500, 11300, 6200}});
  const RadialModel model = stratified(core, 1, 0.1);
  const auto modes = radial_modes(model, up_to(0.5));
  const double n_max = to_mhz(std::sqrt(model.buoyancy_frequency_squared(1, 3.5e6, G)));
  EXPECT_EQ(modes[0].label(), "1S1");
  EXPECT_LT(modes[0].frequency, n_max / 2);
  EXPECT_GT(modes[1].frequency, n_max);
  EXPECT_GT(named(modes, "2S1").frequency, n_max);
}

// A small rigid sphere in a fluid: omega^2 = (4 pi G/3) rho (rho_i - rho)/(rho_i + rho/2). The
// corrections go as the square of its radius over the core's, 1e-7, and the solver's error of
// 1e-7 in gravity is magnified by the slowness of the mode.
TEST(RadialModes, TinyInnerCoreUnderThinRegolith)
{
  const double radius = 3390e3, inner = 8000, outer = 6000;
  std::vector<UniformShell> shells = {
    {1000, inner, 6000, 3000}, {1700e3, outer, 5000, 0}, {radius - 20, 3500, 8000, 4500}};
  const auto bare = radial_modes(layered_model("bare", shells), up_to(2));
  EXPECT_NEAR(named(bare, "1S1").frequency /
                to_mhz(std::sqrt(4 * pi * G / 3 * outer * (inner - outer) / (inner + outer / 2))),
              1, 1e-5);

  // Twenty metres of dust are a load of 6e-6 of the radius.
  shells.push_back({radius - 10, 1800, 500, 300});
  shells.push_back({radius, 1500, 260, 150});
  const auto dusty = radial_modes(layered_model("dusty", shells), up_to(2));
  ASSERT_EQ(dusty.size(), bare.size());
  for (const RadialMode &mode : bare)
    EXPECT_NEAR(named(dusty, mode.label()).frequency / mode.frequency, 1, 5e-5);
}

// A floating plate: omega^2 (rho_w coth(kH)/k + rho h) = D k^4, plus the membrane's E h/R^2. The
// flat formula errs by about H/R kH/sinh(2kH) + 1/l, under 1% at these degrees.
TEST(RadialModes, FlexuralModesOfAThinShellReachHighDegrees)
{
  const double h = 2000, radius = 1560e3 - h / 2, mu = 920 * 2000. * 2000, nu = 1. / 3;
  const double young = 2 * mu * (1 + nu), rigidity = young * h * h * h / (12 * (1 - nu * nu));
  const auto plate = [&](const int l)
  {
    const double k = (l + 0.5) / radius;
    return to_mhz(std::sqrt((rigidity * std::pow(k, 4) + young * h / (radius * radius)) /
                            (1000 / k + 920 * h)));
  };
  const auto modes = radial_modes(icy_moon(h), up_to(plate(150), GravityApproximation::none));
  for (int l = 60; l <= 149; ++l)
    EXPECT_NEAR(named(modes, format("0S%d", l)).frequency / plate(l), 1, 0.01) << l;
  for (const RadialMode &mode : modes)
    EXPECT_LE(mode.l, 151);
}

TEST(RadialModes, EachSolidRegionTurnsOnItsOwn)
{
  const RadialModel model = layered_model("nested", {{5e5, 8000, 6000, 3000},
                                                     {8e5, 7000, 5000, 0},
                                                     {2e6, 3300, 8000, 4500},
                                                     {2.4e6, 1100, 1600, 0},
                                                     {2.5e6, 930, 4000, 2000}});
  RadialSettings settings = up_to(3);
  settings.include_rigid_modes = true;
  const auto modes = radial_modes(model, settings);
  for (const char *label : {"0S1", "0T1", "0C1", "1C1"})
    EXPECT_EQ(named(modes, label).kind, ModeKind::rigid);
  EXPECT_GT(modes[4].frequency, 0);

  // The inner core alone is a ball, whose 0T2 has omega R/vs = 2.5011326.
  EXPECT_NEAR(named(modes, "1C2").frequency / to_mhz(2.5011326 * 3000 / 5e5), 1, 1e-7);
  const auto shape = named(modes, "1C2").eigenfunction;
  EXPECT_NEAR(shape(2, 8e5).W / shape(0, 5e5).W, 0, 1e-8);
}

TEST(RadialModes, LightInnerCoreIsUnstable)
{
  const RadialModel model = layered_model(
    "light", {{1.2e6, 9000, 11000, 3600}, {3.5e6, 11000, 9300, 0}, {6.4e6, 4500, 11300, 6200}});
  EXPECT_EQ(unstable_modes(model, up_to(0)), std::vector<std::string>{"1S1"});
  const auto modes = radial_modes(model, up_to(0.5));
  EXPECT_EQ(modes[0].label(), "0S2");
  EXPECT_EQ(named(modes, "2S1").kind, ModeKind::seismic);
  EXPECT_TRUE(unstable_modes(three_layer(), up_to(0)).empty());
  EXPECT_TRUE(unstable_modes(icy_moon(1e4), up_to(0)).empty());
}

// Ten metres of water are a load of 2e-6 of the radius, and their waves are too slow to be found.
TEST(RadialModes, ShallowSeaChangesNoName)
{
  const RadialModel wet = layered_model("wet", {{1221.5e3, 12900, 11100, 3600},
                                                {3480e3, 11000, 9300, 0},
                                                {6371e3, 4450, 11300, 6200},
                                                {6371.01e3, 1000, 1500, 0}});
  const auto dry = radial_modes(three_layer(), up_to(1)), modes = radial_modes(wet, up_to(1));
  ASSERT_EQ(modes.size(), dry.size());
  for (const RadialMode &mode : dry)
    EXPECT_NEAR(named(modes, mode.label()).frequency / mode.frequency, 1, 1e-5);
  EXPECT_TRUE(unstable_modes(wet, up_to(0)).empty());
}

TEST(RadialModes, RefusesBandsThatCannotBeComputed)
{
  for (const double top : {0., -1., std::nan(""), HUGE_VAL, 1e6})
    EXPECT_THROW(radial_modes(ball(), up_to(top)), InputError);
}
