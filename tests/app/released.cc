// The promises of release 0.1, held against the files in tests/data/release-0.1 that it wrote.

#include "program.h"

#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  namespace fs = std::filesystem;

  class Released : public ::testing::Test
  {
  protected:
    Released()
    {
      fs::copy(source_file("tests/data/release-0.1"), folder.path(), fs::copy_options::recursive);
      fs::create_directory(folder.path() / "output");
    }

    /// Runs the program, and returns what it printed.
    std::string run(const Words &arguments, const int n_ranks = 1) const
    {
      const Exit exit = folder.run(arguments, n_ranks);
      EXPECT_EQ(exit.status, 0) << exit.errors;
      return exit.output;
    }

    void put_in_output(const std::string &name) const
    {
      fs::copy(folder.path() / name, folder.path() / "output");
    }

    /// Within Solver/Tolerance, since the mesh is the same.
    void expect_released_frequencies(const std::string &kind) const
    {
      EXPECT_LT(worst_difference(folder.column("output/modes.csv", "frequency_mHz"),
                                 folder.column(kind + "/modes.csv", "frequency_mHz")),
                1e-6);
    }

    void expect_released_names(const std::string &kind, const Words &tables) const
    {
      for (const std::string &table : tables)
      {
        const auto then = folder.table(kind + "/" + table).at(0),
                   now = folder.table("output/" + table).at(0);
        for (const auto &column : then)
          EXPECT_TRUE(now.count(column.first)) << column.first << " of " << table;
      }
      const auto then = nlohmann::json::parse(folder.read(kind + "/summary.json")),
                 now = nlohmann::json::parse(folder.read("output/summary.json"));
      for (const auto &entry : then.items())
        EXPECT_EQ(std::string(now.at(entry.key()).type_name()), entry.value().type_name())
          << entry.key();
    }

    /// The text has eight digits, and the modes have single precision.
    void expect_released_traces(const std::string &kind) const
    {
      for (const std::string name : {"EUR.txt", "EUR.ground.txt", "EUR.spectrum.txt"})
      {
        const auto then = read_columns(folder.path() / kind / "seismograms" / name),
                   now = read_columns(folder.path() / "output/seismograms" / name);
        ASSERT_GE(now.size(), then.size()) << name;
        for (std::size_t c = 0; c < then.size(); ++c)
        {
          double largest = 0, difference = 0;
          for (std::size_t i = 0; i < then[c].size(); ++i)
          {
            largest = std::max(largest, std::abs(then[c][i]));
            difference = std::max(difference, std::abs(then[c][i] - now[c].at(i)));
          }
          EXPECT_LE(difference, 1e-5 * largest) << name << ", column " << c;
        }
      }
      const std::string sac = "/seismograms/EUR.UHZ.sac";
      const std::size_t integers = 280, data = 632;
      EXPECT_EQ(folder.read("output" + sac).substr(integers, data - integers),
                folder.read(kind + sac).substr(integers, data - integers));
    }

    const ProgramFolder folder;
  };
} // namespace

TEST_F(Released, EveryKeyTakesItsDefaultAndMeansTheSame)
{
  run({"radial", "ball", "-o", "plain"});
  run(with({"radial", "keys.prm"}, {"Model/Radial model=ball"}));
  expect_released_frequencies("plain");
}

TEST_F(Released, RunsGiveTheSameColumnsAndFrequencies)
{
  run({"radial", "planet.prm"});
  expect_released_names("radial", {"modes.csv", "eigenfunctions.csv"});
  expect_released_frequencies("radial");

  // The release meshed every ocean, and slowed none of its waves.
  run(with({"planet.prm"}, {"Model/Ocean=meshed", "Spectrum/Gravity waves=true"}));
  expect_released_names("3-D", {"modes.csv", "multiplets.csv"});
  expect_released_frequencies("3-D");
}

TEST_F(Released, StoredModesGiveTheSameSeismograms)
{
  for (const std::string kind : {"3-D", "radial"})
  {
    put_in_output(kind + "/modes.h5");
    run(with({"seismograms", "planet.prm"}, {"Seismograms/Modes=" + kind}));
    EXPECT_FALSE(folder.has("output/modes.csv")) << "the modes were computed again";
    expect_released_traces(kind);
    fs::remove(folder.path() / "output/modes.h5");
  }
}

// Those files have no pressure. The modes have single precision, and the solver's tolerance.
TEST_F(Released, StoredModesGiveTheDerivativesOfNewOnes)
{
  const Words command = with({"derivatives", "planet.prm"}, {"Derivative/Vp=1", "Derivative/Vs=1"});
  run(with(command + Words{"-o", "new"}, {"Model/Ocean=meshed", "Spectrum/Gravity waves=true"}));
  put_in_output("3-D/modes.h5");
  run(command);
  EXPECT_FALSE(folder.has("output/modes.csv")) << "the modes were computed again";
  EXPECT_LT(worst_difference(folder.column("output/derivatives.csv", "derivative_mHz"),
                             folder.column("new/derivatives.csv", "derivative_mHz")),
            1e-4);
}

TEST_F(Released, ACheckpointResumes)
{
  put_in_output("checkpoint.h5");
  EXPECT_FALSE(contains(run({"planet.prm"}), "sweep"));
  expect_released_frequencies("3-D");
}

TEST_F(Released, APartitionedMeshIsTakenAsItIs)
{
  run(with({"planet.prm"}, {"Mesh/Partitioned file=mesh_parts.h5"}), 2);
  expect_released_frequencies("3-D");
}
