#pragma once

#include <globemodes/coupling/coupling.h>

namespace globemodes::coupling
{
  /// A, M and R in SI, on the real singlets of some multiplets, each by ascending m.
  struct Matrices
  {
    Matrix stiffness, mass, coriolis;
  };

  /// Exact in the moduli and the mass. The terms of gravity are of first order in the density.
  Matrices assemble(const RadialModel &model,
                    const CouplingSettings &settings,
                    const std::vector<RadialMode> &basis);
} // namespace globemodes::coupling
