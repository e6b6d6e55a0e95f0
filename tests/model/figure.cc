#include <globemodes/base/error.h>
#include <globemodes/base/units.h>
#include <globemodes/model/figure.h>
#include <globemodes/model/load_radial_model.h>

#include <gtest/gtest.h>

#include <random>

using namespace globemodes;

namespace
{
  constexpr double G = default_gravitational_constant, earth_rate = 7.292115e-5;

  RadialModel two_layers(const double core_density)
  {
    return layered_model("two", {{1700e3, core_density, 5000, 0}, {3390e3, 3500, 8000, 4500}});
  }
} // namespace

TEST(Figure, UniformBall)
{
  const RadialModel ball = layered_model("ball", {{6371e3, 5510, 10000, 5773.5}});
  const Figure figure(ball, earth_rate, G);
  const double expected = 5 * std::pow(earth_rate, 2) * std::pow(6371e3, 3) / (4 * G * ball.mass());
  for (const double r : {0., 1e3, 3e6, 6371e3, 7e6})
    EXPECT_NEAR(figure.ellipticity(r) / expected, 1, 1e-10);
  EXPECT_TRUE(figure.warnings().empty());
  EXPECT_EQ(Figure(ball, 0, G).deform({1e6, 2e6, 3e6}).z, 3e6);
}

// The published hydrostatic value has three digits, and comes from Radau's approximation.
TEST(Figure, Prem)
{
  EXPECT_NEAR(Figure(load_radial_model("prem"), earth_rate, G).ellipticity(6371e3) / 3.34e-3, 1,
              5e-3);
}

// Two nested uniform spheroids have level surfaces if, with d the jump in density, x the ratio of
// the radii and w = 3 Omega^2/(8 pi G),
//   (rho + 2d/5) e_core - (3/5) rho e = w,   (2 rho/5 + d x^3) e - (3/5) d x^5 e_core = w.
// Radau's approximation is far off for the heavy core. The tolerance is Runge and Kutta's error.
TEST(Figure, TwoLayersInClosedForm)
{
  for (const double core : {3000., 6500., 3e5})
  {
    const double rho = 3500, d = core - rho, x = 1700. / 3390;
    const double w = 3 * earth_rate * earth_rate / (8 * pi * G);
    const double a = rho + 0.4 * d, b = -0.6 * rho;
    const double c = -0.6 * d * std::pow(x, 5), e = 0.4 * rho + d * std::pow(x, 3);
    const Figure figure(two_layers(core), earth_rate, G);
    EXPECT_NEAR(figure.ellipticity(1700e3) * (a * e - b * c) / (w * (e - b)), 1, 1e-7);
    EXPECT_NEAR(figure.ellipticity(3390e3) * (a * e - b * c) / (w * (a - c)), 1, 1e-7);
  }
}

TEST(Figure, GivenSurfaceLeavesTheCoreHydrostatic)
{
  const Figure hydrostatic(two_layers(6500), 7.0882e-5, G);
  const Figure mars(two_layers(6500), 7.0882e-5, G, 5.89e-3);
  EXPECT_EQ(mars.ellipticity(1e6), hydrostatic.ellipticity(1e6));
  EXPECT_EQ(mars.ellipticity(3390e3), 5.89e-3);
  EXPECT_NEAR(mars.ellipticity(2545e3), (hydrostatic.ellipticity(1700e3) + 5.89e-3) / 2, 1e-15);

  const RadialModel solid = layered_model("solid", {{1e6, 3000, 8000, 4500}});
  EXPECT_EQ(Figure(solid, 0, G, 0.1).ellipticity(3e5), 0.1);
}

TEST(Figure, TakesSpheresToSpheroidsOfTheSameVolume)
{
  const Figure figure(two_layers(9000), 3e-4, G, 0.15);
  std::mt19937 random(2);
  std::uniform_real_distribution<double> uniform(-2.5e6, 2.5e6);
  for (int trial = 0; trial < 100; ++trial)
  {
    const Vector3 x{uniform(random), uniform(random), uniform(random)}, y = figure.deform(x);
    const double r = norm(x), a = figure.deform({r, 0, 0}).x, c = figure.deform({0, 0, r}).z;
    EXPECT_NEAR(a * a * c / (r * r * r), 1, 1e-14);
    EXPECT_NEAR(1 - c / a, figure.ellipticity(r), 1e-14);
    EXPECT_NEAR((y.x * y.x + y.y * y.y) / (a * a) + y.z * y.z / (c * c), 1, 1e-14);
  }
}

TEST(Figure, WarnsAndRefuses)
{
  const RadialModel prem = load_radial_model("prem");
  const double limit = Figure(prem, 0, G).break_up_rate();
  const Figure fast(prem, 0.999999 * limit, G);
  const double equator = fast.deform({prem.radius(), 0, 0}).x;
  EXPECT_NEAR(limit * limit * equator / prem.gravity(equator, G), 1, 1e-5);
  EXPECT_EQ(fast.warnings().size(), 1U);
  EXPECT_THROW(Figure(prem, -1.01 * limit, G), InputError);

  EXPECT_EQ(Figure(prem, earth_rate, G, 0.01).warnings().size(), 1U);
  for (const double ellipticity : {0.6, 1., 300., std::nan("")})
    EXPECT_THROW(Figure(prem, earth_rate, G, ellipticity), InputError);
}
