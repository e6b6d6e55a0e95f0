#pragma once

#include <globemodes/mesh/tet_mesh.h>

#include <algorithm>
#include <numeric>
#include <random>

namespace globemodes::testing
{
  /// The same cells, with the vertices renumbered and each cell's vertices evenly permuted.
  inline TetMesh shuffled(const TetMesh &mesh, const unsigned seed)
  {
    std::mt19937 random(seed);
    std::vector<int> numbers(mesh.vertices.size());
    std::iota(numbers.begin(), numbers.end(), 0);
    std::shuffle(numbers.begin(), numbers.end(), random);
    TetMesh result = mesh;
    for (std::size_t v = 0; v < numbers.size(); ++v)
      result.vertices[numbers[v]] = mesh.vertices[v];

    const LagrangeSimplex &basis = LagrangeSimplex::tetrahedron(mesh.geometry_degree);
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
    {
      std::array<int, 4> old = {0, 1, 2, 3};
      for (int swap = 0; swap < 10; ++swap)
      {
        const unsigned first = random() % 4;
        std::swap(old[first], old[(first + 1 + random() % 3) % 4]);
      }
      for (int v = 0; v < 4; ++v)
        result.cells[cell][v] = numbers[mesh.cells[cell][old[v]]];
      for (int node = 0; node < basis.size(); ++node)
      {
        const LagrangeSimplex::Index &index = basis.index(node);
        result.nodes[cell * basis.size() +
                     basis.node_at({index[old[0]], index[old[1]], index[old[2]], index[old[3]]})] =
          mesh.cell_nodes(cell)[node];
      }
    }
    return result;
  }
} // namespace globemodes::testing
