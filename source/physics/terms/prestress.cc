// A solid moves in the reference gravity g, and carries its hydrostatic stress along:
//
//   rho [ (div u)(g . u) - g . (grad u) . u - u . (grad g) . u ].

#include <globemodes/physics/terms.h>

namespace globemodes::terms
{
  const Term prestress = {Operator::stiffness,
                          {Where::solid},
                          [](const TermPoint &at, Integrand &energy)
                          {
                            const double rho = at.material.density;
                            energy.add(rho, div_u, dot(at.g, u));
                            for (int i = 0; i < 3; ++i)
                            {
                              energy.add(-rho * at.g[i], grad_u[i], u);
                              energy.add(-rho, u[i], dot(at.grad_g[i], u));
                            }
                          }};
} // namespace globemodes::terms
