#pragma once

#include <globemodes/analysis/mode_set.h>
#include <globemodes/operators/mode_operators.h>

namespace globemodes
{
  /**
   * Gives the modes of a solution their kinds, their labels and, if asked, their errors. `radial`
   * is as label_modes() takes it, and may be null. Collective.
   */
  ModeSet analyse_modes(const ModeOperators &operators,
                        BandSolution solution,
                        const std::vector<RadialMode> *radial,
                        bool with_errors);
} // namespace globemodes
