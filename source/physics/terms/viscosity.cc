// A fluid with a small viscosity nu loses energy to its shear, which adds i omega times the strain
// energy of the modulus rho nu. On a solid it drags a boundary layer that no cell resolves. A slip
// w that turns with or against the spin's normal part, f = 2 Omega n_z, meets there the stress
//
//   rho sqrt(i nu (omega -+ f)) i omega w.

#include <globemodes/physics/terms.h>
#include <globemodes/physics/viscosity.h>

namespace globemodes::terms
{
  namespace
  {
    /// The real or the imaginary part of the drag: its mean over both senses of turning, or half
    /// their difference, which is skew.
    Term drag(const double viscosity, const double omega, const bool is_skew, const Complex part)
    {
      const auto integrand = [=](const TermPoint &at, Integrand &energy)
      {
        const double f = 2 * at.patch.rotation_rate * at.normal.z;
        const Complex with = std::sqrt(Complex(0, viscosity * (omega - f))),
                      against = std::sqrt(Complex(0, viscosity * (omega + f))),
                      stress =
                        is_skew ? Complex(0, 0.5) * (with - against) : 0.5 * (with + against);
        const double factor = at.material.density * (Complex(0, omega) * stress / part).real();
        const VectorQuantity slip = {u[0] - u_beyond[0], u[1] - u_beyond[1], u[2] - u_beyond[2]};
        const Vector3 first = tangents(at.normal)[0];
        const Quantity a = dot(first, slip), b = dot(cross(at.normal, first), slip);
        energy.add(factor, b, is_skew ? a : b);
        energy.add(is_skew ? -factor : factor, a, is_skew ? b : a);
      };
      return Term{
        is_skew ? Operator::coriolis : Operator::stiffness, {Where::fluid_solid}, integrand}
        .times([part](Complex, int) { return part; });
    }
  } // namespace

  Terms viscosity(const double viscosity, const double omega)
  {
    Terms all = {Term{
      Operator::stiffness, {Where::fluid}, [viscosity](const TermPoint &at, Integrand &energy) {
        add_strain_energy(ElasticTensor::isotropic(0, viscosity * at.material.density), 1, energy);
      }}.times([](const Complex w, int) { return Complex(0, 1) * w; })};
    for (const bool is_skew : {false, true})
      for (const Complex part : {Complex(1), Complex(0, 1)})
        all.push_back(drag(viscosity, omega, is_skew, part));
    return all;
  }
} // namespace globemodes::terms
