#pragma once

#include <globemodes/mesh/tet_mesh.h>

#include <filesystem>

namespace globemodes
{
  /**
   * Reads a mesh, orients its cells, and refuses with an InputError what is no valid planet.
   * The cells keep the order of the file. The name selects the format:
   * - `*_mesh.header`: NormalModes. It is always in km, has the regions "solid" and "fluid" (one
   *   may be empty), and brings fields: of degree 1 if `wanted_degree` is 1, else of degree 2, or
   *   of whichever degree has files.
   * - `*.node` or `*.ele`: TetGen.
   * - any other: Gmsh 2.2 or 4.1, text or binary. Views named density (or rho), vp and vs, in
   *   g/cm^3 and km/s, become its fields.
   */
  TetMesh read_mesh(const std::filesystem::path &file,
                    double metres_per_unit,
                    int wanted_degree = 2);

  /// Writes the cells, with their curvature and their regions' tags and names, as Gmsh 2.2 text.
  void write_gmsh_mesh(const TetMesh &mesh,
                       const std::filesystem::path &file,
                       double metres_per_unit);
} // namespace globemodes
