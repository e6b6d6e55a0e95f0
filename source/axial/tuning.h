#pragma once

// The numbers that the axial basis was tuned with. doc/slow-modes.md describes the method.
namespace globemodes::axial::tuning
{
  /// An incompressible model gets this bulk factor, at which elements of high degree do not lock.
  constexpr double bulk_factor = 1e5;

  /// Structure is averaged as for 3-D elements of this degree on the coarsest mesh.
  constexpr int structure_degree = 22;

  /// That of the hydrostatic figure, whose shells are uniform.
  constexpr double error_of_figure = 2e-6;

  /// Two degrees may agree by chance, so an error is at least this share of the accuracy.
  constexpr double chance_share = 0.005;

  /// The outer sphere's radius over the planet's greatest.
  constexpr double vacuum = 1.15;

  /// Gauss's rule has so many points more than the elements' degree.
  constexpr int extra_points = 2;

  /// The first elements have about so many nodes for each wavelength of a seismic mode, at an
  /// accuracy of 1e-3; and so many more for each further digit.
  constexpr double nodes_per_wave = 5, nodes_per_digit = 0.8;

  /// The degrees of slow modes: the first, the step and the last; and the last of seismic modes.
  constexpr int slow_degree = 5, slow_step = 2, highest_slow_degree = 11, highest_degree = 12;

  /// The cells across the radius, and those from the equator to the pole, that slow motions get. A
  /// fluid with g modes gets the second of each.
  constexpr double slow_rings = 2.5, stratified_rings = 5;
  constexpr int slow_sectors = 2, stratified_sectors = 3;

  /// A viscous fluid's ring on a solid is so many times sqrt(nu/omega) thick.
  constexpr double boundary_layer = 8;

  /// Seismic modes are counted from this many times the end of the undertones.
  constexpr double clearance = 1.03;

  /// The coarsest section looks this much beyond the band, and by the second if the planet creeps.
  constexpr double margin = 0.02, creep_margin = 0.2;

  /// One shift serves at most so many seismic modes, within this ratio of frequencies.
  constexpr int modes_per_slice = 24;
  constexpr double widest_slice = 5;

  /// Slow modes share a shift only within this ratio, since a mesh has many others between them.
  constexpr double widest_slow_slice = 1.003;

  /// The most steps of Davidson's method: for modes that are known to be there, and for a search.
  constexpr int most_steps = 40, search_steps = 6;

  /// The residual of slow modes, which must tell them from their neighbours.
  constexpr double slow_tolerance = 1e-5;

  /// A slow mode is listed if this share of its kinetic energy lies in the force of a tide; or the
  /// second share in a turn or a shift of a region, or in a twist of a fluid core.
  constexpr double least_tidal_share = 1e-4, least_turning_share = 0.05;

  /// Tides and twists go up to so many degrees above the order.
  constexpr int tidal_reach = 2, twist_reach = 3;

  /// The search takes windows of the first ratio, down to this share of the end of the undertones.
  /// Below that it seeks only the wobbles of solids, in windows of the second ratio.
  constexpr double window_ratio = 2, lowest_window = 1. / 24, wobble_window_ratio = 10;

  /// What has not converged in a window gets a narrower one, so many times over.
  constexpr int most_narrowings = 3;

  /// Shapes on two sections are of one mode if they share this much of their kinetic energy. With
  /// the second share the mode is worth a finer section.
  constexpr double least_overlap = 0.5, clear_overlap = 0.8;

  /// A mode of this strength counts even if its shape does not hold still. It is sought again
  /// within the second share of its frequency, down to the third share of its strength.
  constexpr double resonant_strength = 0.02, resonance_reach = 0.01, resonance_fading = 0.3;

  // The rest serve the forecasts alone.

  /// What one order and parity takes for each entry of its stiffness, and a run besides.
  constexpr double seconds_per_entry = 2e-7, slow_seconds_per_entry = 2e-6, seconds_besides = 0.5;

  /// The same for a tide: for the sections, and for an order; and what loss multiplies that by.
  constexpr double setup_seconds_per_entry = 5e-7, tide_seconds_per_entry = 1e-7, complex_cost = 4;

  constexpr double bytes_per_entry = 300, bytes_of_rank = 1.5e8;
} // namespace globemodes::axial::tuning
