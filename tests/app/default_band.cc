// An automatic band holds every mode from the gravest on, and the constructor promises no band that
// the solver refuses.
#include "runs.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>

#include <gtest/gtest.h>
#include <support/surfaces.h>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  const Words coarse = {"Mesh/Generator=layered", "Mesh/Cell size=5000",
                        "Discretization/Polynomial degree=2",
                        "Discretization/Error estimate=false"};

  /// A bar of 200 by 10 by 10 km, with Young's modulus 8/3 of its shear modulus.
  std::string bar(const ScratchDirectory &folder)
  {
    folder.write("bar.obj", box_obj(
                              [](const Vector3 &x) {
                                return Vector3{200 * x.x, 10 * x.y, 10 * x.z};
                              }));
    return folder.write("bar.prm", "set Mesh/File = bar.obj\n"
                                   "set Mesh/Cell size = 15\n"
                                   "set Model/Region materials = body: rho=2 vp=2 vs=1\n"
                                   "set Gravity/Approximation = none\n"
                                   "set Discretization/Polynomial degree = 2\n"
                                   "set Discretization/Error estimate = false\n"
                                   "set Spectrum/Highest frequency = 7\n");
  }

  /// Two solves on one mesh differ by the square of their residuals, or by rounding.
  void expect_modes_of_band_from(const double lowest,
                                 const Outcome &found,
                                 const std::string &input,
                                 const Words &keys)
  {
    const Outcome wide =
      run(input, keys + band(lowest, found.band_mhz.upper) + Words{"Solver/Method=shift-invert"});
    EXPECT_LT(
      worst_difference(found.frequencies(ModeKind::seismic), wide.frequencies(ModeKind::seismic)),
      1e-7);
    EXPECT_NEAR(found.parameters.spectrum.lowest_frequency_mhz.value_or(0), found.band_mhz.lower,
                1e-9 * found.band_mhz.lower);
  }

  std::string refusal(const std::string &input, const Words &keys)
  {
    try
    {
      const Simulation simulation(parameters_of(input, keys), world());
    }
    catch (const InputError &error)
    {
      return error.what();
    }
    return "";
  }
} // namespace

// A free beam bends at omega = (4.7300 / L)^2 sqrt(E I / (rho A)), in either of two planes. Shear
// and rotary inertia lower that by 0.9% in this one.
TEST(DefaultBandParallel, ABarBeginsWithItsFirstBending)
{
  const ScratchDirectory folder;
  const double beam = to_mhz(std::pow(4.7300 / 200, 2) * std::sqrt(8. / 3 * 100 / 12));
  for (const std::string method : {"shift-invert", "polynomial filter"})
  {
    const Outcome found = run(bar(folder), {"Solver/Method=" + method});
    ASSERT_GE(found.modes.size(), 2U);
    for (const int i : {0, 1})
      EXPECT_NEAR(found.modes[i].frequency_mhz, beam, 0.015 * beam) << method;
    expect_modes_of_band_from(0, found, bar(folder), {});
  }
}

TEST(DefaultBand, ASpinningBarLosesNoMode)
{
  const ScratchDirectory folder;
  const Words keys = {"Rotation/Period=2", "Rotation/Centrifugal potential=false"};
  expect_modes_of_band_from(0, run(bar(folder), keys), bar(folder), keys);
}

TEST(DefaultBand, TheSummaryAndTheStoredParametersHaveTheBandThatWasSearched)
{
  const ProgramFolder folder;
  folder.expect_done({bar(folder)}, {"Output/Mode shapes=0"});
  const std::vector<double> frequencies = folder.column("output/modes.csv", "frequency_mHz");
  const double lowest = read_parameters(folder.path() / "output/parameters.prm")
                          .spectrum.lowest_frequency_mhz.value_or(0);
  EXPECT_GT(lowest, 0.7 * frequencies.at(0));
  EXPECT_LT(lowest, frequencies.at(0));
  const std::string summary = folder.read("output/summary.json");
  EXPECT_NEAR(std::stod(summary.substr(summary.find('[', summary.find("band_mHz")) + 1)), lowest,
              1e-9 * lowest);
}

// The radial model's band begins at 0.25 mHz, and its inner core translates near 0.1 mHz.
TEST(DefaultBand, ASoftMantleOverAFluidCoreLosesNoMode)
{
  const ScratchDirectory folder;
  const std::string model = three_layer_model(folder);
  const Words keys =
    coarse + Words{"Model/Perturbation/Vs=-0.45*(r>3480)", "Spectrum/Highest frequency=0.34"};
  for (const std::string method : {"shift-invert", "polynomial filter"})
  {
    const Outcome found = run(model, keys + Words{"Solver/Method=" + method});
    EXPECT_LT(found.modes.at(0).frequency_mhz, 0.23);
    expect_modes_of_band_from(0.14, found, model, keys);
  }
}

TEST(DefaultBand, AnInnerCoresTranslationDoesNotLowerIt)
{
  const ScratchDirectory folder;
  for (const std::string method : {"shift-invert", "polynomial filter"})
  {
    const Outcome found =
      run(three_layer_model(folder),
          coarse + Words{"Model/Perturbation/Vs=0.01*Y(2,0)", "Spectrum/Highest frequency=0.36",
                         "Solver/Method=" + method});
    EXPECT_EQ(found.modes.at(0).label.label, "0S2") << method;
  }
}

// Nearly every mode of the mesh lies below the end of the radial model's band.
TEST(DefaultBand, ABodyFarSofterThanItsRadialModelGetsAboutAHundredModes)
{
  const Words keys = coarse + Words{"Model/Perturbation/Vs=-0.85", "Gravity/Approximation=none"};
  const Outcome found = run("ball", keys);
  EXPECT_GT(found.modes.size(), 70U);
  EXPECT_LT(found.modes.size(), 150U);
  expect_modes_of_band_from(0, found, "ball", keys);
}

// The undertones of a fluid that turns once in two hours reach 2 Omega = 0.278 mHz at least.
TEST(PromisedBand, BeginsAboveTheUndertonesOrIsRefused)
{
  const ScratchDirectory folder;
  const std::string model = three_layer_model(folder);
  const Words keys = coarse + Words{"Rotation/Period=2", "Rotation/Figure=as given",
                                    "Rotation/Centrifugal potential=false"};
  for (const double lowest : {0., 0.1})
    EXPECT_TRUE(contains(refusal(model, keys + band(lowest, 0.27)), "must reach well above it"));
  Simulation simulation(parameters_of(model, keys + band(0, 0.3)), world());
  const double promised = simulation.parameters().spectrum.lowest_frequency_mhz.value_or(0);
  EXPECT_GT(promised, 0.278);
  EXPECT_NEAR(simulation.solve().band_mhz.lower, promised, 1e-9);
}

TEST(PromisedBand, WhatElseTheSolverRefusesIsRefusedAtOnce)
{
  const Words spinning = coarse + Words{"Rotation/Period=20"},
              projected = spinning + band(0.3, 0.6) + Words{"Rotation/Method=projection"};
  EXPECT_TRUE(
    contains(refusal("ball", spinning + band(0, 0.003) + Words{"Gravity/Approximation=cowling"}),
             "a spinning body's modes"));
  EXPECT_TRUE(contains(refusal("ball", projected + Words{"Rotation/Basis size=3"}), "too few"));
  EXPECT_TRUE(contains(refusal("ball", projected + Words{"Rotation/Basis size=9999"}), "too many"));
  EXPECT_EQ(refusal("ball", projected + Words{"Rotation/Basis size=40"}), "");

  // This memory lies between what the two methods are expected to take.
  const Words mesh = coarse + band(0.3, 0.6) + Words{"Mesh/Cell size=1500"};
  const auto bytes = [&](const std::string &method)
  {
    return Simulation(parameters_of("ball", mesh + Words{"Solver/Method=" + method}), world())
      .expected_memory();
  };
  const Words limit = {
    format("Solver/Memory limit=%g", (bytes("shift-invert") + bytes("polynomial filter")) / 2e9)};
  EXPECT_EQ(refusal("ball", mesh + limit), "");
  EXPECT_TRUE(contains(refusal("ball", mesh + limit + Words{"Solver/Method=shift-invert"}),
                       "polynomial filter needs less"));
}
