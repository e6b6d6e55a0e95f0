#pragma once

#include "transformation.h"

namespace globemodes
{
  /**
   * Solves with a SLEPc EPS whose ST holds the transformation of the settings' method. The options
   * database may replace our type of EPS by one of SLEPc's own (-eps_type), which then captures
   * each window, and may ask for monitors and views.
   */
  BandSolution solve_with_slepc(const Eigenproblem &problem,
                                const BandSettings &settings,
                                Transformation &transformation);

  /// Whether the options database asks for one of SLEPc's own solvers.
  bool stock_solver_requested();
} // namespace globemodes
