#include "runs.h"
#include "support/tables.h"

#include <globemodes/app/love.h>
#include <globemodes/base/format.h>
#include <globemodes/model/load_radial_model.h>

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
      const LoveNumbers found =
        row_of(response, exact.number(1), exact.number(2), exact.number(3)).love;
      worst = std::max(worst, found.distance({exact.complex(4), found.l, exact.complex(6)}));
    }
    std::printf("  error %.1e\n", worst);
    return worst;
  }

  /// The 3-D solver on a sphere, against the radial one.
  void expect_sphere(const std::string &model,
                     const Words &keys,
                     const Words &of_mesh,
                     const double tolerance,
                     const double most_estimates = 2)
  {
    const LoveResults exact = love(model, keys),
                      found = love(model, keys + of_mesh + Words{"Forcing/Solver=3-D"});
    double worst = 0;
    for (std::size_t i = 0; i < exact.responses.size(); ++i)
      for (const LoveRow &row : found.responses[i].rows)
      {
        const bool is_own =
          row.response_degree == exact.responses[i].degree && row.order == row.response_order;
        const double error =
          row.love.distance(is_own ? exact.responses[i].rows[0].love : LoveNumbers());
        worst = std::max(worst, error);
        if (is_own)
        {
          EXPECT_LT(error, most_estimates * row.error);
        }
      }
    std::printf("  error %.1e on %ld unknowns\n", worst, found.discretization->n_unknowns);
    EXPECT_LT(worst, tolerance);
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
    const double heat = tide.maps(results.discretization->body, 2)[1](0, 0) * std::sqrt(4 * pi) *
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
        {{"Gravity/Approximation=cowling"}, "need full gravity"}})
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
  // The manual says how far the estimates fall short here.
  expect_sphere("prem-isotropic", {"Forcing/Period=12.4206", "Forcing/Degrees=2 to 4"}, fine, 1e-4,
                4);
  expect_sphere(
    folder.write(
      "moon.dat",
      "252e3 950 4e9 1e13 maxwell\n210e3 1000 0 0 fluid\n190e3 2400 1e11 1e17 maxwell\n"),
    {"Forcing/Period=32.9"}, {}, 1e-3);
}
