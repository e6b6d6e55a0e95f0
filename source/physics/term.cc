#include <globemodes/physics/term.h>

namespace globemodes
{
  namespace
  {
    VectorQuantity components(const Field field, const int side = 0)
    {
      return {Slot{field, 0, Slot::value, side}, Slot{field, 1, Slot::value, side},
              Slot{field, 2, Slot::value, side}};
    }

    VectorQuantity gradient(const Field field, const int component = 0)
    {
      return {Slot{field, component, 0}, Slot{field, component, 1}, Slot{field, component, 2}};
    }
  } // namespace

  namespace symbols
  {
    const VectorQuantity u = components(Field::displacement),
                         u_beyond = components(Field::displacement, 1),
                         fit = components(Field::fit), grad_p = gradient(Field::pressure),
                         grad_S = gradient(Field::potential);
    const TensorQuantity grad_u = {gradient(Field::displacement, 0),
                                   gradient(Field::displacement, 1),
                                   gradient(Field::displacement, 2)};
    const Quantity p = components(Field::pressure)[0], p_beyond = components(Field::pressure, 1)[0],
                   div_u = grad_u[0][0] + grad_u[1][1] + grad_u[2][2];
    const std::array<Quantity, 6> strain = {grad_u[0][0],
                                            grad_u[1][1],
                                            grad_u[2][2],
                                            grad_u[1][2] + grad_u[2][1],
                                            grad_u[0][2] + grad_u[2][0],
                                            grad_u[0][1] + grad_u[1][0]};
  } // namespace symbols

  Matrix3 StressPoint::shear() const
  {
    Matrix3 tau = rest;
    for (int i = 0; i < 3; ++i)
      tau[i][i] -= (rest[0].x + rest[1].y + rest[2].z) / 3;
    return tau;
  }

  double StressPoint::size_of_shear() const
  {
    const Matrix3 tau = shear();
    return std::sqrt((dot(tau[0], tau[0]) + dot(tau[1], tau[1]) + dot(tau[2], tau[2])) / 2);
  }

  TermPoint Site::point(const int q) const
  {
    static const Vector3 no_normal;
    static const MaterialPoint vacuum;
    const auto &[here, there] = sides;
    return {patch,
            here.position[q],
            here.normal.empty() ? no_normal : here.normal[q],
            here.material[q],
            there.material.empty() ? vacuum : there.material[q],
            gravity[q].g,
            gravity[q].gradient,
            ocean_masses.empty() ? 0 : ocean_masses[q],
            gravity[q].stress};
  }

  bool Term::applies_to(const Patch &patch) const
  {
    return std::count(where.begin(), where.end(), patch.where) > 0 && (!only_if || only_if(patch));
  }

  Complex Term::factor_at(const Complex omega, const int m) const
  {
    return factor                      ? factor(omega, m)
           : op == Operator::stiffness ? 1
           : op == Operator::mass      ? -omega * omega
                                       : Complex(0, 2) * omega;
  }

  Term Term::times(Factor other) const
  {
    Term result = *this;
    result.factor = std::move(other);
    return result;
  }

  Terms select(const Terms &terms, const Operator op, const std::vector<Role> &roles)
  {
    Terms chosen;
    for (const Term &term : terms)
      if (term.op == op && !term.factor && std::count(roles.begin(), roles.end(), term.role) > 0)
        chosen.push_back(term);
    return chosen;
  }
} // namespace globemodes
