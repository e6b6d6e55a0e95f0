// Derivatives and kernels.

#include "directions.h"
#include "runs.h"

#include <globemodes/app/problem.h>
#include <globemodes/base/format.h>
#include <globemodes/coupling/radial_kernels.h>
#include <globemodes/modes/kernels.h>

#include <gtest/gtest.h>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  Words on_mesh(const int degree, const double highest)
  {
    return band(0.25, highest) + Words{"Mesh/Generator=layered", "Mesh/Cell size=4000",
                                       format("Discretization/Polynomial degree=%d", degree),
                                       "Discretization/Error estimate=false",
                                       "Output/Mode shapes=0"};
  }

  /// Each key with its value in a rotating planet that is heterogeneous already.
  const std::map<std::string, std::string> lumps = {{"Vs", "0.05*x*y/6371^2 + 0.03*z/6371"},
                                                    {"Vp", "0.04*y/6371"},
                                                    {"Density", "0.02*x/6371"},
                                                    {"Topography", "3480: 20*Y(2,1)"}};

  std::string model_key(const std::string &name)
  {
    return (name == "Topography" ? "Model/" : "Model/Perturbation/") + name + "=";
  }

  Words lumpy(Words keys)
  {
    for (const auto &[name, value] : lumps)
      keys.push_back(model_key(name) + value);
    return keys + Words{"Rotation/Period=12"};
  }

  /// Over the largest of the exact values.
  double largest_miss(const std::vector<double> &found, const std::vector<double> &exact)
  {
    EXPECT_EQ(found.size(), exact.size());
    double miss = 0, largest = 0;
    for (std::size_t i = 0; i < exact.size(); ++i)
    {
      miss = std::max(miss, std::abs(found.at(i) - exact[i]));
      largest = std::max(largest, std::abs(exact[i]));
    }
    std::printf("  %.1e\n", miss / largest);
    return miss / largest;
  }

  /// The three-layer planet, with its density, vp and vs times these factors in one layer.
  RadialModel changed_planet(const int layer,
                             const std::array<double, 3> &factors,
                             const double rise)
  {
    std::vector<UniformShell> shells = {
      {1221.5e3, 12900, 11100, 3600}, {3480e3, 11000, 9300, 0}, {6371e3, 4450, 11300, 6200}};
    UniformShell &shell = shells[layer];
    shell = {shell.outer_radius + rise, shell.density * factors[0], shell.vp * factors[1],
             shell.vs * factors[2]};
    return layered_model("three layers", shells);
  }
} // namespace

// The manual promises 1% of the largest. The modes are stored by one rank, and read by two.
TEST(Derivatives, AreCentralDifferencesOnOneMesh)
{
  const ProgramFolder folder;
  const std::string model = three_layer_model(folder);
  const Words keys = lumpy(on_mesh(2, 0.43));
  for (const auto &[name, value] : lumps)
  {
    const bool is_relief = name == "Topography";
    const double step = is_relief ? 1 : 1e-3;
    const std::string direction = is_relief ? "1 + Y(2,2)" : "1 + x*y/6371^2";
    folder.expect_done({"derivatives", model, "-o", "stored"},
                       keys +
                         Words{"Derivative/" + name + (is_relief ? "=3480: " : "=") + direction},
                       folder.has("stored") ? 2 : 1);
    std::vector<double> difference(13);
    for (const double sign : {-1., 1.})
    {
      folder.expect_done({model},
                         keys + Words{model_key(name) + value +
                                      format(" + (%g)*(%s)", sign * step, direction.c_str())});
      for (std::size_t i = 0; i < difference.size(); ++i)
        difference[i] +=
          sign * folder.column("output/modes.csv", "frequency_mHz").at(i) / (2 * step);
    }
    EXPECT_LT(largest_miss(folder.column("stored/derivatives.csv", "derivative_mHz"), difference),
              0.01)
      << name;
  }
}

// Self-coupling is exact to first order. The tolerance is this mesh's error in a change.
TEST(Derivatives, OfDegenerateModesAreThoseOfSelfCoupling)
{
  const ProgramFolder folder;
  const std::string model = three_layer_model(folder);
  const Words keys = on_mesh(5, 0.34);
  const auto coupled = [&](const Words &more)
  {
    folder.expect_done({"couple", model, "-o", "coupled"},
                       keys + more + Words{"Coupling/Self-coupling=true"});
    return folder.column("coupled/modes.csv", "frequency_mHz");
  };
  for (const auto &[name, small, direction] : std::vector<std::array<std::string, 3>>{
         {"Topography", "3480: 0.1*Y(2,1)", "3480: 1e3*Y(2,1)"},
         {"Topography", "6371: 0.1*Y(2,2)", "6371: 1e3*Y(2,2)"},
         {"Density", "1e-4*x*y/6371^2", "x*y/6371^2"}})
  {
    folder.expect_done({"derivatives", model},
                       keys + Words{"Derivative/" + name + "=" + direction});
    std::vector<double> expected = coupled({model_key(name) + small});
    const double centre = coupled({}).at(0);
    for (double &value : expected)
      value = 1e4 * (value - centre);
    EXPECT_LT(largest_miss(folder.column("output/derivatives.csv", "derivative_mHz"), expected),
              0.02)
      << small;
  }
}

TEST(Derivatives, BadInputIsRefusedBeforeTheSolve)
{
  const ProgramFolder folder;
  const Words command = {"derivatives", "prem-isotropic"};
  folder.expect_refusal(command, {}, "needs a direction");
  folder.expect_refusal(command, {"Derivative/Vs=1 +"}, "Derivative/Vs");
  folder.expect_refusal(command, {"Derivative/Topography=3000: 1"}, "nearest is at 3480 km");
  folder.expect_refusal(command,
                        {"Derivative/Topography=6356: 1", "Mesh/Discontinuities=fluid only"},
                        "does not follow");
  folder.expect_done({"radial", "ball.prm"}, {});
  folder.expect_refusal({"derivatives", "ball.prm"}, {"Derivative/Vs=1"},
                        "not those of the 3-D solver");
}

// Values at nodes and on faces converge more slowly than energies do, which sets the manual's
// tolerances.
TEST(KernelsParallel, IntegrateToTheDerivatives)
{
  const ScratchDirectory folder;
  const Modes modes =
    Problem(parameters_of(three_layer_model(folder), lumpy(on_mesh(5, 0.34))), world()).solve();
  Simulation &simulation = modes.simulation();
  const Body &body = simulation.body();
  const std::vector<int> all = named_modes("0s2", modes.mode_set().modes);
  ASSERT_EQ(all.size(), 5U);
  const Kernels kernels = mode_kernels(simulation.operators(), modes.mode_set(), all,
                                       simulation.plan().resolution.gravity_degree());

  Matrix sums(15, 1);
  for (int cell = 0; cell < body.mesh().n_owned; ++cell)
  {
    const CellPoints points = body.cell_quadrature(cell, kernels.degree);
    Matrix weights(points.size(), 1);
    for (int q = 0; q < points.size(); ++q)
      weights(q, 0) = points.weight[q] * std::pow(body.units().length / 1e3, 3) *
                      (1 + 2 * std::pow(points.position[q].z, 2));
    add_product(sums, 1, kernels.volume[cell],
                adjoint_product(points.values(kernels.degree), weights));
  }
  mpi::sum(sums.data(), sums.size(), world());
  const auto expect =
    [&](const Parameters::Derivative &direction, const std::function<double(int)> &integral)
  {
    std::vector<double> values;
    for (const int k : all)
      values.push_back(modes[k].frequency_mhz * integral(k));
    EXPECT_LT(largest_miss(values, modes.derivatives(direction)),
              direction.topography.empty() ? 0.02 : 0.1);
  };
  const std::string shape = "1 + 2*z^2/6371^2";
  expect(direction_of(shape, "0", "0", ""), [&](const int k) { return sums(3 * k, 0); });
  expect(direction_of("0", shape, "0", ""), [&](const int k) { return sums(3 * k + 1, 0); });
  expect(direction_of("0", "0", shape, ""), [&](const int k) { return sums(3 * k + 2, 0); });
  ASSERT_EQ(kernels.relief.size(), 3U);
  for (const Kernels::Relief &relief : {kernels.relief[1], kernels.relief[2]})
    expect(direction_of("0", "0", "0", format("%.1f: Y(0,0) + Y(2,0)", relief.radius / 1e3)),
           [&](const int k) { return relief.kernels[k](0, 0) + relief.kernels[k](2, 0); });
}

// The 1-D solver has equations of its own. Its frequencies are good to 1e-7, and move by 1e-3.
TEST(RadialKernels, AreCentralDifferencesOfTheRadialSolver)
{
  RadialSettings settings;
  settings.lowest_frequency = 0.25;
  settings.highest_frequency = 0.76;
  const RadialModel model = changed_planet(0, {1, 1, 1}, 0);
  const std::vector<RadialMode> modes = radial_modes(model, settings);
  std::vector<RadialKernels> kernels = radial_kernels(model, settings, modes);
  kernels.erase(
    std::remove_if(kernels.begin(), kernels.end(), [](const RadialKernels &k) { return k.s > 0; }),
    kernels.end());
  for (int layer = 0; layer < 3; ++layer)
    for (int i = 0; i < 4; ++i)
    {
      std::vector<double> found, expected(modes.size());
      for (const RadialKernels &set : kernels)
      {
        found.push_back(i == 3 ? set.relief.at(layer)[1] : 0);
        for (const auto &[place, values] : set.points)
          found.back() += i < 3 && place.layer == layer ? values[i] * place.weight / 1e3 : 0;
      }
      for (const double sign : {-1., 1.})
      {
        std::array<double, 4> factors = {1, 1, 1, 1};
        factors[i] += 1e-3 * sign;
        const std::vector<RadialMode> moved = radial_modes(
          changed_planet(layer, {factors[0], factors[1], factors[2]}, i == 3 ? 1e3 * sign : 0),
          settings);
        for (std::size_t k = 0; k < modes.size(); ++k)
          expected[k] += sign * moved.at(k).frequency / modes[k].frequency / (i == 3 ? 2 : 2e-3);
      }
      if (layer == 1 && i == 2)
        EXPECT_EQ(found, std::vector<double>(found.size()));
      else
        EXPECT_LT(largest_miss(found, expected), 1e-4) << "layer " << layer << ", quantity " << i;
    }
}

// In an isotropic planet the anisotropic kernels add up to the isotropic ones, and a mode's
// degree-2 kernel gives its c_20. The files have seven digits.
TEST(RadialKernels, GiveTheSplittingFunction)
{
  const ProgramFolder folder;
  folder.expect_done({"radial", "ball.prm"}, {"Output/Kernels=0S2"});
  double c = 0;
  for (const auto &row : folder.table("output/kernels.csv"))
  {
    const auto of = [&](const char *name) { return std::stod(row.at(name)); };
    EXPECT_NEAR(of("vsv") + of("vsh"), of("vs"), 1e-9);
    EXPECT_NEAR(of("vpv") + of("vph"), of("vp"), 1e-9);
    c += of("s") == 2 ? of("weight_km") * of("vs") * 1e-4 * of("radius_km") / 6371 : 0;
  }
  folder.expect_done({"couple", "ball.prm"},
                     {"Model/Perturbation/Vs=1e-4*Y(2,0)*sqrt(x^2 + y^2 + z^2)/6371",
                      "Coupling/Self-coupling=true"});
  ASSERT_EQ(folder.table("output/splitting.csv").at(10).at("label"), "0S2");
  EXPECT_NEAR(folder.column("output/splitting.csv", "real_uHz")[10] /
                (1e3 * c * folder.column("output/multiplets.csv", "centre_mHz")[1]),
              1, 1e-3);
}

// A difference of fourth order along the branch errs by under 1e-5 at this degree.
TEST(RadialKernels, TheGroupVelocityIsTheSlopeOfTheBranch)
{
  RadialSettings settings;
  settings.lowest_frequency = 1.5;
  settings.highest_frequency = 4;
  std::map<std::string, RadialMode> modes;
  for (const RadialMode &mode : radial_modes(changed_planet(0, {1, 1, 1}, 0), settings))
    modes[mode.label()] = mode;
  for (const char letter : {'S', 'T'})
  {
    const auto omega = [&](const int l)
    { return from_mhz(modes.at(format("0%c%d", letter, l)).frequency); };
    EXPECT_NEAR(6371e3 * (8 * (omega(19) - omega(17)) - omega(20) + omega(16)) / 12 /
                  modes.at(format("0%c18", letter)).group_velocity,
                1, 1e-4);
  }
}
