#pragma once

#include <globemodes/base/vector3.h>

#include <array>
#include <vector>

/// The subdivided icosahedron, which both meshers put on their spheres.
namespace globemodes::icosahedron
{
  /// Three of the twelve vertices.
  using Face = std::array<int, 3>;

  /// The twenty faces, anticlockwise from outside.
  const std::vector<Face> &faces();

  /// The weights of a face's corners at these corners.
  constexpr Matrix3 corner{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

  /// The lattice on a face: all whole weights of its corners with this sum; none if negative.
  std::vector<Vector3> lattice(int sum);

  /// The n^2 triangles of the lattice of sum n, anticlockwise.
  std::vector<std::array<Vector3, 3>> lattice_triangles(int n);

  /// A name for a lattice point that is the same from every face that has it.
  using Key = std::array<int, 12>;
  Key key(const Face &face, const Vector3 &weights);

  /**
   * The unit vector along sum sin(b_i theta) v_i, where b is the weights scaled to sum to 1 and
   * theta the angle of an edge. It cuts the edges in equal arcs, and the faces nearly evenly.
   */
  Vector3 direction(const Face &face, const Vector3 &weights);

  /**
   * The three tetrahedra of a prism, as pairs of a corner of its triangle and a level, 0 or 1.
   * Neighbouring prisms conform if all number their corners by one ordering of the vertices.
   * Every cell has a radial edge, along which the interpolant of the direction is constant, so a
   * curved cell's Jacobian is proportional to the thickness, however small that is.
   */
  constexpr std::array<std::array<std::array<int, 2>, 4>, 3> prism_cells{
    {{{{0, 0}, {1, 0}, {2, 0}, {2, 1}}},
     {{{0, 0}, {1, 0}, {1, 1}, {2, 1}}},
     {{{0, 0}, {0, 1}, {1, 1}, {2, 1}}}}};
} // namespace globemodes::icosahedron
