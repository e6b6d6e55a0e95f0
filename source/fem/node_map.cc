#include <globemodes/base/units.h>
#include <globemodes/fem/node_map.h>

#include <algorithm>
#include <cassert>
#include <numeric>
#include <unordered_map>

namespace globemodes
{
  namespace
  {
    /// A vertex, edge, face or cell: its ascending vertices, padded with -1, and then its group.
    using Entity = std::array<int, 5>;

    std::uint64_t hash_vertices(const Entity &entity)
    {
      std::uint64_t hash = 0;
      for (int i = 0; i < 4; ++i)
      {
        hash = (hash + static_cast<unsigned>(entity[i]) + 1) * 0x9e3779b97f4a7c15;
        hash ^= hash >> 29;
      }
      return hash;
    }

    struct EntityHash
    {
      std::size_t operator()(const Entity &entity) const
      {
        return hash_vertices(entity) + entity[4];
      }
    };

    /// A node as its entity, its place among the entity's nodes, and their number.
    struct NodeInEntity
    {
      Entity entity;
      int offset, count;
    };

    int binomial(const int n, const int k)
    {
      return k == 0 ? 1 : binomial(n - 1, k - 1) * n / k;
    }

    NodeInEntity locate(const std::array<int, 4> &vertices,
                        const NodeMap::CellSpace &space,
                        const int node)
    {
      const LagrangeSimplex &basis = LagrangeSimplex::tetrahedron(space.degree);
      std::array<int, 4> order = {0, 1, 2, 3};
      std::sort(order.begin(), order.end(),
                [&](const int a, const int b) { return vertices[a] < vertices[b]; });

      NodeInEntity result{{-1, -1, -1, -1, space.group}, node, basis.size()};
      std::array<int, 4> parts{};
      int n = 0;
      for (const int v : order)
        if (!space.continuous || basis.index(node)[v] > 0)
        {
          result.entity[n] = vertices[v];
          parts[n++] = basis.index(node)[v];
        }
      if (!space.continuous)
        return result;

      // The entity's nodes are the ways to write the degree as n positive parts, in
      // lexicographic order.
      result.count = binomial(space.degree - 1, n - 1);
      result.offset = 0;
      for (int i = 0, rest = space.degree; i + 1 < n; rest -= parts[i++])
        for (int smaller = 1; smaller < parts[i]; ++smaller)
          result.offset += binomial(rest - smaller - 1, n - i - 2);
      return result;
    }

    /**
     * A rank's bids for the entities on its cells: a wave of about the length of its part, in a
     * direction of its own. Two ranks then share out their common boundary about evenly, and in a
     * few patches, which keeps their halos half as large as random owners would.
     */
    class Bids
    {
    public:
      explicit Bids(const LocalMesh &mesh)
        : mesh(mesh)
        , rank(mpi::rank(mesh.comm))
      {
        double extent = 0;
        for (const Vector3 &x : mesh.vertices)
          extent = std::max(extent, norm(x - mesh.vertices[0]));
        const double turn = 2.4 * (rank + 1);
        wave = 2 * pi / extent * Vector3{std::cos(turn), std::sin(turn), std::sin(2.6 * turn)};
      }

      long operator()(const int cell, const Entity &entity) const
      {
        const Vector3 &x = mesh.vertices[*std::find_if(
          mesh.cells[cell].begin(), mesh.cells[cell].end(),
          [&](const int v) { return mesh.global_vertices[v] == entity[0]; })];
        return (std::lround(1024 * (1 + std::sin(dot(wave, x) + rank))) << 32) + rank;
      }

    private:
      const LocalMesh &mesh;
      int rank;
      Vector3 wave;
    };

    struct Offer
    {
      Entity entity;
      long value;
    };

    /// Of the values that the ranks offer for each entity, returns the largest to all of them.
    std::vector<long> largest_offers(const std::vector<Offer> &offers, MPI_Comm comm)
    {
      const int n_ranks = mpi::size(comm);
      const auto referee = [&](const Offer &offer)
      { return hash_vertices(offer.entity) % n_ranks; };
      std::vector<std::vector<Offer>> sent(n_ranks);
      for (const Offer &offer : offers)
        sent[referee(offer)].push_back(offer);
      const std::vector<std::vector<Offer>> received = mpi::exchange(sent, comm);

      std::unordered_map<Entity, long, EntityHash> largest;
      for (const std::vector<Offer> &list : received)
        for (const Offer &offer : list)
        {
          long &value = largest.emplace(offer.entity, offer.value).first->second;
          value = std::max(value, offer.value);
        }
      std::vector<std::vector<long>> replies(n_ranks);
      for (int r = 0; r < n_ranks; ++r)
        for (const Offer &offer : received[r])
          replies[r].push_back(largest[offer.entity]);
      replies = mpi::exchange(replies, comm);

      std::vector<long> result;
      std::vector<int> next(n_ranks);
      for (const Offer &offer : offers)
        result.push_back(replies[referee(offer)][next[referee(offer)]++]);
      return result;
    }
  } // namespace

  NodeMap::NodeMap(const LocalMesh &mesh, const std::function<CellSpace(int)> &space_of)
    : cell_nodes(mesh.n_cells())
  {
    // Each entity goes to the highest bidder among the ranks that own a cell on it.
    const Bids bid(mesh);
    std::unordered_map<Entity, int, EntityHash> numbers;
    std::vector<Offer> offers;
    std::vector<int> counts;
    std::vector<bool> continuous;
    std::vector<std::vector<int>> cell_entities(mesh.n_cells());
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
    {
      const CellSpace &space = spaces.emplace_back(space_of(cell));
      for (int node = 0;
           space.degree >= 0 && node < LagrangeSimplex::tetrahedron(space.degree).size(); ++node)
      {
        const NodeInEntity found = locate(mesh.global_vertices_of(cell), space, node);
        const auto [entry, is_new] = numbers.emplace(found.entity, offers.size());
        if (is_new)
        {
          offers.push_back({found.entity, cell < mesh.n_owned ? bid(cell, found.entity) : -1});
          counts.push_back(found.count);
          continuous.push_back(space.continuous);
        }
        cell_entities[cell].push_back(entry->second);
        cell_nodes[cell].push_back(found.offset);
      }
    }
    const std::vector<long> winning_bids = largest_offers(offers, mesh.comm);

    std::vector<long> first(offers.size(), -1);
    for (const bool pass : {true, false})
    {
      for (std::size_t e = 0; e < offers.size(); ++e)
        if (continuous[e] == pass && offers[e].value == winning_bids[e])
        {
          first[e] = keys.size();
          keys.insert(keys.end(), counts[e], hash_vertices(offers[e].entity));
        }
      if (pass)
        continuous_count = keys.size();
    }
    node_layout = Layout(keys.size(), mesh.comm);
    for (std::size_t e = 0; e < offers.size(); ++e)
      offers[e].value = first[e] < 0 ? -1 : node_layout.first() + first[e];
    first = largest_offers(offers, mesh.comm);

    node_places.resize(keys.size());
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      for (int node = 0; node < static_cast<int>(cell_nodes[cell].size()); ++node)
      {
        const int number = cell_nodes[cell][node] += first[cell_entities[cell][node]];
        if (cell < mesh.n_owned && node_layout.owns(number))
          node_places[number - node_layout.first()] = {cell, node};
      }
  }

  NodeMap::NodeMap(const LocalMesh &mesh, const int degree)
    : NodeMap(mesh,
              [&](int) {
                return CellSpace{degree, true, 0};
              })
  {
  }

  std::vector<std::uint64_t> NodeMap::identities(const LocalMesh &mesh) const
  {
    std::vector<std::uint64_t> result;
    for (const auto &[cell, node] : node_places)
    {
      const NodeInEntity found = locate(mesh.global_vertices_of(cell), spaces[cell], node);
      result.push_back(hash_vertices(found.entity) ^
                       hash_vertices({found.offset, spaces[cell].group, -2, -2, 0}));
    }
    return result;
  }

  std::vector<int> vector_unknowns(const std::vector<int> &nodes, const int n_components)
  {
    std::vector<int> unknowns;
    unknowns.reserve(n_components * nodes.size());
    for (const int node : nodes)
      for (int component = 0; component < n_components; ++component)
        unknowns.push_back(n_components * node + component);
    return unknowns;
  }

  CellwiseValues::CellwiseValues(const NodeMap &map,
                                 const int n_cells,
                                 const Matrix &vectors,
                                 const int n_components)
    : map(map)
    , n_components(n_components)
  {
    for (int cell = 0; cell < n_cells; ++cell)
      nodes.insert(nodes.end(), map.nodes(cell).begin(), map.nodes(cell).end());
    std::sort(nodes.begin(), nodes.end());
    nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
    assert(vectors.rows() == n_components * map.layout().n_local());
    values = fetch_rows(vectors, Layout(vectors.rows(), map.layout().comm()),
                        vector_unknowns(nodes, n_components))
               .adjoint();
  }

  Matrix CellwiseValues::at(std::vector<int> global_rows) const
  {
    for (int &row : global_rows)
    {
      const auto node = std::lower_bound(nodes.begin(), nodes.end(), row / n_components);
      assert(node != nodes.end() && *node == row / n_components);
      row = n_components * (node - nodes.begin()) + row % n_components;
    }
    return values.select_columns(global_rows).adjoint();
  }

  Matrix CellwiseValues::on_cell(const int cell) const
  {
    return at(vector_unknowns(map.nodes(cell), n_components));
  }

  Matrix CellwiseValues::by_node(const int cell) const
  {
    const Matrix stacked = on_cell(cell);
    Matrix result(stacked.rows() / n_components, n_components * stacked.columns());
    for (int j = 0; j < stacked.columns(); ++j)
      for (int i = 0; i < stacked.rows(); ++i)
        result(i / n_components, n_components * j + i % n_components) = stacked(i, j);
    return result;
  }
} // namespace globemodes
