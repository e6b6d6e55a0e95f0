// A parcel of fluid that is raised swings back at the buoyancy frequency N:
//
//   rho N^2 (g . u)^2 / |g|^2,   N^2 = (grad rho / rho - rho g / kappa) . g.

#include <globemodes/physics/terms.h>

namespace globemodes
{
  double buoyancy_frequency_squared(const MaterialPoint &material, const Vector3 &g)
  {
    const double rho = material.density;
    return dot(material.density_gradient / rho - rho / material.stiffness.bulk_modulus() * g, g);
  }

  const Term terms::buoyancy = {
    Operator::stiffness,
    {Where::fluid},
    [](const TermPoint &at, Integrand &energy)
    {
      const Quantity fall = dot(at.g, u);
      if (const double square = dot(at.g, at.g); square > 0)
        energy.add(at.material.density * buoyancy_frequency_squared(at.material, at.g) / square,
                   fall, fall);
    },
    Role::buoyancy};
} // namespace globemodes
