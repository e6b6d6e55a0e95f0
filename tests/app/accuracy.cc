// The accuracy that the manual promises, on meshes of full size. Each tolerance is that promise.
#include "runs.h"

#include <globemodes/base/format.h>
#include <globemodes/mesh/deform.h>
#include <globemodes/mesh/layered_mesh.h>
#include <globemodes/mesh/mesh_files.h>

#include <gtest/gtest.h>

#include <cstdio>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  using Keys = std::vector<std::string>;

  const Keys nine_of_the_ball = {"0T2", "0S2", "1S1", "0S0", "0T3", "0S3", "1S2", "0T4", "0S4"};
  const Keys five_of_the_earth = {"0S2", "0T2", "2S1", "0S3", "0T3"};

  void expect_within(const std::map<std::string, double> &errors,
                     const Keys &labels,
                     const double tolerance)
  {
    for (const std::string &label : labels)
      EXPECT_LT(errors.at(label), tolerance) << label;
  }

  /// The default accuracy and band.
  void expect_a_hundred_modes(const std::string &model, const Keys &keys = {})
  {
    const Outcome planet = run(model, keys);
    EXPECT_GE(planet.frequencies(ModeKind::seismic).size(), 85);
    EXPECT_TRUE(planet.complete);
    expect_radial_modes(planet, 1e-3);
  }
} // namespace

TEST(LongAccuracy, TheFirstExampleFindsPremByTheFilter)
{
  const Outcome earth = run(source_file("prm/prem.prm"), {});
  EXPECT_EQ(earth.modes.size(), 88);
  EXPECT_EQ(earth.method, SolverMethod::polynomial_filter);
  expect_within(expect_radial_modes(earth, 2e-2), five_of_the_earth, 5e-3);
  EXPECT_LT(worst_difference(run(source_file("prm/prem.prm"), band(0.1, 1)).frequencies(),
                             earth.frequencies()),
            1e-6);
}

TEST(LongAccuracy, TheBallOnFiveThousandQuadraticCells)
{
  const Keys keys =
    band(0.3, 0.78) + Keys{"Mesh/Cell size=1000", "Discretization/Polynomial degree=2"};
  expect_within(expect_radial_modes(run("ball", keys + Keys{"Gravity/Method=n-body"}), 1),
                nine_of_the_ball, 1e-2);
  expect_within(expect_radial_modes(run("ball", keys), 1), nine_of_the_ball, 3e-3);
  for (const std::string gravity : {"cowling", "none"})
    expect_within(
      expect_radial_modes(
        run("ball", keys + band(0.3, 0.885) + Keys{"Gravity/Approximation=" + gravity}), 1),
      nine_of_the_ball, 3e-3);
}

// Eigenvalues converge with twice the degree; these meshes are not yet quite in that limit. The
// cells around the centre of a layered mesh stay as bent on refinement, which caps its order at 4.
TEST(LongAccuracy, ErrorsFallWithTwiceTheDegree)
{
  for (const auto &[degree, subdivisions] : {std::pair(1, 5), std::pair(2, 3), std::pair(3, 2)})
  {
    std::vector<double> errors;
    for (const int n : {subdivisions, 2 * subdivisions})
    {
      const Keys keys = {degree < 3 ? "Mesh/Generator=layered" : "Mesh/Generator=gmsh",
                         format("Mesh/Cell size=%g", 1.107 * 6371 / n),
                         format("Discretization/Polynomial degree=%d", degree),
                         "Discretization/Error estimate=false"};
      errors.push_back(expect_radial_modes(run("ball", keys + band(0.3, 0.435)), 1).at("0T2"));
    }
    EXPECT_NEAR(std::log2(errors[0] / errors[1]), 2 * degree, 0.3 * degree);
  }
}

TEST(LongAccuracy, TheBallToFourDigits)
{
  const Outcome ball = run(source_file("prm/ball.prm"), {});
  EXPECT_EQ(ball.modes.size(), 86);
  EXPECT_LT(ball.n_unknowns, 100000);
  expect_radial_modes(ball, 1e-4);
}

TEST(LongAccuracy, PremWithItsSlichterMode)
{
  const Outcome earth = run("prem-isotropic", band(0.04, 1) + Keys{"Spectrum/Accuracy=5e-4"});
  EXPECT_EQ(earth.modes.size(), 91);
  EXPECT_TRUE(earth.complete);
  expect_within(expect_radial_modes(earth, 5e-4), five_of_the_earth, 2e-4);
}

TEST(LongAccuracy, AnisotropicPremWithAMeshedOcean)
{
  expect_a_hundred_modes("prem", {"Model/Ocean=meshed", "Model/Attenuation=false"});
}

TEST(LongAccuracy, Mars)
{
  expect_a_hundred_modes(source_file("prm/models/simple_mars.txt"));
}

TEST(LongAccuracy, Moon)
{
  expect_a_hundred_modes(source_file("tests/data/simple_moon.txt"));
}

TEST(LongAccuracy, ThreeLayers)
{
  const ScratchDirectory folder;
  expect_a_hundred_modes(three_layer_model(folder));
}

TEST(LongAccuracy, AnIcyMoonWithABuriedOcean)
{
  const Outcome moon =
    run(source_file("tests/data/icy_moon.txt"), {"Spectrum/Highest frequency=0.165"});
  EXPECT_EQ(moon.frequencies(ModeKind::seismic).size(), 5U + 7 + 9) << "0S2, 0S3 and 0S4";
  expect_radial_modes(moon, 1e-3);
}

TEST(LongAccuracy, AnEllipsoid)
{
  const ScratchDirectory folder;
  TetMesh mesh = make_layered_mesh({{1. / 3, 1}, {2. / 3, 2}, {1, 3}}, 4);
  deform(mesh, [](const Vector3 x) { return Vector3{6000e3 * x.x, 5000e3 * x.y, 4000e3 * x.z}; });
  write_gmsh_mesh(mesh, folder.path() / "ellipsoid.msh", 1e3);
  const Outcome body =
    run(folder.write("ellipsoid.prm", "subsection Mesh\nset File = ellipsoid.msh\nend\n"),
        band(0.2, 0.84) + Keys{"Model/Region materials=1: rho=5.51 vp=10 vs=5.7735",
                               "Spectrum/Accuracy=3e-4", "Model/Prestress=hydrostatic"});
  const std::vector<double> exact = read_frequencies(source_file("tests/data/ellipsoid.txt"));
  EXPECT_LT(worst_difference(body.frequencies(), exact), 3e-4);
  expect_honest_estimates(body.modes, exact);
}

// With p = 0 on the surface, k R is a zero of the spherical Bessel function j_l. The elements give
// upper bounds, so a false mode would put some frequency below the exact one of its rank. The
// band reaches 9.7 in k R, well past where equal-order elements invent modes on these meshes.
TEST(LongFluid, AnAcousticBallHasItsModesAndNoOthers)
{
  std::vector<double> exact;
  for (int l = 0; l < 8; ++l)
    for (double x = 1; x < 13; x += 1e-4)
      if (const double a = std::sph_bessel(l, x), b = std::sph_bessel(l, x + 1e-4); a * b < 0)
        exact.insert(exact.end(), 2 * l + 1, to_mhz((x + 1e-4 * a / (a - b)) * 9 / 6371));
  std::sort(exact.begin(), exact.end());

  const ScratchDirectory folder;
  for (const auto &[degree, cell_size, tolerance] :
       {std::tuple(1, 600, 8e-2), std::tuple(2, 1400, 2e-2), std::tuple(3, 1800, 3e-3),
        std::tuple(4, 2400, 1e-3)})
  {
    const Outcome ball = run(fluid_ball_model(folder, 9),
                             band(0.1, to_mhz(9.7 * 9 / 6371)) +
                               Keys{"Gravity/Approximation=none", "Mesh/Generator=layered",
                                    format("Mesh/Cell size=%d", cell_size),
                                    format("Discretization/Polynomial degree=%d", degree)});
    ASSERT_GE(ball.modes.size(), 34);
    ASSERT_LE(ball.modes.size(), 46);
    const std::vector<double> first(exact.begin(), exact.begin() + ball.modes.size());
    EXPECT_LT(worst_difference(ball.frequencies(ModeKind::seismic), first), tolerance);
    expect_honest_estimates(ball.modes, first);
  }
}

TEST(LongFluid, PremHasTheRadialCountWhereEqualOrderElementsInventModes)
{
  // The nearest modes lie further than this accuracy from the band's ends.
  Simulation earth(
    parameters_of("prem-isotropic", band(2.03, 2.488) + Keys{"Spectrum/Accuracy=7e-3"}), world());
  Outcome expected;
  expected.parameters = earth.parameters();
  expected.model = *earth.radial_model();
  expected.band_mhz = {2.03, 2.488};
  long count = 0;
  for (const RadialMode &multiplet : radial_answer(expected))
    count += multiplet.n_singlets();
  std::printf("  %ld modes in 1-D; %ld unknowns in 3-D\n", count, earth.n_unknowns());

  const Units &units = earth.body().units();
  EXPECT_EQ(count_modes(earth.operators().eigenproblem(),
                        {units.angular_frequency(2.03), units.angular_frequency(2.488)}),
            count);
}
