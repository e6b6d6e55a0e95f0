// What users of other normal-mode codes have run into.
#include "runs.h"

#include <globemodes/base/format.h>
#include <globemodes/base/text.h>
#include <globemodes/model/load_radial_model.h>

#include <gtest/gtest.h>
#include <support/surfaces.h>

#include <regex>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  const Words coarse = {"Mesh/Generator=layered", "Mesh/Cell size=3500",
                        "Discretization/Polynomial degree=2",
                        "Discretization/Error estimate=false"};

  /// PREM as a table with about this many rows.
  std::string sampled_prem(const int n_knots)
  {
    const RadialModel prem = load_radial_model("prem-isotropic");
    std::string text = "radius[m] rho[kg/m3] vp[m/s] vs[m/s]\n";
    for (int layer = 0; layer < prem.n_layers(); ++layer)
    {
      const RadialLayer &shell = prem.layers()[layer];
      const double thickness = shell.outer_radius - shell.inner_radius;
      const int n = std::ceil(n_knots * thickness / prem.radius());
      for (int i = 0; i <= n; ++i)
      {
        const double r = shell.inner_radius + thickness * i / n;
        const RadialProperties p = prem.properties(layer, r);
        text += format("%.3f %.6f %.6f %.6f\n", r, p.density, std::sqrt(p.C / p.density),
                       std::sqrt(p.L / p.density));
      }
    }
    return text;
  }
} // namespace

// The mesh splits 0S2 a little, so the cut can fall between its singlets. Frequencies differ by
// the square of the residual.
TEST(Pitfalls, TwoHalvesOfABandHoldTheWholeEvenIfTheyCutAMultiplet)
{
  for (const std::string method : {"shift-invert", "polynomial filter"})
  {
    const Words keys = coarse + Words{"Solver/Method=" + method, "Solver/Tolerance=1e-6"};
    const Outcome whole = run("ball", keys + band(0.3, 0.6));
    const std::vector<Mode> singlets = whole.singlets("0S2");
    ASSERT_EQ(singlets.size(), 5U);
    const double cut = (singlets[1].frequency_mhz + singlets[2].frequency_mhz) / 2;
    std::vector<double> halves = run("ball", keys + band(0.3, cut)).frequencies();
    EXPECT_EQ(halves.size(), 7U);
    for (const double frequency : run("ball", keys + band(cut, 0.6)).frequencies())
      halves.push_back(frequency);
    EXPECT_LT(worst_difference(halves, whole.frequencies()), 1e-9);
  }
}

// Straight lines between the knots err by (h/R)^2 = 2.5e-5 and 2.5e-7 at most.
TEST(Pitfalls, FewKnotsOrManyGiveTheSameFrequencies)
{
  const ProgramFolder folder;
  const auto frequencies = [&](const std::string &model)
  {
    folder.expect_done({"radial", model}, band(0.2, 2) + Words{"Output/Mode shapes=0"});
    return folder.column("output/modes.csv", "frequency_mHz");
  };
  const std::vector<double> exact = frequencies("prem-isotropic");
  EXPECT_LT(worst_difference(frequencies(folder.write("few.txt", sampled_prem(200))), exact),
            2.5e-5);
  EXPECT_LT(worst_difference(frequencies(folder.write("many.txt", sampled_prem(2000))), exact),
            5e-7);
}

TEST(Pitfalls, AnUnstablePlanetEndsAndSaysWhy)
{
  const ProgramFolder folder;
  folder.write("light_core.txt",
               "radius[km] rho[g/cm3] vp[km/s] vs[km/s]\n0 8 11 3.6\n1500 8 11 3.6\n"
               "1500 11 9.3 0\n3480 11 9.3 0\n3480 4.45 11.3 6.2\n6371 4.45 11.3 6.2\n");
  for (const Words &command : {Words{}, Words{"radial"}})
  {
    const Exit exit =
      folder.run(command + Words{"ball.prm", "--set", "Model/Radial model=light_core.txt"});
    EXPECT_EQ(exit.status, 0);
    EXPECT_TRUE(contains(exit.errors, "gravity makes this model unstable")) << exit.errors;
  }
}

TEST(Pitfalls, TheLogNamesTheGravityAndWhatTheMeshResolves)
{
  const ProgramFolder folder;
  const std::string full = folder.run({"ball.prm"}).output,
                    cowling = folder
                                .run({"ball.prm", "--set", "Gravity/Approximation=cowling", "--set",
                                      "Spectrum/Accuracy=0.2"})
                                .output;
  EXPECT_TRUE(contains(full, "with full gravity") &&
              contains(full, "does not resolve to 0.001 is at 0.36"))
    << full;
  EXPECT_TRUE(contains(cowling, "Cowling approximation") &&
              contains(cowling, "resolves the whole band to 0.2"))
    << cowling;
}

TEST(Pitfalls, EveryDegreeConvergesOnAFluidCore)
{
  const ScratchDirectory folder;
  double last_error = HUGE_VAL;
  for (int degree = 1; degree <= 4; ++degree)
  {
    const Outcome planet =
      run(three_layer_model(folder),
          coarse + band(0.2, degree == 1 ? 0.6 : 0.36) +
            Words{"Discretization/Polynomial degree=" + std::to_string(degree)});
    const RadialMode exact = radial_answer(planet).at(0);
    ASSERT_EQ(planet.singlets(exact.label()).size(), 5U) << degree;
    const double error =
      std::abs(planet.singlets(exact.label())[2].frequency_mhz / exact.frequency - 1);
    EXPECT_LT(error, last_error / 3) << degree;
    last_error = error;
  }
}

// Each input that the manual prints is taken as it stands, without its last newline, and with
// the line ends of Windows.
TEST(Pitfalls, TheManualsInputsReadAsPrinted)
{
  const ScratchDirectory folder;
  int n_inputs = 0;
  for (const auto &page : std::filesystem::directory_iterator(source_file("doc")))
  {
    const std::string text = page.is_regular_file() ? read_bytes(page) : "";
    for (const std::string start : {"subsection", "radius["})
      for (std::size_t at = 0; (at = text.find("```\n" + start, at)) != text.npos; ++n_inputs)
      {
        at += 4;
        const std::string block = text.substr(at, text.find("```", at) - at);
        SCOPED_TRACE(page.path().string() + "\n" + block);
        const auto understood = [&](const std::string &bytes)
        {
          return start == "subsection"
                   ? to_prm(read_parameters(folder.write("a.prm", bytes)))
                   : format("%.17g", load_radial_model(folder.write("a.txt", bytes)).mass());
        };
        EXPECT_EQ(understood(block.substr(0, block.size() - 1)), understood(block));
        EXPECT_EQ(understood(std::regex_replace(block, std::regex("\n"), "\r\n")),
                  understood(block));
      }
  }
  EXPECT_GE(n_inputs, 2);
}

TEST(Pitfalls, ABodyThatSpinsOffItsCentreOfMassIsMovedOrWarnedOf)
{
  const ProgramFolder folder;
  const auto warnings = [&](const double shift, const std::string &is_moved)
  {
    folder.write("body.obj", box_obj(
                               [&](const Vector3 &x) {
                                 return 20 * x + Vector3{shift, 0, 0};
                               }));
    const Exit exit = folder.run(with(
      {"check", "ball.prm"},
      {"Model/Radial model=", "Mesh/File=body.obj", "Mesh/Cell size=auto", "Rotation/Period=100",
       "Rotation/Principal axes=" + is_moved, "Model/Region materials=body: rho=2 vp=2 vs=1"}));
    EXPECT_EQ(exit.status, 0) << exit.errors;
    return exit.errors;
  };
  EXPECT_TRUE(contains(warnings(30, "false"), "its centre of mass lies 30 km from that axis"));
  EXPECT_FALSE(contains(warnings(0, "false"), "centre of mass"));
  EXPECT_FALSE(contains(warnings(30, "true"), "centre of mass"));
}
