#pragma once

#include <globemodes/mesh/tet_mesh.h>

#include <array>
#include <vector>

namespace globemodes
{
  /// The vertices of the face opposite each vertex, anticlockwise from outside a positive cell.
  constexpr std::array<std::array<int, 3>, 4> face_vertices{
    {{1, 2, 3}, {0, 3, 2}, {0, 1, 3}, {0, 2, 1}}};

  /// A face as one cell sees it.
  struct CellFace
  {
    /// The mesh's vertex numbers, ascending.
    std::array<int, 3> vertices;
    int cell;

    /// The vertex of the cell (0 to 3) that is not on the face.
    int opposite;
  };

  /// Four entries for each cell, sorted by vertices and cell: a face's sides are adjacent.
  std::vector<CellFace> sorted_faces(const TetMesh &mesh);

  /// For each cell, the cell across the face opposite each vertex, or -1 on the surface.
  std::vector<std::array<int, 4>> face_neighbours(const TetMesh &mesh);

  /// One number for each Lagrange node, the same from every cell that has the node.
  struct NodeNumbering
  {
    int n_nodes = 0;

    /// As [cell][node of LagrangeSimplex::tetrahedron(degree)]. A vertex keeps its own number.
    std::vector<int> numbers;
  };

  NodeNumbering number_nodes(const TetMesh &mesh, int degree);

  /// The position of each node in a numbering of the mesh's geometry degree.
  std::vector<Vector3> distinct_nodes(const TetMesh &mesh, const NodeNumbering &numbering);

  /// The reverse: sets the mesh's vertices and nodes.
  void set_nodes(TetMesh &mesh,
                 const NodeNumbering &numbering,
                 const std::vector<Vector3> &positions);

  /// Removes the rounding differences between the cells' copies of each shared node.
  void unify_shared_nodes(TetMesh &mesh);
} // namespace globemodes
