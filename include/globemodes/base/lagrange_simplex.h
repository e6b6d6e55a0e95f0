#pragma once

#include <globemodes/base/dense.h>
#include <globemodes/base/quadrature.h>

#include <array>
#include <vector>

namespace globemodes
{
  /**
   * The Lagrange polynomials of one degree on the evenly spaced nodes of a triangle or
   * tetrahedron. Meshes and finite elements share this order of the nodes: the vertices first,
   * then the nodes inside edges, inside faces and inside the cell. The reference coordinate xi_d
   * is the barycentric coordinate d + 1.
   */
  class LagrangeSimplex
  {
  public:
    /// A node, as its barycentric coordinates times the degree.
    using Index = std::array<int, 4>;

    static constexpr int max_degree = 8;

    /// Degree 0 to max_degree. The single node of degree 0 is the centroid.
    static const LagrangeSimplex &triangle(int degree);
    static const LagrangeSimplex &tetrahedron(int degree);

    int degree() const { return polynomial_degree; }
    int size() const { return indices.size(); }
    const Index &index(const int node) const { return indices[node]; }
    int node_at(const Index &index) const;
    Barycentric point(int node) const;
    std::vector<Barycentric> points() const;

    /**
     * For a tetrahedron, the nodes on the face through three of its vertices, in the order of
     * triangle(degree) with those vertices.
     */
    std::vector<int> face_nodes(const std::array<int, 3> &vertices) const;

    /// The polynomials' values, a row for each point and a column for each node.
    Matrix values(const std::vector<Barycentric> &points) const;

    /// Their derivatives along each reference coordinate, laid out as values().
    std::array<Matrix, 3> gradients(const std::vector<Barycentric> &points) const;

  private:
    LagrangeSimplex(int dimension, int degree);

    int dimension;
    int polynomial_degree;
    std::vector<Index> indices;
  };
} // namespace globemodes
