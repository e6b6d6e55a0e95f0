#pragma once

#include <globemodes/base/error.h>
#include <globemodes/base/units.h>
#include <globemodes/mesh/cell_geometry.h>
#include <globemodes/mesh/topology.h>

#include <gtest/gtest.h>

namespace globemodes::testing
{
  inline double ball_volume(const double radius)
  {
    return 4 * pi / 3 * radius * radius * radius;
  }

  /// The volume of each region by quadrature, independently of the Bernstein arithmetic.
  std::vector<double> region_volumes(const TetMesh &mesh);

  /// Expects bitwise equal nodes on both sides of each face; returns the number of outer faces.
  int expect_conforming(const TetMesh &mesh);

  /// Expects an InputError whose message has all these parts.
  void expect_refusal(const std::function<void()> &work, const std::vector<std::string> &parts);
} // namespace globemodes::testing
