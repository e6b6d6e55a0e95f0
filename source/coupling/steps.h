#pragma once

#include <globemodes/coupling/operator.h>
#include <globemodes/roots/small_problem.h>

// The steps of couple_modes(). The band is cut into slices. Each solves a dense problem on the
// multiplets that are *near* it, and takes the *far* ones to second order. All is in SI.
namespace globemodes::coupling
{
  /// The terms of Q for a basis, and then the energy that gives a Q of first order if there is one.
  struct LossTerms
  {
    LossTerms(const CouplingSettings &settings, const RadialModel &model_of_basis);

    Terms terms;
    bool is_damped = false;
  };

  inline bool is_named(const std::string &label, const CouplingSettings &settings)
  {
    return std::count(settings.multiplets.begin(), settings.multiplets.end(), label) > 0;
  }

  struct Slice
  {
    /// In mHz: the part of the band whose modes it gives; and the frequencies of the core's modes
    /// that are taken to the roots of T, which reach beyond that.
    Interval own, inner;

    /// Multiplets of the basis: those of the dense problem; those among them whose true modes
    /// correct it; and the range of the modes whose parts are stored.
    std::vector<int> near, corrected;
    std::array<int, 2> stored = {};

    /// The root mean square of the widths of its multiplets, in mHz.
    double width = 0;

    /// Whether it begins a window, and whether it ends one.
    bool is_first = true, is_last = true;
  };

  /// By ascending frequency. Throws InputError if the basis must be dense, and is too large.
  std::vector<Slice> slices_of(const CoupledOperator &planet, const CouplingSettings &settings);

  /// The most singlets of a dense problem; and of one that has both roots of each rotating mode.
  constexpr int most_near = 3200, most_doubled = 1400;

  /// Whether a slice is too wide for a Coriolis term that is linear in omega^2.
  inline bool needs_both_roots(const Slice &slice)
  {
    return slice.inner.upper > 1.3 * slice.inner.lower;
  }

  /// Modes of the Hermitian core, with their parts in the near singlets.
  struct CoreModes
  {
    std::vector<Mode> modes;
    ComplexMatrix parts;

    /// Among them: the Coriolis matrix R, and what a solve in single precision has left of T.
    ComplexMatrix turning, rounding;

    /// The number of roots above them.
    int n_above = 0;
  };

  /// What the far multiplets add to some modes of the core.
  struct FarField
  {
    /// Among the modes: the change of T, and that of x^H R x.
    ComplexMatrix term, turning;

    /// The modes' parts in the stored singlets; zero in the near ones.
    ComplexMatrix parts;

    /// For each mode, the square of all its far parts, and the relative error of its frequency.
    std::vector<double> squares, errors;

    /// The multiplets that were coupled in full, and a row for each with what it adds to those
    /// errors.
    std::vector<int> multiplets;
    Matrix error_parts;
  };
  FarField far_field(CoupledOperator &planet,
                     const CouplingSettings &settings,
                     const Slice &slice,
                     const CoreModes &core);

  /// The far modes that second order will surely not do for, the worst first.
  std::vector<int> loud_multiplets(const CoupledOperator &planet,
                                   const CouplingSettings &settings,
                                   const Slice &slice);

  /// Roots of T, as combinations of the core's modes.
  struct Roots
  {
    std::vector<Mode> modes;

    /// A column for each; `left` is empty unless they are damped.
    ComplexMatrix right, left = {};
  };

  /**
   * Adds the further terms and the correction to those that `problem` has, and solves it.
   * `departures` has what CoupledOperator::block() gives for the near multiplets.
   */
  Roots add_further_terms(CoupledOperator &planet,
                          const Slice &slice,
                          const std::vector<Matrix> &departures,
                          const CoreModes &core,
                          SmallProblem problem);

  /// The roots of one slice by ascending frequency, those beyond its own part included.
  struct SliceModes
  {
    std::vector<Mode> modes;
    std::vector<CoupledModes::Expansion> expansions;

    /// The number of roots of the whole basis above them, which tells two slices' modes apart.
    int n_above = 0;
  };
  SliceModes solve_slice(CoupledOperator &planet, const CouplingSettings &settings, Slice slice);

  /// A column for each column of `parts`, with its shares in these multiplets, whose singlets are
  /// its rows.
  Matrix shares_in(const std::vector<RadialMode> &multiplets, const ComplexMatrix &parts);

  /// Gives all modes their kinds and labels at once. The multiplets in the windows are to be whole.
  void name_modes(const std::vector<RadialMode> &basis,
                  const std::vector<CoupledModes::Expansion> &expansions,
                  const std::vector<Interval> &windows,
                  bool rotating,
                  std::vector<Mode> &modes);
} // namespace globemodes::coupling
