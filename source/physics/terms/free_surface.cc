// The moved surface of a fluid carries no load, so p = rho |g| u . n there. That gives
//
//   -p^2 / (rho |g|).

#include <globemodes/physics/terms.h>

namespace globemodes::terms
{
  const Term free_surface = {
    Operator::stiffness,
    {Where::fluid_surface},
    [](const TermPoint &at, Integrand &energy)
    { energy.add(-1 / std::max(at.material.density * norm(at.g), least_restoring_force), p, p); },
    Role::buoyancy};
} // namespace globemodes::terms
