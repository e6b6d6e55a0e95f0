#pragma once

#include <globemodes/mesh/tet_mesh.h>

#include <filesystem>
#include <optional>

namespace globemodes
{
  /// The boundary of one body: every edge has two triangles. Lengths are in metres.
  struct ClosedSurface
  {
    std::string file;
    std::vector<Vector3> vertices;

    /// Anticlockwise from outside.
    std::vector<std::array<int, 3>> triangles;

    double volume() const;
  };

  /// Whether the name is that of a surface: doc/planets-3d.md lists them.
  bool is_surface_file(const std::filesystem::path &file);

  /**
   * Reads STL, OBJ, a plate model or a surface of TetGen. It merges equal vertices and orients the
   * triangles, and throws InputError, naming the place, unless they close round one body.
   */
  ClosedSurface read_closed_surface(const std::filesystem::path &file, double metres_per_unit);

  /// The surface on fewer of its own vertices: it has shorter edges only where its shape needs
  /// them.
  ClosedSurface coarsened(const ClosedSurface &surface, double least_edge);

  /// Bends the boundary's edges onto the surface. The cells must be straight, and of geometry
  /// degree 2.
  void fit_surface(TetMesh &mesh, const ClosedSurface &surface);

  /**
   * Fills the surface with Gmsh, in one region "body". The surface is meshed anew with edges of
   * `cell_size`, by default 0.4 of the mean radius, keeping its sharp edges if they are few. The
   * mesh is then scaled to the surface's volume. `notes` gets a line on what was resolved.
   */
  TetMesh mesh_closed_surface(const ClosedSurface &surface,
                              std::optional<double> cell_size,
                              std::vector<std::string> &notes);
} // namespace globemodes
