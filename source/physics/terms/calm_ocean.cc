// A calm ocean gives more mass to the sideways flows that are too short for its cells:
//
//   30 rho |t - fit|^2,
//
// where t is the part of u along the level surfaces, and fit is its best linear fit in the cell.
// doc/oceans.md says why.

#include <globemodes/physics/terms.h>

namespace globemodes::terms
{
  const Term calm_ocean = {Operator::mass,
                           {Where::fluid},
                           [](const TermPoint &at, Integrand &energy)
                           {
                             const Vector3 up = at.position / norm(at.position);
                             for (int i = 0; i < 3; ++i)
                             {
                               const Quantity rough = u[i] - up[i] * dot(up, u) - fit[i];
                               energy.add(30 * at.material.density, rough, rough);
                             }
                           },
                           Role::device,
                           [](const Patch &patch) { return patch.is_calm; }};
} // namespace globemodes::terms
