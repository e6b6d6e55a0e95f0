#include "support/polytropes.h"

#include <globemodes/base/format.h>
#include <globemodes/model/load_radial_model.h>
#include <globemodes/radial/love.h>

#include <gtest/gtest.h>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  /// Without its last rows, the density only nearly vanishes.
  RadialModel model_of(const Polytrope &gas, const double gamma_1, const int n_dropped = 0)
  {
    std::string text = "radius(m) density(kg/m3) pressure(Pa) Gamma1\n";
    for (auto p = gas.points.begin(); p != gas.points.end() - n_dropped; ++p)
      text += format("%.15g %.15g %.15g %.15g\n", p->r, p->density, p->pressure, gamma_1);
    return parse_radial_model(text, "polytrope");
  }

  /// omega^2 R^3/(G M) by the field's names, such as "p1 2" for l = 2.
  std::map<std::string, double> squares_of(const RadialModel &model,
                                           const Interval &range,
                                           const int degree,
                                           const double refinement = 1)
  {
    const double unit =
      to_mhz(std::sqrt(Polytrope::G * model.mass() / std::pow(Polytrope::radius, 3)));
    RadialSettings settings;
    settings.lowest_frequency = unit * std::sqrt(range.lower);
    settings.highest_frequency = unit * std::sqrt(range.upper);
    settings.highest_degree = degree;
    settings.include_gravity_waves = true;
    settings.refinement = refinement;
    std::map<std::string, double> squares;
    for (const RadialMode &mode : radial_modes(model, settings))
      EXPECT_TRUE(
        squares
          .emplace(format("%s %d", mode.family.c_str(), mode.l), std::pow(mode.frequency / unit, 2))
          .second)
        << mode.label();
    return squares;
  }
} // namespace

// The figures in this file are from shooting on the equations of adiabatic oscillation, in
// Dziembowski's variables. The tolerance is the solver's 1e-6 in frequency. Here n = 3.
TEST(GasModes, OfTheStandardPolytropeHaveTheirFrequenciesAndNames)
{
  const std::map<std::string, double> found =
    squares_of(model_of({3, Polytrope::end_of_3, 300}, 5. / 3), {2, 28}, 2);
  const std::map<std::string, double> exact = {
    {"p1 0", 9.254706},  {"p2 0", 16.984535}, {"g1 1", 2.515928}, {"p1 1", 11.404375},
    {"p2 1", 21.552174}, {"g2 2", 2.828152},  {"g1 2", 4.914573}, {"f 2", 8.175340},
    {"p1 2", 15.263662}, {"p2 2", 26.723406}};
  ASSERT_EQ(found.size(), exact.size());
  for (const auto &[name, square] : exact)
    EXPECT_NEAR(found.at(name) / square, 1, 2e-6) << name;
}

// With n = 1.5 the pressure's perturbation goes as the depth to the power 1.5, and is no
// polynomial.
TEST(GasModes, ConvergeThoughTheDensityVanishes)
{
  const RadialModel model = model_of({1.5, Polytrope::end_of_1_5, 400}, 5. / 3);
  const std::map<std::string, double> found = squares_of(model, {1, 30}, 12),
                                      finer = squares_of(model, {1, 30}, 12, 2),
                                      cut = squares_of(
                                        model_of({1.5, Polytrope::end_of_1_5, 400}, 5. / 3, 1),
                                        {1, 30}, 12);
  ASSERT_EQ(found.size(), finer.size());
  EXPECT_NEAR(found.at("f 2") / 2.119373, 1, 2e-6);
  for (const auto &[name, square] : finer)
    EXPECT_NEAR(found.at(name) / square, 1, 2e-7) << name;
  // The last row holds a millionth of the mass.
  for (int l = 2; l <= 12; ++l)
    EXPECT_NEAR(cut.at(format("f %d", l)) / found.at(format("f %d", l)), 1, 1e-3);
}

TEST(GasModes, TheStaticTideOfThePolytropeOfIndexOne)
{
  const RadialModel model = model_of({1, Polytrope::end_of_1, 200}, 2);
  const LoveNumbers love =
    radial_responses(model, Rheology("", &model, model.radius()), Polytrope::G, {}, {2})[0].love;
  EXPECT_NEAR(love.k.real(), 15 / (pi * pi) - 1, 1e-6);
}
