// A solid with any elastic tensor c has the energy e(u) : c : e(u), where e is the strain.

#include <globemodes/physics/terms.h>

namespace globemodes::terms
{
  const Term elasticity = {Operator::stiffness,
                           {Where::solid},
                           [](const TermPoint &at, Integrand &energy)
                           {
                             for (int i = 0; i < 6; ++i)
                               for (int j = 0; j <= i; ++j)
                                 energy.add((i == j ? 1 : 2) * at.material.stiffness.voigt[i][j],
                                            strain[i], strain[j]);
                           }};
} // namespace globemodes::terms
