// The mass that a mode moves changes the potential by S. Over all of space, the form
//
//   2 rho u . grad S + |grad S|^2 / (4 pi G)
//
// is least where S obeys Poisson's equation, and is then the energy -P(u, u).

#include <globemodes/physics/terms.h>

namespace globemodes::terms
{
  const Term attraction = {Operator::stiffness,
                           {Where::solid, Where::fluid},
                           [](const TermPoint &at, Integrand &energy)
                           { energy.add(2 * at.material.density, u, grad_S); }};

  const Term field_energy = {Operator::stiffness,
                             {Where::solid, Where::fluid},
                             [](const TermPoint &, Integrand &energy)
                             { energy.add(1 / (4 * pi * Units::G), grad_S, grad_S); }};
} // namespace globemodes::terms
