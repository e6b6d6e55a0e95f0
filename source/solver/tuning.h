#pragma once

// The numbers that the eigensolver was tuned with. They set its speed and what it can reach; the
// accuracy of a mode is set by its residual alone. Unless a comment says otherwise, a window, a
// shift and an eigenvalue are in omega^2. doc/solver.md describes the methods.

#include <array>

namespace globemodes::tuning
{
  /// A residual is relative to its eigenvalue, or to this share of the band's top if that is more:
  /// a rigid motion has no scale of its own.
  constexpr double least_residual_scale = 1e-4;

  /// The residuals to which modes are captured when they only start the sweeps of another
  /// problem: one with another gravity, and one with rotation.
  constexpr double rough_residual = 1e-3, residual_at_rest = 4e-3;

  /// Else they are captured this much better than the tolerance, and need no sweep.
  constexpr double capture_safety = 3;

  namespace start
  {
    /// Start vectors are taken from this share of a window's width beyond each of its ends, and at
    /// least from the second share of that end, besides what the planet may have moved them by.
    constexpr double margin = 0.18, least_margin = 0.02;

    /// If they stand for all modes, a slice has about so many, and is at least so many times as
    /// wide as a margin. Narrow slices cost factorisations, and wide ones products of vectors.
    constexpr double modes_per_slice = 150, least_width = 2;

    /// Such a slice is cut in this share of it.
    constexpr double cut_zone = 0.04;

    /// The relative error of the Ritz values just beyond a band, which do not converge.
    constexpr double rough_ritz_value = 3e-4;
  } // namespace start

  namespace slices
  {
    /// Frequencies that differ by less than this, relatively, may be one and the same.
    constexpr double tie = 1e-9;

    /// A window from zero reaches this share of its top below zero, since the discretisation may
    /// make a rigid motion's eigenvalue negative.
    constexpr double below_zero = 0.01;

    /// With rotation, a solid's window that begins below this share of its top is taken from zero,
    /// since the Coriolis force couples its modes to the rigid motions.
    constexpr double near_zero = 0.1;

    /// With rotation, zero is a defective root that cannot converge. A solid's band begins at this
    /// share of the rotation rate.
    constexpr double lowest_rotating = 0.25;

    /// Modes close above a rotating fluid's undertones need a transformation of their own. A band
    /// that begins below `slow_rates` times the rotation rate, and spans a ratio of frequencies
    /// over `wide_ratio`, gives them a slice of `slow_ratio`.
    constexpr double slow_rates = 8, wide_ratio = 6, slow_ratio = 3;

    /// A slice takes at least this share of what is left, so that the slicing ends.
    constexpr double least_share = 0.02;

    /// Modes that only start vectors have brought may stall for want of their neighbours. They are
    /// kept up to this residual.
    constexpr double roughest_kept = 5e-3;

    /// A slice is cut in the widest gap of this share of it, at its upper end.
    constexpr double cut_zone = 0.15;

    /// A group's slice reaches into the next by this share of its width, in which a gap is sought.
    constexpr double group_overlap = 0.1;

    /// The projection's basis grows this much further in frequency than Weyl's law asks, which
    /// mostly spares another pass.
    constexpr double basis_overshoot = 1.05;
  } // namespace slices

  /// The Jacobi-Davidson iteration.
  namespace sweeps
  {
    /// A sweep's inner solves stop at this reduction, below which the subspace's own error rules.
    constexpr double reduction_per_sweep = 0.025;

    /// Or they stop at this share of the residual that will do, so that it is not missed narrowly.
    constexpr double aim = 0.5;

    /// While the rotation rate is below this share of the frequency, the subspace is so nearly
    /// invariant that the first steps of an update need not leave it. Otherwise the inner solve
    /// would lean on parts that are taken out in the end, and a mode could diverge.
    constexpr double slow_rotation = 0.05;
    constexpr int unprojected_steps = 5;

    /// Such a step may err by the first share of the residual. If it would err by the second, the
    /// shift lies on an eigenvalue.
    constexpr double most_spoilt = 0.1, shift_on_mode = 2;

    /// So it does if so many steps leave this share of a residual.
    constexpr int hopeless_steps = 8;
    constexpr double hopeless_residual = 0.5;

    /// They are given up after a sweep that has left this share of the worst residual.
    constexpr double poor_sweep = 0.25;

    /// Factors that are rounded, or lack gravity's perturbation, give a mode about this residual.
    constexpr double rough_factors = 0.02;

    /// Updates for residuals within so many tolerances may end the sweeps without a Rayleigh-Ritz
    /// step.
    constexpr double last_touch = 10;

    /// Pairs this far outside the band, relatively, may yet move into it. They are updated until
    /// their residual is within `outside_residuals` times their distance.
    constexpr double watched_margin = 0.05, outside_residuals = 3;
    constexpr int most_watched = 64;

    /// Rounding may forbid the tolerance. The iteration gives up after so many sweeps that neither
    /// bring a mode nor take the worst residual to `least_progress` of its best.
    constexpr int idle_sweeps = 8;
    constexpr double least_progress = 0.7;

    /// Ritz vectors whose Gram matrix has an eigenvalue below this share a direction, as those of a
    /// defective root do.
    constexpr double shared_direction = 1e-3;

    /// A unit vector with a smaller square outside the others adds nothing to the subspace.
    constexpr double least_new_square = 1e-8;
  } // namespace sweeps

  /// The filter's polynomial. Its widths are in the angle of Chebyshev's polynomials, from 0 to pi.
  namespace polynomial
  {
    /// The margin above a band, as a share of its angle: a trade of degree against vectors.
    constexpr double upper_margin = 0.21;

    /// A narrow band gets a margin of at most so many of its widths, since all the modes in the
    /// margin must be carried along.
    constexpr double margin_per_width = 1.5;

    /// The least margin, as a share, which allows for the errors of the approximate operator.
    constexpr double least_margin = 0.07;

    /// The highest end of a band and the widest margin. Their sum leaves room below pi.
    constexpr double highest_angle = 2.8, widest_margin = 0.18;

    /// A band is at least this share of its angle wide, and begins at least `cluster_clearance`
    /// of its angle above the essential spectrum.
    constexpr double least_width = 1e-3, cluster_clearance = 0.02;

    /// The modes that the approximate operator lifts out of the band may use this share of the
    /// margin, where the filter is still above `least_lifted_gain`.
    constexpr double lifted_share = 0.25, least_lifted_gain = 0.5;

    /// The filter's least value on the band.
    constexpr double least_band_gain = 0.7;

    /// The share of each margin whose modes a filtered subspace holds.
    constexpr double held_share = 0.55;

    /// A least-squares design is at its worst just outside its gap, which is therefore narrower
    /// than the margins by this share.
    constexpr double gap_inset = 0.1;

    /// The weights of the gap that a design tries in turn. The smaller lets the filter rise higher
    /// in the band, and needs the lower degree.
    constexpr std::array<double, 3> inner_weights = {1e-7, 1e-4, 1e-2};

    /// This lets the resolvent's polynomial rise to some tens in the band. An inexact operator
    /// turns that rise into a leak from one mode to another.
    constexpr double resolvent_inner_weight = 1e-5;

    /// The search for a degree begins at these over the width of the margins, below which no
    /// design succeeds, and goes up by `degree_growth`.
    constexpr double first_sharpness = 2.5, first_resolvent_sharpness = 1.5, degree_growth = 1.06;

    /// A step that is flat on the band needs less than this over its margin, and is the last
    /// resort.
    constexpr double step_sharpness = 7;

    /// The most that the degree times the width of the margins may be, which bounds the design's
    /// cost.
    constexpr double sharpest = 300;

    /// Single precision resolves no finer than this.
    constexpr double highest_degree = 200000;
  } // namespace polynomial

  /// The *gain* of a vector is the factor by which the filter changes its length.
  namespace filter
  {
    /// The band begins this share of its top frequency above the essential spectrum. The degree
    /// grows as the inverse of that gap.
    constexpr double clearance = 0.03;

    /// A direction belongs to the subspace if the filter leaves at least this much of it.
    constexpr double least_gain = 0.15;

    /// After the first of the two passes over noise, only directions below this are dropped.
    constexpr double least_first_gain = 1e-4;

    /// The band is exhausted when a panel has so many directions that the filter does not pass.
    constexpr int spare_directions = 12;

    /// A window with fewer modes takes panels of half the width.
    constexpr int few_modes = 20;

    /// Directions with a gain below `weak_gain` may be mixtures of modes. Their Ritz vectors are
    /// kept above `least_kept_gain`, unless the filter at their Ritz value is over `mixture_ratio`
    /// times their gain, which shows that they only pose as modes of the band.
    constexpr double weak_gain = 0.5, least_kept_gain = 0.33, mixture_ratio = 1.5;

    /// A lower end close to the essential spectrum asks a high degree, which few modes need. They
    /// get a slice up to `low_slice` of the window's top if it begins below `low_start` of that,
    /// over `modes_spared` modes lie above it, and their degree falls by `degree_spared`.
    constexpr double low_slice = 0.2, low_start = 0.3, modes_spared = 30, degree_spared = 2.5;

    /// Each call of the preconditioner costs a whole polynomial, so a Rayleigh-Ritz step comes
    /// soon.
    constexpr int steps_per_sweep = 2;

    /// Lanczos steps for the ends of the spectrum: enough to choose a method, and the most for a
    /// design.
    constexpr int first_lanczos_steps = 40;
    constexpr double most_lanczos_steps = 3000;

    /// A polynomial explodes outside the spectrum, whose ends Lanczos underestimates. So they are
    /// multiplied by these, and the lower one moves down by `lower_slack` of the band's top.
    constexpr double lower_safety = 1.05, upper_safety = 1.01, lower_slack = 1e-4;

    /// The spectrum reaches at least this many times the band's top, to leave room for a margin.
    constexpr double least_reach = 1.5;

    // The rest serve the forecasts alone.

    /// What one core typically sustains in the inner loop.
    constexpr double operations_per_second = 5e10;

    /// The subspace's size for each mode.
    constexpr double vectors_per_mode = 1.8;

    /// The vectors in memory for each mode, and besides.
    constexpr double stored_per_mode = 10, stored_besides = 600;

    /// The degree is forecast from a design on a spectrum of so many times the band's top.
    constexpr double short_spectrum = 25;
  } // namespace filter

  namespace shift_invert
  {
    /// Wide enough for the solves to run at the speed of matrix products.
    constexpr int block_size = 32;

    /// The band begins at this many times the end of the essential spectrum, plus `least_clearance`
    /// of its top for a fluid whose undertones all lie at zero.
    constexpr double clearance = 1.02, least_clearance = 1e-4;

    /// Each try at the end of a slice costs a factorisation.
    constexpr int slicing_attempts = 8;

    /// The factors at a window's lower end will do if that is below this share of its top.
    constexpr double low_window = 0.2;

    /// Eigenvalues this near to a window, as a share of its top, are inside up to rounding.
    constexpr double slack = 1e-9;

    /// Pairs within this share of a window's width outside it, and with a relative residual below
    /// `neighbour_residual`, help the sweeps.
    constexpr double neighbour_margin = 0.3, neighbour_residual = 0.03;

    /// A block of all start vectors saves solves only if no residual below this is wanted.
    constexpr double least_started_residual = 1e-4;

    /// Lanczos takes factors in single precision if the tolerance is above the first. It reaches
    /// the second with them, and the sweeps do the rest.
    constexpr double least_single_tolerance = 1e-5, single_residual = 1e-3;

    /// A count below this share of the band's top is too near the undertones for them.
    constexpr double lowest_single_count = 0.01;

    /// For a count, such factors must take any error down to this share of itself.
    constexpr double most_rounding = 0.5;

    /// Factors without self-gravitation can precondition a window whose top is so many times what
    /// that may take from an eigenvalue.
    constexpr double weak_gravity = 2;

    /// A run typically takes so many Lanczos vectors for each mode, and besides.
    constexpr double vectors_per_mode = 5, vectors_besides = 200;

    /// A check of convergence can cost many blocks. The first comes after so many vectors for each
    /// mode, and blocks besides. Each later one waits for `check_growth` and for
    /// `vectors_per_open_mode`, in fewer than which no mode converges.
    constexpr double first_check_per_mode = 2.5, check_growth = 1.04;
    constexpr int first_check_blocks = 3, vectors_per_open_mode = 2;

    /// Lanczos starts again if so many blocks have brought under one in `slow_ratio` of the
    /// missing modes, and at most `most_starts` times.
    constexpr int patient_blocks = 6, slow_ratio = 4, most_starts = 8;

    /// The new shift is this many times the median of the lagging values, so as not to hit one. If
    /// there are none, it is `blind_shift` of the way up the window.
    constexpr double off_median = 1.003, blind_shift = 0.02;

    /// Seen from far above, the essential spectrum looks just like the modes. So with rotation the
    /// shift moves to `near_shift` times the highest open mode once it is over `far_shift` times
    /// that, unless the window spans a ratio over `wide_window`.
    constexpr double far_shift = 4, near_shift = 1.2, wide_window = 50;

    /// It moves up if the highest open mode is over so many times as far up the window.
    constexpr double low_shift = 40;

    /// A shift that lies on an eigenvalue moves by this share of the window, at most so many times.
    constexpr double sidestep = 0.037;
    constexpr int most_sidesteps = 3;

    /// A solve costs little beside a Rayleigh-Ritz step.
    constexpr int steps_per_sweep = 12;

    // The rest serve the forecasts alone.

    /// What one core typically sustains in a factorisation, and in a solve with a block.
    constexpr double factor_operations_per_second = 3e10, solve_operations_per_second = 1.5e10;

    /// Single precision is so many times as fast.
    constexpr double single_speed = 1.8;

    /// What the dense block takes over all ranks while it is made.
    constexpr double bytes_per_dense_entry = 48;

    /// The real vectors in memory for each mode at rest, and besides.
    constexpr double stored_per_mode = 10, stored_besides = 400;
  } // namespace shift_invert

  /// The steps that a solve takes; the model also uses the `vectors_per_mode` of each method.
  namespace cost
  {
    /// The passes through the filter that capture each vector of the subspace, and those besides.
    constexpr double passes_to_capture = 3, passes_besides = 190;

    /// The passes for each mode in the sweeps, which rotation multiplies by the second. Fewer modes
    /// than the third take as long as that many.
    constexpr double passes_per_mode = 7, rotating_passes = 2.5, narrowest_panel = 16;

    /// The solves with the factors for each mode of a planet that rotates.
    constexpr double solves_per_rotating_mode = 24;

    /// Those for each real vector, and the vectors besides, if start vectors stand for all modes.
    constexpr double solves_per_started_vector = 6.5, vectors_beside_start = 60;

    /// What the factors for such a slice cost, beside those for a count.
    constexpr double cheap_factors = 0.45;

    /// Those counts are for a tolerance of 1e-6. A rough residual takes the first
    /// share of them, and each further digit the second.
    constexpr double rough_share = 0.31, share_per_digit = 0.23;

    /// For each mode, if only those near the start vectors are sought.
    constexpr double passes_per_start_vector = 4, solves_per_start_vector = 2.3;

    /// Only shift-invert proves the count, which is worth this factor and these seconds.
    constexpr double proof_time_factor = 1.5, proof_seconds = 2;
  } // namespace cost

  /// Terms that are not linear in omega^2.
  namespace continuation
  {
    /// A batch has at most so many modes, since each costs a dense solve; and spans at most this
    /// ratio of frequencies, since one shift must tell them all from a fluid's undertones.
    constexpr std::size_t modes_per_batch = 48;
    constexpr double widest_batch = 1.6;

    /// The shift's window begins this far below a batch, so that it never meets a lone mode.
    constexpr double shift_margin = 0.02;

    /// The subspace is restarted once it has grown by so many blocks, and so many vectors.
    constexpr int kept_blocks = 4, least_kept_vectors = 100;

    /// Newton's method on the projection goes on until its residual is this part of the last true
    /// one, and under the second.
    constexpr double newton_gain = 3e-3, roughest_newton = 1e-4;
    constexpr int most_newton_steps = 12;

    /// A unit vector with a smaller square outside the others adds only rounding.
    constexpr double least_new_square = 1e-12;
  } // namespace continuation
} // namespace globemodes::tuning
