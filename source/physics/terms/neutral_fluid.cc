// A fluid with the compressibility that leaves it no buoyancy, 1/kappa = (grad rho . g)/(rho g)^2,
// has the form
//
//   2 u . (grad p - p grad rho / rho) - p^2 / kappa.
//
// In the static limit any fluid acts as this one does.

#include <globemodes/physics/terms.h>

namespace globemodes::terms
{
  const Term neutral_fluid = {Operator::stiffness,
                              {Where::fluid},
                              [](const TermPoint &at, Integrand &energy)
                              {
                                // The pressure's own block must stay definite.
                                constexpr double least_softness = 1e-9;
                                const Vector3 slope =
                                  at.material.density_gradient / at.material.density;
                                const double softness =
                                  dot(slope, at.g) / (at.material.density * dot(at.g, at.g));
                                energy.add(2, u, grad_p);
                                energy.add(-2, dot(slope, u), p);
                                energy.add(-std::fmax(softness, least_softness), p, p);
                              }};
} // namespace globemodes::terms
