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

    /// The edge of the cells that fill it by default: 0.4 of the mean radius.
    double usual_cell_size() const;
  };

  /**
   * The name of a field of degree 0, with a component for each face of a cell: the thickness, in
   * metres, of a layer that changes a mode as much as the shape that this face has lost.
   */
  constexpr const char *lost_shape_field = "lost shape";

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

  /// Raises the geometry degree of such a mesh, and fits its boundary to the surface by least
  /// squares.
  void refit_surface(TetMesh &mesh, const ClosedSurface &surface, int degree);

  /// Gives a mesh of a surface its lost_shape_field.
  void measure_lost_shape(TetMesh &mesh, const ClosedSurface &surface);

  /**
   * Fills the surface with Gmsh, in one region "body". The surface is meshed anew with edges of
   * `cell_size` and faces of this degree, keeping its sharp edges if they are few. The
   * mesh is then scaled to the surface's volume. `notes` gets a line on what was resolved.
   */
  TetMesh mesh_closed_surface(const ClosedSurface &surface,
                              std::optional<double> cell_size,
                              std::vector<std::string> &notes,
                              int geometry_degree = 2);
} // namespace globemodes
