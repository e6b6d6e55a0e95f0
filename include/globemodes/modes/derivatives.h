#pragma once

#include <globemodes/modes/mode_set.h>
#include <globemodes/operators/energies.h>
#include <globemodes/operators/mode_operators.h>

namespace globemodes
{
  /// The fields of some modes: all real parts, and then the imaginary ones if there are any.
  /// Collective.
  LocalFields local_fields(const ModeOperators &operators,
                           const MixedSpace &space,
                           const ComplexMatrix &modes);

  /// Which modes count as sharing a frequency.
  enum class Degeneracy
  {
    /// Those that agree to the solver's tolerance.
    exact,
    /// Also those of one multiplet that agree within their errors.
    within_errors,
    /// All of one multiplet.
    multiplets
  };

  /**
   * How far, in mHz, each frequency moves to first order when one planet becomes another on the
   * same cells. Degenerate modes get the eigenvalues of their small problem, ascending. Both forms
   * have the nodes of `fields`. Collective.
   */
  std::vector<double> frequency_changes(const WeakForm &before,
                                        const WeakForm &after,
                                        const Terms &terms,
                                        const LocalFields &fields,
                                        const std::vector<Mode> &modes,
                                        Degeneracy degeneracy);
} // namespace globemodes
