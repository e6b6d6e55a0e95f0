#include <globemodes/base/mpi.h>
#include <globemodes/fem/transfer.h>
#include <globemodes/mesh/cell_locator.h>

namespace globemodes
{
  namespace
  {
    /// A node may lie this far outside a cell, or a rank's box, as a share of their size.
    constexpr double reach = 0.2;

    /// A field may jump between cells, so a node moves by this share of the way into its own.
    constexpr double inward = 1e-7;

    struct Query
    {
      Vector3 position;
      bool fluid;
    };

    struct Box
    {
      Vector3 lower = {HUGE_VAL, HUGE_VAL, HUGE_VAL}, upper = {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};

      bool is_near(const Vector3 &x) const
      {
        for (int d = 0; d < 3; ++d)
          if (const double margin = reach * (upper[d] - lower[d]);
              x[d] < lower[d] - margin || x[d] > upper[d] + margin)
            return false;
        return true;
      }
    };

    Box box_of_own_cells(const LocalMesh &mesh)
    {
      Box box;
      for (int node = 0; node < mesh.n_owned * mesh.nodes_per_cell(); ++node)
        for (int d = 0; d < 3; ++d)
        {
          box.lower[d] = std::min(box.lower[d], mesh.nodes[node][d]);
          box.upper[d] = std::max(box.upper[d], mesh.nodes[node][d]);
        }
      return box;
    }

    /// For each query: how far inside a cell of this rank it is, and the values there.
    std::vector<std::vector<double>> answer(const std::vector<std::vector<Query>> &queries,
                                            const Body &body,
                                            const NodeMap &map,
                                            const Matrix &vectors)
    {
      const LocalMesh &mesh = body.mesh();
      const CellwiseValues values(map, mesh.n_owned, vectors, 3);
      const std::size_t length = 1 + 3 * vectors.columns();
      std::vector<std::vector<double>> answers;
      for (const std::vector<Query> &of_rank : queries)
        answers.emplace_back(length * of_rank.size(), -HUGE_VAL);

      for (const bool fluid : {false, true})
      {
        std::vector<int> cells;
        std::vector<Vector3> nodes;
        for (int cell = 0; cell < mesh.n_owned; ++cell)
          if (body.is_fluid(cell) == fluid)
          {
            cells.push_back(cell);
            nodes.insert(nodes.end(), mesh.cell_nodes(cell), mesh.cell_nodes(cell + 1));
          }
        if (cells.empty())
          continue;
        const CellLocator locator(std::move(nodes), mesh.geometry_degree, reach);
        int last = 0;
        Matrix of_cell = values.by_node(cells[last]);
        for (std::size_t r = 0; r < queries.size(); ++r)
          for (std::size_t k = 0; k < queries[r].size(); ++k)
            if (const auto hit = queries[r][k].fluid == fluid
                                   ? locator.find(queries[r][k].position, last)
                                   : std::nullopt)
            {
              if (hit->cell != last)
                of_cell = values.by_node(cells[last = hit->cell]);
              const Matrix there = product(
                LagrangeSimplex::tetrahedron(map.space(cells[last]).degree).values({hit->point}),
                of_cell);
              answers[r][length * k] = hit->clearance();
              std::copy_n(there.data(), there.size(), answers[r].data() + length * k + 1);
            }
      }
      return answers;
    }
  } // namespace

  Matrix transfer(const Body &from,
                  const NodeMap &from_nodes,
                  const Matrix &vectors,
                  const Body &to,
                  const NodeMap &to_nodes)
  {
    MPI_Comm comm = to.comm();
    const std::vector<Box> boxes =
      mpi::all_gather(std::vector{box_of_own_cells(from.mesh())}, comm);
    std::vector<std::vector<Query>> queries(boxes.size());
    std::vector<std::vector<int>> asked(boxes.size());
    const std::vector<NodeMap::Place> &places = to_nodes.places();
    const int n_nodes = places.size();
    CellPoints points;
    Vector3 centre;
    for (int i = 0; i < n_nodes; ++i)
    {
      const auto [cell, node] = places[i];
      if (points.set == nullptr || points.cell != cell)
      {
        points = to.cell_nodes(cell, to_nodes.space(cell).degree);
        centre = to.cell_nodes(cell, 0).position[0];
      }
      const Vector3 x =
        to.units().length * ((1 - inward) * points.position[node] + inward * centre);
      for (std::size_t r = 0; r < boxes.size(); ++r)
        if (boxes[r].is_near(x))
        {
          queries[r].push_back({x, to.is_fluid(cell)});
          asked[r].push_back(i);
        }
    }

    const std::vector<std::vector<double>> answers =
      mpi::exchange(answer(mpi::exchange(queries, comm), from, from_nodes, vectors), comm);
    Matrix result(3 * n_nodes, vectors.columns());
    std::vector<double> clearances(n_nodes, -HUGE_VAL);
    for (std::size_t r = 0; r < answers.size(); ++r)
      for (std::size_t k = 0; k < asked[r].size(); ++k)
      {
        const double *given = answers[r].data() + (1 + 3 * vectors.columns()) * k;
        if (const int i = asked[r][k]; given[0] > clearances[i])
        {
          clearances[i] = given[0];
          for (int j = 0; j < 3 * vectors.columns(); ++j)
            result(3 * i + j % 3, j / 3) = given[1 + j];
        }
      }
    return result;
  }
} // namespace globemodes
