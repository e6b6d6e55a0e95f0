// A model that a program puts together gets the checks of a file's.
#include "refusal.h"

#include <globemodes/model/radial_model.h>

#include <cmath>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  using Layers = std::vector<RadialLayer>;

  /// A fluid core with a parabolic density under a uniform solid, both changed by `change`.
  Layers two_layers(const std::function<void(RadialProperties &, double r)> &change)
  {
    const auto profile = [change](const bool fluid)
    {
      return [change, fluid](const double r)
      {
        RadialProperties p{4000, 3e11, 3e11, 1e11, 1e11, 1e11};
        if (fluid)
          p = {9000 - 1e-9 * r * r, 3e11, 3e11, 3e11, 0, 0, 0, 0, -2e-9 * r};
        change(p, r);
        return p;
      };
    };
    return {{0, 1e6, true, {}, profile(true)}, {1e6, 2e6, false, {}, profile(false)}};
  }

  Layers sound_layers()
  {
    return two_layers([](RadialProperties &, double) {});
  }
} // namespace

TEST(OwnLayers, SoundOnesHaveTheirMass)
{
  const double pi = std::acos(-1.), mass = 4 * pi * 1e18 * (9000. / 3 - 1000. / 5 + 4000 * 7. / 3);
  EXPECT_NEAR(RadialModel("own", sound_layers()).mass() / mass, 1, 1e-14);
}

TEST(OwnLayers, AnUnphysicalProfileIsRefusedWithItsLayer)
{
  const auto expect_refusal =
    [](const std::string &words, const std::function<void(RadialProperties &, double)> &change)
  { EXPECT_TRUE(refuses([&] { RadialModel("own", two_layers(change)); }, words)); };
  expect_refusal("own, layer 2: at radius 1500 km the shear modulus is not positive",
                 [](RadialProperties &p, const double r)
                 { p.L *= std::abs(r - 1.5e6) < 1e4 ? -1 : 1; });
  expect_refusal("layer 1: at radius 0 km the values are out of range",
                 [](RadialProperties &p, const double r) { p.density *= std::sin(r) / r; });
  expect_refusal("the density is not positive", [](RadialProperties &p, double) { p.density = 0; });
  expect_refusal("the layer is fluid", [](RadialProperties &p, double) { p.L = p.N = 1e10; });
  expect_refusal("the layer is fluid", [](RadialProperties &p, double) { p.F = 0; });
  expect_refusal("Q is negative", [](RadialProperties &p, double) { p.inverse_q_kappa = -1e-3; });
  for (const double factor : {0., -1., 1e3, 1e-3})
    expect_refusal("density_gradient is not the derivative",
                   [=](RadialProperties &p, double) { p.density_gradient *= factor; });
}

TEST(OwnLayers, MustFillThePlanet)
{
  const auto expect_refusal =
    [](const std::string &words, const std::function<void(Layers &)> &spoil)
  {
    Layers layers = sound_layers();
    spoil(layers);
    EXPECT_TRUE(refuses([&] { RadialModel("own", layers); }, words));
  };
  expect_refusal("needs a layer", [](Layers &l) { l.clear(); });
  expect_refusal("layer 2: it has no profile", [](Layers &l) { l[1].profile = nullptr; });
  expect_refusal("must rise from 1000 km", [](Layers &l) { l[1].inner_radius = 0; });
  expect_refusal("must rise from 1000 km", [](Layers &l) { l[1].outer_radius = HUGE_VAL; });
  expect_refusal("its knots must ascend", [](Layers &l) { l[0].knots = {0, NAN, 1e6}; });
}
