// The table of a planet's features against what may be asked of it. Each cell agrees with an
// independent answer, or is refused.

#include "directions.h"
#include "runs.h"

#include <globemodes/app/problem.h>
#include <globemodes/app/tasks.h>
#include <globemodes/base/format.h>
#include <globemodes/modes/kernels.h>
#include <globemodes/planet/radial_input.h>
#include <globemodes/planning/compatibility.h>
#include <globemodes/tides/love.h>

#include <gtest/gtest.h>

#include <numeric>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  constexpr double maxwell_time = 5e4;

  const TermPlugin own_maxwell(
    "test-maxwell",
    "Maxwell's creep, as a term with a factor",
    Term{Operator::stiffness,
         {Where::solid},
         [](const TermPoint &at, Integrand &energy)
         { terms::add_strain_energy(at.material.stiffness.shear_part(), 1, energy); }}
      .times([](const Complex omega, int /*m*/) { return -1. / (1. + Complex(0, 40) * omega); }));

  const TermPlugin own_patch(
    "test-patch",
    "a mass on one side of the surface",
    {Operator::mass, {Where::solid_surface}, [](const TermPoint &at, Integrand &energy) {
       energy.add(1e-3 * std::pow(1 + at.position.x, 2), symbols::u, symbols::u);
     }});

  const TermPlugin own_soft_core("test-soft-core",
                                 "a change of a fluid's compliance",
                                 {Operator::stiffness,
                                  {Where::fluid},
                                  [](const TermPoint &at, Integrand &energy)
                                  {
                                    energy.add(-0.02 * (1 + 4 * at.position.y * at.position.z) /
                                                 at.material.stiffness.bulk_modulus(),
                                               symbols::p, symbols::p);
                                  }});

  /// A fluid core in a mantle whose Q rises outwards.
  struct TestPlanet
  {
    /// They multiply 1/Q in compression and in shear, and vs.
    double bulk_loss = 0, shear_loss = 0, vs = 1;
    bool has_ocean = false;

    std::string key(const ScratchDirectory &folder) const
    {
      const auto q = [](const double value, const double loss)
      { return loss > 0 ? value / loss : 0; };
      std::string text = "radius[km] rho[g/cm3] vp[km/s] vs[km/s] Qkappa Qmu\n";
      for (const double radius : {0., 3480.})
        text += format("%g 11 9 0 %.10g 0\n", radius, q(2000, bulk_loss));
      for (const auto &[radius, of_shear] : {std::pair(3480, 100), {6371, 300}})
        text += format("%d 4.5 11 %.10g %.10g %.10g\n", radius, 6 * vs, q(500, bulk_loss),
                       q(of_shear, shear_loss));
      text += has_ocean ? "6371 1.02 1.45 0 0 0\n6375 1.02 1.45 0 0 0\n" : "";
      return "Model/Radial model=" +
             folder.write(format("planet_%g_%g_%.4f.txt", bulk_loss, shear_loss, vs), text)
               .string();
    }
  };

  struct Feature
  {
    const char *name;
    TestPlanet planet;
    Words keys = {};

    /// The same planet for the 1-D solvers, if that takes another model.
    std::optional<TestPlanet> as_radial = {};
  };

  void PrintTo(const Feature &feature, std::ostream *out) // NOLINT(readability-identifier-naming)
  {
    *out << feature.name;
  }

  const Words mesh = {"Mesh/Generator=layered", "Mesh/Cell size=4000",
                      "Discretization/Polynomial degree=4", "Discretization/Error estimate=false",
                      "Output/Mode shapes=0"};
  const Words gravest = band(0.25, 0.4);

  using Row = std::map<std::string, std::string>;

  /// A number from the first row of a table that has these values.
  double cell(const ProgramFolder &folder,
              const std::string &file,
              const Row &key,
              const char *name)
  {
    for (const Row &row : folder.table(file))
      if (std::includes(row.begin(), row.end(), key.begin(), key.end()))
        return std::stod(row.at(name));
    ADD_FAILURE() << file << " lacks a row";
    return NAN;
  }

  /// The L2 norm of the difference of two folders' seismograms, over that of the second.
  double misfit(const ProgramFolder &folder, const std::string &found, const std::string &exact)
  {
    const auto a = read_columns(folder.path() / found / "seismograms/A.txt"),
               b = read_columns(folder.path() / exact / "seismograms/A.txt");
    double difference = 0, power = 0;
    for (int c = 1; c <= 3; ++c)
      for (std::size_t i = 0; i < b.at(c).size(); ++i)
      {
        difference += std::pow(a.at(c).at(i) - b[c][i], 2);
        power += std::pow(b[c][i], 2);
      }
    return std::sqrt(difference / power);
  }

  Words records(const ProgramFolder &folder)
  {
    return {"Seismograms/Source=" + source_file("prm/events/CMTSOLUTION").string(),
            "Seismograms/Stations=" + folder.write("stations", "A XX 30 100 0 0\n").string(),
            "Seismograms/Duration=20", "Seismograms/Time step=300"};
  }

  double mean_of(const std::vector<double> &values)
  {
    return std::accumulate(values.begin(), values.end(), 0.) / values.size();
  }

  /// The mean over some modes of their kernels for density, vp or vs, integrated over the planet.
  double integral_of_kernels(const Modes &modes, const std::vector<int> &chosen, const int quantity)
  {
    Simulation &simulation = modes.simulation();
    const Body &body = simulation.body();
    const Kernels kernels = mode_kernels(simulation.operators(), modes.mode_set(), chosen,
                                         simulation.plan().resolution.gravity_degree());
    double sum = 0;
    for (int cell = 0; cell < body.mesh().n_owned; ++cell)
    {
      const CellPoints points = body.cell_quadrature(cell, kernels.degree);
      const Matrix values = points.values(kernels.degree) * kernels.volume[cell].adjoint();
      for (int q = 0; q < points.size(); ++q)
        for (std::size_t k = 0; k < chosen.size(); ++k)
          sum += points.weight[q] * values(q, 3 * k + quantity);
    }
    return sum * std::pow(body.units().length / 1e3, 3) / chosen.size();
  }

  using LongFeatures = ::testing::TestWithParam<Feature>;
} // namespace

// The planet has a slight structure of degree 2, which moves no multiplet's mean to first order.
// The tolerances are this mesh's errors: 1e-4 in a corrected frequency, and 2% in what is not
// corrected.
TEST_P(LongFeatures, GoWithEveryUse)
{
  const Feature &feature = GetParam();
  const ProgramFolder folder;
  const Words keys = gravest + feature.keys + Words{feature.planet.key(folder)},
              lumpy = keys + Words{"Model/Perturbation/Vs=0.005*Y(2,0)"},
              in_3d = lumpy + mesh + Words{"Discretization/Reference correction=true"};
  const Row of_0s2 = {{"label", "0S2"}};

  const auto radial_keys = [&](const double vs)
  {
    TestPlanet planet = feature.as_radial.value_or(feature.planet);
    planet.vs = vs;
    return gravest + (feature.as_radial ? Words() : feature.keys) + Words{planet.key(folder)};
  };
  const auto radial = [&](const double vs, const char *column)
  {
    folder.expect_done({"radial", "ball", "-o", "radial"}, radial_keys(vs));
    return cell(folder, "radial/modes.csv", of_0s2, column);
  };
  const double slope = (radial(1.001, "frequency_mHz") - radial(0.999, "frequency_mHz")) / 0.002,
               frequency = radial(1, "frequency_mHz"), q = radial(1, "Q");

  const Modes modes = Problem(parameters_of("ball", in_3d), world()).solve();
  const std::vector<int> singlets = named_modes("0S2", modes.mode_set().modes);
  ASSERT_EQ(singlets.size(), 5U);
  std::vector<double> frequencies, inverse_qs;
  for (const Mode &mode : modes.singlets("0S2"))
  {
    frequencies.push_back(mode.frequency_mhz);
    inverse_qs.push_back(mode.inverse_q);
  }
  EXPECT_NEAR(mean_of(frequencies) / frequency, 1, 1e-4) << "modes";
  EXPECT_NEAR(mean_of(inverse_qs) * q, 1, 3e-3) << "modes";

  EXPECT_NEAR(mean_of(pick(modes.derivatives(direction_of("0", "0", "1", "")), singlets)) / slope,
              1, 0.01)
    << "derivatives";
  EXPECT_NEAR(frequency * integral_of_kernels(modes, singlets, 2) / slope, 1, 0.02) << "kernels";

  modes.write(folder.path() / "3d");
  folder.expect_done({"couple", "ball", "-o", "coupled"},
                     lumpy + Words{"Coupling/Cut-off frequency=0.9"});
  for (const auto &[column, tolerance] : {std::pair("frequency_mHz", 1e-4), {"Q", 5e-3}})
    EXPECT_LT(worst_difference(folder.column("coupled/modes.csv", column),
                               folder.column("3d/modes.csv", column)),
              tolerance)
      << "couple";

  const Row c20 = {{"label", "0S2"}, {"s", "2"}, {"t", "0"}};
  const double elastic = cell(folder, "coupled/splitting.csv", c20, "real_uHz");
  EXPECT_NEAR(cell(folder, "3d/splitting.csv", c20, "real_uHz") / elastic, 1, 0.02) << "splitting";

  folder.expect_done({"seismograms", "ball", "-o", "3d"}, in_3d + records(folder));
  folder.expect_done({"seismograms", "ball", "-o", "coupled"},
                     lumpy + records(folder) + Words{"Coupling/Cut-off frequency=0.9"});
  EXPECT_LT(misfit(folder, "3d", "coupled"), 0.02) << "seismograms";
  folder.expect_done({"seismograms", "ball", "-o", "radial"},
                     radial_keys(1) + records(folder) + Words{"Seismograms/Modes=radial"});
  folder.expect_done({"seismograms", "ball", "-o", "sphere"},
                     keys + records(folder) + Words{"Coupling/Cut-off frequency=0.9"});
  EXPECT_LT(misfit(folder, "sphere", "radial"), 0.02) << "seismograms";

  const Words tide = {"Forcing/Period=12"};
  folder.expect_done({"love", "ball", "-o", "tide"}, radial_keys(1) + tide);
  folder.expect_done({"love", "ball", "-o", "tide_3d"}, keys + tide + Words{"Forcing/Solver=3-D"});
  for (const char *column : {"k", "k_imag"})
    EXPECT_NEAR(cell(folder, "tide_3d/love_numbers.csv",
                     {{"order", "0"}, {"response_degree", "2"}, {"response_order", "0"}}, column) /
                  cell(folder, "tide/love_numbers.csv", {}, column),
                1, 0.01)
      << "love";
}

// Through its dispersion from 1 s, a change of Q is also one of the moduli. These make up to 1%,
// for which the basis of `couple` is enough.
INSTANTIATE_TEST_SUITE_P(
  LongTable,
  LongFeatures,
  ::testing::Values(
    Feature{"Q", {1, 1}},
    Feature{"FirstOrderQ", {1, 1}, {"Model/Attenuation=first order"}},
    Feature{"Ocean", {1, 1, 1, true}},
    Feature{"Creep", {}, {format("Model/Rheology=all: maxwell time=%g", maxwell_time)}},
    Feature{"CreepAndQ",
            {1, 1},
            {format("Model/Rheology=3480 to 5000: maxwell time=%g", maxwell_time)}},
    Feature{"LateralQ", {1, 1}, {"Model/Perturbation/Inverse Q=0.2"}, TestPlanet{1, 1.2}},
    Feature{"LateralBulkQ",
            {1, 1},
            {"Model/Perturbation/Inverse Q kappa=0.8"},
            TestPlanet{1.8, 1}}),
  [](const ::testing::TestParamInfo<Feature> &info) { return info.param.name; });

// A change of 1/Q by the share e Y_20 changes the decay rate as a change of the shear modulus by
// that share over Q changes the frequency, if Q is uniform and has no dispersion. The tolerance is
// 1/Q.
TEST(Features, LateralQIsTheAnelasticPartOfASplittingFunction)
{
  constexpr double q = 200;
  const ProgramFolder folder;
  std::string card = "ball\n0 -1 1\n4 0 0\n";
  for (const double radius : {0., 2000e3, 4000e3, 6371e3})
    card += format("%.0f 5510 10000 5773.5 0 %g\n", radius, q);
  const Words keys =
    mesh + gravest +
    Words{"Model/Radial model=" + folder.write("q.card", card).string(),
          "Gravity/Approximation=none", "Discretization/Reference correction=true"};
  const Row c20 = {{"label", "0T2"}, {"s", "2"}, {"t", "0"}};
  folder.expect_done({"couple", "ball"},
                     keys + Words{"Model/Perturbation/Vs=0.5e-3*Y(2,0)*r^2/6371^2"});
  const double expected = cell(folder, "output/splitting.csv", c20, "real_uHz") / 1e-3 * 0.2 / q;
  for (const Words &command : {Words{"couple", "ball"}, {"ball"}})
  {
    folder.expect_done(command, keys + Words{"Model/Perturbation/Inverse Q=0.2*Y(2,0)*r^2/6371^2"});
    EXPECT_NEAR(cell(folder, "output/splitting.csv", c20, "anelastic_real_uHz") / expected, 1,
                2 / q)
      << command[0];
  }
}

// The term is Maxwell's law, with a time of 40 of the planet's units. The tolerances are those of
// the roots, and of the difference that gives a derivative.
TEST(Features, ATermWithAFactorIsSolvedAndDifferentiated)
{
  world();
  const Words keys = mesh + gravest +
                     Words{"Discretization/Polynomial degree=3", "Gravity/Approximation=none",
                           "Model/Perturbation/Vs=0.05*x*y/6371^2"};
  const Modes own =
    Problem(parameters_of("ball", keys + Words{"Model/Terms=test-maxwell"}), world()).solve();
  const double time = 40 * own.simulation().body().units().time;
  const Modes creeping =
    Problem(
      parameters_of("ball", keys + Words{format("Model/Rheology=all: maxwell time=%.12g", time)}),
      world())
      .solve();
  ASSERT_EQ(own.size(), creeping.size());
  for (std::size_t i = 0; i < own.size(); ++i)
  {
    EXPECT_NEAR(own[i].frequency_mhz / creeping[i].frequency_mhz, 1, 1e-7);
    EXPECT_NEAR(own[i].inverse_q / creeping[i].inverse_q, 1, 1e-5);
  }

  const auto love = [&](const std::string &key)
  {
    return love_numbers(
             parameters_of("ball", mesh + Words{"Discretization/Polynomial degree=3",
                                                "Forcing/Period=12", "Forcing/Solver=3-D", key}),
             world())
      .responses[0];
  };
  const Response by_term = love("Model/Terms=test-maxwell"),
                 by_law = love(format("Model/Rheology=all: maxwell time=%.12g", time));
  for (std::size_t i = 0; i < by_law.rows.size(); ++i)
    EXPECT_LT(by_term.rows[i].love.distance(by_law.rows[i].love), 1e-7);
  EXPECT_NEAR(by_term.heat_of(single_order(2, 0)) / by_law.heat_of(single_order(2, 0)), 1, 1e-6);

  constexpr double step = 1e-4;
  const Modes moved =
    Problem(parameters_of("ball",
                          keys + Words{"Model/Terms=test-maxwell",
                                       format("Model/Perturbation/Vs=0.05*x*y/6371^2 + %g", step)}),
            world())
      .solve();
  const std::vector<double> derivatives = own.derivatives(direction_of("0", "0", "1", ""));
  for (std::size_t i = 0; i < own.size(); ++i)
    EXPECT_NEAR((moved[i].frequency_mhz - own[i].frequency_mhz) / step / derivatives[i], 1, 2e-3);
}

// Each changes a frequency or a decay rate by 1e-3 of the frequency or more. The tolerance is 3% of
// the largest change, for the mesh and for the basis of `couple`.
TEST(Features, CoupleTakesOwnTermsAndLateralCreep)
{
  world();
  const ProgramFolder folder;
  const Words keys = gravest + Words{TestPlanet().key(folder)},
              in_3d = keys + mesh + Words{"Discretization/Reference correction=true"};
  const auto roots_of = [](const std::vector<Mode> &modes)
  {
    std::vector<Complex> roots;
    for (const Mode &mode : modes)
      roots.push_back(mode.frequency_mhz * Complex(1, mode.inverse_q / 2));
    return roots;
  };
  const auto coupled = [&](const Words &more)
  {
    const Parameters parameters =
      parameters_of("ball", keys + more + Words{"Coupling/Cut-off frequency=0.8"});
    const RadialModel model = read_model(parameters.model).value();
    const CouplingTask task = coupling_task(parameters, model);
    return roots_of(couple_modes(model, task.settings).set.modes);
  };
  const std::vector<Complex> plain = coupled({});
  for (const Words &more : {Words{"Model/Terms=test-patch, test-soft-core"},
                            {"Model/Terms=test-maxwell"},
                            {"Model/Rheology=all: maxwell time=1e5*10^(0.5*x*y/6371^2)"}})
  {
    const std::vector<Complex> found = coupled(more),
                               exact = roots_of(run("ball", in_3d + more).modes);
    ASSERT_EQ(found.size(), exact.size());
    ASSERT_EQ(found.size(), plain.size());
    // Modes that share a frequency may come in either order, so each takes the nearest.
    double change = 0, error = 0;
    for (std::size_t i = 0; i < exact.size(); ++i)
    {
      change = std::max(change, std::abs(exact[i] / plain[i] - 1.));
      double nearest = HUGE_VAL;
      for (const Complex root : found)
        nearest = std::min(nearest, std::abs(root / exact[i] - 1.));
      error = std::max(error, nearest);
    }
    std::printf("  change %.1e, error %.1e\n", change, error);
    EXPECT_GT(change, 1e-3) << more[0];
    EXPECT_LT(error, 0.03 * change) << more[0];
  }
}

// The core's undertones raise the singlet m = 0 of 0S2 by 4e-4, and its c_20 would show as much if
// it took them for structure. The third order in the spin is 2 Omega/omega of that, or about a
// tenth.
TEST(Features, CoupleHasTheCoriolisForceOfAFluidCore)
{
  const ProgramFolder folder;
  const Words keys =
    band(0.25, 0.33) + Words{TestPlanet().key(folder), "Rotation/Period=24",
                             "Rotation/Figure=as given", "Rotation/Centrifugal potential=false"};
  folder.expect_done({"ball", "-o", "3d"},
                     keys + mesh + Words{"Discretization/Reference correction=true"});
  folder.expect_done({"couple", "ball"}, keys + Words{"Coupling/Cut-off frequency=1.5"});
  EXPECT_LT(worst_difference(folder.column("output/modes.csv", "frequency_mHz"),
                             folder.column("3d/modes.csv", "frequency_mHz")),
            6e-5);
  EXPECT_NEAR(
    cell(folder, "output/splitting.csv", {{"label", "0S2"}, {"s", "2"}, {"t", "0"}}, "real_uHz"), 0,
    0.015);
}

// Both are small, so their effects add up, but for their product: a hundredth of the wind's.
TEST(Features, AWindInTheCoreGoesWithQAndWithCreep)
{
  const ProgramFolder folder;
  const Words keys =
                mesh + band(0.25, 0.35) +
                Words{"Discretization/Polynomial degree=3", "Rotation/Period=24",
                      "Rotation/Figure=as given",           "Rotation/Centrifugal potential=false",
                      "Gravity/Approximation=cowling",      "Spectrum/Lowest frequency=0.28",
                      "Spectrum/Highest frequency=0.42"},
              wind = {"Rotation/Differential rotation=0.2*(1 - s^2/3480^2)"},
              lossy = {TestPlanet{1, 1}.key(folder),
                       format("Model/Rheology=3480 to 5000: maxwell time=%g", 4 * maxwell_time)},
              elastic = {TestPlanet().key(folder)};
  const auto singlets = [&](const Words &more) { return run("ball", keys + more).singlets("0S2"); };
  const std::vector<Mode> calm = singlets(elastic), windy = singlets(elastic + wind),
                          damped = singlets(lossy), both = singlets(lossy + wind);
  ASSERT_EQ(both.size(), 5U);
  const double largest = std::abs(windy.at(4).frequency_mhz - calm.at(4).frequency_mhz);
  EXPECT_GT(largest, 1e-4);
  for (std::size_t i = 0; i < both.size(); ++i)
  {
    EXPECT_NEAR(both[i].frequency_mhz - damped.at(i).frequency_mhz,
                windy.at(i).frequency_mhz - calm.at(i).frequency_mhz, 0.03 * largest);
    EXPECT_NEAR(both[i].inverse_q / damped[i].inverse_q, 1, 0.03);
  }
}

// The planet is fluid, so its modes are solved in another frame than they are given in. The
// tolerances are those of the derivatives' coarser quadrature, and of kernels at nodes.
TEST(Features, AWindGoesWithDerivativesAndKernels)
{
  const ProgramFolder folder;
  const auto planet = [&](const double density, const double vp)
  {
    const std::string row = format(" %.6f %.6f 0\n", 5.5 * density, 40 * vp);
    return mesh + band(0.15, 0.21) +
           Words{"Model/Radial model=" +
                   folder
                     .write(format("fluid_%g_%g.txt", density, vp),
                            "radius[km] rho[g/cm3] vp[km/s] vs[km/s]\n0" + row + "6371" + row)
                     .string(),
                 "Discretization/Polynomial degree=3", "Rotation/Period=24",
                 "Rotation/Differential rotation=0.5*s^2/6371^2", "Spectrum/Gravity waves=true"};
  };
  // A derivative keeps the figure, which would change with the density.
  const Words round = {"Rotation/Figure=as given", "Rotation/Centrifugal potential=false"};
  for (const bool of_density : {false, true})
  {
    constexpr double step = 1e-3;
    const auto keys = [&](const double change)
    { return of_density ? planet(1 + change, 1) + round : planet(1, 1 + change); };
    folder.expect_done({"derivatives", "ball", "-o", of_density ? "density" : "vp"},
                       keys(0) + Words{of_density ? "Derivative/Density=1" : "Derivative/Vp=1"});
    const std::vector<double> found = folder.column(of_density ? "density/derivatives.csv"
                                                               : "vp/derivatives.csv",
                                                    "derivative_mHz"),
                              above = run("ball", keys(step)).frequencies(),
                              below = run("ball", keys(-step)).frequencies();
    ASSERT_GE(found.size(), 5U);
    for (std::size_t i = 0; i < found.size(); ++i)
      EXPECT_NEAR((above.at(i) - below.at(i)) / (2 * step) / found[i], 1, 0.01) << of_density << i;
  }

  const Modes modes = Problem(parameters_of("ball", planet(1, 1) + round), world()).solve();
  const std::vector<double> derivatives = modes.derivatives(direction_of("1", "0", "0", ""));
  for (const int i : {0, 4})
    EXPECT_NEAR(modes[i].frequency_mhz * integral_of_kernels(modes, {i}, 0) / derivatives[i], 1,
                0.03);
}

TEST(Features, WhatDoesNotGoTogetherIsRefusedWithItsReason)
{
  const ProgramFolder folder;
  const Words wind = {"Rotation/Period=24", "Rotation/Differential rotation=0.1*(1 - s^2/3480^2)"};
  const std::string key = "Rotation/Differential rotation";
  for (const char *command : {"radial", "couple", "love"})
    folder.expect_refusal({command, "prem"}, wind, key + ": `" + command);
  folder.expect_refusal({"prem"},
                        wind + Words{"Comparison/Splitting functions=" +
                                     folder.write("observed", "0S2 2 0 1.5 0\n").string()},
                        "odd powers");
  folder.expect_refusal({"seismograms", "prem"},
                        wind + records(folder) + Words{"Seismograms/Modes=radial"}, key);
  folder.expect_refusal({"prem"}, wind + Words{"Model/Perturbation/Inverse Q=x/6371"},
                        "axis of symmetry");
  EXPECT_TRUE(contains(
    objection_to(Use::radial, parameters_of("ball", {"Model/Terms=test-maxwell"})), "Model/Terms"));
  folder.expect_done({"check", "prem"}, wind);
}
