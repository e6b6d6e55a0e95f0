#pragma once

#include <globemodes/modes/mode_set.h>
#include <globemodes/operators/mode_operators.h>

namespace globemodes
{
  /// The sensitivity of some singlets: each kernel times a change, integrated, is df/f.
  struct Kernels
  {
    /// Indices into the set of modes.
    std::vector<int> modes;

    /**
     * For each of the rank's cells, a column for each of its nodes of this degree. The row 3 k + i
     * has mode k's kernel for the relative change of the density, vp or vs, per km^3.
     */
    int degree = 0;
    std::vector<Matrix> volume;

    struct Relief
    {
      /// The interface's mean radius in metres, and the rank's cells and faces on it.
      double radius = 0;
      std::vector<std::array<int, 2>> faces;

      /// For each mode: per km by which the interface rises, and per solid angle.
      std::vector<Harmonics> kernels;
    };
    std::vector<Relief> relief;
  };

  /// `gravity_degree` is that of the elements of the reference field. Collective.
  Kernels mode_kernels(const ModeOperators &operators,
                       const ModeSet &set,
                       const std::vector<int> &modes,
                       int gravity_degree);

  /// The modes that the text of Output/Kernels names. It warns of words that name none.
  std::vector<int> named_modes(const std::string &text, const std::vector<Mode> &modes);
} // namespace globemodes
