// The axial basis from the command line.

#include "program.h"

#include <globemodes/base/format.h>

#include <gtest/gtest.h>

#include <cmath>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  const Words earth = {"Rotation/Period=23.93447"};
} // namespace

// Bos has 456.2 sidereal days, which are 454.95 days.
TEST(AxialRuns, TheExampleNamesTheEarthsWobblesOnAnyRanks)
{
  const ProgramFolder folder;
  folder.expect_done({source_file("prm/wobbles.prm"), "-o", "one"}, {});
  folder.expect_done({source_file("prm/wobbles.prm"), "-o", "two"}, {}, 2);
  EXPECT_LT(worst_difference(folder.column("two/modes.csv", "frequency_mHz"),
                             folder.column("one/modes.csv", "frequency_mHz")),
            1e-7);
  const auto rows = folder.table("two/modes.csv");
  ASSERT_GE(rows.size(), 3U);
  EXPECT_EQ(rows.back().at("label"), "FCN");
  EXPECT_EQ(rows.back().at("kind"), "wobble");
  EXPECT_NEAR(std::stod(rows.back().at("inertial_period_days")), 454.95, 0.005 * 454.95);
  for (const std::string name : {"modes.h5", "modes.pvtu", "report.html"})
    EXPECT_TRUE(folder.has("two/" + name)) << name;
}

// At rest the orders together are the radial multiplets. Shapes err as the root of the accuracy.
TEST(AxialRuns, ItsModesGiveTheSeismogramsOfTheRadialOnes)
{
  const ProgramFolder folder;
  folder.write("event", "quake 2000 1 0 0 0 10 20 600 60 0 0 1 -1 0 1 1 1 1e25\n");
  folder.write("stations", "A XX -30 100 0 0\n");
  const Words keys = {"Seismograms/Source=event",
                      "Seismograms/Stations=stations",
                      "Seismograms/Duration=12",
                      "Spectrum/Lowest frequency=0.25",
                      "Spectrum/Highest frequency=0.52",
                      "Model/Ocean=meshed",
                      "Output/Mode shapes=0"};
  folder.expect_done({"seismograms", "prem", "-o", "radial"},
                     keys + Words{"Seismograms/Modes=radial"});
  folder.expect_done({"seismograms", "prem", "-o", "axial"},
                     keys + Words{"Discretization/Symmetry=axial", "Spectrum/Accuracy=1e-6"});
  const auto exact = read_columns(folder.path() / "radial/seismograms/A.txt"),
             found = read_columns(folder.path() / "axial/seismograms/A.txt");
  ASSERT_EQ(found.size(), exact.size());
  double miss = 0, size = 0;
  for (std::size_t k = 1; k < exact.size(); ++k)
    for (std::size_t i = 0; i < exact[k].size(); ++i)
    {
      miss += std::pow(found[k].at(i) - exact[k][i], 2);
      size += std::pow(exact[k][i], 2);
    }
  EXPECT_LT(std::sqrt(miss / size), 3e-3);
}

TEST(AxialRuns, WhatCannotBeDoneIsRefusedByName)
{
  const ProgramFolder folder;
  folder.expect_done({source_file("prm/wobbles.prm")}, {"Spectrum/Orders=1"});
  const double hours = 1 / (3.6 * folder.column("output/modes.csv", "frequency_mHz").back());
  folder.expect_refusal({"love", "prem-isotropic"},
                        earth +
                          Words{format("Forcing/Period=%.10g", hours), "Spectrum/Accuracy=1e-4"},
                        "is on a resonance");
  folder.expect_refusal({"love", "prem-isotropic"}, earth + Words{"Discretization/Symmetry=axial"},
                        "no static limit");
  folder.expect_refusal({"love", "ball"}, {"Forcing/Period=12", "Forcing/Viscosity=1"}, "no fluid");
  folder.expect_refusal({"prem"}, {"Discretization/Symmetry=axial", "Model/Perturbation/Vs=1e-6*x"},
                        "not symmetric about its axis");
  folder.expect_refusal({"derivatives", "prem", "-o", "other"},
                        {"Spectrum/Orders=1", "Derivative/Vs=1"}, "Spectrum/Orders");
}

// A structure of 1e-4 changes K1 by about as much, which the 3-D solver alone misses by a fifth.
TEST(LongAxialRuns, APlanetWithStructureHasItsCoreNutationToo)
{
  const ProgramFolder folder;
  const Words keys = earth + Words{"Forcing/Period=23.93447", "Forcing/Harmonics=travelling",
                                   "Output/Mode shapes=0", "Spectrum/Accuracy=1e-2"};
  folder.expect_done({"love", "prem-isotropic", "-o", "plain"}, keys);
  folder.expect_done({"love", "prem-isotropic", "-o", "lumpy"},
                     keys + Words{"Model/Perturbation/Vs=1e-4*x*y/6371^2"});
  const std::vector<double> plain = folder.column("plain/love_numbers.csv", "h"),
                            lumpy = folder.column("lumpy/love_numbers.csv", "h");
  ASSERT_EQ(lumpy.size(), plain.size());
  for (std::size_t j = 0; j < plain.size(); ++j)
    EXPECT_NEAR(lumpy[j], plain[j], 2e-4);
}
