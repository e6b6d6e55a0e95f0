#include "surface_patch.h"

#include "exchange.h"

#include <globemodes/base/mpi.h>

#include <algorithm>

namespace globemodes::fmm
{
  namespace
  {
    /// The box around the centres of some spheres, and their largest radius.
    struct Bounds
    {
      Vector3 low, high;
      double radius = 0;

      void include(const Bounds &other)
      {
        for (int d = 0; d < 3; ++d)
        {
          low[d] = std::min(low[d], other.low[d]);
          high[d] = std::max(high[d], other.high[d]);
        }
        radius = std::max(radius, other.radius);
      }
    };

    Bounds bounding_sphere(const SurfaceTriangle &triangle)
    {
      const Vector3 centre = (triangle.nodes[0] + triangle.nodes[1] + triangle.nodes[2]) / 3;
      Bounds sphere{centre, centre};
      for (const Vector3 &node : triangle.nodes)
        sphere.radius = std::max(sphere.radius, norm(node - centre));
      return sphere;
    }

    /// A binary tree of bounds, for finding the spheres near another.
    class SphereTree
    {
    public:
      explicit SphereTree(const std::vector<Bounds> &spheres)
      {
        std::vector<int> order = consecutive(0, spheres.size());
        if (!order.empty())
          build(spheres, order.begin(), order.end());
      }

      /// The indices of the spheres near this one, in ascending order.
      std::vector<int> near(const Bounds &sphere, const double reach) const
      {
        std::vector<int> found;
        for (std::size_t k = 0; k < nodes.size();)
        {
          const Bounds &bounds = nodes[k].bounds;
          Vector3 gap;
          for (int d = 0; d < 3; ++d)
            gap[d] = std::max({0., bounds.low[d] - sphere.high[d], sphere.low[d] - bounds.high[d]});
          const auto [smaller, larger] = std::minmax(bounds.radius, sphere.radius);
          const bool is_near = norm(gap) < smaller + reach * larger;
          if (is_near && nodes[k].size == 1)
            found.push_back(nodes[k].first_sphere);
          k += is_near ? 1 : nodes[k].size;
        }
        std::sort(found.begin(), found.end());
        return found;
      }

      /// About `n` bounds that together hold all the spheres.
      std::vector<Bounds> outline(const std::size_t n) const
      {
        std::vector<Bounds> parts;
        for (std::size_t k = 0; k < nodes.size();)
          if (nodes[k].size > std::max<std::size_t>(1, nodes.size() / n))
            ++k;
          else
          {
            parts.push_back(nodes[k].bounds);
            k += nodes[k].size;
          }
        return parts;
      }

    private:
      using Iterator = std::vector<int>::iterator;

      void build(const std::vector<Bounds> &spheres, const Iterator first, const Iterator last)
      {
        Bounds bounds = spheres[*first];
        std::for_each(first, last, [&](const int i) { bounds.include(spheres[i]); });
        nodes.push_back({bounds, *first, static_cast<std::size_t>(2 * (last - first) - 1)});
        if (last - first == 1)
          return;
        const Vector3 extent = bounds.high - bounds.low;
        const int axis = extent.x >= std::max(extent.y, extent.z) ? 0
                         : extent.y >= extent.z                   ? 1
                                                                  : 2;
        const Iterator middle = first + (last - first) / 2;
        std::nth_element(first, middle, last,
                         [&](const int i, const int j)
                         { return spheres[i].low[axis] < spheres[j].low[axis]; });
        build(spheres, first, middle);
        build(spheres, middle, last);
      }

      /// Each node is followed by its descendants; `size` counts it and them.
      struct Node
      {
        Bounds bounds;
        int first_sphere;
        std::size_t size;
      };
      std::vector<Node> nodes;
    };

    /// For each other rank, the local spheres near the outline of that rank's.
    std::vector<std::vector<int>> wanted_elsewhere(const std::vector<Bounds> &spheres,
                                                   const double reach,
                                                   MPI_Comm comm)
    {
      const std::vector<Bounds> outline = SphereTree(spheres).outline(32);
      const SphereTree outlines(mpi::all_gather(outline, comm));
      const int own_rank = mpi::rank(comm);
      const std::vector<int> ranks =
        mpi::all_gather(std::vector<int>(outline.size(), own_rank), comm);

      std::vector<std::vector<int>> wanted(mpi::size(comm));
      for (int t = 0; t < static_cast<int>(spheres.size()); ++t)
        for (const int part : outlines.near(spheres[t], reach))
          if (std::vector<int> &list = wanted[ranks[part]];
              ranks[part] != own_rank && (list.empty() || list.back() != t))
            list.push_back(t);
      return wanted;
    }
  } // namespace

  SurfacePatch::SurfacePatch(const std::vector<SurfaceTriangle> &local_triangles,
                             const int n_nodes,
                             const double reach,
                             MPI_Comm comm)
    : triangles(local_triangles)
    , n_local(local_triangles.size())
  {
    std::vector<Bounds> spheres(n_local);
    std::transform(triangles.begin(), triangles.end(), spheres.begin(), bounding_sphere);
    outgoing = wanted_elsewhere(spheres, reach, comm);

    // The spheres travel too, so that both owners of a pair judge it from the same bits.
    struct Header
    {
      std::array<long, 3> vertices;
      Bounds sphere;
    };
    const int n_ranks = outgoing.size();
    std::vector<std::vector<Header>> headers(n_ranks);
    std::vector<std::vector<Vector3>> nodes(n_ranks);
    for (int r = 0; r < n_ranks; ++r)
      for (const int t : outgoing[r])
      {
        headers[r].push_back({triangles[t].vertices, spheres[t]});
        nodes[r].insert(nodes[r].end(), triangles[t].nodes.begin(), triangles[t].nodes.end());
      }
    headers = mpi::exchange(headers, comm);
    nodes = mpi::exchange(nodes, comm);
    for (int r = 0; r < n_ranks; ++r)
      for (std::size_t i = 0; i < headers[r].size(); ++i)
      {
        const auto first = nodes[r].begin() + i * n_nodes;
        triangles.push_back({headers[r][i].vertices, {first, first + n_nodes}});
        spheres.push_back(headers[r][i].sphere);
      }

    const SphereTree tree(spheres);
    for (int t = 0; t < n_local; ++t)
      neighbours.push_back(tree.near(spheres[t], reach));
  }
} // namespace globemodes::fmm
