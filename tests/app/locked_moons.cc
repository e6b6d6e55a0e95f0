#include "runs.h"

#include <globemodes/app/love_output.h>
#include <globemodes/base/error.h>
#include <globemodes/base/format.h>

#include <gtest/gtest.h>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  constexpr double G = 6.6723e-11, eccentricity = 0.01;

  /// From the centre outwards, in km, g/cm^3 and km/s.
  std::string moon_of(const ScratchDirectory &folder, const std::vector<UniformShell> &shells)
  {
    std::string text = "radius(km) density(g/cm3) vp(km/s) vs(km/s)\n";
    for (std::size_t i = 0; i < shells.size(); ++i)
      for (const double r : {i > 0 ? shells[i - 1].outer_radius : 0, shells[i].outer_radius})
        text += format("%g %g %g %g\n", r, shells[i].density, shells[i].vp, shells[i].vs);
    return folder.write("moon.txt", text);
  }

  Words orbit(const double hours)
  {
    return {format("Rotation/Period=%g", hours), "Rotation/Locked=true",
            format("Forcing/Eccentricity=%g", eccentricity)};
  }

  Words cells(const int degree, const double size)
  {
    return {"Mesh/Generator=layered", format("Mesh/Cell size=%g", size),
            format("Discretization/Polynomial degree=%d", degree)};
  }

  const Words no_estimate = {"Discretization/Error estimate=false"};

  struct Tide
  {
    Tide(const std::string &input, const Words &keys)
      : parameters(parameters_of(input, keys))
      , results(love_numbers(parameters, world()))
      , summary(love_summary(parameters, results))
    {
    }

    /// Over the eccentricity, and with its sign.
    double libration(const int solid) const
    {
      const Summary::Libration &found = summary.librations.at(solid);
      return found.amplitude_deg * pi / 180 * std::cos(found.phase_deg * pi / 180) / eccentricity;
    }

    Parameters parameters;
    LoveResults results;
    Summary summary;
  };

  std::string refusal_of(const RadialModel &model, const double hours)
  {
    try
    {
      Figure::hydrostatic(model, Spin(2 * pi / (3600 * hours), "", true), G);
    }
    catch (const InputError &error)
    {
      return error.what();
    }
    return "";
  }
} // namespace

// The semi-axes are those of the potential of a uniform ellipsoid, in closed form.
TEST(LockedMoon, HasRochesFigure)
{
  for (const auto &[radius, density, hours, a, b, c] :
       {std::array{198.2, 1150., 22.6, 210.28534, 194.51023, 190.35291},
        std::array{1821., 3530., 42.46, 1830.18571, 1818.35727, 1814.49368}})
  {
    const RadialModel model = layered_model("moon", {{1e3 * radius, density, 3e3, 1.5e3}});
    const ZonalField field =
      Figure::hydrostatic(model, Spin(2 * pi / (3600 * hours), "", true), G).field(model);
    EXPECT_LT(worst_difference({field.equatorial_radius, field.intermediate_radius.value_or(0),
                                field.polar_radius},
                               {1e3 * a, 1e3 * b, 1e3 * c}),
              1e-7);
  }
}

// To first order the tide adds three times the flattening of the spin, whatever the layers.
TEST(LockedMoon, WithLayersHasClairautsFigureInASlowOrbit)
{
  const RadialModel model = layered_model(
    "moon", {{192e3, 2370, 6e3, 3e3}, {230e3, 1030, 1450, 0}, {252e3, 925, 3900, 1950}});
  const double rate = 2 * pi / (3600 * 1000);
  const Figure exact = Figure::hydrostatic(model, Spin(rate, "", true), G),
               first_order(model, rate, G, {}, true), spun(model, rate, G);
  for (const double r : {192e3, 252e3})
    for (const Figure &figure : {exact, first_order})
    {
      const double a = figure.deform({r, 0, 0}).x;
      EXPECT_NEAR((a - figure.deform({0, r, 0}).y) / (r * spun.ellipticity(r)), 3, 1e-3);
      EXPECT_NEAR((a - figure.deform({0, 0, r}).z) / (r * spun.ellipticity(r)), 4, 1e-3);
    }
}

// That of a uniform fluid of this density is at 11.84 hours.
TEST(LockedMoon, InsideItsRocheLimitIsRefused)
{
  const RadialModel model = layered_model("moon", {{198.2e3, 1150, 3e3, 1.5e3}});
  for (const double hours : {3., 11.5})
    EXPECT_TRUE(contains(refusal_of(model, hours), "is inside its Roche limit")) << hours;
  EXPECT_EQ(refusal_of(model, 16), "");
}

// Against Rayleigh-Ritz on polynomials. The soft moon librates 6% less than a rigid one.
TEST(LockedMoonParallel, LibratesAsAnElasticEllipsoid)
{
  const ScratchDirectory folder;
  const Tide tide(moon_of(folder, {{198.2, 1.15, 0.3, 0.15}}), orbit(22.6) + cells(4, 120));
  EXPECT_NEAR(tide.libration(0) / -0.5734183, 1, 1e-3);
  EXPECT_NEAR(tide.libration(0), -0.5734183,
              tide.summary.librations[0].error_deg * pi / 180 / eccentricity);
}

// Van Hoolst, Baland and Trinh (2013), to first order in the figure: each solid feels the primary's
// torque, that of the ocean's pressure, and the other's pull.
TEST(LockedMoon, WithAnOceanLibratesAsRigidShellsDo)
{
  const ScratchDirectory folder;
  constexpr double hours = 100;
  const std::array<double, 3> radii = {192e3, 230e3, 252e3}, densities = {2370, 1030, 925};
  const std::string input =
    moon_of(folder, {{192, 2.37, 600, 320}, {230, 1.03, 145, 0}, {252, 0.925, 390, 195}});
  const Tide tide(input, orbit(hours) + cells(4, 250) + no_estimate);

  const double n = 2 * pi / (3600 * hours);
  const Figure spun(tide.results.model.value(), n, G);
  std::array<double, 3> beta{}, moment{};
  for (int i = 0; i < 3; ++i)
  {
    beta[i] = 3 * spun.ellipticity(radii[i]);
    moment[i] = 8 * pi / 15 * std::pow(radii[i], 5);
  }
  const double outer = densities[2] * beta[2], middle = (densities[1] - densities[2]) * beta[1],
               inner = (densities[0] - densities[1]) * beta[0] * moment[0],
               on_shell = 3 * n * n * (outer * moment[2] + middle * moment[1]),
               on_core = 3 * n * n * inner, pull = 8 * pi * G / 5 * (outer + middle) * inner,
               shell = on_shell + pull - n * n * densities[2] * (moment[2] - moment[1]),
               core = on_core + pull - n * n * densities[0] * moment[0],
               determinant = shell * core - pull * pull;
  EXPECT_NEAR(tide.libration(0) / (2 * (on_shell * core + pull * on_core) / determinant), 1, 0.01);
  EXPECT_NEAR(tide.libration(1) / (2 * (on_core * shell + pull * on_shell) / determinant), 1, 0.01);

  // Without a tide, the same two equations have two roots, which go as the square of n. In an orbit
  // of half the period they stand well above the mesh's error, and the figure's second order is 1%.
  const Tide faster(input, orbit(hours / 2) + cells(4, 250) + no_estimate);
  const double of_shell = densities[2] * (moment[2] - moment[1]),
               of_core = densities[0] * moment[0], a = (on_shell + pull) / of_shell,
               b = (on_core + pull) / of_core,
               half = std::sqrt((a - b) * (a - b) / 4 + pull * pull / (of_shell * of_core));
  for (int k = 0; k < 2; ++k)
    EXPECT_NEAR(4 * 3600 * faster.summary.free_periods_hours.at(k) *
                  std::sqrt((a + b) / 2 + (k == 0 ? half : -half)) / (2 * pi),
                1, 0.015);
}

// `love` takes the yielding at the orbit's frequency, which makes less than 1e-3 of a difference.
TEST(LockedMoon, WithAnOceanHasItsFreeLibrationsAsModes)
{
  const ScratchDirectory folder;
  const std::string input =
    moon_of(folder, {{192, 2.37, 6, 3.2}, {230, 1.03, 1.45, 0}, {252, 0.925, 3.9, 1.95}});
  const Words keys = orbit(33) + cells(3, 250) + no_estimate;
  const std::vector<double> hours = Tide(input, keys).summary.free_periods_hours;
  const Outcome found = run(input, keys + band(0, 0.1));
  ASSERT_GE(found.modes.size(), 2U);
  for (int k = 0; k < 2; ++k)
  {
    EXPECT_EQ(found.modes[k].label.label, k == 0 ? "LIB2" : "LIB");
    EXPECT_NEAR(3.6 * found.modes[k].frequency_mhz * hours.at(1 - k), 1, 1e-3);
  }
}

// Peale and Cassen's heat is (3/2) (-Im k) (n R)^5 (7 e^2 + sin^2 obliquity)/G. The figure of so
// slow a moon is 1e-4 from the sphere, and the rest of the tolerance is the mesh's.
TEST(LockedMoon, InASlowOrbitHasTheSpheresNumbersAndHeat)
{
  const ScratchDirectory folder;
  const std::string input = moon_of(folder, {{198.2, 1.15, 0.3, 0.15}});
  const Words keys = {"Model/Rheology=all: maxwell time=3e6", "Forcing/Obliquity=2"};
  const Tide moon(input, keys + orbit(700) + cells(3, 120)),
    sphere(input, keys + Words{"Forcing/Period=700", "Forcing/Eccentricity=0.01"});
  const Complex k = sphere.results.responses[0].rows[0].love.k;
  for (const LoveRow &row : moon.results.responses[0].rows)
    if (row.response_degree == 2 && row.order == row.response_order)
    {
      EXPECT_LT(std::abs(row.love.k / k - 1.), 2e-3);
    }

  const double heat = -1.5 * k.imag() * std::pow(2 * pi / (3600 * 700) * 198.2e3, 5) / G *
                      (7 * eccentricity * eccentricity + std::pow(std::sin(2 * pi / 180), 2));
  EXPECT_NEAR(sphere.summary.heat_w.value_or(0) / heat, 1, 1e-4);
  EXPECT_NEAR(moon.summary.heat_w.value_or(0) / heat, 1, 3e-3);
  EXPECT_NEAR(moon.summary.heat_w.value_or(0), heat, moon.summary.heat_error_w.value_or(0));
  const HeatRow row = heat_rows(moon.parameters, moon.results).back();
  EXPECT_NEAR(row.work / row.heat, 1, 1e-3);
}

// A rigid moon librates in longitude at n sqrt(3 (B - A)/C). In latitude its two rates obey
// x^4 - (1 + 3 p + p q) x^2 + 4 p q = 0, with p = (C - A)/B and q = (C - B)/A.
TEST(LockedMoon, HasItsFreeLibrationsAsModes)
{
  const ScratchDirectory folder;
  const std::string input = moon_of(folder, {{198.2, 1.15, 360, 180}});
  const Outcome found = run(input, orbit(22.6) + cells(2, 120) + band(0, 0.1) + no_estimate);
  const double n = 1e3 / (3600 * 22.6), a = std::pow(210.28534, 2), b = std::pow(194.51023, 2),
               c = std::pow(190.35291, 2), p = (a - c) / (a + c), q = (b - c) / (b + c),
               half = (1 + 3 * p + p * q) / 2, root = std::sqrt(half * half - 4 * p * q),
               longitude = n * std::sqrt(3 * (a - b) / (a + b));
  EXPECT_LT(worst_difference(found.frequencies(),
                             {n * std::sqrt(half - root), longitude, n * std::sqrt(half + root)}),
            1e-5);
  std::string names;
  for (const Mode &mode : found.modes)
    names += mode.label.label + " ";
  EXPECT_EQ(names, "CW LIB LAT ");
  EXPECT_NEAR(
    Tide(input, orbit(22.6) + cells(3, 120) + no_estimate).summary.free_periods_hours.at(0) * 3.6 *
      longitude,
    1, 1e-3);
}
