#pragma once

#include "probes.h"
#include "subspace.h"

#include <globemodes/modes/mode_set.h>

namespace globemodes::axial
{
  /// A root that has held still, on the equations of the finest section that it needed.
  struct Settled
  {
    const Equations *equations;
    Root root;

    /// Of omega.
    double error;
  };

  struct Named
  {
    Mode mode;

    /// |integral of rho u . grad(r^l Y)| for the degree of its label, at unit kinetic energy.
    double moment = 0;
  };

  /// The kinds and the names of all the modes of one order and parity.
  std::vector<Named> name_modes(const std::vector<Settled> &all,
                                const Order &order,
                                const std::vector<RadialMode> &radial);
} // namespace globemodes::axial
