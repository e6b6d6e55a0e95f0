#include "runs.h"

#include <globemodes/base/text.h>
#include <globemodes/coupling/splitting.h>

#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  using Functions = std::vector<SplittingFunction>;

  Functions functions_of(const ProgramFolder &folder,
                         const Words &command,
                         const Words &keys,
                         const int n_ranks = 1)
  {
    folder.expect_done(command,
                       keys + Words{"Output/Mode shapes=0", "Discretization/Error estimate=false"},
                       n_ranks);
    return parse_splitting_functions(folder.read("output/splitting.csv"), "splitting.csv");
  }

  const Words alone = {"Coupling/Self-coupling=true"};
} // namespace

// With the same relative change of both speeds at every depth, the local frequency of a mode of
// high degree changes by just that (Jordan, 1978), up to terms in 1/l^2. So c_st has its harmonics.
TEST(Splitting, OfAShortWaveIsTheLocalChangeOfItsFrequency)
{
  const ProgramFolder folder;
  const Functions functions = functions_of(
    folder, {"couple", "ball"},
    alone + band(2.5, 3) +
      Words{"Gravity/Approximation=none", "Model/Perturbation/Vs=1e-4*(Y(2,1) + 2*Y(2,-2))",
            "Model/Perturbation/Vp from Vs=1"});
  int n = 0;
  for (const auto &row : folder.table("output/multiplets.csv"))
    for (const SplittingFunction &function : functions)
      if (function.label == row.at("label") && function.label.rfind("0T", 0) == 0)
      {
        const double size = 0.1 * std::stod(row.at("centre_mHz")) / std::sqrt(2.);
        EXPECT_LT(std::abs(function.coefficients[2].value / size + 1.), 0.05);
        EXPECT_LT(std::abs(function.coefficients[3].value / size + Complex(0, 2)), 0.1);
        ++n;
      }
  EXPECT_GT(n, 0);
}

// The structure splits by about 1 microhertz, the flattening by 4 and the Coriolis force by 18.
// What remains is the mesh's error in those, and the structure's own second order.
TEST(Splitting, OnAMeshLeavesOutTheSpinAndItsFigure)
{
  const ProgramFolder folder;
  const Words model = {three_layer_model(folder)},
              keys = band(0.25, 0.34) + Words{"Model/Perturbation/Vs=0.03*Y(2,2) - 0.02*Y(2,0)",
                                              "Model/Topography=3480: 10*Y(2,-1)"};
  const Functions at_rest = functions_of(folder, Words{"couple"} + model, keys + alone),
                  spinning = functions_of(folder, model, keys + Words{"Rotation/Period=24"}, 2);
  const SplittingMisfit fit = misfit_of(at_rest, spinning, 2);
  EXPECT_EQ(fit.count, 3);
  EXPECT_LT(std::sqrt(fit.misfit), 0.05);
}

// 0T2 and 2S1 lie 1% apart, and degree 2 couples them. To first order their function is linear in
// the structure however strongly they mix, and each one's own is that of self-coupling.
TEST(Splitting, MixedMultipletsAreNamedAndGetTheirCrossCoupling)
{
  const ProgramFolder folder;
  const Words command = {"couple", three_layer_model(folder)},
              keys = band(0.33, 0.42) + Words{"Coupling/Cut-off frequency=0.42"};
  std::vector<std::vector<double>> cross;
  for (const std::string size : {"0.1", "0.15"})
  {
    const Words structure = keys + Words{"Model/Perturbation/Density=" + size + "*Y(2,2)",
                                         "Model/Perturbation/Greatest depth=2891"};
    const Functions own = functions_of(folder, command, structure + alone),
                    mixed = functions_of(folder, command, structure);
    EXPECT_LT(std::sqrt(misfit_of(own, mixed).misfit), 0.1);
    EXPECT_EQ(folder.table("output/splitting.csv").at(0).at("mixed_with"), "2S1");
    EXPECT_EQ(folder.table("output/cross_coupling.csv").at(0).at("partner"), "2S1");
    cross.push_back(folder.column("output/cross_coupling.csv", "real_uHz"));
  }
  EXPECT_NEAR(cross[1].at(2) / cross[0].at(2), 1.5, 0.05);
}

// That code scales the moduli at 1 s, which are up to 4% larger.
TEST(Splitting, OfS20rtsIsThatOfAnIndependentCode)
{
  REQUIRE_DATA("wild3d/S20RTS.sph");
  REQUIRE_DATA("published/s20rts_splitting.txt");
  const ProgramFolder folder;
  const Functions ours = functions_of(
    folder, {"couple", "prem"},
    alone + band(0.25, 3.05) +
      Words{"Model/Perturbation/Vs=" + data_file("wild3d/S20RTS.sph").string(),
            "Model/Perturbation/Density from Vs=0.3", "Model/Perturbation/Vp from Vs=0.5"});
  int n = 0;
  for (const SplittingFunction &theirs : parse_splitting_functions(
         read_text_file(data_file("published/s20rts_splitting.txt")), "table"))
    if (std::any_of(theirs.coefficients.begin(), theirs.coefficients.end(),
                    [](const SplittingFunction::Coefficient &c)
                    { return std::abs(c.value) > 0.15; }))
    {
      EXPECT_LT(std::sqrt(misfit_of({theirs}, ours).misfit), 0.04) << theirs.label;
      ++n;
    }
  EXPECT_GT(n, 100);
}

// Data that are twice the prediction leave a quarter of their power.
TEST(Splitting, IsComparedWithObservationsInTheFormsThatPeopleSaveThem)
{
  const ProgramFolder folder;
  const Words command = {"couple", "ball.prm"}, keys = {"Model/Perturbation/Vs=0.01*Y(2,2)"},
              compared = keys + Words{"Comparison/Splitting functions=data.csv"};
  double c = 0;
  for (const SplittingFunction &function : functions_of(folder, command, keys))
    c = function.label == "0S2" ? function.coefficients[3].value.real() : c;
  std::string with_comma = std::to_string(2 * c);
  with_comma[with_comma.find('.')] = ',';
  for (const std::string &text :
       {"# a comment\n0S2 2 2 " + std::to_string(2 * c) + " 0 1 0\n9S9 2 0 1 0 1 1\n",
        "\xEF\xBB\xBFmode;s;t;re;im;dre;dim\r\n00s02;2;2;" + with_comma + ";0;1;0\r\n"})
  {
    folder.write("data.csv", text);
    folder.expect_done(command, compared);
    const auto fit = nlohmann::json::parse(folder.read("output/summary.json"))
                       .at("comparison")
                       .at("splitting_functions");
    EXPECT_NEAR(fit.at("misfit"), 0.25, 1e-5);
    EXPECT_NEAR(fit.at("multiplets").at("0S2").at("correlation"), 1, 1e-5);
    EXPECT_NEAR(fit.at("degrees").at("2").at("chi_squared"), c * c, 1e-4);
  }
  folder.write("data.csv", "0S2 2 3 1 0\n");
  folder.expect_refusal(command, compared, "line 1: s and t");
}
