#pragma once

#include <globemodes/base/error.h>
#include <globemodes/base/units.h>
#include <globemodes/mesh/cell_geometry.h>
#include <globemodes/mesh/topology.h>

#include <gtest/gtest.h>

#include <random>

namespace globemodes::testing
{
  inline double ball_volume(const double radius)
  {
    return 4 * pi / 3 * radius * radius * radius;
  }

  inline Vector3 point_in(const Corners &x, const Barycentric &point)
  {
    return point[0] * x[0] + point[1] * x[1] + point[2] * x[2] + point[3] * x[3];
  }

  /// The Jacobian of a cell at point q of LagrangeSimplex::gradients().
  double jacobian(const std::array<Matrix, 3> &gradients, int q, const Vector3 *nodes);

  /// The volume of each region by quadrature, independently of the Bernstein arithmetic.
  std::vector<double> region_volumes(const TetMesh &mesh);

  /// Expects bitwise equal nodes on both sides of each face; returns the number of outer faces.
  int expect_conforming(const TetMesh &mesh);

  /// Expects the same cells in the same order, with the same tags, and nodes within `tolerance`.
  void expect_same_cells(const TetMesh &a, const TetMesh &b, double tolerance);

  /// `text` with the first `old_part` replaced.
  std::string replaced(std::string text, const std::string &old_part, const std::string &new_part);

  /// Expects an InputError whose message has all these parts.
  void expect_refusal(const std::function<void()> &work, const std::vector<std::string> &parts);

  /// Damages the bytes in many ways. `read` must throw InputError or return a valid mesh.
  void expect_damage_is_survived(const std::string &bytes,
                                 std::mt19937 &random,
                                 const std::function<TetMesh(const std::string &)> &read);
} // namespace globemodes::testing
