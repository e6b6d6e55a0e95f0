#pragma once

/// The numbers by which a run is planned. A checkpoint is planned again when it resumes, so
/// changing one that sizes the mesh strands those of earlier releases.
namespace globemodes::tuning::planning
{
  /// The shares of the accuracy for the size of the cells, the radial structure in them, and a
  /// load.
  constexpr double cell_share = 0.7, structure_share = 0.25, load_share = 0.3;

  /// Below this accuracy, twenty curved triangles are too far from a fluid's boundary.
  constexpr double fine_accuracy = 5e-3;

  /// A step of a table is a jump if the material changes so much, and so many times as fast as r/R.
  constexpr double least_ramp = 0.03, ramp_steepness = 30;

  /// A further sphere must leave at most this part of the squared errors.
  constexpr double worthwhile_sphere = 0.9;

  /// Cells between spheres of a larger ratio of radii would be tangled, and get steps between.
  constexpr double steepest_shell = 64, shell_step = 8;

  /// Gmsh's cells are flat in a shell that is thinner than this part of their size.
  constexpr double thinnest_for_gmsh = 0.75;

  /// Shells thinner than this part of the radius raise the degree of the filter, and put the bodies
  /// of the N-body rule too close.
  constexpr double thinnest_for_filter = 0.05;

  /// Below this part of the frequency of self-gravitation, a mode is a small difference of large
  /// terms.
  constexpr double delicate_frequency = 0.5;

  /// The search for a mesh takes time for each mode, so it goes by the hardest ones.
  constexpr unsigned most_demanding_modes = 24;

  /// No mesh within the limit on its cells carries a mode of higher degree.
  constexpr int highest_degree_meshed = 400;

  /// A mesh resolves an interface's waves up to about the first degree, and holds them to the
  /// second.
  constexpr double resolved_wave = 10, shortest_wave = 200;
} // namespace globemodes::tuning::planning
