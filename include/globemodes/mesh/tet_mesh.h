#pragma once

#include <globemodes/base/lagrange_simplex.h>
#include <globemodes/base/vector3.h>

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace globemodes
{
  /// A part of a mesh with one source of material.
  struct MeshRegion
  {
    /// The physical tag or attribute in the file, and its name if it has one.
    int tag = 0;
    std::string name;

    /// In a generated mesh, the radii (m) of the two spheres that bound the region; else zero.
    double inner_radius = 0, outer_radius = 0;
  };

  /// A shell that is about one cell thick, before any deformation. Radii are in metres.
  struct MeshShell
  {
    double inner_radius = 0, outer_radius = 0;

    /// As MeshSphere has them, for triangles of the size that the cells have at the top.
    double subdivisions = 1;
  };

  /// Values that a mesh file gives at the nodes of each cell; they may jump across faces.
  struct CellField
  {
    std::string name;
    int degree = 1;
    int n_components = 1;

    /// In SI, as [cell][node of LagrangeSimplex::tetrahedron(degree)][component].
    std::vector<double> values;
  };

  /**
   * The name of a field of the geometry's degree: how far, in metres, relief has raised each node
   * through the material.
   */
  constexpr const char *lift_field = "lift";

  /// Conforming, positively oriented, possibly curved tetrahedra. Lengths are in metres.
  struct TetMesh
  {
    std::vector<Vector3> vertices;
    std::vector<std::array<int, 4>> cells;

    /// For each cell, an index into `regions`.
    std::vector<int> cell_regions;
    std::vector<MeshRegion> regions;

    /// The shape of the cells, as [cell][node of LagrangeSimplex::tetrahedron(geometry_degree)].
    int geometry_degree = 1;
    std::vector<Vector3> nodes;

    /**
     * Where the nodes lay in the spherical planet, if the mesh has since been deformed; else
     * empty. A radial model's material follows these.
     */
    std::vector<Vector3> reference_nodes;

    /**
     * Whether, in every cell without a vertex at the centre, the reference radius is (up to the
     * error of the geometry) the linear interpolant of the vertices' radii. Spheres then cut the
     * reference cell in planes, and layers inside a cell can be integrated exactly.
     */
    bool radius_is_linear = false;

    /// "density", "vp", "vs" and "gravity", if the file brings them; and `lift_field`.
    std::vector<CellField> fields;

    /// What the materials must know of the whole mesh, if this is a part that was read alone.
    struct Whole
    {
      std::vector<MeshShell> shells;
      std::vector<bool> fluid_regions;
    };
    std::optional<Whole> whole;

    int n_cells() const { return cells.size(); }
    int nodes_per_cell() const { return LagrangeSimplex::tetrahedron(geometry_degree).size(); }
    const Vector3 *cell_nodes(const int cell) const
    {
      return nodes.data() + static_cast<std::size_t>(cell) * nodes_per_cell();
    }
  };

  /// x, y and z of one point after another.
  inline std::vector<double> coordinates_of(const std::vector<Vector3> &points)
  {
    std::vector<double> coordinates;
    for (const Vector3 &x : points)
      coordinates.insert(coordinates.end(), {x.x, x.y, x.z});
    return coordinates;
  }

  /// The reverse.
  inline std::vector<Vector3> points_of(const std::vector<double> &coordinates)
  {
    std::vector<Vector3> points;
    for (std::size_t i = 0; i + 2 < coordinates.size(); i += 3)
      points.push_back({coordinates[i], coordinates[i + 1], coordinates[i + 2]});
    return points;
  }
} // namespace globemodes
