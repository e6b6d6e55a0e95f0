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

  // The field outside is harmonic, and has no cells. Where the surface takes S along by xi, it
  // gains
  //
  //   [ 2 (n . grad S)(xi . grad S) - (xi . n) |grad S|^2 ] / (4 pi G),
  //
  // with the gradient outside, which the moved surface makes larger by 4 pi G rho (u . n) n.
  Integrand outer_field_change(const Site &site, const std::vector<Vector3> &shifts)
  {
    const auto integrand = [&, q = 0](const TermPoint &at, Integrand &energy) mutable
    {
      constexpr double four_pi_g = 4 * pi * Units::G;
      const Vector3 &shift = shifts[q++];
      VectorQuantity outside = grad_S;
      for (int i = 0; i < 3; ++i)
        outside[i].add(four_pi_g * at.material.density * at.normal[i], dot(at.normal, u));
      energy.add(2 / four_pi_g, dot(at.normal, outside), dot(shift, outside));
      energy.add(-dot(shift, at.normal) / four_pi_g, outside, outside);
    };
    return {site, {{Operator::stiffness, {Where::solid_surface, Where::fluid_surface}, integrand}}};
  }
} // namespace globemodes::terms
