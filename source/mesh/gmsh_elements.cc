#include <globemodes/base/lagrange_simplex.h>
#include <globemodes/mesh/gmsh_elements.h>

namespace globemodes
{
  namespace
  {
    using Index = LagrangeSimplex::Index;

    constexpr std::array<int, 8> tetrahedron_types{4, 11, 29, 30, 31, 71, 72, 73};

    struct Family
    {
      const char *shape;
      int dimension;

      /// The number of a type, and of its nodes.
      std::vector<std::pair<int, int>> types;
    };

    // clang-format off
    const std::vector<Family> other_types{
      {"point",       0, {{15, 1}}},
      {"line",        1, {{1, 2}, {8, 3}, {26, 4}, {27, 5}, {28, 6}, {62, 7}, {63, 8}, {64, 9}}},
      {"triangle",    2, {{2, 3}, {9, 6}, {21, 10}, {23, 15}, {25, 21}, {42, 28}, {43, 36},
                          {44, 45}, {20, 9}, {22, 12}, {24, 15}}},
      {"quadrangle",  2, {{3, 4}, {10, 9}, {16, 8}, {36, 16}, {37, 25}}},
      {"hexahedron",  3, {{5, 8}, {12, 27}, {17, 20}, {92, 64}, {93, 125}}},
      {"prism",       3, {{6, 6}, {13, 18}, {18, 15}}},
      {"pyramid",     3, {{7, 5}, {14, 14}, {19, 13}, {118, 30}, {119, 55}}},
      {"incomplete tetrahedron", 3, {{137, 16}, {32, 22}, {33, 28}}}};
    // clang-format on

    /**
     * Appends the nodes `base` + i of a simplex, where i sums to `degree` over the `vertices`.
     * Gmsh lists vertices, edges, faces and the interior; the last two are simplices again.
     */
    void append_nodes(const std::vector<int> &vertices,
                      const int degree,
                      const Index &base,
                      std::vector<Index> &nodes)
    {
      if (degree <= 0)
      {
        if (degree == 0)
          nodes.push_back(base);
        return;
      }
      const auto append_on_edge = [&](const int from, const int to, const int steps)
      {
        nodes.push_back(base);
        nodes.back()[vertices[from]] += degree - steps;
        nodes.back()[vertices[to]] += steps;
      };
      const auto append_inside = [&](const std::vector<int> &span)
      {
        Index inner = base;
        for (const int v : span)
          ++inner[v];
        append_nodes(span, degree - static_cast<int>(span.size()), inner, nodes);
      };

      const int n = vertices.size();
      for (int v = 0; v < n; ++v)
        append_on_edge(v, v, 0);
      constexpr std::array<std::pair<int, int>, 6> edges{
        {{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}}};
      for (int e = 0; e < n * (n - 1) / 2; ++e)
        for (int steps = 1; steps < degree; ++steps)
          append_on_edge(edges[e].first, edges[e].second, steps);
      if (n == 4)
        for (const std::vector<int> &face : {std::vector{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {3, 1, 2}})
          append_inside(face);
      append_inside(vertices);
    }
  } // namespace

  std::optional<GmshElementType> gmsh_element_type(const int number)
  {
    for (int degree = 1; degree <= LagrangeSimplex::max_degree; ++degree)
      if (number == gmsh_tetrahedron_type(degree))
        return {{"tetrahedron", 3, LagrangeSimplex::tetrahedron(degree).size(), degree}};
    for (const Family &family : other_types)
      for (const auto &[type, n_nodes] : family.types)
        if (type == number)
          return {{family.shape, family.dimension, n_nodes, 0}};
    return std::nullopt;
  }

  int gmsh_tetrahedron_type(const int degree)
  {
    return tetrahedron_types.at(degree - 1);
  }

  std::vector<int> gmsh_node_order(const int degree)
  {
    std::vector<Index> nodes;
    append_nodes({0, 1, 2, 3}, degree, {}, nodes);
    std::vector<int> order;
    for (const Index &index : nodes)
      order.push_back(LagrangeSimplex::tetrahedron(degree).node_at(index));
    return order;
  }
} // namespace globemodes
