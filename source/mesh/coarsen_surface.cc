#include <globemodes/base/units.h>
#include <globemodes/mesh/closed_surface.h>

#include <algorithm>
#include <set>
#include <utility>

namespace globemodes
{
  namespace
  {
    /// No step may turn a triangle by more, which keeps creases and corners.
    constexpr double largest_turn = 15 * pi / 180;

    class Coarsener
    {
    public:
      Coarsener(const ClosedSurface &surface, const double longest_edge)
        : longest_edge(longest_edge)
        , x(surface.vertices)
        , triangles(surface.triangles)
        , fans(x.size())
      {
        for (std::size_t t = 0; t < triangles.size(); ++t)
          for (const int v : triangles[t])
            fans[v].push_back(t);
      }

      /// Removes each vertex that has a neighbour within this distance, if that is safe.
      void sweep(const double length)
      {
        for (std::size_t v = 0; v < x.size(); ++v)
        {
          std::vector<std::pair<double, int>> near;
          for (const int w : neighbours(v))
            if (norm(x[w] - x[v]) < length)
              near.emplace_back(norm(x[w] - x[v]), w);
          std::sort(near.begin(), near.end());
          for (const auto &[distance, w] : near)
            if (can_merge(v, w))
            {
              merge(v, w);
              break;
            }
        }
      }

      void store(ClosedSurface &surface) const
      {
        std::vector<int> numbers(x.size());
        std::set<int> left;
        for (std::size_t v = 0; v < x.size(); ++v)
          if (!fans[v].empty())
          {
            numbers[v] = surface.vertices.size();
            surface.vertices.push_back(x[v]);
            left.insert(fans[v].begin(), fans[v].end());
          }
        for (const int t : left)
          surface.triangles.push_back(
            {numbers[triangles[t][0]], numbers[triangles[t][1]], numbers[triangles[t][2]]});
      }

    private:
      using Triangle = std::array<int, 3>;

      std::set<int> neighbours(const int v) const
      {
        std::set<int> result;
        for (const int t : fans[v])
          result.insert(triangles[t].begin(), triangles[t].end());
        result.erase(v);
        return result;
      }

      static bool has(const Triangle &t, const int v)
      {
        return std::count(t.begin(), t.end(), v) > 0;
      }

      Vector3 normal(const Triangle &t) const
      {
        return cross(x[t[1]] - x[t[0]], x[t[2]] - x[t[0]]);
      }

      /// One for an equilateral triangle, and zero for a flat one.
      double shape(const Triangle &t) const
      {
        double squares = 0;
        for (int i = 0; i < 3; ++i)
          squares += dot(x[t[i]] - x[t[(i + 1) % 3]], x[t[i]] - x[t[(i + 1) % 3]]);
        return 2 * std::sqrt(3.) * norm(normal(t)) / squares;
      }

      bool can_merge(const int v, const int w) const
      {
        // The surface stays a manifold if the two have only the tips of their two triangles in
        // common.
        const std::set<int> of_v = neighbours(v), of_w = neighbours(w);
        if (of_v.size() + of_w.size() < 7 ||
            std::count_if(of_v.begin(), of_v.end(),
                          [&](const int n) { return of_w.count(n) > 0; }) != 2)
          return false;
        for (const int n : of_v)
          if (norm(x[n] - x[w]) > std::max(longest_edge, norm(x[n] - x[v])))
            return false;
        double worst = 1;
        for (const int t : fans[v])
          worst = std::min(worst, shape(triangles[t]));
        return std::all_of(fans[v].begin(), fans[v].end(),
                           [&](const int t)
                           {
                             Triangle moved = triangles[t];
                             std::replace(moved.begin(), moved.end(), v, w);
                             const Vector3 before = normal(triangles[t]), after = normal(moved);
                             return has(triangles[t], w) ||
                                    (shape(moved) > std::min(0.3, 0.7 * worst) &&
                                     dot(before, after) >
                                       std::cos(largest_turn) * norm(before) * norm(after));
                           });
      }

      void merge(const int v, const int w)
      {
        for (const int t : std::exchange(fans[v], {}))
          if (has(triangles[t], w))
            for (const int corner : triangles[t])
              fans[corner].erase(std::remove(fans[corner].begin(), fans[corner].end(), t),
                                 fans[corner].end());
          else
          {
            std::replace(triangles[t].begin(), triangles[t].end(), v, w);
            fans[w].push_back(t);
          }
      }

      /// No edge may grow beyond this.
      double longest_edge;
      const std::vector<Vector3> &x;
      std::vector<Triangle> triangles;

      /// The triangles around each vertex.
      std::vector<std::vector<int>> fans;
    };
  } // namespace

  ClosedSurface coarsened(const ClosedSurface &surface, const double least_edge)
  {
    Coarsener coarsener(surface, 2.5 * least_edge);
    for (int step = 14; step >= -2; --step)
      coarsener.sweep(least_edge * std::pow(0.7, std::max(step, 0)));
    ClosedSurface result{surface.file, {}, {}};
    coarsener.store(result);
    return result;
  }
} // namespace globemodes
