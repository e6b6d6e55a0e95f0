// Bodies that are not hydrostatic, and the rigid motions of free ones.

#include "runs.h"
#include "support/planets.h"
#include "support/surfaces.h"

#include <globemodes/base/error.h>
#include <globemodes/fem/rigid_motions.h>
#include <globemodes/mesh/deform.h>
#include <globemodes/mesh/mesh_files.h>

#include <gtest/gtest.h>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  constexpr double spin_mhz = 1e3 / (6 * 3600);
  const Words no_estimate = {"Discretization/Error estimate=false"};

  /// The rubble pile of tests/data, as a file of 160 cells that may be placed anyhow.
  std::string rubble_pile(
    const ScratchDirectory &folder,
    const int geometry_degree,
    const PointMap &place = [](const Vector3 &x) { return x; })
  {
    TetMesh mesh = make_layered_mesh({{0.5e3, 1}, {1e3, 2}}, geometry_degree);
    deform(mesh, [&](const Vector3 x) { return place({15 * x.x, 9 * x.y, 6.5 * x.z}); });
    write_gmsh_mesh(mesh, folder.path() / "pile.msh", 1e3);
    return folder.write("pile.prm", "set Mesh/File = pile.msh\nset Rotation/Period = 6\n"
                                    "set Model/Region materials = 1: rho=2 vp=0.06 vs=0.03\n");
  }

  Words degree(const int p)
  {
    return {format("Discretization/Polynomial degree=%d", p)};
  }

  bool warned_of(const std::string &words)
  {
    return contains(join(logging::warnings(), "\n"), words);
  }

  std::string refusal_of(const std::string &input, const Words &keys)
  {
    try
    {
      Simulation(parameters_of(input, keys), world()).operators();
    }
    catch (const InputError &error)
    {
      return error.what();
    }
    return "";
  }

  std::vector<double> gravest_exact(const std::size_t n)
  {
    std::vector<double> exact = read_frequencies(source_file("tests/data/rubble_pile.txt"));
    exact.resize(n);
    return exact;
  }
} // namespace

// Against Rayleigh-Ritz on polynomials. The hydrostatic form errs by 1.4e-3.
TEST(Prestress, IsTakenByDefaultInARubblePile)
{
  const ScratchDirectory folder;
  const std::string input = rubble_pile(folder, 4);
  const Words keys = degree(4) + band(0, 0.9);
  const Outcome found = run(input, keys);
  EXPECT_LT(worst_difference(found.frequencies(ModeKind::seismic), gravest_exact(3)), 3e-4);
  EXPECT_GT(worst_difference(run(input, degree(4) + band(0.2, 0.9) + no_estimate +
                                          Words{"Model/Prestress=hydrostatic"})
                               .frequencies(),
                             gravest_exact(3)),
            1e-3);

  ASSERT_EQ(found.singlets("CW").size(), 1U);
  ASSERT_EQ(found.singlets("TOM").size(), 1U);
  const Mode wobble = found.singlets("CW")[0];
  EXPECT_EQ(wobble.kind, ModeKind::wobble);
  EXPECT_NEAR(wobble.frequency_mhz / 0.02142239, 1, 1e-4);
  EXPECT_NEAR(wobble.frequency_mhz, 0.02142239, wobble.error_mhz.value_or(0));
  EXPECT_NEAR(found.singlets("TOM")[0].frequency_mhz / spin_mhz, 1, 1e-9);
  EXPECT_EQ(found.frequencies(ModeKind::rigid).size(), 4U);
}

// The mesh's error is the same with the stress and without it.
TEST(Prestress, CountsInTheErrorsWhereItIsLeftOut)
{
  const ScratchDirectory folder;
  const std::string input = rubble_pile(folder, 2);
  const auto modes = [&](const std::string &stress)
  {
    return run(input, degree(3) + band(0.2, 0.9) +
                        Words{"Spectrum/Accuracy=2e-2", "Model/Prestress=" + stress})
      .modes;
  };
  const std::vector<Mode> automatic = modes("auto"), with = modes("least deviatoric"),
                          without = modes("hydrostatic");
  ASSERT_EQ(automatic.size(), 3U);
  for (std::size_t i = 0; i < automatic.size(); ++i)
  {
    EXPECT_NEAR(automatic[i].frequency_mhz, without.at(i).frequency_mhz, 1e-9);
    const double allowance = automatic[i].error_mhz.value_or(0) - without[i].error_mhz.value_or(0),
                 effect = std::abs(with.at(i).frequency_mhz - without[i].frequency_mhz);
    EXPECT_GT(allowance, effect);
    EXPECT_LT(allowance, 2e-3 * automatic[i].frequency_mhz);
  }
}

TEST(Prestress, CostsAHydrostaticPlanetNothing)
{
  const ScratchDirectory folder;
  logging::reset();
  Simulation simulation(parameters_of(three_layer_model(folder),
                                      degree(1) + Words{"Rotation/Period=7", "Mesh/Cell size=6000",
                                                        "Model/Prestress=least deviatoric"}),
                        world());
  EXPECT_EQ(simulation.operators().settings().terms.size(), standard_terms().size());
  for (const auto &[phase, seconds] : logging::phase_seconds())
    EXPECT_NE(phase, "prestress");
}

// With the stress that bears its weight, turning a body with an ocean takes no energy.
TEST(PrestressParallel, LeavesTheTurnsOfAMoonWithAnOceanFree)
{
  const ScratchDirectory folder;
  const std::string moon = folder.write(
    "moon.txt", "radius(km) density(g/cm3) vp(km/s) vs(km/s)\n0 2.4 0.6 0.3\n150 2.4 0.6 0.3\n"
                "150 1.5 0.4 0\n200 1.5 0.4 0\n200 0.9 0.4 0.2\n250 0.9 0.4 0.2\n");
  const auto stiffness = [&](const std::string &stress)
  {
    Simulation simulation(
      parameters_of(moon, degree(4) + Words{"Mesh/Generator=layered", "Mesh/Cell size=250",
                                            "Model/Topography=200: 25*Y(2,2); 250: 30*Y(2,0)",
                                            "Model/Prestress=" + stress}),
      world());
    const ModeOperators &operators = simulation.operators();
    const Body &body = operators.body();
    const Matrix turns = rigid_motions(body, operators.unknowns().displacement(), whole_body(body))
                           .select_columns({3, 4, 5}),
                 strains =
                   nodal_vectors(body, operators.unknowns().displacement(), whole_body(body), 3,
                                 [](const int k, const Vector3 &x) {
                                   return k == 0   ? Vector3{0, x.z, x.y}
                                          : k == 1 ? Vector3{x.z, 0, x.x}
                                                   : Vector3{x.y, x.x, 0};
                                 });
    double largest = 0;
    for (const double work : column_products(strains, operators.stiffness(turns), body.comm()))
      largest = std::max(largest, std::abs(work));
    return largest;
  };
  EXPECT_LT(stiffness("least deviatoric"), 0.05 * stiffness("hydrostatic"));
}

TEST(FreeBody, AtRestHasSixRigidMotionsInMultipletsOfTheirOwn)
{
  const ScratchDirectory folder;
  const Outcome found = run(rubble_pile(folder, 2),
                            degree(2) + band(0, 1.6) + no_estimate + Words{"Rotation/Period=0"});
  EXPECT_EQ(found.frequencies(ModeKind::rigid), std::vector<double>(6));
  EXPECT_EQ(found.singlets("0S1").size() + found.singlets("0T1").size(), 6U);
  for (const Multiplet &multiplet : found.multiplets)
    for (const int i : multiplet.members)
      EXPECT_EQ(found.modes[i].kind, found.modes[multiplet.members[0]].kind) << multiplet.label;
}

// Euler: (omega/Omega)^2 = (C - A)(C - B)/(A B). A mesh that is the affine image of a ball's has
// the ellipsoid's ratios.
TEST(FreeBodyParallel, SpinsAboutItsPrincipalAxisWhereverItsFileHasIt)
{
  const ScratchDirectory folder;
  const std::string input = rubble_pile(
    folder, 2,
    [](const Vector3 &x)
    {
      return Vector3{2 * x.x - x.y + 2 * x.z, 2 * x.x + 2 * x.y - x.z, -x.x + 2 * x.y + 2 * x.z} /
               3 +
             Vector3{3e3, -2e3, 1e3};
    });
  const Words stiff = degree(2) + no_estimate + band(0.01, 0.1) +
                      Words{"Model/Region materials=1: rho=2 vp=60 vs=30"};
  logging::reset();
  const double A = 9 * 9 + 6.5 * 6.5, B = 15 * 15 + 6.5 * 6.5, C = 15 * 15 + 9 * 9;
  for (const char *period : {"Rotation/Period=6", "Rotation/Period=-6"})
    EXPECT_LT(worst_difference(run(input, stiff + Words{period}).frequencies(ModeKind::wobble),
                               {spin_mhz * std::sqrt((C - A) * (C - B) / (A * B)), spin_mhz}),
              1e-7);
  EXPECT_TRUE(logging::warnings().empty());

  const Words as_filed = degree(2) + Words{"Rotation/Period=8", "Rotation/Principal axes=false"};
  EXPECT_EQ(refusal_of(input, as_filed), "");
  EXPECT_TRUE(warned_of("centre of mass lies") && warned_of("no stress can bear"));
  EXPECT_TRUE(contains(refusal_of(input, as_filed + Words{"Model/Prestress=least deviatoric"}),
                       "net force or torque"));
}

TEST(FreeBody, ThatCannotStandIsRefused)
{
  const ScratchDirectory folder;
  const std::string input = rubble_pile(folder, 2);
  EXPECT_TRUE(contains(refusal_of(input, {"Rotation/Period=2"}), "past break-up"));
  EXPECT_TRUE(contains(refusal_of(input, {"Rotation/Period=5", "Rotation/Locked=true"}),
                       "inside its Roche limit"));
  EXPECT_TRUE(contains(
    refusal_of(input, degree(2) + Words{"Model/Region materials=1: rho=2 vp=0.002 vs=0.001"}),
    "no solid can bear"));
}

// A bumpy potato, whose shape the first cells lose. The second mesh follows it five times better.
TEST(Shapes, CountWhatTheMeshLosesOfThem)
{
  const ScratchDirectory folder;
  folder.write("potato.obj",
               globe_obj(40,
                         [](const Vector3 &n)
                         {
                           return (1 + 0.02 * std::sin(14 * n.x + 5 * n.z) * std::cos(13 * n.y)) *
                                  Vector3{14 * n.x, 8 * n.y, 7 * n.z};
                         }));
  const std::string input =
    folder.write("potato.prm", "set Mesh/File = potato.obj\nset Gravity/Approximation = none\n"
                               "set Model/Region materials = body: rho=2.7 vp=3 vs=1.7\n");
  const Words keys = band(20, 70) + degree(3);
  const Outcome rough = run(input, keys + Words{"Spectrum/Accuracy=1e-2"}),
                fine = run(input, keys + Words{"Spectrum/Accuracy=5e-4"});
  EXPECT_GT(fine.n_cells, 2 * rough.n_cells);
  expect_honest_estimates(rough.modes, fine.frequencies());
  for (const Mode &mode : fine.modes)
    EXPECT_LT(mode.error_mhz.value_or(1), 5e-4 * mode.frequency_mhz);
}

// The facets of a ball cost far more than its elements, and the correction takes both away.
TEST(Shapes, WithStraightCellsCountTheirFacetsOrAreCorrected)
{
  const ScratchDirectory folder;
  write_gmsh_mesh(make_layered_mesh({{1600e3, 1}, {3200e3, 2}, {4800e3, 3}, {6371e3, 4}}, 1),
                  folder.path() / "ball.msh", 1e3);
  const Words keys = band(0.2, 0.42) + Words{"Mesh/File=" + (folder.path() / "ball.msh").string(),
                                             "Gravity/Approximation=none"};
  const Outcome corrected = run("ball", keys);
  expect_radial_modes(corrected, 1e-5);

  const Outcome faceted =
    run(folder.write("ball.prm", "set Model/Region materials = 1: rho=5.51 vp=10 vs=5.7735\n"),
        keys + degree(2));
  expect_honest_estimates(faceted.modes, corrected.frequencies());
}

TEST(LongPrestress, OfTheRubblePile)
{
  const ScratchDirectory folder;
  const Outcome found = run(rubble_pile(folder, 6), degree(6) + band(0, 1.8) + no_estimate);
  EXPECT_LT(worst_difference(found.frequencies(ModeKind::seismic), gravest_exact(18)), 5e-5);
  EXPECT_LT(worst_difference(found.frequencies(ModeKind::wobble), {0.02142239, spin_mhz}), 1e-4);
}
