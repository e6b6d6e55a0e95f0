#include <globemodes/base/log.h>
#include <globemodes/operators/shifted_inverse.h>

namespace globemodes
{
  BlockOperator shifted_inverse(const ModeOperators &operators, const double shift)
  {
    const logging::Phase phase("factorisation");
    SparsePencil pencil = operators.eigenproblem().make_pencil();
    for (std::size_t k = 0; k < pencil.mass.values.size(); ++k)
      pencil.stiffness.add(pencil.mass.rows[k], pencil.mass.columns[k],
                           -shift * pencil.mass.values[k]);
    const auto factors = std::make_shared<DirectSolver>(pencil.layout, std::move(pencil.stiffness),
                                                        false, pencil.groups);
    // A fluid's flow has no stiffness, so its pivots are as small as its inertia.
    factors->accept_pivots(1e-3 * std::abs(shift));
    factors->factorise();
    return [factors](const Matrix &loads) { return factors->solve(loads); };
  }
} // namespace globemodes
