#pragma once

#include <globemodes/base/lagrange_simplex.h>
#include <globemodes/base/vector3.h>

#include <algorithm>
#include <optional>

namespace globemodes
{
  /// Finds points in curved tetrahedra.
  class CellLocator
  {
  public:
    /// The nodes are laid out as TetMesh::nodes. A cell holds points up to `slack` of its size
    /// outside.
    CellLocator(std::vector<Vector3> nodes, int geometry_degree, double slack = 1e-3);

    struct Hit
    {
      int cell = 0;
      Barycentric point{};
      Vector3 position;

      /// Row d is the gradient of the reference coordinate xi_d.
      Matrix3 inverse_jacobian;

      /// Negative outside the cell.
      double clearance() const { return *std::min_element(point.begin(), point.end()); }
    };

    /// The cell that holds a point best. `hint` is tried first.
    std::optional<Hit> find(const Vector3 &x, int hint = 0) const;

    /// The outermost crossing of a ray from the origin with some faces, each a cell and its
    /// opposite vertex.
    std::optional<Hit> cast(const Vector3 &direction,
                            const std::vector<std::array<int, 2>> &faces) const;

    /// The largest distance of a node from the origin.
    double extent() const;

  private:
    Hit evaluate(int cell, const Barycentric &point) const;

    /// By Newton's method. With a face, `x` is a direction, and the point stays on that face.
    std::optional<Hit> solve(int cell, const Vector3 &x, std::optional<int> face) const;

    std::vector<Vector3> nodes;
    const LagrangeSimplex &basis;
    double slack;

    /// A ball around each cell.
    std::vector<std::pair<Vector3, double>> balls;
  };
} // namespace globemodes
