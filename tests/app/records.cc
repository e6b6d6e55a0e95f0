// Seismograms of coupled modes, and their comparison with records.

#include "fuzz/seeds.h"
#include "runs.h"

#include <globemodes/base/format.h>

#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  class Records : public ::testing::Test
  {
  protected:
    Records()
    {
      folder.write("event", "quake 2000 1 0 0 0 10 20 600 60 0 0 1 -1 0 1 1 1 1e25\n");
      folder.write("stations", "A XX 30 100 0 0\nB XX 0 0 0 0\n");
    }

    const Words command = {"seismograms", "ball.prm"},
                keys = {"Seismograms/Source=event", "Seismograms/Stations=stations",
                        "Output/Mode shapes=0"};

    std::vector<double> misfits(const Words &more) const
    {
      folder.expect_done(command, keys + more);
      const auto summary = nlohmann::json::parse(folder.read("output/summary.json"));
      std::vector<double> values;
      for (const auto &record : summary.at("comparison").at("records"))
        values.push_back(record.at("misfit"));
      return values;
    }

    const ProgramFolder folder;
  };
} // namespace

// The misfit is a square. With the correction the mesh errs by 0.5% in amplitude, and this basis by
// 2%. `couple` lacks the shear stress that keeps a spinning ball round, so the mesh leaves it out.
TEST_F(Records, CoupledModesGiveTheSeismogramsOfTheMesh)
{
  const Words planet = {"Rotation/Period=12",
                        "Rotation/Figure=as given",
                        "Model/Prestress=hydrostatic",
                        "Model/Perturbation/Vs=0.02*x*y/6371^2",
                        "Discretization/Polynomial degree=4",
                        "Discretization/Error estimate=false",
                        "Discretization/Reference correction=true",
                        "Seismograms/Duration=12",
                        "Coupling/Cut-off frequency=1.3"};
  folder.expect_done(command + Words{"-o", "mesh"}, keys + planet + Words{"Seismograms/Modes=3-D"});
  for (const double misfit :
       misfits(planet +
               Words{"Seismograms/Modes=coupled",
                     "Comparison/Records=mesh/seismograms/A.UHZ.sac; mesh/seismograms/B.UHE.sac"}))
    EXPECT_LT(misfit, 1e-3);
  folder.expect_refusal(command, keys + planet + Words{"Coupling/Self-coupling=true"},
                        "other input");
}

// A record that is twice the synthetic leaves a quarter of its power, to single precision.
TEST_F(Records, EveryFormatIsReadAtItsOwnTimes)
{
  const Words radial = {"Seismograms/Modes=radial", "Comparison/Window start=2",
                        "Comparison/Window end=20"};
  folder.expect_done(command + Words{"-o", "fine"},
                     keys + radial + Words{"Seismograms/Time step=20"});
  const auto columns = read_columns(folder.path() / "fine/seismograms/A.txt");
  std::string text = "time,north\r\n", sac = folder.read("fine/seismograms/A.VHZ.sac");
  std::vector<float> east;
  for (std::size_t i = 180; i < columns[0].size(); ++i)
  {
    text += format("%g,%.9g\r\n", columns[0][i], 2e-9 * columns[2][i]);
    east.push_back(2e-9 * columns[3][i]);
  }
  for (std::size_t word = 0; word < sac.size() / 4; ++word)
    if (word < 110 || word >= 158)
      std::reverse(&sac[4 * word], &sac[4 * word] + 4);
  folder.write("north.csv", text);
  folder.write("big endian.sac", sac);
  folder.write("east.mseed", seeds::mini_seed(east));
  const std::vector<double> found =
    misfits(radial + Words{"Comparison/Records=A.N: north.csv; east.mseed; big endian.sac"});
  ASSERT_EQ(found.size(), 3U);
  EXPECT_NEAR(found[0], 0.25, 1e-5);
  EXPECT_NEAR(found[1], 0.25, 1e-5);
  EXPECT_NEAR(found[2], 0, 1e-10);

  folder.expect_refusal(command, keys + Words{"Comparison/Records=north.csv"}, "'north', which");
  folder.expect_refusal(command, keys + Words{"Comparison/Records=A: north.csv"}, "does not span");
  folder.write("gap.txt", "0 1\n60 1\n9000 1\n9060 1\n");
  folder.expect_refusal(command, keys + Words{"Comparison/Records=B: gap.txt"},
                        "no sample for 8940 s");
  folder.write("east.mseed", seeds::mini_seed(east).substr(0, 700));
  folder.expect_refusal(command, keys + Words{"Comparison/Records=east.mseed"}, "cut short");
}
