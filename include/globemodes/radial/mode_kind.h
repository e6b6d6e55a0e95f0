#pragma once

#include <array>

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
    rigid,
    /// The spin, which resists a tilt of the planet or of one of its regions.
    wobble,
    /// The Coriolis force in a fluid.
    inertial
  };

  /// The words that output files use, in that order.
  constexpr std::array<const char *, 5> mode_kind_names = {"seismic", "gravity", "rigid", "wobble",
                                                           "inertial"};

  constexpr const char *to_string(const ModeKind kind)
  {
    return mode_kind_names[static_cast<int>(kind)];
  }
} // namespace globemodes
