#pragma once

#include <globemodes/modes/mode_set.h>
#include <globemodes/operators/mode_operators.h>

namespace globemodes
{
  /// The modes of a free solid that are rigid, or nearly so. doc/prestress.md gives the method.
  struct FreeMotions
  {
    /// Those of the band, with a column for each.
    std::vector<Mode> modes;
    ModeStore shapes = ModeStore();

    /// In scaled units: an omega above all of them, and under all other modes; zero if none is
    /// known.
    double gap = 0;
  };

  /**
   * For a body whose settings say that it is free, and a band of omega. A spinning one has a wobble
   * and a tilt-over mode, and a locked moon three librations. It warns of any that would grow.
   * Collective.
   */
  FreeMotions free_motions(const ModeOperators &operators, const Interval &band, bool with_errors);
} // namespace globemodes
