#include "ordering.h"

#include <metis.h>

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <unordered_map>
#include <utility>

namespace globemodes
{
  namespace
  {
    struct Edge
    {
      int from, to;
    };

    /// The place of each vertex of the graph in METIS's order.
    std::vector<idx_t> order_graph(const std::vector<std::vector<Edge>> &edges,
                                   std::vector<idx_t> weights)
    {
      idx_t n = weights.size();
      std::vector<std::vector<idx_t>> neighbours(n);
      for (const std::vector<Edge> &part : edges)
        for (const Edge &edge : part)
        {
          neighbours[edge.from].push_back(edge.to);
          neighbours[edge.to].push_back(edge.from);
        }
      std::vector<idx_t> starts{0}, adjacent;
      for (std::vector<idx_t> &list : neighbours)
      {
        std::sort(list.begin(), list.end());
        adjacent.insert(adjacent.end(), list.begin(), std::unique(list.begin(), list.end()));
        starts.push_back(adjacent.size());
      }

      std::vector<idx_t> order(n), place(n);
      std::iota(place.begin(), place.end(), 0);
      idx_t options[METIS_NOPTIONS];
      METIS_SetDefaultOptions(options);
      options[METIS_OPTION_COMPRESS] = 0;
      options[METIS_OPTION_NSEPS] = n < 50000 ? 3 : 1;
      if (!adjacent.empty() && METIS_NodeND(&n, starts.data(), adjacent.data(), weights.data(),
                                            options, order.data(), place.data()) != METIS_OK)
        throw std::runtime_error("METIS could not order the matrix");
      return place;
    }
  } // namespace

  std::vector<int> nested_dissection(const Layout &layout,
                                     const Triplets &matrix,
                                     const std::vector<std::uint64_t> &groups)
  {
    const std::vector<std::uint64_t> keys = mpi::all_gather(groups, layout.comm());
    std::vector<int> group_of(layout.n_global());
    std::vector<idx_t> sizes;
    std::unordered_map<std::uint64_t, int> numbers;
    for (int row = 0; row < layout.n_global(); ++row)
    {
      group_of[row] = keys.empty() ? row : numbers.emplace(keys[row], numbers.size()).first->second;
      sizes.resize(std::max<std::size_t>(sizes.size(), group_of[row] + 1));
      ++sizes[group_of[row]];
    }

    const int last =
      numbers.count(DirectSolver::last_group) > 0 ? numbers[DirectSolver::last_group] : -1;

    // Entries come row by row, so remembering the last neighbour of each group drops most repeats.
    std::vector<std::vector<Edge>> edges(mpi::size(layout.comm()));
    std::vector<int> last_neighbour(sizes.size(), -1);
    for (std::size_t k = 0; k < matrix.rows.size(); ++k)
    {
      const int from = group_of[matrix.rows[k]], to = group_of[matrix.columns[k]];
      if (from != to && from != last && to != last &&
          std::exchange(last_neighbour[to], from) != from)
        edges[0].push_back({from, to});
    }
    edges = mpi::exchange(edges, layout.comm());

    std::vector<int> place_of_row;
    mpi::on_root(layout.comm(),
                 [&]
                 {
                   std::vector<idx_t> weights = sizes;
                   if (last >= 0)
                     weights[last] = 1;
                   std::vector<idx_t> place = order_graph(edges, weights);
                   if (last >= 0)
                     place[last] = sizes.size();
                   std::vector<int> next(sizes.size() + 2);
                   for (std::size_t group = 0; group < sizes.size(); ++group)
                     next[place[group] + 1] = sizes[group];
                   std::partial_sum(next.begin(), next.end(), next.begin());
                   for (const int group : group_of)
                     place_of_row.push_back(++next[place[group]]);
                 });
    return place_of_row;
  }
} // namespace globemodes
