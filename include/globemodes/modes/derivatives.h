#pragma once

#include <globemodes/modes/mode_set.h>
#include <globemodes/operators/energies.h>
#include <globemodes/operators/mode_operators.h>

namespace globemodes
{
  /**
   * The right eigenvectors x of some modes and their left ones y, for the sensitivity
   *
   *   2 omega d omega = y^H dT(omega) x.
   *
   * Unless the modes have duals, y is x, and is not held a second time.
   */
  struct Eigenvectors
  {
    /// The real parts of all x and of all y; and then their imaginary parts, if there are any.
    LocalFields fields;
    int n_modes = 0;
    bool has_left = false;

    /// The columns of the real and the imaginary part. The latter may lie beyond the last.
    std::array<int, 2> right(const int mode) const
    {
      return {mode, mode + (has_left ? 2 : 1) * n_modes};
    }
    std::array<int, 2> left(const int mode) const { return right(mode + (has_left ? n_modes : 0)); }
  };

  /// Of these modes of a set. Collective.
  Eigenvectors eigenvectors(const ModeOperators &operators,
                            const MixedSpace &space,
                            const ModeSet &set,
                            const std::vector<int> &modes);

  /// From each field's real and imaginary parts, as split_parts() has them, and ModeSet::duals.
  /// Collective.
  Eigenvectors eigenvectors(const MixedSpace &space,
                            ByField<Matrix> parts,
                            int n_modes,
                            const ComplexMatrix &duals);

  /// All terms of T, in lists that share one factor.
  struct TermLists
  {
    /// For these modes of a body. Collective.
    TermLists(const Body &body, const OperatorSettings &settings, const std::vector<Mode> &modes);

    /// The root at which T is taken for a mode, in scaled units and in the frame of T.
    Complex omega(const Mode &mode, const Eigenvectors &vectors) const;

    /// For each two of some modes: the mean of a list's factor, over the sum of their roots.
    ComplexMatrix factors(std::size_t list,
                          const std::vector<Mode> &modes,
                          const Eigenvectors &vectors) const;

    /// With full gravity, the first ends with the energy of the potential.
    std::vector<Terms> lists;

  private:
    Units units;
    double frame_shift = 0;
  };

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

  /// Rigid motions and wobbles have none.
  bool has_sensitivity(const Mode &mode);

  /// The indices of the modes that have one, in sets that share a frequency.
  std::vector<std::vector<int>> degenerate_sets(const std::vector<Mode> &modes,
                                                Degeneracy degeneracy);

  /// From the change of each such set's matrix of frequencies, that of each mode's real frequency.
  /// Those of a set ascend.
  std::vector<double> degenerate_changes(int n_modes,
                                         const std::vector<std::vector<int>> &sets,
                                         std::vector<ComplexMatrix> matrices,
                                         bool is_damped);

  /**
   * For each set of the modes, y_i^H dT x_j / (omega_i + omega_j) in mHz, when one planet becomes
   * another on the same cells. Both forms have the nodes of `vectors`. Collective.
   */
  std::vector<ComplexMatrix> matrix_changes(const WeakForm &before,
                                            const WeakForm &after,
                                            const TermLists &terms,
                                            const Eigenvectors &vectors,
                                            const std::vector<Mode> &modes,
                                            const std::vector<std::vector<int>> &sets);
} // namespace globemodes
