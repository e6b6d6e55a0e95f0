// A fluid's pressure is an unknown of its own. The form
//
//   2 u . (grad p - rho g p / kappa) - p^2 / kappa
//
// is stationary where p = -kappa div u - rho g . u, and is then the energy p^2 / kappa.

#include <globemodes/physics/terms.h>

namespace globemodes::terms
{
  const Term compression = {Operator::stiffness,
                            {Where::fluid},
                            [](const TermPoint &at, Integrand &energy)
                            {
                              const double softness = 1 / at.material.stiffness.bulk_modulus();
                              energy.add(2, u, grad_p);
                              energy.add(-2 * at.material.density * softness, dot(at.g, u), p);
                              energy.add(-softness, p, p);
                            }};
} // namespace globemodes::terms
