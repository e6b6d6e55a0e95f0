// A fluid with the kinematic viscosity nu adds i omega times the strain energy of the modulus rho
// nu. It sticks to a solid, so its slip w there meets a drag far above that of its boundary layer:
//
//   i omega 10^4 rho sqrt(nu omega) |w|^2.
//
// A fluid's displacement jumps between cells, where it then slides freely. That does no harm if one
// cell holds the whole boundary layer.

#include <globemodes/physics/terms.h>
#include <globemodes/physics/viscosity.h>

namespace globemodes::terms
{
  Term viscosity(const double nu, const double omega)
  {
    const auto integrand = [=](const TermPoint &at, Integrand &energy)
    {
      if (at.patch.where == Where::fluid)
        return add_strain_energy(ElasticTensor::isotropic(0, nu * at.material.density), 1, energy);
      for (const Vector3 &t : tangents(at.normal))
      {
        const Quantity slip = dot(t, u) - dot(t, u_beyond);
        energy.add(1e4 * at.material.density * std::sqrt(nu * omega), slip, slip);
      }
    };
    return Term{Operator::stiffness, {Where::fluid, Where::fluid_solid}, integrand}.times(
      [](const Complex w, int) { return Complex(0, 1) * w; });
  }
} // namespace globemodes::terms
