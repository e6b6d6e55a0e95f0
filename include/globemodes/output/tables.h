#pragma once

#include <globemodes/coupling/radial_kernels.h>
#include <globemodes/coupling/splitting.h>
#include <globemodes/modes/rings.h>

#include <string>
#include <vector>

// The text of the tables that doc/output.md describes.
namespace globemodes
{
  /// A row for each singlet. The rate of the planet's frame, in rad/s, gives the periods in space.
  std::string modes_csv(const ModeSet &set, double rotation_rate = 0);

  /// A row for each multiplet; with rotation, also its splitting parameters.
  std::string multiplets_csv(const ModeSet &set);

  /// Lines for the terminal: the multiplets, and among them the modes that have no label.
  std::vector<std::string> closing_table(const ModeSet &set);

  /// The same with a line for each mode. The rate of the planet's frame is in rad/s.
  std::vector<std::string> singlet_table(const std::vector<Mode> &modes, double rotation_rate);

  /// A row for each multiplet of a spherical planet.
  std::string radial_modes_csv(const std::vector<RadialMode> &modes);

  /// A row for each multiplet and radius, with both sides of every discontinuity.
  std::string eigenfunctions_csv(const std::vector<RadialMode> &modes);

  /// A row for each coefficient of the functions of self-coupling, or of those of cross-coupling.
  std::string splitting_csv(const std::vector<SplittingFunction> &functions, bool cross);

  std::string derivatives_csv(const std::vector<Mode> &modes,
                              const std::vector<double> &derivatives_mhz);

  /// A row for each multiplet, degree and radius; and the same for the interfaces.
  std::string kernels_csv(const std::vector<RadialKernels> &kernels);
  std::string relief_kernels_csv(const std::vector<RadialKernels> &kernels);

  /// Lines for the terminal: the lowest multiplets, and the number of the others.
  std::vector<std::string> closing_table(const std::vector<RadialMode> &modes);

  /// A row for each mode.
  std::string rings_csv(const std::vector<Mode> &modes,
                        const std::vector<std::optional<RingSignal>> &signals);
} // namespace globemodes
