// A solid with any elastic tensor c has the energy e(u) : c : e(u), where e is the strain.

#include <globemodes/physics/terms.h>

namespace globemodes::terms
{
  void add_strain_energy(const ElasticTensor &tensor, const double factor, Integrand &energy)
  {
    for (int i = 0; i < 6; ++i)
      for (int j = 0; j <= i; ++j)
        energy.add((i == j ? 1 : 2) * factor * tensor.voigt[i][j], strain[i], strain[j]);
  }

  const Term elasticity = {Operator::stiffness,
                           {Where::solid},
                           [](const TermPoint &at, Integrand &energy)
                           { add_strain_energy(at.material.stiffness, 1, energy); }};
} // namespace globemodes::terms
