#include "smoothing.h"

#include <globemodes/mesh/cell_geometry.h>

#include <algorithm>
#include <random>

namespace globemodes
{
  namespace
  {
    class Smoother
    {
    public:
      Smoother(TetMesh &mesh, const std::function<double(int)> &score)
        : mesh(mesh)
        , score(score)
        , cells_at(mesh.vertices.size())
      {
        for (int cell = 0; cell < mesh.n_cells(); ++cell)
        {
          scores.push_back(score(cell));
          for (const int vertex : mesh.cells[cell])
            cells_at[vertex].push_back(cell);
        }
      }

      /// Works on the free vertices of the worst cells, these being `share` of all.
      void sweep(const int first_free_vertex, const double share)
      {
        std::vector<double> sorted = scores;
        const auto limit = sorted.begin() + static_cast<long>(share * (sorted.size() - 1));
        std::nth_element(sorted.begin(), limit, sorted.end());
        for (std::size_t vertex = first_free_vertex; vertex < cells_at.size(); ++vertex)
          if (std::any_of(cells_at[vertex].begin(), cells_at[vertex].end(),
                          [&](const int cell) { return scores[cell] <= *limit; }))
            improve(vertex);
      }

    private:
      /// A random search, since the lowest score round a vertex is not a smooth function.
      void improve(const std::size_t vertex)
      {
        std::vector<int> &cells = cells_at[vertex];
        std::stable_sort(cells.begin(), cells.end(),
                         [&](const int a, const int b) { return scores[a] < scores[b]; });
        double lowest = scores[cells[0]];
        const std::array<double, 6> lengths = edge_lengths(corners(mesh, cells[0]));
        double step = 0.15 * *std::min_element(lengths.begin(), lengths.end());

        std::vector<double> trial(cells.size());
        Vector3 &x = mesh.vertices[vertex];
        Vector3 direction = random_direction();
        for (int attempt = 0; attempt < 24; ++attempt)
        {
          const Vector3 old = x;
          x += step * direction;
          std::size_t i = 0;
          for (; i < cells.size(); ++i)
            if (trial[i] = score(cells[i]); !(trial[i] > lowest))
              break;
          if (i < cells.size())
          {
            x = old;
            direction = random_direction();
            step *= 0.9;
            continue;
          }
          lowest = *std::min_element(trial.begin(), trial.end());
          for (i = 0; i < cells.size(); ++i)
            scores[cells[i]] = trial[i];
        }
      }

      /// From the generator's own output, which unlike the distributions is the same everywhere.
      Vector3 random_direction()
      {
        const auto component = [&] { return (random() % 1024) - 511.5; };
        const Vector3 x{component(), component(), component()};
        return x / norm(x);
      }

      TetMesh &mesh;
      const std::function<double(int)> &score;
      std::vector<std::vector<int>> cells_at;
      std::vector<double> scores;
      std::mt19937 random;
    };
  } // namespace

  void raise_worst_scores(TetMesh &mesh,
                          const int first_free_vertex,
                          const std::function<double(int)> &score)
  {
    Smoother smoother(mesh, score);
    for (int sweep = 0; sweep < 30; ++sweep)
      smoother.sweep(first_free_vertex, 0.1 / (1 + sweep));
  }
} // namespace globemodes
