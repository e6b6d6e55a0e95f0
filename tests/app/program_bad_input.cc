#include "program.h"

#include <globemodes/base/text.h>

#include <gtest/gtest.h>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  /// One quadratic cell, with the middle node of its first edge at this x; 500 makes it straight.
  std::string one_cell(const std::string &x)
  {
    return "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n10\n1 0 0 0\n2 1000 0 0\n3 0 1000 0\n"
           "4 0 0 1000\n5 " +
           x +
           " 0 0\n6 500 500 0\n7 0 500 0\n8 0 0 500\n9 0 500 500\n10 500 0 500\n$EndNodes\n"
           "$Elements\n1\n1 11 2 1 1 1 2 3 4 5 6 7 8 9 10\n$EndElements\n";
  }

  /// Status 2 and one line that holds all of `parts`, with an earlier run's files left alone.
  void expect_refusal(const Words &arguments, const Words &parts)
  {
    const ProgramFolder folder;
    folder.write("rock.prm", "subsection Model\n  set Region materials = 1: rho=3 vp=8 vs=4\nend\n"
                             "subsection Mesh\n  set File = tangled.msh\nend\n");
    folder.write("tangled.msh", one_cell("100"));
    folder.write("cut.msh", one_cell("500").substr(0, 130));
    folder.write("cut.card", "A ball\n0 -1 1\n3 0 0\n0 3000 8000 4000 0 0 8000 4000 1\n"
                             "500000 3000 8000 4000 0 0 8000 4000 1\n1000000 3000 80");
    folder.write("typo.prm", "subsection Mesh\n  set Cell sise = 100\nend\n");
    folder.write("soft.csv", "radius,rho,vp,vs\n0,3,5,4.9\n1000,3,5,4.9\n");
    std::filesystem::create_directory(folder.path() / "output");
    const Words earlier = {"modes.csv", "summary.json", "parameters.prm", "modes.5.vtu"};
    for (const std::string &name : earlier)
      folder.write("output/" + name, "earlier");

    for (const int n_ranks : {1, 3})
    {
      const Exit outcome = folder.run(arguments, n_ranks);
      SCOPED_TRACE(std::to_string(n_ranks) + " ranks: " + outcome.errors);
      EXPECT_EQ(outcome.status, 2);
      EXPECT_EQ(outcome.output, "");
      EXPECT_EQ(split_lines(outcome.errors).size(), 1U);
      for (const std::string &part : parts)
        EXPECT_TRUE(contains(outcome.errors, part)) << part;
      for (const std::string &name : earlier)
        EXPECT_EQ(folder.read("output/" + name), "earlier");
      EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path() / "output"), {}),
                4);
    }
  }
} // namespace

TEST(ProgramRefuses, AnUnknownOption)
{
  expect_refusal({"ball", "--sat"}, {"--sat", "--set"});
}

TEST(ProgramRefuses, AnUnknownTermAndAnyTermInOneDimension)
{
  const ProgramFolder folder;
  folder.expect_refusal({"check", "ball.prm"}, {"Model/Terms=skin"},
                        "'skin' is none of this program's");
  folder.expect_refusal({"radial", "ball.prm"}, {"Model/Terms=skin"}, "standard terms alone");
}

TEST(ProgramRefuses, AnUnknownKey)
{
  expect_refusal({"typo.prm"}, {"typo.prm", "line 2", "Cell sise", "Cell size"});
}

TEST(ProgramRefuses, AMissingFile)
{
  expect_refusal({"ball.prm", "--set", "Model/Radial model=gone.card"}, {"gone.card"});
}

TEST(ProgramRefuses, ACutModel)
{
  expect_refusal({"radial", "cut.card"}, {"cut.card", "line"});
}

TEST(ProgramRefuses, ACutMesh)
{
  expect_refusal({"rock.prm", "--set", "Mesh/File=cut.msh"}, {"cut.msh"});
}

TEST(ProgramRefuses, AnInvertedBand)
{
  expect_refusal({"ball.prm", "--set", "Spectrum/Lowest frequency=2"}, {"inverted"});
}

TEST(ProgramRefuses, ANegativeModulus)
{
  expect_refusal({"soft.csv"}, {"soft.csv", "line 2", "negative bulk modulus"});
}

TEST(ProgramRefuses, ATangledCell)
{
  expect_refusal({"rock.prm"}, {"tangled.msh", "cell 1", "is tangled"});
}

TEST(ProgramRefuses, RadialModesWithoutARadialModel)
{
  expect_refusal({"radial", "rock.prm"}, {"Model/Radial model"});
}

TEST(ProgramRefuses, AnOutputDirectoryThatCannotBeMade)
{
  expect_refusal({"ball.prm", "-o", "ball.prm/results"}, {"Output directory", "ball.prm/results"});
}
