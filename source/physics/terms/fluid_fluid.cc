// An interface between fluids resists being raised with the force k = (g . n)[rho] per unit of
// height, which is positive for a lighter fluid above a denser one. The paper's term is
//
//   k (u . n)^2.
//
// Where the pressure has its own nodes on each side, its jump k u . n stands for the height
// instead. That converges at the full order, but needs a positive k:
//
//   -[p]^2 / k.
//
// A calm interface yields a hundred times more to the part of [p] that is not linear on a face,
// which makes its short waves ten times slower. doc/oceans.md says why.

#include <globemodes/model/density_jump.h>
#include <globemodes/physics/terms.h>

namespace globemodes::terms
{
  namespace
  {
    double restoring_force(const TermPoint &at)
    {
      const double here = at.material.density, there = at.beyond.density;
      return density_jumps(here, there) ? dot(at.g, at.normal) * (there - here) : 0;
    }
  } // namespace

  const Term fluid_fluid = {
    Operator::stiffness,
    {Where::fluid_fluid},
    [](const TermPoint &at, Integrand &energy)
    {
      const double k = restoring_force(at);
      const Quantity height = 0.5 * (dot(at.normal, u) + dot(at.normal, u_beyond));
      energy.add(at.patch.pressure_jumps ? std::min(k, 0.) : k, height, height);
      if (at.patch.pressure_jumps)
        energy.add(-1 / std::max(k, least_restoring_force), p - p_beyond, p - p_beyond);
    },
    Role::buoyancy};

  const Term calm_interface = {
    Operator::stiffness,
    {Where::fluid_fluid},
    [](const TermPoint &at, Integrand &energy)
    {
      const Quantity rough = p - p_beyond - fit[0];
      energy.add(-100 / std::max(restoring_force(at), least_restoring_force), rough, rough);
    },
    Role::device,
    [](const Patch &patch) { return patch.is_calm && patch.pressure_jumps; }};
} // namespace globemodes::terms
