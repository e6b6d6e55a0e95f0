#include "runs.h"
#include "support/tables.h"

#include <globemodes/base/format.h>
#include <globemodes/model/load_radial_model.h>
#include <globemodes/tides/love.h>

#include <gtest/gtest.h>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  const Words lumpy_ball = {"Model/Perturbation/Vs=0.15*x*y/6371^2+0.05*z/6371",
                            "Model/Rheology=all: maxwell viscosity=1e16*10^(0.7*x/6371)",
                            "Forcing/Period=12"},
              fixed_mesh = {"Mesh/Generator=layered", "Mesh/Cell size=4000",
                            "Discretization/Polynomial degree=3"};

  LoveResults love(const std::string &input, const Words &keys)
  {
    return love_numbers(parameters_of(input, keys), world());
  }

  LoveRow row_of(const Response &response, const int order, const int l, const int m)
  {
    return *std::find_if(response.rows.begin(), response.rows.end(),
                         [&](const LoveRow &row) {
                           return row.order == order && row.response_degree == l &&
                                  row.response_order == m;
                         });
  }

  /// Returns the largest error of h and k.
  double error_of_lumpy_ball(const Response &response)
  {
    double worst = 0;
    for (const TableRow &exact : table_rows("love_lumpy_ball.txt"))
    {
      const LoveRow row = row_of(response, exact.number(1), exact.number(2), exact.number(3));
      const double error = row.love.distance({exact.complex(4), row.love.l, exact.complex(6)});
      EXPECT_LT(error, row.error) << join(exact, " ");
      worst = std::max(worst, error);
    }
    std::printf("  error %.1e, estimated %.1e\n", worst, row_of(response, 0, 2, 0).error);
    return worst;
  }

  /**
   * A 3-D answer against that of the radial solver. No row may err by more than its `error`, which
   * must not be over so many times the worst error either.
   */
  void expect_radial_answer(const LoveResults &found,
                            const LoveResults &exact,
                            const double tolerance,
                            const double most_excess)
  {
    double worst = 0, estimate = 0;
    for (std::size_t i = 0; i < exact.responses.size(); ++i)
      for (const LoveRow &row : found.responses[i].rows)
      {
        const bool is_own =
          row.response_degree == exact.responses[i].degree && row.order == row.response_order;
        const double error =
          row.love.distance(is_own ? exact.responses[i].rows[0].love : LoveNumbers());
        worst = std::max(worst, error);
        estimate = std::max(estimate, row.error);
        EXPECT_LT(error, row.error);
      }
    std::printf("  error %.1e, estimated %.1e, on %ld unknowns\n", worst, estimate,
                found.discretization->n_unknowns);
    EXPECT_LT(worst, tolerance);
    EXPECT_LT(estimate, most_excess * worst);
  }

  /// A sphere's error is known to the solver, so little is added to it.
  void expect_sphere(const std::string &model,
                     const Words &keys,
                     const Words &of_mesh,
                     const double tolerance)
  {
    expect_radial_answer(love(model, keys + of_mesh + Words{"Forcing/Solver=3-D"}),
                         love(model, keys), tolerance, 3);
  }

  std::string fault_file(const std::string &name)
  {
    return source_file("tests/data/faults/love/" + name);
  }
} // namespace

TEST(LoveParallel, OfALumpyBallAndItsHeat)
{
  const LoveResults results = love("ball", lumpy_ball + fixed_mesh);
  const Response &response = results.responses.at(0);
  // The error of these 20 triangles, and far under the largest lateral term of 1.4e-2.
  EXPECT_LT(error_of_lumpy_ball(response), 1e-3);

  // The heat is integrated point by point, on another rule than the matrices'.
  for (const int order : {0, -2})
  {
    const Deformation tide = {"", &response, single_order(2, order)};
    const double heat = tide.maps(results.discretization->body, 2)[2](0, 0) * std::sqrt(4 * pi) *
                        std::pow(results.radius, 2);
    EXPECT_NEAR(heat / work_of(response.forcing, 2, row_of(response, order, 2, order).love,
                               results.radius, 6.6723e-11),
                1, 1e-3);
    EXPECT_NEAR(response.heat_of(tide.weights) / heat, 1, 1e-3);
  }
}

TEST(Love, LoadsAndTheStaticLimitWithAFluidCore)
{
  const ScratchDirectory folder;
  expect_sphere(three_layer_model(folder),
                {"Forcing/Kind=load", "Forcing/Period=0, 6", "Forcing/Degrees=1, 2"},
                {"Spectrum/Accuracy=2e-2", "Mesh/Generator=layered", "Mesh/Cell size=5000",
                 "Discretization/Polynomial degree=4"},
                2e-3);
}

// The surface of a fluid at rest is a level one, so h = 1 + k.
TEST(Love, AStaticGasRisesWithItsLevelSurface)
{
  const std::string gas = fault_file("gas_tide.txt");
  for (const Response &response : love(gas, {"Forcing/Degrees=2, 3, 30"}).responses)
    // The inertia that stands for none is 1e-9.
    EXPECT_LT(std::abs(response.rows[0].love.h - response.rows[0].love.k - 1.), 1e-7);

  // The mass of the mesh, and so its gravity, errs by some 1e-5.
  const LoveResults meshed = love(gas, {"Forcing/Solver=3-D", "Spectrum/Accuracy=1e-2"});
  const LoveNumbers numbers = row_of(meshed.responses[0], 0, 2, 0).love;
  EXPECT_LT(std::abs(numbers.h - numbers.k - 1.), 2e-4);
  expect_radial_answer(meshed, love(gas, {}), 1e-2, 3);
}

// The numbers are those of the propagator matrices of incompressible layers, in 400 digits.
TEST(Love, TheErrorOfASlowLoadIsNearTheTrueOne)
{
  const LoveRow row = love(fault_file("slow_load.dat"),
                           {"Forcing/Kind=load", "Forcing/Period=8766e6", "Forcing/Degrees=60"})
                        .responses[0]
                        .rows[0];
  EXPECT_LT(row.love.distance({{-32.1369854656, 1.4145386812},
                               {0.11877408466, -0.00566247082},
                               {-0.49357451223, 0.02174014015}}),
            row.error);
  EXPECT_LT(row.error, 5e-7 * std::abs(row.love.h));
}

// Elements of one degree less have nearly the same error at a jump inside their cells.
TEST(Love, TheErrorCountsJumpsInsideCells)
{
  const ScratchDirectory folder;
  const auto with_crust = [&](const std::string &name, const double vs)
  {
    return folder.write(name, format("radius[km] rho[g/cm3] vp[km/s] vs[km/s]\n0 5.5 11 %g\n5700 "
                                     "5.5 11 %g\n5700 3.3 7 %g\n6371 3.3 7 %g\n",
                                     6 * vs, 6 * vs, 3 * vs, 3 * vs));
  };
  const std::string planet = with_crust("planet.txt", 1);
  const Words mesh = fixed_mesh + Words{"Mesh/Discontinuities=fluid only"};
  expect_sphere(planet, {}, mesh, 5e-2);
  // The 3-D solver takes this for a lateral change, and checks only the model without it in 1-D.
  expect_radial_answer(love(planet, mesh + Words{"Model/Perturbation/Vs=-0.4"}),
                       love(with_crust("softer.txt", 0.6), {}), 0.1, 5);
}

// A slow load of degree 0 compresses a core, which the 3-D solver takes for neutral.
TEST(Love, TheErrorCountsWhatNoMeshRemoves)
{
  const ScratchDirectory folder;
  expect_sphere(three_layer_model(folder), {"Forcing/Kind=load", "Forcing/Degrees=0"}, fixed_mesh,
                0.1);
}

TEST(Love, TheErrorOfAPlanetFarFromItsRadialModel)
{
  const ScratchDirectory folder;
  const auto with_core = [&](const std::string &name, const int km)
  {
    return folder.write(name, format("radius[km] rho[g/cm3] vp[km/s] vs[km/s]\n0 11 9.3 0\n%d 11 "
                                     "9.3 0\n%d 4.45 11.3 6.2\n6371 4.45 11.3 6.2\n",
                                     km, km));
  };
  const Words keys = {"Forcing/Period=6"};
  // The estimate of the departure's error is that of one degree less, and so several times too
  // large.
  expect_radial_answer(
    love(with_core("planet.txt", 3480), keys + fixed_mesh + Words{"Model/Topography=3480: 400"}),
    love(with_core("larger.txt", 3880), keys), 2e-2, 20);
}

// To first order in the spin, reversing it turns the lag between the orders m and -m round.
TEST(Love, RotationMixesTheOrdersOfASolid)
{
  const Words keys =
    fixed_mesh + Words{"Forcing/Period=2", "Discretization/Error estimate=false",
                       "Rotation/Figure=as given", "Rotation/Centrifugal potential=false"};
  const Response still = love("ball", keys + Words{"Forcing/Solver=3-D"}).responses[0],
                 turning = love("ball", keys + Words{"Rotation/Period=100"}).responses[0];

  // Nearly all of the tide is 0S2, whose singlets rotation moves by m chi Omega.
  RadialSettings settings;
  settings.highest_frequency = 0.45;
  const std::vector<RadialMode> modes = radial_modes(load_radial_model("ball"), settings);
  const RadialMode &mode = *std::find_if(modes.begin(), modes.end(),
                                         [](const RadialMode &m) { return m.label() == "0S2"; });
  const double f = 1e3 / 7200, change = 2 * f * 2 * mode.chi * (1e3 / 3.6e5) /
                                        (mode.frequency * mode.frequency - f * f);
  const Complex mixed = row_of(turning, 2, 2, -2).love.k / row_of(still, 2, 2, 2).love.k;
  EXPECT_NEAR(std::abs(mixed.imag()) / change, 1, 0.1);
  EXPECT_LT(std::abs(mixed + row_of(turning, -2, 2, 2).love.k / row_of(still, 2, 2, 2).love.k),
            1e-3 * change);
}

// Peale and Cassen: a synchronous moon makes (21/2) (-Im k) (n R)^5 e^2/G of heat.
TEST(Love, TheFilesAndTheHeatOfAnOrbit)
{
  const ProgramFolder folder;
  folder.write("moon.dat",
               "252e3 950 4e9 1e14 maxwell\n230e3 1000 0 0 fluid\n190e3 2400 4e10 1e20 elastic\n");
  folder.expect_done({"love", "moon.dat"}, {"Forcing/Period=32.9, 10", "Forcing/Degrees=2 to 3",
                                            "Forcing/Eccentricity=0.005"});
  const auto rows = folder.table("output/love_numbers.csv");
  ASSERT_EQ(rows.size(), 4U);
  EXPECT_EQ(split_lines(folder.read("output/love_numbers.csv"))[0],
            "kind,period_hours,degree,order,response_degree,response_order,h,h_imag,l,l_imag,k,k_"
            "imag,error");
  EXPECT_EQ(rows[1].at("kind") + rows[1].at("degree") + rows[1].at("order"), "tide3");

  const double exact = -10.5 * std::stod(rows[0].at("k_imag")) *
                       std::pow(2 * pi / (3600 * 32.9) * 252e3, 5) * 0.005 * 0.005 / 6.6723e-11;
  EXPECT_NEAR(folder.column("output/heat.csv", "heat_W").at(4) / exact, 1, 1e-4);
  EXPECT_NEAR(folder.column("output/heat.csv", "work_W").at(4) / exact, 1, 1e-6);
  EXPECT_TRUE(contains(folder.read("output/response.pvtu"), "orbit_heating"));

  // The map's mean comes from the heating at the points of the picture's mesh.
  const std::string page = folder.read("output/report.html"), start = R"("flux":[[0,0,)";
  EXPECT_NEAR(std::stod(page.substr(page.find(start) + start.size(), 20)) * std::sqrt(4 * pi) *
                252e3 * 252e3 / exact,
              1, 1e-2);
}

TEST(Love, BadForcingsAreRefused)
{
  const ProgramFolder folder;
  const std::string planet = three_layer_model(folder);
  for (const auto &[keys, words] :
       {std::pair<Words, std::string>({format("Forcing/Period=%.9f", 1 / (3.6 * 0.295998958))},
                                      "is on a resonance of degree 2"),
        {{"Forcing/Period=-3"}, "positive number of hours"},
        {{"Forcing/Degrees=1"}, "begins at degree 2"},
        {{"Forcing/Degrees=2 to"}, "no list of whole numbers"},
        {{"Forcing/Degrees=30", "Forcing/Solver=3-D"}, "goes up to degree 20"},
        {{"Model/Rheology=all: maxwell time=1e5"}, "static limit of an elastic planet"},
        {{"Model/Rheology=2000 to 4000: maxwell time=1e5"}, "only a solid creeps"},
        {{"Gravity/Approximation=cowling"}, "need full gravity"},
        {{"Gravity/Method=n-body"}, "the n-body rule has none"},
        {{"Solver/Method=polynomial filter"}, "must factorise"},
        {{"Solver/Groups=2"}, "Solver/Groups"},
        {{"Solver/Memory limit=0.05"}, "this run can have 0.05 GB"},
        {{"Forcing/Degrees=2 to 100000", "Forcing/Period=1 2 3 4 5 6 7 8 9 10 11"},
         "the limit is 1000000"}})
    folder.expect_refusal({"love", planet}, keys, words);
  EXPECT_FALSE(folder.has("output/love_numbers.csv"));

  folder.expect_done({"love", planet}, {"Forcing/Period=0.94", "Output/Mode shapes=0"});
  EXPECT_TRUE(contains(folder.read("output/summary.json"), "near a resonance"));
  // A stable core has undertones at tidal periods.
  folder.write("stable.txt",
               "radius rho vp vs\n0 13 30 0\n3480 9 30 0\n3480 4.5 11 6\n6371 4.5 11 6\n");
  folder.expect_done({"love", "stable.txt"},
                     {"Forcing/Period=3", "Output/Mode shapes=0", "Spectrum/Accuracy=1e-5"});
  EXPECT_TRUE(contains(folder.read("output/summary.json"), "among the undertones"));
}

TEST(LongLove, OfTheLumpyBall)
{
  EXPECT_LT(
    error_of_lumpy_ball(love("ball", lumpy_ball + Words{"Spectrum/Accuracy=1e-4"}).responses[0]),
    2e-5);
}

TEST(LongLove, OfSpheres)
{
  const ScratchDirectory folder;
  const Words fine = {"Spectrum/Accuracy=3e-4"};
  expect_sphere(three_layer_model(folder),
                {"Forcing/Period=12.4206", "Forcing/Degrees=2 to 4",
                 "Model/Rheology=3480 to 6371: maxwell time=1e5"},
                fine, 1e-4);
  expect_sphere("prem-isotropic", {"Forcing/Period=12.4206", "Forcing/Degrees=2 to 4"}, fine, 1e-4);
  expect_sphere(
    folder.write(
      "moon.dat",
      "252e3 950 4e9 1e13 maxwell\n210e3 1000 0 0 fluid\n190e3 2400 1e11 1e17 maxwell\n"),
    {"Forcing/Period=32.9"}, {}, 1e-3);
}
