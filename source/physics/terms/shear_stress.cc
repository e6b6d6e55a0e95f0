// A solid that is under a stress T at rest has, with the paper's tensor Upsilon, the energy
//
//   (T : e) div u + T_ik (d_i u_j d_k u_j - d_j u_i d_j u_k - 2 d_j u_i d_k u_j) / 2.
//
// For a pressure p that is grad p . w, by parts, with w = u div u - (u . grad) u. The faces give
// nothing if p is that of the fluids beside the solid. terms::prestress holds rho g . w already. So
// this term is the above for the rest of the stress, less (rho g - grad p) . w.

#include <globemodes/physics/terms.h>

namespace globemodes::terms
{
  const Term shear_stress = {
    Operator::stiffness,
    {Where::solid},
    [](const TermPoint &at, Integrand &energy)
    {
      const Matrix3 &rest = at.stress.rest;
      const Vector3 &load = at.stress.load;
      Quantity work = dot(-load, u);
      for (int i = 0; i < 3; ++i)
      {
        work.add(1, dot(rest[i], grad_u[i]));
        energy.add(load[i], grad_u[i], u);
        for (int j = 0; j < 3; ++j)
        {
          // T_ik d_k u_j and T_ik d_j u_k.
          const Quantity along = dot(rest[i], grad_u[j]),
                         across = dot(rest[i], {grad_u[0][j], grad_u[1][j], grad_u[2][j]});
          energy.add(0.5, grad_u[j][i], along);
          energy.add(-1, grad_u[i][j], along);
          energy.add(-0.5, grad_u[i][j], across);
        }
      }
      energy.add(1, work, div_u);
    }};
} // namespace globemodes::terms
