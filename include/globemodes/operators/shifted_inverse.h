#pragma once

#include <globemodes/operators/mode_operators.h>

namespace globemodes
{
  /// The inverse of A - shift M, by MUMPS. It lacks self-gravitation under the N-body rule.
  /// Collective.
  BlockOperator shifted_inverse(const ModeOperators &operators, double shift);
} // namespace globemodes
