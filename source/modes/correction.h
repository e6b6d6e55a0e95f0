#pragma once

#include <globemodes/modes/mode_set.h>
#include <globemodes/operators/mode_operators.h>

namespace globemodes
{
  /// For each new mode, the old one that it comes from.
  std::vector<int> origins(const ComplexMatrix &mixing);

  /**
   * Takes from the modes of a set the error that the mesh makes on the radial model, and mixes them
   * accordingly. `coefficients` are their parts in the reference's images, and `of_images` is what
   * the ocean's weight and Q make of each image. The set's error bars must be those that remain.
   */
  void correct_modes(std::shared_ptr<const ReferenceModes> reference,
                     const std::vector<Mode> &of_images,
                     const ComplexMatrix &coefficients,
                     const ModeOperators &operators,
                     ModeSet &set);

  /// For each mode, the sum over the singlets of a value times the mode's share in the singlet.
  std::vector<double> by_shares(const ComplexMatrix &coefficients,
                                const std::vector<double> &values);
} // namespace globemodes
