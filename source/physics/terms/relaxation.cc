// Creep multiplies a solid's moduli, all but the bulk modulus kappa, by the relaxation f(omega).
// That adds to the elastic energy
//
//   (f - 1) [ e(u) : c : e(u) - kappa (div u)^2 ].
//
// f is complex, and differs from place to place, so the solvers ask for real parts of it.

#include <globemodes/physics/terms.h>

namespace globemodes::terms
{
  Term relaxation(std::function<double(const Creep &)> factor)
  {
    return {Operator::stiffness,
            {Where::solid},
            [factor = std::move(factor)](const TermPoint &at, Integrand &energy)
            {
              if (at.material.creep.law != nullptr)
                add_strain_energy(at.material.stiffness.shear_part(), factor(at.material.creep),
                                  energy);
            }};
  }
} // namespace globemodes::terms
