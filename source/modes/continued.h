#pragma once

#include <globemodes/modes/mode_set.h>
#include <globemodes/operators/mode_operators.h>
#include <globemodes/solver/continuation.h>

// The modes of a set, carried on to a problem with terms that depend on the frequency. Collective.
namespace globemodes
{
  /// Puts the roots in the place of the set's modes, and leaves out those that were not found. It
  /// returns those of them that did not converge.
  std::vector<Mode> continue_set(const ModeOperators &operators,
                                 const BandSettings &settings,
                                 const FurtherTerms &terms,
                                 std::vector<std::optional<int>> families,
                                 ModeSet &set);

  /// Makes the modes those of the planet with its creep.
  void damp_modes(const ModeOperators &operators, const BandSettings &settings, ModeSet &set);

  /// Makes the modes, which must have their orders, those of the planet with its flow, in its
  /// frame.
  void advect_modes(const ModeOperators &operators, const BandSettings &settings, ModeSet &set);

  /// The `duals` of a set of damped modes.
  ComplexMatrix dual_weights(const ModeOperators &operators, const ModeSet &set);
} // namespace globemodes
