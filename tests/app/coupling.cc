#include "program.h"

#include <gtest/gtest.h>

using namespace globemodes::testing;

namespace
{
  std::vector<double> frequencies(const ProgramFolder &folder,
                                  const Words &command,
                                  const Words &keys)
  {
    folder.expect_done(command,
                       keys + Words{"Output/Mode shapes=0", "Discretization/Error estimate=false"});
    return folder.column("output/modes.csv", "frequency_mHz");
  }

  /// Expects a table's frequencies within the accuracy, and 95% within twice their error bars.
  void expect_table(const std::string &table, const Words &keys, const std::string &accuracy)
  {
    const ProgramFolder folder;
    const std::vector<double> exact = read_columns(source_file("tests/data/" + table))[0],
                              found = frequencies(folder, {"couple", "ball"},
                                                  keys + Words{"Gravity/Approximation=none",
                                                               "Spectrum/Lowest frequency=0.2",
                                                               "Spectrum/Accuracy=" + accuracy}),
                              bars = folder.column("output/modes.csv", "error_mHz");
    EXPECT_LT(worst_difference(found, exact), std::stod(accuracy)) << table;
    int n_missed = 0;
    for (std::size_t i = 0; i < found.size(); ++i)
    {
      n_missed += std::abs(found[i] - exact.at(i)) > 2 * bars[i] ? 1 : 0;
      EXPECT_LT(bars[i], std::stod(accuracy) * found[i]) << table;
    }
    EXPECT_LE(n_missed, 0.05 * found.size()) << table;
  }

  /// The largest difference in mHz between the two methods' changes to the frequencies, and the
  /// largest change.
  std::array<double, 2> compare_changes(const std::string &model,
                                        const Words &keys,
                                        const Words &changes)
  {
    const ProgramFolder folder;
    const std::vector<double> coupled = frequencies(folder, {"couple", model}, keys + changes),
                              radial = frequencies(folder, {"couple", model}, keys),
                              meshed = frequencies(folder, {model}, keys + changes),
                              spherical = frequencies(folder, {model}, keys);
    EXPECT_EQ(coupled.size(), meshed.size());
    std::array<double, 2> largest{};
    for (std::size_t i = 0; i < coupled.size(); ++i)
      largest = {
        std::max(largest[0], std::abs(coupled[i] - radial.at(i) - meshed.at(i) + spherical.at(i))),
        std::max(largest[1], std::abs(coupled[i] - radial[i]))};
    std::printf("  changes of up to %.3f microhertz differ by %.3f\n", 1e3 * largest[1],
                1e3 * largest[0]);
    worst_difference(coupled, meshed);
    return largest;
  }

  const Words lumps = {
    "Model/Perturbation/Density=0.05*z/6371", "Model/Perturbation/Vp=0.04*(x^2 - y^2)/6371^2",
    "Model/Perturbation/Vs=0.15*x*y/6371^2 + 0.05*z/6371", "Spectrum/Highest frequency=0.79"};
  const Words spin = {"Rotation/Period=4", "Rotation/Figure=as given",
                      "Spectrum/Highest frequency=0.779"};
} // namespace

// The tables are by Rayleigh-Ritz on polynomials, and good to 3e-6 and 1e-5. The radial modes alone
// would miss them by 2e-3 and 6e-4, even with a cut-off of 1.8 mHz.
TEST(Coupling, MeetsItsAccuracyOnStrongStructureAndFastSpin)
{
  expect_table("lumpy_ball_nogravity.txt", lumps, "1e-4");
  expect_table("lumpy_ball_nogravity.txt", lumps, "2e-5");
  expect_table("spinning_ball_coriolis.txt", spin, "1e-4");
}

// The neglected second order, and the mesh's error in a change, are each about 1% of the change.
// The planet without it has a token perturbation, so that the mesh computes the gravity of both.
TEST(Coupling, DensityActsThroughGravityAsOnAMesh)
{
  const ProgramFolder folder;
  const std::string model =
    folder.write("earth.txt", "radius[km] rho[g/cm3] vp[km/s] vs[km/s]\n0 12.5 10 0\n3480 9.9 9 0\n"
                              "3480 5.5 13 7\n6371 3.5 9 5\n");
  const Words keys = {"Spectrum/Lowest frequency=0.25",
                      "Spectrum/Highest frequency=0.43",
                      "Coupling/Cut-off frequency=1.3",
                      "Mesh/Generator=layered",
                      "Mesh/Cell size=2500",
                      "Discretization/Polynomial degree=3",
                      "Model/Perturbation/Density=1e-12",
                      "Model/Prestress=hydrostatic"};
  const auto [miss, change] =
    compare_changes(model, keys,
                    {"Model/Perturbation/Density=0.02*Y(2,1) + 0.01*Y(4,0) + 0.003",
                     "Model/Perturbation/Greatest depth=2891"});
  EXPECT_LT(miss, 0.02 * change);
}

// The mesh finds the stress by a Stokes flow on tetrahedra. The second order that `couple` leaves
// out is about 1% of what the stress does.
TEST(Coupling, ShearStressActsAsOnAMesh)
{
  const ProgramFolder folder;
  const std::string model =
    folder.write("earth.txt", "radius[km] rho[g/cm3] vp[km/s] vs[km/s]\n0 11 10 0\n3480 11 9 0\n"
                              "3480 5.5 13 7\n6371 3.5 9 5\n");
  const Words band = {"Spectrum/Lowest frequency=0.25", "Spectrum/Highest frequency=0.4",
                      "Spectrum/Accuracy=2e-5"};
  for (const auto &[planet, load] :
       {std::pair<std::string, std::string>(
          "ball", "Model/Perturbation/Density=0.05*Y(2,1)*r/6371 + 0.03*Y(3,-2)*r/6371"),
        {model, "Model/Topography=3480: 20*Y(2,2); 6371: 5*Y(4,1) + 5*Y(2,0)"}})
  {
    const auto [miss, change] = compare_changes(
      planet, band + Words{load, "Model/Prestress=hydrostatic"}, {"Model/Prestress=auto"});
    EXPECT_GT(change, 3e-5) << load;
    EXPECT_LT(miss, 0.03 * change) << load;
  }
}

// A planet that is moved sideways, or flattened by its spin, has no load. The figure's second order
// is one to the first order of `couple`.
TEST(Coupling, AHydrostaticPlanetHasNoShearStress)
{
  const ProgramFolder folder;
  for (const auto &[change, tolerance] :
       {std::pair("Model/Topography=1221.5: 5*Y(1,0); 3480: 5*Y(1,0); 6371: 5*Y(1,0)", 2e-7),
        {"Rotation/Period=24", 3e-6}})
  {
    const Words command =
                  {"couple",
                   folder.write(
                     "earth.txt",
                     "radius[km] rho[g/cm3] vp[km/s] vs[km/s]\n0 13 11 3.6\n1221.5 12.8 11 3.5\n"
                     "1221.5 12.2 10.3 0\n3480 9.9 8 0\n3480 5.5 13 7\n6371 3.5 9 5\n")},
                keys = {"Spectrum/Lowest frequency=0.25", "Spectrum/Highest frequency=0.5", change};
    EXPECT_LT(worst_difference(
                frequencies(folder, command, keys + Words{"Model/Prestress=least deviatoric"}),
                frequencies(folder, command, keys + Words{"Model/Prestress=hydrostatic"})),
              tolerance)
      << change;
  }
}

// A shell that a formula names is the same as one between two depths, which are cuts of the radii.
TEST(Coupling, AFormulaJumpsWhereItSaysSo)
{
  const ProgramFolder folder;
  const Words command = {"couple", "ball"},
              band = {"Spectrum/Lowest frequency=0.2", "Spectrum/Highest frequency=0.5"};
  const std::vector<double> exact = frequencies(
    folder, command,
    band + Words{"Model/Perturbation/Vs=0.05*Y(2,1)", "Model/Perturbation/Least depth=410",
                 "Model/Perturbation/Greatest depth=660"});
  for (const std::string shell : {"(r > 5711 && r <= 5961)", "(410 < depth)*(depth<6.6e2)"})
    EXPECT_LT(
      worst_difference(
        frequencies(folder, command, band + Words{"Model/Perturbation/Vs=0.05*Y(2,1)*" + shell}),
        exact),
      1e-8)
      << shell;
}

// The second order of relief and of the flattening is left out, and the error bars must count it.
// Those of the mesh are far smaller.
TEST(Coupling, ErrorBarsCountWhatTheTermsLeaveOut)
{
  const ProgramFolder folder;
  const Words keys = {"Spectrum/Lowest frequency=0.2", "Spectrum/Highest frequency=0.48",
                      "Spectrum/Accuracy=2e-5", "Output/Mode shapes=0"};
  for (const char *change : {"Model/Topography=6371: 40*Y(2,2) + 30*Y(5,1)", "Rotation/Period=12",
                             "Model/Perturbation/Density=0.05*Y(2,1)*r/6371"})
  {
    folder.expect_done({"ball"}, keys + Words{change});
    const std::vector<double> meshed = folder.column("output/modes.csv", "frequency_mHz");
    folder.expect_done({"couple", "ball"}, keys + Words{change});
    const std::vector<double> found = folder.column("output/modes.csv", "frequency_mHz"),
                              bars = folder.column("output/modes.csv", "error_mHz");
    worst_difference(found, meshed);
    for (std::size_t i = 0; i < found.size(); ++i)
      EXPECT_NEAR(found[i], meshed.at(i), 2 * bars[i]) << change;
  }
}

// Self-coupling is first order in the spin: singlet m moves by m chi Omega.
TEST(Coupling, SelfCouplingSplitsAsChiOmega)
{
  const ProgramFolder folder;
  folder.expect_done({"radial", "ball.prm"}, {});
  const std::vector<double> chi = folder.column("output/modes.csv", "chi"),
                            centres = folder.column("output/modes.csv", "frequency_mHz");
  folder.expect_done({"couple", "ball.prm"}, {"Rotation/Period=1000", "Rotation/Figure=as given",
                                              "Coupling/Self-coupling=true"});
  const std::vector<double> b = folder.column("output/multiplets.csv", "b");
  ASSERT_EQ(b.size(), 3U);
  for (int k = 0; k < 3; ++k)
    EXPECT_NEAR(b[k] * centres[k] / (chi[k] / 3600), 1, 1e-5);
}

TEST(Coupling, RefusesWhatItCannotDo)
{
  const ProgramFolder folder;
  const Words command = {"couple", "prem-isotropic"};
  folder.expect_refusal(command, {"Coupling/Cut-off frequency=0.5"}, "must not lie below", 2);
  folder.expect_refusal(command, {"Model/Perturbation/Vs=5*Y(2,2)"}, "unit=percent");
}

// Without gravity the frequencies do not depend on the density's scale, with any spin. A density
// that varies couples through the Coriolis force as it does on a mesh, to 2% of the change.
TEST(Coupling, TheCoriolisForceHasThePerturbedDensity)
{
  const ProgramFolder folder;
  const Words keys =
    spin + Words{"Gravity/Approximation=none", "Rotation/Centrifugal potential=false",
                 "Spectrum/Highest frequency=0.46"};
  // The static functions of full coupling are orthogonal to the modes only as far as those are
  // exact.
  for (const auto &[alone, tolerance] : {std::pair("true", 1e-8), {"false", 2e-6}})
  {
    const Words same = keys + Words{std::string("Coupling/Self-coupling=") + alone};
    EXPECT_LT(worst_difference(frequencies(folder, {"couple", "ball"}, same),
                               frequencies(folder, {"couple", "ball"},
                                           same + Words{"Model/Perturbation/Density=0.3"})),
              tolerance);
  }
  const auto [miss, change] = compare_changes(
    "ball.prm",
    keys + Words{"Discretization/Polynomial degree=4", "Coupling/Cut-off frequency=1.3"},
    {"Model/Perturbation/Density=0.02*(Y(2,0) + Y(2,1))*(x^2 + y^2 + z^2)/6371^2"});
  EXPECT_LT(miss, 0.02 * change);
}

// From D. Al-Attar's mode_coupling, after Woodhouse (1980), in units of 1e-3. That leaves out the
// second order of the Coriolis force, which within a multiplet adds b^2/2 to c.
TEST(Coupling, RotationAndFlatteningSplitPremAsPublished)
{
  const std::map<std::string, std::array<double, 3>> published = {
    {"0T2", {2.01257, 5.10141, -1.006283}}, {"2S1", {-0.59485, 15.08162, 0.871674}},
    {"0T3", {1.41032, 1.64996, -0.352581}}, {"1S2", {0.66953, 4.18583, -0.357652}},
    {"0S5", {0.32661, 0.84423, -0.037963}}, {"2S2", {0.40401, 1.40905, -0.193918}}};
  const ProgramFolder folder;
  folder.expect_done({"couple", "prem"}, {"Rotation/Period=23.93447", "Coupling/Self-coupling=true",
                                          "Spectrum/Lowest frequency=0.25",
                                          "Spectrum/Highest frequency=1", "Output/Mode shapes=0"});
  std::size_t n = 0;
  for (const auto &row : folder.table("output/multiplets.csv"))
    if (const auto entry = published.find(row.at("label")); entry != published.end())
    {
      const auto [a, b, c] = entry->second;
      EXPECT_NEAR(1e3 * std::stod(row.at("a")) / a, 1, 0.01) << entry->first;
      EXPECT_NEAR(1e3 * std::stod(row.at("b")) / b, 1, 0.01) << entry->first;
      EXPECT_NEAR((1e3 * std::stod(row.at("c")) - b * b / 2e3) / c, 1, 0.01) << entry->first;
      ++n;
    }
  EXPECT_EQ(n, published.size());
}

// A crust of one thickness and one material is a radial model. First order in 4 km of 24 leaves a
// few per cent of the change.
// Neither the lid under the Moho nor an ocean may change. What is left is of second order.
TEST(Coupling, AUniformCrustActsAsInTheRadialModel)
{
  const ProgramFolder folder;
  const Words keys = {"Spectrum/Lowest frequency=0.2", "Spectrum/Highest frequency=0.8",
                      "Coupling/Self-coupling=true"};
  for (const std::string ocean : {"", "6371 1 1.5 0\n6374 1 1.5 0\n"})
  {
    const auto model = [&](const std::string &moho, const std::string &crust)
    {
      return folder
        .write("m" + moho + ".txt",
               "radius[km] rho[g/cm3] vp[km/s] vs[km/s]\n0 5 10 5.5\n6340 5 10 5.5\n6340 4 9 5\n" +
                 moho + " 4 9 5\n" + moho + crust + "6371" + crust + ocean)
        .string();
    };
    const std::string thin = model("6347", " 2.8 6.5 3.7\n");
    const std::vector<double> before = frequencies(folder, {"couple", thin}, keys),
                              exact = frequencies(
                                folder, {"couple", model("6343", " 2.7 6.5 3.6\n")}, keys),
                              found = frequencies(
                                folder, {"couple", thin},
                                keys + Words{"Model/Crust/Moho=6343 quantity=radius",
                                             "Model/Crust/Density=2.7", "Model/Crust/Vs=3.6"});
    EXPECT_LT(worst_difference(found, exact), 0.03 * worst_difference(before, exact)) << ocean;
  }
}

// The Coriolis coupling to the core's undertones alone is worth 0.23 microhertz.
TEST(LongCoupling, RotatingPremWithAMantleOfDegreeTwo)
{
  const auto [miss, change] = compare_changes(
    "prem-isotropic",
    {"Spectrum/Lowest frequency=0.25", "Spectrum/Highest frequency=0.62",
     "Coupling/Cut-off frequency=1.5", "Mesh/Generator=layered", "Mesh/Cell size=2500",
     "Discretization/Polynomial degree=4", "Rotation/Figure=as given",
     "Model/Perturbation/Density=1e-12", "Model/Prestress=hydrostatic"},
    {"Rotation/Period=23.9345", "Model/Perturbation/Vs=0.03*Y(2,2) - 0.02*Y(2,0)",
     "Model/Perturbation/Density from Vs=0.3", "Model/Perturbation/Vp from Vs=0.5",
     "Model/Perturbation/Greatest depth=2891"});
  EXPECT_GT(change, 5e-3);
  EXPECT_LT(miss, 0.3e-3);
}
