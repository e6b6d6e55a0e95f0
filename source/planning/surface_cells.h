#pragma once

#include <globemodes/planning/plan.h>

// The cells that fill the surface of Mesh/File.
namespace globemodes
{
  /// The share of the accuracy that the shape which the mesh loses may take.
  constexpr double share_of_shape = 0.5;

  /// Those that follow the surface well enough for an accuracy, or as well as the memory allows.
  /// The degree of the elements is left open. It uses no MPI.
  Resolution surface_resolution(const Request &request, double accuracy, const Budget &budget);

  /// About the relative error of a frequency that comes from the shape which a mesh of a surface
  /// has lost, for its first cells. It adds up over the ranks of `comm`.
  double error_of_shape(const TetMesh &mesh, int n_cells, MPI_Comm comm);

  /// The size of cells whose error is `gain` times that of the present ones, within one step.
  double finer_cell_size(double size, double gain);
} // namespace globemodes
