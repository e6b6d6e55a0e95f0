#pragma once

#include <globemodes/physics/term.h>

namespace globemodes::terms
{
  /// What a kinematic viscosity of the fluids adds to T near this omega, in scaled units.
  Term viscosity(double nu, double omega);
} // namespace globemodes::terms
