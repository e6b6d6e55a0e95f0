#include "model/refusal.h"
#include "runs.h"

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  const std::string usual =
    "basename = a.1\n#basename = b.1\n\ninputdir = in/ \noutputdir  = out/\n"
    "lowfreq = 0.2 # mHz\nupfreq = 2.0d0\npOrder = 2\n";
} // namespace

TEST(GlobalConf, StandsForOurKeys)
{
  const ScratchDirectory folder;
  const Parameters still = read_parameters(folder.write("global_conf", "JOB = 2\n" + usual));
  EXPECT_EQ(still.mesh.file, folder.path() / "in/a.1_mesh.header");
  EXPECT_EQ(still.output_directory, folder.path() / "out/");
  EXPECT_EQ(still.gravity.approximation, GravityApproximation::cowling);
  EXPECT_EQ(still.spectrum.lowest_frequency_mhz, 0.2);
  EXPECT_EQ(still.spectrum.highest_frequency_mhz, 2);
  EXPECT_EQ(still.discretization.polynomial_degree, 2);
  EXPECT_EQ(still.discretization.fluid_elements,
            Parameters::Discretization::FluidElements::equal_order);

  for (int job = 1; job <= 8; ++job)
  {
    const Parameters p = read_parameters(
      folder.write("mars", usual + "period = 24.6\nSAVE = .FALSE.\nJOB = " + std::to_string(job)));
    EXPECT_EQ(p.rotation.period_hours, job > 4 ? 24.6 : 0);
    EXPECT_EQ(p.rotation.centrifugal_potential, job != 5 && job != 6);
    EXPECT_EQ(p.gravity.approximation == GravityApproximation::none, job == 1 || job == 5);
    EXPECT_EQ(p.gravity.approximation == GravityApproximation::full, job % 4 == 3 || job % 4 == 0);
    EXPECT_EQ(p.output.mode_shapes, 0);
  }
}

TEST(GlobalConf, FaultsNameTheirLine)
{
  const ScratchDirectory folder;
  for (const auto &fault : std::vector<std::pair<std::string, std::string>>{
         {"", "there is no line `JOB = ...`"},
         {"JOB = 9\n", "line 1: JOB cannot be '9'"},
         {"JOB = 5\n", "needs a line `period = HOURS`"},
         {"JOB = 1\nJOB = 2\n", "line 2: JOB is given twice"},
         {"JOB 1\n", "line 1: cannot read"},
         {"JOB = 1\nN2 = maybe\n", "line 2: 'maybe' is neither"},
         {"JOBS = 1\n", "'JOBS' is none of"}})
    EXPECT_TRUE(refuses([&] { read_parameters(folder.write("global_conf", fault.first + usual)); },
                        fault.second));
}

// NormalModes is exact for this case, but for a pi in single precision.
TEST(GlobalConf, GivesTheFrequenciesOfNormalModes)
{
  REQUIRE_DATA("normalmodes/results/CONST3k_p1_job1.txt");
  const ProgramFolder folder;
  folder.write("global_conf", "JOB = 1\nbasename = CONST_1L_3k.1\ninputdir = " +
                                data_file("normalmodes/CONST3k/").string() +
                                "\noutputdir = out/\nlowfreq = 0.2\nupfreq = 0.45\npOrder = 1\n");
  folder.expect_done({"global_conf"}, {});
  std::vector<double> exact =
    read_frequencies(data_file("normalmodes/results/CONST3k_p1_job1.txt"));
  exact.erase(std::upper_bound(exact.begin(), exact.end(), 0.45), exact.end());
  EXPECT_LT(worst_difference(folder.column("out/modes.csv", "frequency_mHz"), exact), 1e-6);
}
