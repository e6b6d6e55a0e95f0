#pragma once

namespace globemodes
{
  /// What restores a mode.
  enum class ModeKind
  {
    /// Mostly elasticity. The waves of a solid shell over an ocean belong here.
    seismic,
    /// Buoyancy and a fluid's free surface hold over half of the energy.
    gravity,
    /// Nothing: a translation or a rotation.
    rigid
  };

  /// The word that output files use.
  constexpr const char *to_string(const ModeKind kind)
  {
    return kind == ModeKind::seismic ? "seismic" : kind == ModeKind::gravity ? "gravity" : "rigid";
  }
} // namespace globemodes
