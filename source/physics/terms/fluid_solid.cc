// A fluid slips along a solid, and presses on it. With the solid's displacement u, the normal n
// into the fluid, and the fluid's density rho:
//
//   (u . n) (rho g . u + 2 p).

#include <globemodes/physics/terms.h>

namespace globemodes::terms
{
  const Term fluid_solid = {Operator::stiffness,
                            {Where::fluid_solid},
                            [](const TermPoint &at, Integrand &energy) {
                              energy.add(1, dot(-at.normal, u_beyond),
                                         at.material.density * dot(at.g, u_beyond) + 2 * p);
                            }};
} // namespace globemodes::terms
