#pragma once

#include <globemodes/roots/free_motions.h>

namespace globemodes
{
  struct RootSettings
  {
    /// As label_modes() takes them; may be null.
    const std::vector<RadialMode> *radial = nullptr;

    bool with_errors = true;

    /// Ranks of other groups that hold the same rows, and share the work of the estimates.
    MPI_Comm across_groups = MPI_COMM_SELF;

    /// For the reference correction: the radial model on the same mesh, and its modes there.
    const ModeOperators *sphere = nullptr;
    std::shared_ptr<const ReferenceModes> reference = {};

    /// How far the planet is from that model, with its spin: see departure().
    double departure = 0;

    /// In mHz, if the core was solved with a margin round the band that is wanted.
    std::optional<Interval> wanted = {};

    /// How the core was solved.
    BandSettings solver = {};

    /// Whether the modes keep those of the kind `gravity`.
    bool with_gravity_waves = true;

    /// Those of a free solid in the band that is wanted. They take the place of the core's own.
    std::optional<FreeMotions> free = {};
  };

  /**
   * The roots of the whole T(omega), from the modes of its Hermitian core; with their kinds, labels
   * and errors, and corrected if there is a reference. Those that lie outside the band are left
   * out. Collective.
   */
  ModeSet planet_modes(const ModeOperators &operators,
                       BandSolution core,
                       const RootSettings &settings);
} // namespace globemodes
