#pragma once

#include "vtu_file.h"

#include <globemodes/fem/body.h>
#include <globemodes/fem/node_map.h>

namespace globemodes
{
  /**
   * The points at which a rank's cells are drawn: their Lagrange nodes of one degree, joined by
   * straight tetrahedra. The cells of one region share their points, where a field that jumps
   * gets its mean; between regions the jumps are kept.
   */
  class PictureGrid
  {
  public:
    /// Collective.
    PictureGrid(const Body &body, int degree);

    int n_points() const { return shares.size(); }

    /// In km, with the arrays `region` and `fluid`.
    const VtuGeometry &geometry() const { return vtu_geometry; }

    /// Density, vp and vs, in g/cm^3 and km/s.
    const std::vector<PointArray> &material() const { return material_arrays; }

    /**
     * Distributed vectors at the points: a column for each point, and the row
     * n_components * vector + component. They are zero where the field is absent. Collective.
     */
    Matrix values(const NodeMap &map, const Matrix &vectors, int n_components) const;

    /// The same for the gradients of a scalar field, in scaled units.
    Matrix gradients(const NodeMap &map, const Matrix &vectors) const;

    /// As values(), for values at the nodes of each cell, which have a column for each node.
    Matrix values(const std::vector<Matrix> &by_cell) const;

    /// The number of a node of a cell among the points.
    int point(const int cell, const int node) const { return cell_points[cell][node]; }

  private:
    /// Adds the share of one cell, which has a column for each of its points.
    void add_cell(int cell, const Matrix &on_cell, Matrix &means) const;

    const Body &body;
    int degree;

    /// For each cell, the numbers of its points, and the geometry there.
    std::vector<std::vector<int>> cell_points;
    std::vector<CellPoints> cell_geometry;

    /// For each point, the inverse of the number of its cells.
    std::vector<double> shares;

    VtuGeometry vtu_geometry;
    std::vector<PointArray> material_arrays;
  };

  /// The degree^3 positive tetrahedra between the nodes of LagrangeSimplex::tetrahedron(degree).
  std::vector<std::array<int, 4>> split_tetrahedron(int degree);
} // namespace globemodes
