#include <globemodes/mesh/topology.h>

#include <algorithm>
#include <limits>
#include <map>
#include <tuple>

namespace globemodes
{
  std::vector<CellFace> sorted_faces(const TetMesh &mesh)
  {
    std::vector<CellFace> faces;
    faces.reserve(4 * mesh.cells.size());
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      for (int f = 0; f < 4; ++f)
      {
        CellFace face{{}, cell, f};
        for (int v = 0; v < 3; ++v)
          face.vertices[v] = mesh.cells[cell][face_vertices[f][v]];
        std::sort(face.vertices.begin(), face.vertices.end());
        faces.push_back(face);
      }
    const auto key = [](const CellFace &face)
    { return std::tie(face.vertices[0], face.vertices[1], face.vertices[2], face.cell); };
    std::sort(faces.begin(), faces.end(),
              [&](const CellFace &a, const CellFace &b) { return key(a) < key(b); });
    return faces;
  }

  std::vector<std::array<int, 4>> face_neighbours(const TetMesh &mesh)
  {
    std::vector<std::array<int, 4>> neighbours(mesh.cells.size(), {-1, -1, -1, -1});
    const std::vector<CellFace> faces = sorted_faces(mesh);
    for (std::size_t i = 1; i < faces.size(); ++i)
      if (const CellFace &a = faces[i - 1], &b = faces[i]; a.vertices == b.vertices)
      {
        neighbours[a.cell][a.opposite] = b.cell;
        neighbours[b.cell][b.opposite] = a.cell;
      }
    return neighbours;
  }

  NodeNumbering number_nodes(const TetMesh &mesh, const int degree)
  {
    constexpr int unused = std::numeric_limits<int>::max();
    const LagrangeSimplex &simplex = LagrangeSimplex::tetrahedron(degree);
    NodeNumbering result{static_cast<int>(mesh.vertices.size()), {}};
    result.numbers.reserve(mesh.cells.size() * simplex.size());

    // The first number inside each edge and face, filed under its lowest vertex.
    using Entities = std::map<std::pair<int, int>, int>;
    std::vector<Entities> first_numbers(mesh.vertices.size());
    const auto first_number = [&](const int a, const int b, const int c, const int n_inside)
    {
      const auto [entry, is_new] = first_numbers[a].try_emplace({b, c}, result.n_nodes);
      if (is_new)
        result.n_nodes += n_inside;
      return entry->second;
    };

    for (const std::array<int, 4> &cell : mesh.cells)
      for (int node = 0; node < simplex.size(); ++node)
      {
        // The vertices that span the node's entity, ascending, each with its weight in the node.
        std::array<std::pair<int, int>, 4> span;
        for (int v = 0; v < 4; ++v)
          span[v] = {simplex.index(node)[v] > 0 ? cell[v] : unused, simplex.index(node)[v]};
        std::sort(span.begin(), span.end());
        const auto [a, i] = span[0];
        const auto [b, j] = span[1];
        const int c = span[2].first;
        if (b == unused)
          result.numbers.push_back(a);
        else if (c == unused)
          result.numbers.push_back(first_number(a, b, c, degree - 1) + j - 1);
        else if (span[3].first == unused)
          result.numbers.push_back(first_number(a, b, c, (degree - 1) * (degree - 2) / 2) +
                                   (i + j - 2) * (i + j - 1) / 2 + j - 1);
        else
          result.numbers.push_back(result.n_nodes++);
      }
    return result;
  }

  std::vector<Vector3> distinct_nodes(const TetMesh &mesh, const NodeNumbering &numbering)
  {
    std::vector<Vector3> positions(numbering.n_nodes);
    for (std::size_t i = 0; i < mesh.nodes.size(); ++i)
      positions[numbering.numbers[i]] = mesh.nodes[i];
    std::copy(mesh.vertices.begin(), mesh.vertices.end(), positions.begin());
    return positions;
  }

  void set_nodes(TetMesh &mesh,
                 const NodeNumbering &numbering,
                 const std::vector<Vector3> &positions)
  {
    std::copy_n(positions.begin(), mesh.vertices.size(), mesh.vertices.begin());
    for (std::size_t i = 0; i < mesh.nodes.size(); ++i)
      mesh.nodes[i] = positions[numbering.numbers[i]];
  }

  void unify_shared_nodes(TetMesh &mesh)
  {
    const NodeNumbering numbering = number_nodes(mesh, mesh.geometry_degree);
    set_nodes(mesh, numbering, distinct_nodes(mesh, numbering));
  }
} // namespace globemodes
