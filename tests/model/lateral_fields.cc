#include "damage.h"
#include "refusal.h"

#include <globemodes/base/spherical_harmonics.h>
#include <globemodes/base/units.h>
#include <globemodes/model/averaged_field.h>
#include <globemodes/model/formula.h>
#include <globemodes/model/region_materials.h>
#include <globemodes/model/relief.h>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  Interface interface(const double km, const std::string &formula = "")
  {
    Interface result{1e3 * km, {}};
    if (!formula.empty())
      result.relief = load_surface({formula, "Key"}, {1e3 * km, 6371e3, {}});
    return result;
  }

  VolumeField field_of(const std::string &formula)
  {
    return load_volume({formula, "Key"}, MaterialQuantity::vs, 6371e3);
  }

  Vector3 random_direction(std::mt19937 &random)
  {
    std::normal_distribution<double> normal;
    const Vector3 x{normal(random), normal(random), normal(random)};
    return x / norm(x);
  }
} // namespace

TEST(SphereMap, ExpansionsReturnAndInterpolate)
{
  std::mt19937 random(1);
  Harmonics given(20);
  for (int l = 0; l <= 20; ++l)
    for (int m = -l; m <= l; ++m)
      given(l, m) = std::normal_distribution<double>()(random);
  const SphereMap map(SphereMap::rings_to_interpolate(20), given);
  EXPECT_NEAR(map.mean_square(), given.power(0, 20), 1e-11);
  Harmonics difference = map.expand(20);
  difference.add(-1, given);
  EXPECT_LT(difference.power(0, 20), 1e-24);
  // The bound of rings_to_interpolate(), for values of up to three standard deviations.
  for (int i = 0; i < 200; ++i)
  {
    const Vector3 n = i < 2 ? Vector3{0, 0, 1. - 2 * i} : random_direction(random);
    EXPECT_NEAR(map.value(n), given.value(n), 9e-3 * std::sqrt(given.power(0, 20)));
  }
}

TEST(Formula, VariablesAndFaults)
{
  const Vector3 x = 5e6 * direction_at(-30, 200);
  const auto value = [&](const std::string &text) { return Formula(text, "Key", 6371e3)(x); };
  EXPECT_NEAR(value("z + r + depth"), 6371 - 2500, 1e-9);
  EXPECT_NEAR(value("(theta + phi) * 180/pi + lat + lon"), 120 + 200 - 30 + 200, 1e-9);
  EXPECT_NEAR(value("x < 0 && y <= 0 ? 2**3 + pow(3, 2) : 0"), 17, 1e-12);
  SphericalHarmonics harmonics(7);
  harmonics.evaluate(x);
  EXPECT_NEAR(value("Y(7,-3) + 2*Y(4,0) + 3*Y(5,5)"),
              harmonics.value(7, -3) + 2 * harmonics.value(4, 0) + 3 * harmonics.value(5, 5),
              1e-13);
  EXPECT_TRUE(refuses([&] { value("0,05*x"); }, "decimals with a point"));
  EXPECT_TRUE(refuses([&] { value("x = 3"); }, "equals sign"));
  EXPECT_TRUE(refuses([&] { value("2*radius"); }, "the variables are"));
  expect_only_input_errors("3480: r > 1.5e3 ? sin(2*phi)*Y(2,1) : -x^2 unit=m; 6371: 1",
                           [&](const std::string &text)
                           {
                             for (const TopographyEntry &entry : parse_topography(text))
                               value(entry.source.text);
                           });
}

TEST(DataSource, OnlyPathsAreAnchored)
{
  const PathAnchor anchor = [](const std::string &path) { return "/a;b/" + path; };
  const std::string text =
    anchor_topography("1:x/2.e3;2 : my map.txt unit=m; 3: z>0 ? 1 : 0;", anchor);
  EXPECT_EQ(text, "1: x/2.e3; 2 : /a;b/my map.txt unit=m; 3: z>0 ? 1 : 0");
  const std::vector<TopographyEntry> entries = parse_topography(text);
  ASSERT_EQ(entries.size(), 3U);
  EXPECT_FALSE(entries[0].source.is_file);
  EXPECT_EQ(entries[1].source.text, "/a;b/my map.txt");
  EXPECT_EQ(entries[1].source.option("unit"), "m");
  EXPECT_EQ(entries[2].radius, 3e3);
  EXPECT_TRUE(refuses([] { parse_topography("cos(theta)"); }, "radius in km and a colon"));
}

// The fine parts are orthogonal to what the shell carries: a harmonic of degree 30 exactly, and a
// radial wave of 8 periods to within about 0.05 of its amplitude.
TEST(AveragedField, FineStructureActsThroughItsMean)
{
  const std::vector<AveragingShell> shells = {{5000e3, 6000e3, 8, 3}};
  const Vector3 n = direction_at(40, 100);
  const AveragedField smooth(field_of("x*y/1e7"), shells, {});
  EXPECT_FALSE(smooth.is_averaged());
  EXPECT_NEAR(smooth.value(5.5e6, n), 5500 * 5500 * n.x * n.y / 1e7, 1e-12);

  const AveragedField rough(field_of("Y(2,1) + 2*Y(30,7)"), shells, {});
  EXPECT_NEAR(rough.dropped_share(), 0.8, 1e-9);
  EXPECT_NEAR(rough.value(5.1e6, n), Formula("Y(2,1)", "", 0)(n), 1e-7);

  const AveragedField layered(field_of("sin(r*pi/125)^2"), shells, {});
  EXPECT_NEAR(layered.dropped_share(), 1. / 3, 1e-3);
  for (const double radius : {5.2e6, 5.5e6, 5.7e6})
    EXPECT_NEAR(layered.value(radius, n), 0.5, 0.025);

  EXPECT_EQ(degree_that_matters(field_of("0.1*Y(9,2) + 1e-4*Y(14,3)"), 4e6, 6e6, 20, 1e-3), 9);
}

// The projection on straight lines has the field's mean in the middle. The step's tolerance is half
// the largest weight of the densest rule, which has 35 points; the smooth one's is the map's.
TEST(AveragedField, OnlyAFormulaThatIsNotSmoothIsSampledDensely)
{
  const Vector3 n = direction_at(40, 100);
  const auto spheres_for = [&](const std::string &formula, const double mean, const double within)
  {
    const VolumeField given = field_of(formula + " * Y(2,1)");
    VolumeField counted = given;
    int count = 0;
    counted.on_sphere = [&](const double radius, const int n_rings)
    {
      ++count;
      return given.on_sphere(radius, n_rings);
    };
    const AveragedField averaged(counted, {{5000e3, 6000e3, 8, 2}}, {});
    EXPECT_NEAR(averaged.value(5.5e6, n) / Formula("Y(2,1)", "", 0)(n), mean, within) << formula;
    return count;
  };
  EXPECT_LT(2 * spheres_for("exp((r - 6000)/300)", 0.3 * (1 - std::exp(-1 / 0.3)), 1e-6),
            spheres_for("(r/5700 > 1)", 0.3, 0.022));
  // A step whose radius the formula names is integrated exactly.
  spheres_for("(r > 5700)", 0.3, 1e-6);
}

// The tolerances in metres are those of the maps' interpolation.
TEST(Relief, InterfacesGetTheirOwnAndOthersStay)
{
  const ReliefMap map({interface(1000), interface(3000, "40*x*y/r^2 + 9*Y(20,3)"), interface(6000)},
                      {8, 8, 8});
  EXPECT_FALSE(map.is_complete());
  std::mt19937 random(2);
  for (int i = 0; i < 20; ++i)
  {
    const Vector3 n = random_direction(random);
    for (const auto &[km, share] :
         {std::pair(500, 0.), {1000, 0}, {2000, 0.5}, {3000, 1}, {6000, 0}})
      EXPECT_LT(norm(map(1e3 * km * n) - (1e3 * km + share * 40e3 * n.x * n.y) * n), 0.01);
  }
}

TEST(Relief, ATranslationOfAllInterfacesMovesEveryPointAlike)
{
  const std::string moved = "(90*x + 120*z)/r + sqrt(r^2 - 150^2 + ((90*x + 120*z)/r)^2) - r";
  const ReliefMap map({interface(1200, moved), interface(3500, moved), interface(6371, moved)},
                      {8, 8, 8});
  std::mt19937 random(3);
  for (int i = 0; i <= 20; ++i)
  {
    const Vector3 x = 318e3 * i * random_direction(random);
    EXPECT_LT(norm(map(x) - x - Vector3{90e3, 0, 120e3}), 0.01);
  }
}

TEST(Relief, CrossingIsRefusedWithThePlace)
{
  const auto with = [](const char *formula) {
    check_order({interface(6000), interface(6020, formula), interface(6371)});
  };
  with("19*x/r");
  EXPECT_TRUE(refuses([&] { with("21*y/r"); }, "6000 and 6020 km cross at 0 N 270 E"));
  EXPECT_TRUE(refuses([&] { with("sqrt(z)"); }, "no finite value at"));
}

TEST(RegionMaterials, AGeneralTensor)
{
  const std::string diagonal = "a: rho=2 c11=30 c22=30 c33=30 c44=10 c55=10 c66=10 ";
  const RegionMaterial material =
    parse_region_materials(diagonal + "c12=10 c31=10 c23=10 c46=-1")[0];
  ASSERT_TRUE(material.tensor);
  EXPECT_EQ((*material.tensor)[0][2], 10e9);
  EXPECT_EQ((*material.tensor)[5][3], -1e9);
  EXPECT_DOUBLE_EQ(material.mu(), 10e9);
  EXPECT_TRUE(refuses([&] { parse_region_materials(diagonal + "c12=31"); }, "positive definite"));
  EXPECT_TRUE(
    refuses([&] { parse_region_materials(diagonal + "c12=1 c21=1"); }, "c12 is given twice"));
  EXPECT_TRUE(refuses([&] { parse_region_materials(diagonal + "vs=1"); }, "not both"));
}
