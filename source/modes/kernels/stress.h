#pragma once

#include "mode_energy.h"

#include <globemodes/gravity/prestress_adjoint.h>

namespace globemodes::kernels
{
  /**
   * What a change of the weight rho g does to the forms through the stress that bears it: at the
   * elements' nodes in each own cell, per volume. It is empty unless the modes have that stress.
   * Collective.
   */
  std::vector<VectorFields> through_stress(const Subject &subject);
} // namespace globemodes::kernels
