// R(v, u) is the integral of rho Omega v . (e_z x u). It is skew.

#include <globemodes/physics/terms.h>

namespace globemodes::terms
{
  void add_turning(const double factor, Integrand &energy)
  {
    energy.add(factor, u[1], u[0]);
    energy.add(-factor, u[0], u[1]);
  }

  const Term coriolis = {Operator::coriolis,
                         {Where::solid, Where::fluid},
                         [](const TermPoint &at, Integrand &energy)
                         { add_turning(at.material.density * at.patch.rotation_rate, energy); },
                         Role::ordinary,
                         [](const Patch &patch) { return patch.rotation_rate != 0; },
                         [](const int i, const int j) { return i + j == 1; }};
} // namespace globemodes::terms
