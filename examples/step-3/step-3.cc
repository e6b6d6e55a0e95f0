// Step 3: a planet model and a perturbation of one's own. There is no main(): this file is linked
// with globemodes::program, and the result is the whole program with two more names.

#include <globemodes/globemodes.h>

using namespace globemodes;

namespace
{
  constexpr double radius = 1737e3;

  // The material at one radius, in SI. The density falls as a parabola from 3.7 to 3.1 g/cm^3.
  RadialProperties rock(const double r)
  {
    const double x = r / radius, vp = 8200 - 700 * x * x, vs = 4600 - 400 * x * x;
    RadialProperties p;
    p.density = 3700 - 600 * x * x;
    p.density_gradient = -1200 * x / radius;

    // Love's five parameters, here of an isotropic solid.
    p.A = p.C = p.density * vp * vp;
    p.L = p.N = p.density * vs * vs;
    p.F = p.A - 2 * p.L;
    return p;
  }

  // A model is a list of layers from the centre outwards. Inside each the material is smooth.
  RadialModel make_moon()
  {
    RadialLayer whole;
    whole.outer_radius = radius;
    whole.profile = rock;
    return {"toy-moon", {whole}};
  }

  // A relative change of vs: slow along the x axis, which points to the Earth, and fast round it.
  // It is r^2 P_2(cos angle), whose mean on every sphere is zero.
  double tidal_heat(const Vector3 &x)
  {
    return -0.05 * (1.5 * x.x * x.x - 0.5 * dot(x, x)) / (radius * radius);
  }

  // These two objects are all that it takes to register the names.
  const ModelPlugin model("toy-moon", "a solid moon with parabolic profiles", make_moon);
  const PerturbationPlugin perturbation("tidal-heat", "5% slower along the x axis", tidal_heat);
} // namespace
