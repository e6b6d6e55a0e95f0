#pragma once

#include <optional>
#include <string>
#include <vector>

namespace globemodes
{
  /// One of the numbered element types of Gmsh's files.
  struct GmshElementType
  {
    std::string shape;
    int dimension = 0, n_nodes = 0;

    /// For a tetrahedron with all its Lagrange nodes, their degree; else zero.
    int tetrahedron_degree = 0;
  };

  /// Nothing for a type that is not known here.
  std::optional<GmshElementType> gmsh_element_type(int number);

  /// The number of the type of a tetrahedron of degree 1 to 8.
  int gmsh_tetrahedron_type(int degree);

  /// For each node of such a tetrahedron in Gmsh's order, its place in LagrangeSimplex's.
  std::vector<int> gmsh_node_order(int degree);
} // namespace globemodes
