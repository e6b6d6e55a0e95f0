#include "planets.h"

#include <globemodes/model/load_radial_model.h>

#include <gtest/gtest.h>

#include <cmath>
#include <random>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  /// Up to six shells, thick and thin, solid and fluid, 100 to 10,000 km in radius.
  RadialModel random_planet(const int seed)
  {
    std::mt19937 random(seed);
    const auto uniform = [&](const double a, const double b)
    { return a + (b - a) * random() / std::mt19937::max(); };
    const double size = std::pow(10, uniform(5, 6.5));
    std::vector<UniformShell> shells;
    double radius = 0, density = uniform(5000, 12000);
    for (int i = 0, n = 1 + random() % 6; i < n; ++i)
    {
      radius += size * std::pow(10, uniform(i == 0 ? -0.5 : -2, 0));
      const double vp = uniform(7000, 12000);
      shells.push_back({radius, density, vp, uniform(0, 1) < 0.4 ? 0 : vp * uniform(0.3, 0.6)});
      density *= uniform(0.6, 1);
    }
    return layered_model("random", shells);
  }

  double mass_product(const RadialMode &a, const RadialMode &b)
  {
    double sum = 0;
    for_radii(*a.model, 16, 8,
              [&](const int layer, const double r, const double weight)
              {
                const RadialValues x = a.eigenfunction(layer, r), y = b.eigenfunction(layer, r);
                sum += weight * a.model->properties(layer, r).density *
                       (x.U * y.U + x.V * y.V + x.W * y.W);
              });
    return sum;
  }

  /// The energy in terms of the displacement alone, as in Dahlen and Tromp's chapter 8. In a fluid
  /// the solver uses another form.
  double potential_energy(const RadialMode &mode)
  {
    const double k = std::sqrt(mode.l * (mode.l + 1.));
    double sum = 0;
    for_radii(*mode.model, 16, 8,
              [&](const int layer, const double r, const double weight)
              {
                const RadialValues v = mode.eigenfunction(layer, r);
                const RadialProperties p = mode.model->properties(layer, r);
                const double f = (2 * v.U - k * v.V) / r, x = v.dV - v.V / r + k * v.U / r;
                const double z = v.dW - v.W / r, g = mode.model->gravity(r, G);
                sum += weight * (p.C * v.dU * v.dU + 2 * p.F * v.dU * f + (p.A - p.N) * f * f +
                                 p.L * (x * x + z * z) +
                                 (k * k - 2) * p.N * (v.V * v.V + v.W * v.W) / (r * r) +
                                 p.density * (4 * pi * G * p.density * v.U * v.U - 2 * g * v.U * f +
                                              v.U * v.d_potential + k * v.V * v.potential / r));
              });
    return sum;
  }
} // namespace

// A finer grid, asked for the band in two halves, must give the same list to the solver's 1e-7;
// slow modes magnify that a few times.
TEST(RadialProperties, RandomPlanetsDoNotDependOnGridOrWindow)
{
  for (int seed = 0; seed < 150; ++seed)
  {
    SCOPED_TRACE(seed);
    const RadialModel model = random_planet(seed);
    RadialSettings settings =
      up_to(to_mhz(30000 / model.radius()), static_cast<GravityApproximation>(seed % 3));
    const auto modes = radial_modes(model, settings);

    settings.refinement = 2;
    settings.lowest_frequency = settings.highest_frequency / 2;
    auto halves = radial_modes(model, settings);
    settings.highest_frequency = settings.lowest_frequency;
    settings.lowest_frequency = 0;
    for (const RadialMode &mode : radial_modes(model, settings))
      halves.push_back(mode);

    ASSERT_EQ(halves.size(), modes.size());
    for (const RadialMode &mode : modes)
      EXPECT_NEAR(named(halves, mode.label()).frequency / mode.frequency, 1, 1e-6) << mode.label();
  }
}

// Eigenfunctions err by about 1e-4, the root of the frequencies' error. The other form of the
// energy is not stationary for them.
TEST(RadialProperties, EigenfunctionsAreOrthonormalAndHoldTheirEnergy)
{
  RadialSettings settings = up_to(1.5);
  settings.include_rigid_modes = true;
  const auto modes = radial_modes(load_radial_model("prem"), settings);
  for (const RadialMode &a : modes)
  {
    for (const RadialMode &b : modes)
      if (a.l == b.l)
      {
        EXPECT_NEAR(mass_product(a, b), &a == &b, 1e-5) << a.label() << ' ' << b.label();
      }
    EXPECT_NEAR(potential_energy(a), std::pow(from_mhz(a.frequency), 2),
                1e-4 * std::pow(from_mhz(std::max(a.frequency, 0.3)), 2))
      << a.label();
  }
}

// The tolerance is the error of an eigenfunction at a point.
TEST(RadialProperties, FieldsMeetTheirBoundaryConditions)
{
  const RadialModel model = three_layer();
  const double core = 3480e3, radius = model.radius();
  for (const RadialMode &mode : radial_modes(model, up_to(1)))
  {
    if (mode.type != ModeType::spheroidal)
      continue;
    SCOPED_TRACE(mode.label());
    const double k = std::sqrt(mode.l * (mode.l + 1.)), size = 1e-3 / std::sqrt(model.mass());
    const RadialValues below = mode.eigenfunction(1, core), above = mode.eigenfunction(2, core);
    EXPECT_NEAR(below.U, above.U, size);

    // The mantle's normal stress balances the Lagrangian pressure.
    const RadialProperties p = model.properties(2, core);
    EXPECT_NEAR(p.C * above.dU + p.F * (2 * above.U - k * above.V) / core,
                11000 * model.gravity(core, G) * below.U - below.pressure, size * p.C / core);

    const RadialValues top = mode.eigenfunction(2, radius);
    EXPECT_GT(top.U, 0);
    EXPECT_NEAR(top.d_potential + (mode.l + 1) * top.potential / radius, -4 * pi * G * 4450 * top.U,
                4 * pi * G * 4450 * size);
    if (mode.l == 0)
    {
      EXPECT_NEAR(top.potential, 0, 1e-6 * size * model.gravity(radius, G));
    }
  }
}
