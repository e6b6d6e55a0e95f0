// Rotating planets, against first-order theory, Rayleigh-Ritz tables and closed forms.
#include "runs.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/mesh/deform.h>
#include <globemodes/mesh/layered_mesh.h>
#include <globemodes/mesh/mesh_files.h>

#include <gtest/gtest.h>

#include <cstdio>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  using Keys = std::vector<std::string>;

  const Keys no_estimate = {"Discretization/Error estimate=false"};
  const Keys coarse = no_estimate + Keys{"Mesh/Generator=layered", "Mesh/Cell size=3500",
                                         "Discretization/Polynomial degree=3"};
  const Keys coriolis_alone = {"Rotation/Period=4", "Rotation/Figure=as given",
                               "Rotation/Centrifugal potential=false",
                               "Gravity/Approximation=none"};

  double rate_in_mhz(const Outcome &outcome)
  {
    return to_mhz(outcome.parameters.rotation.angular_velocity());
  }

  /// The least-squares slope of a multiplet's frequencies in m, over chi Omega, less one.
  double slope_error(const Outcome &outcome, const RadialMode &multiplet)
  {
    const std::vector<Mode> singlets = outcome.singlets(multiplet.label());
    EXPECT_EQ(singlets.size(), multiplet.n_singlets()) << multiplet.label();
    double moment = 0, squares = 0;
    int m = -multiplet.l;
    for (const Mode &mode : singlets)
    {
      EXPECT_EQ(mode.label.m, m++) << multiplet.label();
      moment += mode.label.m * mode.frequency_mhz;
      squares += mode.label.m * mode.label.m;
    }
    const double error = moment / squares / (multiplet.chi * rate_in_mhz(outcome)) - 1;
    std::printf("  %s: the slope in m differs from chi Omega by %.2f%%\n",
                multiplet.label().c_str(), 100 * error);
    return std::abs(error);
  }

  void expect_first_order_splitting(const Outcome &outcome)
  {
    for (const RadialMode &multiplet : radial_answer(outcome))
      if (multiplet.l > 0)
      {
        EXPECT_LT(slope_error(outcome, multiplet), 0.02);
      }
  }

  bool warned_of(const std::string &words)
  {
    return std::any_of(logging::warnings().begin(), logging::warnings().end(),
                       [&](const std::string &text)
                       { return text.find(words) != std::string::npos; });
  }
} // namespace

TEST(Rotation, TheBallSplitsAsChiOmegaByBothMethods)
{
  for (const std::string method : {"quadratic", "projection"})
    expect_first_order_splitting(
      run("ball", coarse + band(0.3, 0.48) +
                    Keys{"Rotation/Period=400", "Discretization/Polynomial degree=4",
                         "Rotation/Method=" + method}));
}

// The tolerance is twice the error of this mesh at rest.
TEST(Rotation, AFastBallMatchesRayleighRitz)
{
  std::vector<double> exact =
    read_frequencies(source_file("tests/data/spinning_ball_coriolis.txt"));
  exact.resize(14);
  const double top =
    (exact[13] + read_frequencies(source_file("tests/data/spinning_ball_coriolis.txt"))[14]) / 2;
  for (const std::string method : {"polynomial filter", "shift-invert"})
    EXPECT_LT(worst_difference(run("ball", coarse + coriolis_alone + band(0.2, top) +
                                             Keys{"Solver/Method=" + method})
                                 .frequencies(),
                               exact),
              3e-3);
}

// The discrete problem is the same in each case, up to the FMM's boxes.
TEST(Rotation, TurningTheMeshOrReversingTheSpinChangesNothing)
{
  const ScratchDirectory folder;
  const auto frequencies = [&](const double angle, const std::string &period)
  {
    TetMesh mesh = make_layered_mesh({{3185e3, 1}, {6371e3, 2}}, 2);
    deform(mesh,
           [&](const Vector3 x)
           {
             return Vector3{std::cos(angle) * 1.05 * x.x - std::sin(angle) * x.y,
                            std::sin(angle) * 1.05 * x.x + std::cos(angle) * x.y, 0.9 * x.z};
           });
    write_gmsh_mesh(mesh, folder.path() / "body.msh", 1e3);
    return run(folder.write("body.prm", "subsection Mesh\nset File = body.msh\nend\n"),
               no_estimate + band(0.25, 0.55) +
                 Keys{"Model/Region materials=1: rho=5.51 vp=10 vs=5.7735",
                      "Discretization/Polynomial degree=2", "Rotation/Period=" + period})
      .frequencies();
  };
  const std::vector<double> plain = frequencies(0, "5");
  EXPECT_LT(worst_difference(frequencies(0.7, "5"), plain), 1e-7);
  EXPECT_LT(worst_difference(frequencies(0, "-5"), plain), 1e-7);
}

TEST(Rotation, WarnsOfImbalanceAndRefusesBreakUp)
{
  const ScratchDirectory folder;
  const Keys tiny = {"Mesh/Generator=layered", "Mesh/Cell size=6000",
                     "Discretization/Polynomial degree=1"};
  for (const auto &[figure, imbalanced] :
       {std::pair("as given", true), std::pair("hydrostatic", false)})
  {
    logging::reset();
    Simulation(parameters_of(three_layer_model(folder),
                             tiny + Keys{"Rotation/Period=7", "Model/Prestress=hydrostatic",
                                         std::string("Rotation/Figure=") + figure}),
               world())
      .operators();
    EXPECT_EQ(warned_of("hydrostatic balance"), imbalanced) << figure;
    EXPECT_THROW(
      Simulation(parameters_of("ball", tiny + Keys{"Rotation/Period=1",
                                                   std::string("Rotation/Figure=") + figure}),
                 world()),
      InputError);
  }
}

TEST(LongRotation, SlowlyRotatingPremSplitsAsChiOmega)
{
  expect_first_order_splitting(
    run("prem-isotropic",
        no_estimate + band(0.25, 0.62) + Keys{"Rotation/Period=100", "Spectrum/Accuracy=2e-3"}));
}

TEST(LongRotation, TheSpinningBall)
{
  const std::vector<double> exact =
    read_frequencies(source_file("tests/data/spinning_ball_coriolis.txt"));
  for (const std::string method : {"shift-invert", "polynomial filter"})
    EXPECT_LT(
      worst_difference(run("ball", no_estimate + coriolis_alone + band(0.2, 0.778) +
                                     Keys{"Spectrum/Accuracy=3e-4", "Solver/Method=" + method})
                         .frequencies(),
                       exact),
      3e-4);
}

TEST(LongRotation, TheMaclaurinSpheroid)
{
  const std::vector<double> exact = read_frequencies(source_file("tests/data/maclaurin.txt"));
  const Outcome by_inverse = run(source_file("prm/maclaurin.prm"), {"Solver/Method=shift-invert"});
  EXPECT_LT(worst_difference(by_inverse.frequencies(), exact), 3e-4);
  expect_honest_estimates(by_inverse.modes, exact);
  EXPECT_LT(worst_difference(run(source_file("prm/maclaurin.prm"),
                                 no_estimate + Keys{"Solver/Method=polynomial filter"})
                               .frequencies(),
                             exact),
            3e-4);
}

// Two translations and the tilt-over mode, which are exact but for rounding.
TEST(LongRotation, TheRigidModesOfTheMaclaurinSpheroidTurnWithIt)
{
  const Outcome body =
    run(source_file("prm/maclaurin.prm"), no_estimate + band(0.05, 0.1) +
                                            Keys{"Mesh/Generator=layered", "Mesh/Cell size=2350",
                                                 "Discretization/Polynomial degree=4"});
  EXPECT_EQ(body.frequencies(ModeKind::rigid).size(), 2);
  EXPECT_EQ(body.singlets("TOM").size(), 1);
  EXPECT_LT(worst_difference(body.frequencies(), std::vector<double>(3, rate_in_mhz(body))), 1e-9);
}

// Chandrasekhar's bar modes |Omega +- sqrt(4 pi G rho B_11 - Omega^2)|, of a spheroid slow enough
// for both to lie above the inertial waves.
TEST(LongRotation, AFluidMaclaurinSpheroidHasItsBarModes)
{
  const double flattening = 0.05, c = 1 - flattening, e = std::sqrt(1 - c * c),
               pi_g_rho = pi * 6.6723e-11 * 5510;
  const double a_1 = c * std::asin(e) / (e * e * e) - c * c / (e * e), a_3 = 2 - 2 * a_1;
  const double b_11 = a_1 - (2 - (a_3 - a_1) / (e * e)) / 4;
  const double rate = std::sqrt(2 * pi_g_rho * (a_1 - c * c * a_3)),
               root = std::sqrt(4 * pi_g_rho * b_11 - rate * rate);

  const ScratchDirectory folder;
  const Outcome body =
    run(fluid_ball_model(folder, 300),
        no_estimate + band(0.1, 0.225) +
          Keys{format("Rotation/Period=%.12g", 2 * pi / rate / 3600),
               format("Rotation/Surface ellipticity=%g", flattening), "Spectrum/Accuracy=3e-4"});
  const std::vector<Mode> singlets = body.singlets("0G2");
  ASSERT_EQ(singlets.size(), 5);
  EXPECT_LT(worst_difference({singlets.front().frequency_mhz, singlets.back().frequency_mhz},
                             {to_mhz(root - rate), to_mhz(root + rate)}),
            1e-3);
}

// Coupling to its neighbours bends 0T2 away from first order.
TEST(LongRotation, TheEarthsSplittingConverges)
{
  const Keys keys = no_estimate + band(0.25, 0.72) + Keys{"Rotation/Period=23.9345"};
  const Outcome earth = run("prem-isotropic", keys),
                finer = run("prem-isotropic", keys + Keys{"Spectrum/Accuracy=3e-5"});
  EXPECT_GT(finer.n_unknowns, 1.3 * earth.n_unknowns);
  for (const RadialMode &multiplet : radial_answer(earth))
    if (const std::string label = multiplet.label();
        label == "0S2" || label == "0S3" || label == "0T2" || label == "1S2")
    {
      EXPECT_LT(slope_error(finer, multiplet), label == "0T2" ? 0.02 : 0.01);
      const std::vector<Mode> before = earth.singlets(label), after = finer.singlets(label);
      ASSERT_EQ(before.size(), after.size());
      double shift = 0, worst = 0;
      for (std::size_t i = 0; i < before.size(); ++i)
        shift += (after[i].frequency_mhz - before[i].frequency_mhz) / before.size();
      for (std::size_t i = 0; i < before.size(); ++i)
        worst =
          std::max(worst, 1e3 * std::abs(after[i].frequency_mhz - before[i].frequency_mhz - shift));
      std::printf("  %s: refinement moves the offsets by %.4f microhertz\n", label.c_str(), worst);
      EXPECT_LT(worst, 0.05);
    }
}

TEST(LongRotation, TheSlichterTripletLiesJustAboveTheUndertones)
{
  const ScratchDirectory folder;
  const Outcome earth =
    run(three_layer_model(folder), no_estimate + band(0.05, 0.1) + Keys{"Rotation/Period=23.9345"});
  const std::vector<Mode> triplet = earth.singlets("1S1");
  ASSERT_EQ(triplet.size(), 3);
  for (int i = 0; i < 3; ++i)
  {
    std::printf("  m = %d at %.5f mHz, purity %.2f\n", triplet[i].label.m, triplet[i].frequency_mhz,
                triplet[i].label.purity);
    EXPECT_EQ(triplet[i].label.m, i - 1);
  }
  // First order in Omega over omega, which is a seventh here.
  EXPECT_LT(slope_error(earth, radial_answer(earth).at(0)), 0.2);
}
