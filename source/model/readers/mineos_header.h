#pragma once

#include "model_file.h"

namespace globemodes::internal
{
  /// The two lines below the title of a MINEOS card: `ifanis tref ifdeck` and `n nic noc ...`.
  struct MineosHeader
  {
    bool anisotropic = false, tabular = false;

    /// With an `ifanis` of 2, MINEOS takes two rows of a polynomial card as ratios.
    bool may_hold_ratios = false;
    double reference_period = 0;

    /// The index in ModelFile::lines of the second line, and the three or more numbers on it.
    std::size_t counts_index = 0;
    std::vector<double> counts;
  };

  /// Nothing, if the file is not a MINEOS card.
  std::optional<MineosHeader> find_mineos_header(const ModelFile &file);
} // namespace globemodes::internal
