// M(v, u) is the integral of rho v . u.

#include <globemodes/physics/terms.h>

namespace globemodes::terms
{
  const Term inertia = {Operator::mass,
                        {Where::solid, Where::fluid},
                        [](const TermPoint &at, Integrand &energy)
                        { energy.add(at.material.density, u, u); },
                        Role::ordinary,
                        nullptr,
                        [](const int i, const int j) { return i == j; }};
} // namespace globemodes::terms
