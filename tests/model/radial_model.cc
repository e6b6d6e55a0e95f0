#include "refusal.h"

#include <globemodes/base/format.h>
#include <globemodes/base/text.h>
#include <globemodes/base/units.h>
#include <globemodes/model/describe.h>
#include <globemodes/model/load_radial_model.h>

#include <cmath>

namespace globemodes
{
  namespace
  {
    constexpr double G = 6.6723e-11;

    /// Relative; for results that are exact but for rounding.
    constexpr double rounding = 1e-12;

    /// A solid card with knots at these radii in 1000 km, vp = 8 km/s and vs = 4 km/s.
    RadialModel card(const std::vector<double> &radii, const std::vector<double> &densities)
    {
      std::string text = format("title\n0 -1 1\n%zu 0 0\n", radii.size());
      for (std::size_t i = 0; i < radii.size(); ++i)
        text += format("%.17g %.17g 8000 4000 0 0\n", 1e6 * radii[i], densities[i]);
      return parse_radial_model(text, "card");
    }
  } // namespace

  TEST(RadialModel, UniformShellsMatchClosedForms)
  {
    const double a = 2e6, b = 5e6;
    const RadialModel model = layered_model("two", {{a, 9000, 8000, 0}, {b, 4000, 9000, 5000}});
    const auto mass = [&](const double r) {
      return 4 * pi / 3 * (5000 * std::pow(std::min(r, a), 3) + 4000 * std::pow(std::min(r, b), 3));
    };
    for (const double r : {1e-30, 1., 1e6, a, 3e6, b, 9e6})
    {
      EXPECT_NEAR(model.enclosed_mass(r) / mass(r), 1, rounding);
      EXPECT_NEAR(model.gravity(r, G) * r * r / (G * mass(r)), 1, rounding);
    }
    EXPECT_EQ(model.gravity(0, G), 0);
    EXPECT_NEAR(model.moment_of_inertia() /
                  (8 * pi / 15 * (5000 * std::pow(a, 5) + 4000 * std::pow(b, 5))),
                1, rounding);

    // In a uniform fluid N^2 = -(g/vp)^2.
    const double least = -std::pow(G * mass(a) / (a * a * 8000), 2);
    EXPECT_NEAR(buoyancy_range(model, 0, G).first / least, 1, rounding);
    EXPECT_EQ(buoyancy_range(model, 0, G).second, 0);

    EXPECT_EQ((std::vector{model.layer_at(-1), model.layer_at(a), model.layer_at(a + 1),
                           model.layer_at(2 * b)}),
              (std::vector{0, 0, 1, 1}));
    EXPECT_TRUE(model.has_fluid());
    EXPECT_FALSE(model.has_attenuation());
    EXPECT_DOUBLE_EQ(model.properties(1, 0).mu(), 4000. * 5000 * 5000);
    EXPECT_TRUE(testing::refuses(
      [] {
        layered_model("bad", {{1e6, 3000, 4000, 3900}});
      },
      "bad, shell 1: vp"));
  }

  TEST(RadialModel, SplinesReproduceAParabolaOnUnevenKnots)
  {
    const auto density = [](const double x) { return 9000 - 100 * x - 120 * x * x; };
    const std::vector<double> radii = {0, 0.001, 1.5, 2, 4.5, 6};
    std::vector<double> densities;
    for (const double x : radii)
      densities.push_back(density(x));
    const RadialModel model = card(radii, densities);

    // The first interval is a thousandth of the second, and magnifies rounding by as much.
    const double tolerance = 1e3 * rounding;
    for (double x = 1e-4; x < 6; x *= 1.3)
    {
      const RadialProperties p = model.properties(0, 1e6 * x);
      EXPECT_NEAR(p.density / density(x), 1, tolerance);
      EXPECT_NEAR(p.L / (16e6 * density(x)), 1, tolerance);
      EXPECT_NEAR(p.density_gradient * 1e6 / (-100 - 240 * x), 1, tolerance);
      EXPECT_NEAR(model.gravity(1e6 * x, G) / (4e6 * pi * G * x * (3000 - 25 * x - 24 * x * x)), 1,
                  tolerance);
    }
  }

  TEST(RadialModel, SplinesTakeTheirEndSlopesFromParabolasAndBreakAtRepeatedRadii)
  {
    // By hand, for y = 0, 0, 0, 1 at unit spacing: the end slopes are 0 and 3/2, so
    // 4 s1 + s2 = 0 and s1 + 4 s2 = 3/2, and the cubics' midpoints are mean + (s_i - s_i+1)/8.
    const RadialModel model = card({0, 1, 2, 3, 3, 4}, {5000, 5000, 5000, 4200, 4200, 4000});
    ASSERT_EQ(model.n_layers(), 2);
    const double s1 = -0.1, s2 = 0.4;
    EXPECT_NEAR(model.properties(0, 0.5e6).density, 5000 - 800 * (-s1 / 8), 5000 * rounding);
    EXPECT_NEAR(model.properties(0, 2.5e6).density, 5000 - 800 * (0.5 + (s2 - 1.5) / 8),
                5000 * rounding);
    EXPECT_NEAR(model.properties(1, 3.25e6).density, 4150, 5000 * rounding);
  }

  TEST(RadialModel, BuiltInModelsHaveTheMassesOfTheirTables)
  {
    // The masses of the tabulated cards, whose densities have six or seven digits.
    for (const auto &[name, mass] : {std::pair("ball", 5.9684701e24),
                                     {"prem-isotropic", 5.9755931e24},
                                     {"PREM", 5.9731767e24}})
    {
      EXPECT_TRUE(is_builtin_model(name));
      EXPECT_NEAR(load_radial_model(name).mass() / mass, 1, 1e-6) << name;
    }
    EXPECT_EQ(builtin_model_names().size(), 3U);
    EXPECT_TRUE(load_radial_model("prem").has_attenuation());
    EXPECT_EQ(load_radial_model("prem").source().reference_period, 1);
    EXPECT_FALSE(load_radial_model("prem-isotropic").has_attenuation());
    EXPECT_FALSE(load_radial_model("prem-isotropic").layers().back().fluid);
    EXPECT_TRUE(
      testing::refuses([] { load_radial_model("prem_isotropic"); }, "is 'prem-isotropic'"));
    EXPECT_TRUE(testing::refuses([] { load_radial_model("absent.card"); },
                                 "absent.card: there is no such file"));
  }

  TEST(RadialModel, PremAsFewOrManyKnotsIsTheSamePlanet)
  {
    const RadialModel prem = load_radial_model("prem-isotropic");
    for (const int n : {16, 170})
    {
      std::string text = format("PREM\n0 -1 1\n%d 0 0\n", prem.n_layers() * (n + 1));
      for (const RadialLayer &layer : prem.layers())
        for (int i = 0; i <= n; ++i)
        {
          const double r = (layer.inner_radius * (n - i) + layer.outer_radius * i) / n;
          const RadialProperties p = layer.profile(r);
          text += format("%.3f %.17g %.17g %.17g\n", r, p.density, std::sqrt(p.C / p.density),
                         std::sqrt(p.L / p.density));
        }
      // The density is cubic, so only the end slopes err. That changes the mass as h^4, by
      // rho_3 h^4/(6 rho R^4) < 1e-7 for the cubic coefficient rho_3 and 16 intervals a layer.
      const RadialModel model = parse_radial_model(text, "card");
      EXPECT_NEAR(model.mass() / prem.mass(), 1, 1e-7);
      EXPECT_NEAR(model.moment_of_inertia() / prem.moment_of_inertia(), 1, 1e-7);
    }
  }

  TEST(RadialModel, DescriptionStatesWhatWasUnderstood)
  {
    const RadialModel model = parse_radial_model("depth rho vp vs\n0 3 5 0\n1000 3 5 0\n", "drop");
    const std::string text = join(describe(model, G), "\n");
    // M = 4 pi rho R^3/3, g = G M/R^2 and N^2 = -(g/vp)^2.
    for (const char *words :
         {"table with a header", "g/cm3, km/s, km", "2 rows by depth, surface first",
          "1.256637e+22 kg", "0.40000 M R^2", "0.83847 m/s^2", "fluid, N^2 from -2.81e-08",
          "Note: The density is taken to be in g/cm3"})
      EXPECT_NE(text.find(words), std::string::npos) << words << " in\n" << text;
  }
} // namespace globemodes
