#pragma once

#include <globemodes/physics/term.h>

namespace globemodes::terms
{
  /// What a small kinematic viscosity of the fluids adds to T at one real omega, in scaled units.
  Terms viscosity(double viscosity, double omega);
} // namespace globemodes::terms
