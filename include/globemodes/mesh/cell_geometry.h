#pragma once

#include <globemodes/mesh/tet_mesh.h>

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace globemodes
{
  /// The vertices of a cell, which also stand for the straight tetrahedron through them.
  using Corners = std::array<Vector3, 4>;

  Corners corners(const TetMesh &mesh, int cell);
  Vector3 centroid(const Corners &x);
  double signed_volume(const Corners &x);
  std::array<double, 6> edge_lengths(const Corners &x);

  /// The radius of the inscribed sphere; negative for a negatively oriented cell.
  double inscribed_radius(const Corners &x);

  /// The inscribed radius over the longest edge, scaled to be 1 for a regular tetrahedron.
  double shape_quality(const Corners &x);

  /// "(1200, -35.5, 0) km", for messages.
  std::string position_text(const Vector3 &x);

  /// The determinant of the map from the unit tetrahedron to a curved cell.
  struct JacobianBounds
  {
    /// The mean over the cell, which is six times its volume.
    double mean = 0;

    /// No point of the cell has less, so a positive value proves that the cell is not tangled.
    double least = 0;
  };

  /**
   * Bounds the determinant by its Bernstein coefficients, bisecting the cell until the sign of the
   * least value is certain and its size known to `tolerance` times the mean.
   */
  JacobianBounds bound_jacobian(const Vector3 *nodes, int degree, double tolerance = 1);

  /// The first cell whose Jacobian is not positive everywhere, if there is one.
  std::optional<int> find_tangled_cell(const TetMesh &mesh);

  /// The true position of a point on a curved edge or face of a cell; nothing for other points.
  using CurvedBoundary = std::function<std::optional<Vector3>(const Barycentric &)>;

  /**
   * The nodes of a cell some of whose edges and faces are curved. The cell's other faces depend on
   * their own edges alone, so neighbours conform. The k-th derivatives of the map are O(h^k), as
   * the optimal order of isoparametric elements requires.
   */
  std::vector<Vector3> blend_cell(const Corners &x, int degree, const CurvedBoundary &boundary);
} // namespace globemodes
