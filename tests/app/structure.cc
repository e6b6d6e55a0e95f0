// Planets with three-dimensional structure, from the keys to the material and to the modes.
#include "runs.h"

#include <globemodes/base/log.h>
#include <globemodes/base/mpi.h>
#include <globemodes/base/text.h>
#include <globemodes/mesh/deform.h>
#include <globemodes/mesh/layered_mesh.h>
#include <globemodes/mesh/mesh_files.h>
#include <globemodes/planet/equilibrium.h>

#include <model/refusal.h>
#include <support/surfaces.h>

#include <random>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  using Keys = std::vector<std::string>;

  Keys cells(const int degree, const double size)
  {
    return {"Mesh/Generator=layered", format("Mesh/Cell size=%g", size),
            format("Discretization/Polynomial degree=%d", degree)};
  }

  const Keys plain = {"Gravity/Approximation=none", "Discretization/Error estimate=false"};

  const Keys lumps = {"Model/Perturbation/Density=0.05*z/6371",
                      "Model/Perturbation/Vp=0.04*(x^2 - y^2)/6371^2",
                      "Model/Perturbation/Vs=0.15*x*y/6371^2 + 0.05*z/6371"};

  const Keys ellipsoid = {
    "Model/Topography=6371: r/sqrt((x/6000)^2 + (y/5000)^2 + (z/4000)^2) - r"};

  std::vector<double> table(const std::string &name)
  {
    return read_frequencies(source_file("tests/data/" + name + "_nogravity.txt"));
  }

  /// A run on a body that is given by its surface.
  Outcome run_surface(const std::string &obj, const std::string &material, const Keys &keys)
  {
    const ScratchDirectory folder;
    folder.write("body.obj", obj);
    return run(
      folder.write("body.prm",
                   "set Mesh/File = body.obj\nset Model/Region materials = body: " + material),
      plain + keys);
  }

  /// A solid core and a mantle whose properties change with depth.
  std::string graded_model(const ScratchDirectory &folder)
  {
    return folder.write("graded.txt", "radius[km] rho[g/cm3] vp[km/s] vs[km/s]\n0 13 12 6.5\n"
                                      "3000 10 10 5.5\n3000 5.6 13 7\n6371 3.2 8 4.5\n");
  }

  Simulation prepare(const std::string &model, const Keys &keys)
  {
    logging::reset();
    return {parameters_of(model, cells(2, 3500) + band(0.3, 0.4) + keys), world()};
  }

  /// Calls visit(position in km, material in SI, whether it is fluid) at this rank's quadrature
  /// points.
  template <typename Visit>
  void for_points(const Body &body, const Visit &visit)
  {
    for (int cell = 0; cell < body.mesh().n_owned; ++cell)
    {
      const CellPoints points = body.cell_quadrature(cell, 0);
      for (int q = 0; q < points.size(); ++q)
      {
        MaterialPoint point = points.material[q];
        point.density *= body.units().density;
        point.density_gradient *= body.units().density / body.units().length;
        for (auto &row : point.stiffness.voigt)
          for (double &entry : row)
            entry *= body.units().modulus();
        visit(body.units().length / 1e3 * points.position[q], point, body.is_fluid(cell));
      }
    }
  }

  bool was_warned(const std::string &words)
  {
    return join(logging::warnings(), "\n").find(words) != std::string::npos;
  }

  void expect_same_within_estimates(const Outcome &a, const Outcome &b)
  {
    ASSERT_EQ(a.modes.size(), b.modes.size());
    ASSERT_FALSE(a.modes.empty());
    for (std::size_t i = 0; i < a.modes.size(); ++i)
      EXPECT_NEAR(a.modes[i].frequency_mhz, b.modes[i].frequency_mhz, a.modes[i].error_mhz.value());
    std::printf("  differ by %.1e\n", worst_difference(a.frequencies(), b.frequencies()));
  }
} // namespace

TEST(Structure, KeysNestAndKeepTheirPaths)
{
  const ScratchDirectory folder;
  const Parameters p = read_parameters(folder.write("a.prm", R"(subsection Model
  subsection Perturbation
    set Vs = data/s.sph unit=percent
    set Vp = x/1e5# a formula
  end
  set Radial model = ball
  set Topography = 6371: t.sh phase=none; 3000: cos(theta)
  set Crust/Moho = moho.txt
end)"));
  const std::string directory = folder.path().string();
  EXPECT_EQ(p.model.perturbation.vs, directory + "/data/s.sph unit=percent");
  EXPECT_EQ(p.model.perturbation.vp, "x/1e5");
  EXPECT_EQ(p.model.topography, "6371: " + directory + "/t.sh phase=none; 3000: cos(theta)");
  EXPECT_EQ(to_prm(read_parameters(folder.write("b.prm", to_prm(p)))), to_prm(p));
  const Parameters json = read_parameters(folder.write(
    "a.json",
    R"({"Model": {"Crust": {"Moho": "moho.txt"}, "Radial model": "ball"}, "Rotation": {"Period": 3}})"));
  EXPECT_EQ(json.model.crust.moho, p.model.crust.moho);
  EXPECT_EQ(json.rotation.period_hours, 3);
}

// Geometry of degree 2 puts points up to 1% off their radius, which the tolerance allows for.
TEST(StructureParallel, UnitsScalingAndDepthLimits)
{
  const Simulation simulation = prepare(
    "ball", {"Model/Perturbation/Vs=4*z/r unit=percent", "Model/Perturbation/Vp=0.3 unit=absolute",
             "Model/Perturbation/Density from Vs=0.5", "Model/Perturbation/Greatest depth=1000"});
  for_points(simulation.body(),
             [](const Vector3 &x, const MaterialPoint &point, bool)
             {
               if (std::abs(norm(x) - 5371) < 60)
                 return;
               const double inside = norm(x) > 5371 ? 1 : 0, change = inside * 0.04 * x.z / norm(x);
               EXPECT_NEAR(point.density, 5510 * (1 + change / 2), 1e-6);
               EXPECT_NEAR(std::sqrt(point.stiffness.voigt[0][0] / point.density),
                           1e4 + 300 * inside, 1e-6);
               EXPECT_NEAR(std::sqrt(point.stiffness.voigt[3][3] / point.density),
                           5773.5 * (1 + change), 0.01);
             });
}

// A layer of 10 km inside cells of 3000 km, with stripes that no cell resolves. The tolerance is
// the geometry's error in the area of a sphere.
TEST(StructureParallel, AThinStripedLayerHasItsMass)
{
  const double without = prepare("ball", {}).body().mass();
  const Simulation simulation = prepare("ball", {"Model/Perturbation/Density=0.4*sin(40*phi)^2",
                                                 "Model/Perturbation/Least depth=500",
                                                 "Model/Perturbation/Greatest depth=510"});
  EXPECT_NEAR((simulation.body().mass() - without) /
                (0.2 * 5510 * 4 * pi / 3 * (std::pow(5871e3, 3) - std::pow(5861e3, 3))),
              1, 2e-3);
  EXPECT_NE(join(simulation.description(), "\n").find("drops 33% of the variance"),
            std::string::npos);
}

TEST(Structure, AFluidGetsTheGradientAndAWarning)
{
  const ScratchDirectory folder;
  const Simulation simulation = prepare(
    three_layer_model(folder), {"Model/Perturbation/Density=1e-6*x", "Model/Topography=3480: 0"});
  EXPECT_TRUE(was_warned("hydrostatic balance"));
  // The tolerance is the error of the geometry in the radius.
  for_points(
    simulation.body(),
    [](const Vector3 &, const MaterialPoint &point, const bool fluid) {
      EXPECT_TRUE(!fluid || norm(point.density_gradient / 11e-6 - Vector3{1, 0, 0}) < 0.05);
    });
  prepare(three_layer_model(folder), {"Model/Perturbation/Density=1e-6*r"});
  prepare(three_layer_model(folder), {"Model/Perturbation/Density=r < 3480 ? 1e-6*r : 1e-6*x"});
  EXPECT_FALSE(was_warned("hydrostatic balance"));
}

// The tolerances are the errors of geometry of degree 4: 2 km in a radius, 3e-4 in a mass.
TEST(Structure, ReliefLeavesTheMaterialAtItsRadius)
{
  const ScratchDirectory folder;
  const Simulation simulation = prepare(
    graded_model(folder), {"Model/Topography=4700: 200*x*y/r^2 + 100", "Mesh/Cell size=1700"});
  EXPECT_TRUE(was_warned("does not jump there"));
  for_points(simulation.body(),
             [](const Vector3 &x, const MaterialPoint &point, bool)
             {
               if (norm(x) > 3010)
               {
                 EXPECT_NEAR(point.density, 5600 - 2400 * (norm(x) - 3000) / 3371, 2);
               }
             });
}

TEST(Structure, ACrustHasItsShapeAndMaterialUnderTheFlattening)
{
  const ScratchDirectory folder;
  const std::string model =
    folder.write("crust.txt", "radius[km] rho[g/cm3] vp[km/s] vs[km/s]\n0 4 9 5\n2950 4 9 5\n2950 "
                              "3 6 3\n2990 3 6 3\n2990 2 4 2\n3000 2 4 2\n");
  const Keys keys = {"Mesh/Cell size=1700", "Rotation/Surface ellipticity=0.05",
                     "Model/Crust/Moho radius=2950", "Model/Crust/Surface=30*z/r",
                     "Model/Crust/Moho=60 + 20*z/r quantity=thickness"};
  // The volumes of the mantle and the crust, the crust's integral of z/r, and its top fifth's
  // volume.
  std::array<double, 4> volumes{};
  const LineRule rule = gauss_rule(4);
  for (int k = 0; k < 4; ++k)
  {
    const double z = 2 * rule.points[k] - 1, w = 4e9 * pi / 3 * rule.weights[k],
                 moho = std::pow(2940 + 10 * z, 3), crust = std::pow(3000 + 30 * z, 3) - moho;
    volumes = {volumes[0] + w * moho, volumes[1] + w * crust, volumes[2] + w * z * crust,
               volumes[3] + w * (std::pow(3000 + 30 * z, 3) - std::pow(2988 + 26 * z, 3))};
  }
  // Against the same mesh without relief, the error of the geometry cancels to first order.
  const double round =
    prepare(model, keys + Keys{"Model/Crust/Surface=0", "Model/Crust/Moho=50"}).body().mass() /
    (4e9 * pi / 3 *
     (1000 * std::pow(2950, 3) + 1000 * std::pow(2990, 3) + 2000 * std::pow(3000, 3)));
  EXPECT_NEAR(prepare(model, keys).body().mass() / round /
                (4000 * volumes[0] + 3000 * volumes[1] - 1000 * volumes[3]),
              1, 4e-5);
  EXPECT_NEAR(prepare(model, keys + Keys{"Model/Crust/Density=2.5 + z/r"}).body().mass() / round /
                (4000 * volumes[0] + 2500 * volumes[1] + 1000 * volumes[2]),
              1, 4e-5);
}

// A uniform ball has a linear field, wherever it is moved and whatever its Moho does. The yardstick
// is the error of the same elements under a level Moho.
TEST(StructureParallel, GravityIsRightInAThinCrustOfVaryingThickness)
{
  const ScratchDirectory folder;
  const std::string model =
    folder.write("crust.txt", "radius[km] rho[g/cm3] vp[km/s] vs[km/s]\n0 4 9 5\n6341 4 9 5\n"
                              "6341 4 6 3\n6371 4 6 3\n");
  const auto worst_error = [&](const std::string &thickness)
  {
    const Simulation simulation =
      prepare(model, {"Model/Crust/Moho radius=6341",
                      "Model/Crust/Surface=9*z/r + sqrt(r^2 - 81 + (9*z/r)^2) - r",
                      "Model/Crust/Moho=" + thickness + " quantity=thickness"});
    const Body &body = simulation.body();
    const ReferenceField gravity = own_gravity(simulation.parameters(), simulation.planet(), body,
                                               simulation.plan().resolution.gravity_degree());
    const Vector3 centre = {0, 0, 9e3 / body.units().length};
    double worst = 0;
    for (int cell = 0; cell < body.mesh().n_owned; ++cell)
    {
      const CellPoints points = body.cell_quadrature(cell, 1);
      const std::vector<GravityPoint> field = gravity(points);
      for (int q = 0; q < points.size(); ++q)
        worst =
          std::max(worst, norm(field[q].g / (4 * pi * Units::G / 3) + points.position[q] - centre));
    }
    std::printf("  %.1e\n", worst);
    return mpi::max(worst, body.comm());
  };
  EXPECT_LT(worst_error("30 + 12*Y(7,3) + 12*Y(8,-5)"), 2 * worst_error("30"));
}

TEST(StructureParallel, ImpossiblePlanetsAreRefusedOnEveryRank)
{
  const std::vector<std::pair<Keys, std::string>> faults = {
    {{"Model/Perturbation/Vs=0.7*exp(20*(z/6371 - 1))"}, "bulk modulus negative"},
    {{"Model/Perturbation/Vs=3*x/r"}, "unit=percent"},
    {{"Model/Perturbation/Density=z < -6000 ? -2 : 0"}, " S "},
    {{"Model/Perturbation/Vp=sqrt(x)/1e4"}, "no finite value"},
    {{"Model/Topography=6346.6: 12*cos(theta)"}, "6346.6 and 6356 km cross at 90 N"},
    {{"Model/Topography=7000: 1"}, "above the surface"},
    {{"Model/Topography=3480: 1; 3480.1: 2"}, "given twice"},
    {{"Model/Topography=3480: carried"}, "between two solids"},
    {{"Model/Crust/Moho=20", "Model/Crust/Surface=-25*x/r"}, "cross at 0 N 0 E"},
    {{"Model/Crust/Moho=20", "Model/Topography=6371: 1"}, "in one place"},
    {{"Model/Crust/Moho=20", "Model/Crust/Moho radius=6000"}, "interfaces are at"}};
  for (const auto &fault : faults)
    EXPECT_TRUE(refuses([&] { prepare("prem-isotropic", fault.first); }, fault.second));
  prepare("prem-isotropic", {"Model/Topography=6346.6: 12*cos(theta); 6356: carried"});
}

TEST(Structure, StructureThatMattersRefinesTheMesh)
{
  const auto n_cells = [](const std::string &key)
  {
    return prepare("ball",
                   Keys{"Mesh/Cell size=auto", "Spectrum/Highest frequency=2",
                        "Spectrum/Accuracy=0.03", "Discretization/Polynomial degree=4", key})
      .body()
      .mesh()
      .n_global_cells;
  };
  const long usual = n_cells("Model/Perturbation/Vs=0");
  EXPECT_GT(n_cells("Model/Perturbation/Vs=0.05*Y(25,0) + 0.4*Y(25,7)"), usual);
  EXPECT_EQ(n_cells("Model/Perturbation/Vs=1e-3*Y(16,9) + 0.1*Y(40,20)"), usual);
}

// The tolerances of these two are about twice the errors of the coarse mesh.
TEST(Structure, ALumpyBall)
{
  std::vector<double> exact = table("lumpy_ball");
  exact.resize(13);
  EXPECT_LT(worst_difference(
              run("ball", lumps + plain + cells(3, 3000) + band(0.1, 0.52)).frequencies(), exact),
            2e-3);
}

// Lame's three modes of a cube have no traction on any face. Its others lie over 1% away.
TEST(Structure, ACubeHasItsLameModes)
{
  const double lame = 1e3 * 3 / (std::sqrt(2.) * 100);
  const Outcome cube =
    run_surface(box_obj([](const Vector3 &x) { return 100 * x; }), "rho=2.7 vp=5.5 vs=3",
                band(0.99 * lame, 1.01 * lame) +
                  Keys{"Mesh/Cell size=60", "Discretization/Polynomial degree=4"});
  const double error = worst_difference(cube.frequencies(), {lame, lame, lame});
  std::printf("  error %.1e on %ld cells\n", error, cube.n_cells);
  EXPECT_LT(error, 2e-5);
}

// Both runs have the same cells, so only the solver's tolerance remains.
TEST(Structure, TurningABodyWithItsTensorKeepsTheSpectrum)
{
  std::mt19937 random(5);
  ElasticTensor c = ElasticTensor::isotropic(130, 70);
  for (int i = 0; i < 6; ++i)
    for (int j = i; j < 6; ++j)
      c.voigt[j][i] = c.voigt[i][j] += std::uniform_real_distribution<double>(-12, 12)(random);

  const auto spectrum = [&](const Matrix3 &body_turn, const Matrix3 &turn)
  {
    TetMesh mesh = make_layered_mesh({{1e6, 1}, {2e6, 1}}, 2);
    deform(mesh,
           [&](const Vector3 x)
           {
             const Vector3 y = {x.x, 1.3 * x.y, 0.8 * x.z};
             return Vector3{dot(body_turn[0], y), dot(body_turn[1], y), dot(body_turn[2], y)};
           });
    std::string material = "1: rho=3.3";
    constexpr std::array<int, 6> first = {0, 1, 2, 1, 0, 0}, second = {0, 1, 2, 2, 2, 1};
    for (int a = 0; a < 6; ++a)
      for (int b = a; b < 6; ++b)
      {
        double sum = 0;
        for (int n = 0; n < 81; ++n)
          sum += turn[first[a]][n % 3] * turn[second[a]][n / 3 % 3] * turn[first[b]][n / 9 % 3] *
                 turn[second[b]][n / 27] * c(n % 3, n / 3 % 3, n / 9 % 3, n / 27);
        material += format(" c%d%d=%.15g", a + 1, b + 1, sum);
      }
    const ScratchDirectory folder;
    write_gmsh_mesh(mesh, folder.path() / "a.msh", 1e3);
    return run(folder.write("a.prm",
                            "set Mesh/File = a.msh\nset Model/Region materials = " + material),
               plain + band(0.3, 1.2) + Keys{"Discretization/Polynomial degree=2"})
      .frequencies();
  };
  const Matrix3 same = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}},
                turn = {Vector3{2, -1, 2} / 3, Vector3{2, 2, -1} / 3, Vector3{-1, 2, 2} / 3};
  const std::vector<double> before = spectrum(same, same), unturned_tensor = spectrum(turn, same);
  ASSERT_GT(before.size(), 5U);
  EXPECT_LT(worst_difference(spectrum(turn, turn), before), 1e-8);
  EXPECT_GT(std::abs(unturned_tensor[0] / before[0] - 1), 1e-3);
}

TEST(LongStructure, ReliefWithoutContrastChangesNothing)
{
  const ScratchDirectory folder;
  const Keys keys = cells(3, 3500) + band(0.2, 0.55);
  expect_same_within_estimates(
    run(graded_model(folder), keys + Keys{"Model/Topography=4700: 300*Y(2,1) + 200*Y(3,-2) + 50"}),
    run(graded_model(folder), keys + Keys{"Model/Topography=4700: 0"}));
}

// The second planet has its gravity in closed form, and the first computes it.
TEST(LongStructure, TranslatingThePlanetChangesNothing)
{
  const std::string moved = ": (90*x + 120*z)/r + sqrt(r^2 - 150^2 + ((90*x + 120*z)/r)^2) - r;";
  const ScratchDirectory folder;
  const std::string model = folder.write(
    "graded.txt", "radius[km] rho[g/cm3] vp[km/s] vs[km/s]\n0 13.1 11.3 3.7\n1221.5 12.7 11 3.5\n"
                  "1221.5 12.2 10.3 0\n3480 9.9 8.1 0\n3480 5.6 13.7 7.3\n6371 3.4 8 4.5\n");
  const Keys keys = cells(3, 3500) + band(0.25, 0.5);
  expect_same_within_estimates(
    run(model, keys + Keys{"Model/Topography=1221.5" + moved + "3480" + moved + "6371" + moved}),
    run(model, keys));
}

// Against Rayleigh-Ritz on polynomials, at the accuracy that is asked for.
TEST(LongStructure, TheLumpyBallAndTheEllipsoid)
{
  const auto expect = [](const Outcome &outcome, const std::string &name)
  {
    const double error = worst_difference(outcome.frequencies(), table(name));
    std::printf("  %s: %.1e on %ld cells\n", name.c_str(), error, outcome.n_cells);
    EXPECT_LT(error, 3e-4);
  };
  const Keys keys = {"Gravity/Approximation=none", "Spectrum/Accuracy=3e-4"};
  expect(run("ball", keys + lumps + band(0.1, 0.783)), "lumpy_ball");
  expect(run("ball", keys + ellipsoid + band(0.1, 0.84)), "ellipsoid");
  expect(run_surface(globe_obj(180,
                               [](const Vector3 &n) {
                                 return Vector3{6000 * n.x, 5000 * n.y, 4000 * n.z};
                               }),
                     "rho=5.51 vp=10 vs=5.7735",
                     band(0.1, 0.84) + Keys{"Spectrum/Accuracy=3e-4", "Mesh/Cell size=1500"}),
         "ellipsoid");
}
