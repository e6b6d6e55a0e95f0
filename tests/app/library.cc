// The public interface. The tolerances are a few times the errors of these coarse meshes.
#include "model/refusal.h"
#include "program.h"
#include "support/world.h"

#include <globemodes/globemodes.h>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  const RadialModel earth =
    layered_model("earth", {{3480e3, 11000, 9300, 0}, {6371e3, 4450, 11300, 6200}});

  Parameters coarse(const int degree, const double lowest, const double highest)
  {
    Parameters parameters;
    parameters.mesh.generator = Parameters::Mesh::Generator::layered;
    parameters.mesh.cell_size_km = 3500;
    parameters.discretization.polynomial_degree = degree;
    parameters.discretization.error_estimate = false;
    parameters.spectrum.lowest_frequency_mhz = lowest;
    parameters.spectrum.highest_frequency_mhz = highest;
    return parameters;
  }

  double inertia(const Mode & /*mode*/, const ModePoint &p)
  {
    return p.density * p.squared_displacement();
  }

  /// Twice the elastic energy, over omega^2.
  double strain_energy(const Mode &mode, const ModePoint &p)
  {
    const auto &d = p.displacement_gradient;
    double energy = p.fluid ? std::norm(p.pressure) / p.kappa
                            : (p.kappa - 2 * p.mu / 3) * std::norm(d[0][0] + d[1][1] + d[2][2]);
    for (int i = 0; i < 3; ++i)
      for (int j = 0; j < 3; ++j)
        energy += p.mu * std::norm(d[i][j] + d[j][i]) / 2;
    return energy / std::pow(from_mhz(mode.frequency_mhz), 2);
  }

  /// The integral of f(values, r) r^2 along the radius, by the midpoint rule.
  double radial_integral(const RadialMode &mode,
                         const std::function<double(const RadialValues &, double)> &f)
  {
    constexpr int n = 6371;
    double sum = 0;
    for (int i = 0; i < n; ++i)
    {
      const double r = 1e3 * (i + 0.5);
      sum += 1e3 * r * r * f(mode.eigenfunction(earth.layer_at(r), r), r);
    }
    return sum;
  }

  std::vector<double> frequencies(const Modes &modes)
  {
    std::vector<double> result;
    for (const Mode &mode : modes)
      result.push_back(mode.frequency_mhz);
    return result;
  }
} // namespace

// Both are identities of the discrete problem, which hold to the solver's residual.
TEST(LibraryParallel, ModesHaveUnitMassAndHoldTheirEnergyAtEveryDegree)
{
  for (int degree = 1; degree <= 4; ++degree)
  {
    Parameters parameters = coarse(degree, 0.15, degree == 1 ? 0.6 : 0.3);
    parameters.gravity.approximation = GravityApproximation::none;
    const Modes modes = Problem(earth, parameters, world()).solve();
    const std::vector<double> ones(modes.size(), 1);
    EXPECT_LT(worst_difference(modes.integrate(inertia), ones), 1e-6) << degree;
    EXPECT_LT(worst_difference(modes.integrate(strain_energy), ones), 1e-5) << degree;
  }
}

TEST(Library, ThePotentialAndGravityAreThoseOfTheRadialModes)
{
  Parameters parameters = coarse(4, 0.2, 0.33);
  parameters.mesh.cell_size_km = 2500;
  const Modes modes = Problem(earth, parameters, world()).solve();
  RadialSettings settings;
  settings.lowest_frequency = 0.2;
  settings.highest_frequency = 0.33;
  const RadialMode exact = radial_modes(earth, settings).at(0);
  ASSERT_EQ(modes.singlets(exact.label()).size(), 5U);

  const auto expect_integral = [&](const ModeIntegrand &in_space, const auto &along_radius)
  {
    EXPECT_LT(worst_difference(modes.integrate(in_space),
                               std::vector<double>(5, radial_integral(exact, along_radius))),
              3e-3);
  };
  expect_integral([](const Mode &, const ModePoint &p) { return std::norm(p.potential); },
                  [](const RadialValues &v, double) { return v.potential * v.potential; });
  expect_integral([](const Mode &, const ModePoint &p) { return std::norm(p.pressure); },
                  [](const RadialValues &v, double) { return v.pressure * v.pressure; });
  expect_integral(
    [](const Mode &, const ModePoint &p)
    {
      Complex sum = 0;
      for (int d = 0; d < 3; ++d)
        sum += p.gravity[d] * p.potential_gradient[d];
      return std::real(sum * p.potential) * (p.region == 2 ? 1 : 0);
    },
    [](const RadialValues &v, const double r)
    {
      return r < 3480e3
               ? 0
               : -earth.gravity(r, default_gravitational_constant) * v.d_potential * v.potential;
    });
}

// The norm of a rotating mode is its mass less 2 i u^H R u / omega.
TEST(Library, ARotatingModeIsComplex)
{
  Parameters parameters = coarse(2, 0.3, 0.45);
  parameters.rotation.period_hours = 10;
  const Modes modes = Problem(load_radial_model("ball"), parameters, world()).solve();
  const double rate = parameters.rotation.angular_velocity();
  const std::vector<double> norms = modes.integrate(
    [&](const Mode &mode, const ModePoint &p)
    {
      const double spin = std::imag(std::conj(p.displacement[1]) * p.displacement[0]);
      return inertia(mode, p) + 2 * p.density * rate * spin / from_mhz(mode.frequency_mhz);
    });
  EXPECT_LT(worst_difference(norms, std::vector<double>(modes.size(), 1)), 1e-6);
}

TEST(Library, AGivenMeshGivesTheModesOfItsFile)
{
  Parameters parameters = coarse(2, 0.3, 0.45);
  const TetMesh mesh = read_mesh(source_file("meshes/ball.msh"), 1e3);
  const std::vector<double> on_model =
    frequencies(Problem(load_radial_model("ball"), mesh, parameters, world()).solve());
  parameters.model.region_materials = "ball: rho=5.51 vp=10 vs=5.7735";
  EXPECT_LT(worst_difference(frequencies(Problem(mesh, parameters, world()).solve()), on_model),
            1e-8);
  parameters.mesh.file = source_file("meshes/ball.msh");
  Problem from_file(parameters, world());
  EXPECT_EQ(from_file.mesh().n_cells(), mesh.n_cells());
  EXPECT_LT(worst_difference(frequencies(from_file.solve()), on_model), 1e-8);
  EXPECT_EQ(&from_file.solve()[0], &from_file.solve()[0]);
}

// Lame's modes of a cube of edge a have the frequency vs / (sqrt(2) a). There is one for each axis.
TEST(Library, ACubeOfOnesOwnCellsHasLamesModes)
{
  constexpr double edge = 2000e3;
  TetMesh cube;
  for (int i = 0; i < 64; ++i)
  {
    const std::array<int, 3> place = {i % 4, i / 4 % 4, i / 16};
    cube.vertices.push_back(edge / 3 * Vector3{place[0] - 1.5, place[1] - 1.5, place[2] - 1.5});
    // Six cells fill each small cube, and half of them are inside out.
    std::array<int, 3> step = {1, 4, 16};
    if (std::count(place.begin(), place.end(), 3) == 0)
      do
        cube.cells.push_back({i, i + step[0], i + step[0] + step[1], i + 21});
      while (std::next_permutation(step.begin(), step.end()));
  }
  const double exact = 1e3 * 4000 / (std::sqrt(2.) * edge);
  Parameters parameters = coarse(4, 0.99 * exact, 1.01 * exact);
  parameters.gravity.approximation = GravityApproximation::none;
  parameters.model.region_materials = "1: rho=3 vp=8 vs=4";
  EXPECT_LT(worst_difference(frequencies(Problem(cube, parameters, world()).solve()),
                             {exact, exact, exact}),
            1e-4);

  cube.cells.push_back(cube.cells[0]);
  EXPECT_TRUE(refuses([&] { Problem(cube, parameters, world()); }, "is a duplicate of cell"));
}

TEST(Library, EachProblemOfASweepReportsItsOwnWarnings)
{
  const Parameters plain = coarse(2, 0.3, 0.39);
  Parameters odd = plain;
  odd.output.frames = 7;
  std::vector<Problem> problems;
  for (const Parameters &parameters : {odd, plain, odd})
    problems.emplace_back(load_radial_model("ball"), parameters, world());
  const ProgramFolder folder;
  for (const int i : {0, 1, 2})
  {
    problems[i].solve().write(folder.path());
    EXPECT_EQ(contains(folder.read("summary.json"), "Output/Frames has no effect"), i != 1) << i;
  }
}

TEST(Plugins, AreKnownWhileTheyLive)
{
  {
    const ModelPlugin model("Two-Layers", "", [] { return earth; });
    const PerturbationPlugin bump("bump", "", [](const Vector3 &x) { return x.z; });
    EXPECT_EQ(load_radial_model(read_parameters("two-layers").model.radial_model).n_layers(), 2);
    EXPECT_EQ(Formula("BUMP", "key", 1)({0, 0, 7}), 7);
    EXPECT_TRUE(refuses([] { Formula("bmp", "key", 1); }, "the plug-ins are bump"));
    EXPECT_THROW(ModelPlugin("two-layers", "", nullptr), std::invalid_argument);
    EXPECT_THROW(ModelPlugin("a/b", "", nullptr), std::invalid_argument);
    EXPECT_TRUE(is_builtin_model("two-layers") && !is_builtin_model("a/b"));
  }
  EXPECT_FALSE(is_builtin_model("two-layers"));
}

TEST(Plugins, OneInTheTreeIsPartOfTheProgram)
{
  const ProgramFolder folder;
  EXPECT_TRUE(contains(folder.run({"--help"}).output, "energy-shares"));
  folder.expect_refusal({"ball.prm"}, {"Output/Post-processors=energy"},
                        "none of this program's: energy-shares", 2);
  folder.expect_done({"ball.prm"},
                     {"Output/Post-processors=energy-shares", "Discretization/Polynomial degree=3",
                      "Spectrum/Highest frequency=0.38"},
                     2);
  // A toroidal mode has no radial motion but what the mesh's error gives it.
  ASSERT_EQ(folder.table("output/energy-shares.csv").size(), 5U);
  for (const auto &row : folder.table("output/energy-shares.csv"))
    EXPECT_TRUE(row.at("label") == "0T2" && row.at("in_fluid") == "0" &&
                std::stod(row.at("radial")) < 1e-4);
  folder.expect_done({"radial", "ball.prm"}, {});
  EXPECT_FALSE(folder.has("output/energy-shares.csv"));
}
