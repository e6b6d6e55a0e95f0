// The reference correction, against answers that it does not know.
#include "runs.h"

#include <globemodes/app/problem.h>
#include <globemodes/base/format.h>
#include <globemodes/model/load_radial_model.h>
#include <globemodes/planet/mesh_needs.h>

#include <gtest/gtest.h>

#include <algorithm>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  const Words corrected = {"Discretization/Reference correction=true"},
              lumps = {"Model/Perturbation/Density=0.05*z/6371",
                       "Model/Perturbation/Vp=0.04*(x^2 - y^2)/6371^2",
                       "Model/Perturbation/Vs=0.15*x*y/6371^2 + 0.05*z/6371",
                       "Gravity/Approximation=none"};

  Words coarse(const int degree)
  {
    return {"Mesh/Generator=layered", "Mesh/Cell size=3500",
            format("Discretization/Polynomial degree=%d", degree)};
  }

  std::vector<double> uncorrected(const Outcome &outcome)
  {
    std::vector<double> frequencies;
    for (const Mode &mode : outcome.modes)
      frequencies.push_back(mode.uncorrected_mhz.value_or(0));
    std::sort(frequencies.begin(), frequencies.end());
    return frequencies;
  }

  std::vector<double> singlets_of(const std::vector<RadialMode> &multiplets)
  {
    std::vector<double> frequencies;
    for (const RadialMode &multiplet : multiplets)
      frequencies.insert(frequencies.end(), multiplet.n_singlets(), multiplet.frequency);
    return frequencies;
  }

  std::vector<double> lumpy_ball()
  {
    return read_frequencies(source_file("tests/data/lumpy_ball_nogravity.txt"));
  }

  /// The promises of doc/correction.md.
  void expect_accurate(const Outcome &outcome, const std::vector<double> &exact)
  {
    const double error = worst_difference(outcome.frequencies(), exact);
    std::printf("  error %.1e, uncorrected %.1e\n", error,
                worst_difference(uncorrected(outcome), exact));
    EXPECT_LT(error, 2e-5);
    EXPECT_LT(outcome.n_unknowns, 60000);
    expect_honest_estimates(outcome.modes, exact, 5);
  }
} // namespace

// The ocean's weight, the dispersion and Q are taken mode by mode, so the share by which the mesh
// splits them remains: a thousandth of effects of 1e-3.
TEST(CorrectionParallel, OnTheSphereItGivesTheRadialModesWithOceanAndDispersion)
{
  const Outcome earth =
    run("prem", corrected + coarse(3) + band(0.25, 0.42) +
                  Words{"Mesh/Discontinuities=fluid only", "Discretization/Error estimate=false"});
  const std::vector<RadialMode> exact = radial_answer(earth);
  EXPECT_LT(worst_difference(earth.frequencies(), singlets_of(exact)), 5e-6);
  EXPECT_GT(worst_difference(uncorrected(earth), singlets_of(exact)), 3e-4);
  for (const RadialMode &multiplet : exact)
    for (const Mode &mode : earth.singlets(multiplet.label()))
      EXPECT_NEAR(mode.inverse_q, multiplet.inverse_q, 1e-3 * multiplet.inverse_q);
}

// Lumps of a tenth leave about a tenth of the mesh's error.
TEST(Correction, ItTakesMostOfTheErrorOfALumpyBallAndKeepsTheMeshsOwnValues)
{
  const Words keys = lumps + coarse(3) + band(0.1, 0.783) + Words{"Solver/Tolerance=1e-6"};
  const Outcome with = run("ball", keys + corrected),
                without = run("ball", keys + Words{"Discretization/Error estimate=false"});
  EXPECT_LT(worst_difference(with.frequencies(), lumpy_ball()),
            0.12 * worst_difference(without.frequencies(), lumpy_ball()));
  EXPECT_LT(worst_difference(uncorrected(with), without.frequencies()), 1e-9);
  EXPECT_FALSE(without.modes.at(0).uncorrected_mhz);
  EXPECT_TRUE(with.complete);
  expect_honest_estimates(with.modes, lumpy_ball(), 5);
}

// The band ends between the corrected and the mesh's own frequency of 0S2.
TEST(Correction, TheBandHoldsTheCorrectedFrequencies)
{
  const Words keys = corrected + coarse(2) + Words{"Discretization/Error estimate=false"};
  const Outcome all = run("ball", keys + band(0.3, 0.45));
  const Mode mode = all.singlets("0S2").at(0);
  const double end = (mode.frequency_mhz + mode.uncorrected_mhz.value_or(0)) / 2;
  ASSERT_GT(end, 1.001 * mode.frequency_mhz);
  EXPECT_EQ(run("ball", keys + band(0.3, end)).singlets("0S2").size(), 5U);
  EXPECT_TRUE(run("ball", keys + band(end, 0.45)).singlets("0S2").empty());
}

// The mesh alone splits the multiplets by more than so slow a spin does. The second order of the
// spin is even in m, and drops out.
TEST(Correction, SlowRotationSplitsAsTheRadialSolverSaysByBothMethodsAndIsCounted)
{
  const ScratchDirectory folder;
  const Words keys = corrected + coarse(3) + band(0.25, 0.4) +
                     Words{"Rotation/Period=2400", "Discretization/Error estimate=false"};
  for (const std::string method : {"shift-invert", "polynomial filter"})
  {
    const Outcome planet = run(three_layer_model(folder), keys + Words{"Solver/Method=" + method});
    EXPECT_EQ(planet.complete, method == "shift-invert");
    for (const RadialMode &multiplet : radial_answer(planet))
    {
      const std::vector<Mode> singlets = planet.singlets(multiplet.label());
      ASSERT_EQ(singlets.size(), multiplet.n_singlets());
      const double step = multiplet.chi / (2400 * 3.6);
      for (int m = 1; m <= multiplet.l; ++m)
        EXPECT_NEAR(singlets[multiplet.l + m].frequency_mhz -
                      singlets[multiplet.l - m].frequency_mhz,
                    2 * m * step, 3e-3 * 2 * m * std::abs(step))
          << multiplet.label() << " by " << method;
    }
  }
}

// 0S2 of the ball at rest lies just above this band, and rotation moves two singlets into it.
TEST(Correction, TheCountWithRotationIsNotClaimedWhereTheWindowAtRestHoldsMore)
{
  const Words keys =
    coarse(2) + Words{"Rotation/Period=24", "Rotation/Figure=as given",
                      "Gravity/Approximation=none", "Discretization/Error estimate=false",
                      "Solver/Method=shift-invert"};
  const Outcome whole = run("ball", keys + band(0.3, 0.43));
  EXPECT_TRUE(whole.complete);
  ASSERT_EQ(whole.modes.size(), 10U);
  const std::vector<double> f = whole.frequencies();
  const Outcome cut = run("ball", keys + band(0.3, (f[7] + f[8]) / 2));
  EXPECT_EQ(cut.modes.size(), 8U);
  EXPECT_FALSE(cut.complete);
}

TEST(Correction, AutoCorrectsTheMeshesThatTheProgramChoosesUnlessThePlanetIsASphereAtRest)
{
  const ProgramFolder folder;
  const auto is_corrected = [&](const Words &keys)
  {
    folder.expect_done({"check", "ball"}, keys + band(0.3, 0.42));
    EXPECT_FALSE(contains(folder.read("output/summary.json"), "\"expected_seconds\": null"));
    return contains(folder.read("output/summary.json"), "\"corrected\": true");
  };
  const Words spin = {"Rotation/Period=24"};
  EXPECT_FALSE(is_corrected({}));
  EXPECT_TRUE(is_corrected(corrected));
  EXPECT_TRUE(is_corrected(spin));
  EXPECT_FALSE(is_corrected(spin + coarse(2)));
  EXPECT_FALSE(is_corrected(spin + Words{"Discretization/Reference correction=off"}));
  folder.expect_refusal({"check", source_file("prm/three_layer.prm")}, corrected,
                        "Reference correction needs a Model/Radial model");

  // A stored mesh was sized for the correction, and must get it.
  const Words keys = spin + band(0.3, 0.42) + Words{"Discretization/Error estimate=false"};
  folder.expect_done({"mesh", "ball", "-o", "parts"}, keys + Words{"Mesh/Parts=2"});
  folder.expect_done({"ball"}, keys + Words{"Mesh/Partitioned file=parts/mesh_parts.h5"}, 2);
  EXPECT_LT(worst_difference(folder.column("output/modes.csv", "uncorrected_mHz"),
                             folder.column("output/modes.csv", "frequency_mHz")),
            2e-2);
  EXPECT_TRUE(contains(folder.read("output/summary.json"), "\"corrected\": true"));
}

// Each degree gains at least five times on these cells.
TEST(Correction, DegreesFiveAndSixConverge)
{
  double before = 5e-3;
  for (const int degree : {4, 5, 6})
  {
    const Outcome ball =
      run("ball", coarse(degree) + band(0.54, 0.58) +
                    Words{"Gravity/Approximation=none", "Discretization/Error estimate=false"});
    const double error = worst_difference(ball.frequencies(), singlets_of(radial_answer(ball)));
    std::printf("  error %.1e\n", error);
    EXPECT_LT(error, before / 5);
    before = error;
  }
}

TEST(LongCorrection, TheLumpyBall)
{
  expect_accurate(run("ball", lumps + band(0.1, 0.783) + Words{"Spectrum/Accuracy=2e-5"}),
                  lumpy_ball());
}

TEST(LongCorrection, ARadialChangeOfVsGivenAsStructure)
{
  const RadialModel prem = load_radial_model("prem-isotropic");
  std::vector<RadialLayer> layers = prem.layers();
  for (RadialLayer &layer : layers)
    if (layer.inner_radius > 3479e3)
      layer.profile = [given = layer.profile](const double radius)
      {
        RadialProperties p = given(radius);
        p.N = p.L *= 1.02 * 1.02;
        p.F = p.A - 2 * p.L;
        return p;
      };
  Outcome earth = run("prem-isotropic",
                      band(0.25, 1) + Words{"Model/Perturbation/Vs=0.02", "Spectrum/Accuracy=2e-5",
                                            "Model/Perturbation/Greatest depth=2891",
                                            "Discretization/Polynomial degree=5"});
  earth.model = RadialModel("faster", layers, prem.source());
  expect_accurate(earth, singlets_of(radial_answer(earth)));
}

TEST(LongCorrection, APlanetMovedSidewaysByRelief)
{
  const std::string moved = ": 30*x/r + sqrt(r^2 - 30^2 + (30*x/r)^2) - r;";
  const ScratchDirectory folder;
  const Words keys =
    band(0.25, 1) + Words{"Model/Topography=1221.5" + moved + "3480" + moved + "6371" + moved,
                          "Spectrum/Accuracy=2e-5"};
  const Outcome planet =
    run(three_layer_model(folder), keys + Words{"Model/Prestress=hydrostatic"});
  const std::vector<double> exact = singlets_of(radial_answer(planet));
  // The mesh moves as a whole, so little is left but the square of the sphere's residual.
  EXPECT_LT(worst_difference(planet.frequencies(), exact), 1e-7);
  expect_accurate(planet, exact);

  // By default the relief counts as a load. Its stress is then the mesh's error alone, and the
  // allowance for it must stay far below the accuracy.
  const Outcome loaded = run(three_layer_model(folder), keys);
  EXPECT_LT(worst_difference(loaded.frequencies(), exact), 1e-7);
  for (const Mode &mode : loaded.modes)
    EXPECT_LT(mode.error_mhz.value_or(1), 1e-6 * mode.frequency_mhz);
}

// The coefficients are those of first-order theory, by the routines of Al-Attar's mode_coupling.
TEST(LongCorrection, TheRotatingEarthIsCountedAndHasThePublishedCoriolisSplitting)
{
  const std::map<std::string, double> published = {
    {"0S2", 14.91764}, {"0T2", 5.10141}, {"2S1", 15.08162}, {"0S3", 4.62653}, {"0T3", 1.64996},
    {"0S4", 1.83728},  {"1S2", 4.18583}, {"0T4", 0.75789},  {"0S0", 0},       {"0S5", 0.84423},
    {"0T5", 0.41676},  {"2S2", 1.40905}, {"1S3", 2.63873},  {"3S1", 1.69689}};
  const Outcome earth = run("prem", band(0.25, 1) + Words{"Rotation/Period=23.9345"});
  EXPECT_TRUE(earth.complete);
  ASSERT_EQ(earth.multiplets.size(), published.size());
  for (const Multiplet &multiplet : earth.multiplets)
  {
    const double b = 1e3 * multiplet.splitting.value_or(SplittingParameters()).b,
                 expected = published.at(multiplet.label);
    std::printf("  %s: purity %.4f, b %.5f for %.5f\n", multiplet.label.c_str(),
                multiplet.lowest_purity, b, expected);
    // 2S2 lives in the inner core, where this mesh leaves an error of 4e-5 in a frequency.
    if (multiplet.lowest_purity > 0.99)
    {
      EXPECT_NEAR(b, expected, (multiplet.label == "2S2" ? 0.02 : 0.01) * expected)
        << multiplet.label;
    }
  }
}

// The mesh is planned with the moduli of the band, and not those at the model's reference period.
TEST(LongCorrection, AnEarthWithDispersionMeetsItsAccuracyUncorrectedOnTheFirstMesh)
{
  const ScratchDirectory folder;
  const std::string model = prem_without_ocean(folder);
  const Words keys = band(0.2, 0.72) + Words{"Discretization/Reference correction=false"};
  const Outcome earth = run(model, keys);
  expect_radial_modes(earth, 1e-3);
  EXPECT_EQ(earth.n_unknowns, Problem(parameters_of(model, keys), world()).n_unknowns());
}

// The crust is 1% of the volume, and its vp changes by up to 12%. The water keeps its own.
TEST(Correction, ACrustDoesNotCountTheOceanAsChanged)
{
  const Planet planet(parameters_of("prem", {"Model/Crust/Vp=6.5"}), load_radial_model("prem"),
                      {0.3, 1}, {true});
  const double squares = 12 * std::pow(6.5 / 5.8 - 1, 2) + 9.4 * std::pow(6.5 / 6.8 - 1, 2);
  EXPECT_NEAR(departure(planet) / (2 * std::sqrt(3 * squares / 6368)), 1, 0.1);
}
