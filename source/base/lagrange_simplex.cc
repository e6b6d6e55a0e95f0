#include <globemodes/base/lagrange_simplex.h>

#include <algorithm>
#include <cassert>
#include <tuple>

namespace globemodes
{
  namespace
  {
    /// The polynomial of a node is a product of one such factor for each barycentric coordinate.
    struct Factors
    {
      std::array<std::array<double, LagrangeSimplex::max_degree + 1>, 4> value{}, slope{};

      Factors(const Barycentric &point, const int degree)
      {
        for (int v = 0; v < 4; ++v)
        {
          value[v][0] = 1;
          for (int k = 0; k < degree; ++k)
          {
            const double term = (degree * point[v] - k) / (k + 1);
            value[v][k + 1] = value[v][k] * term;
            slope[v][k + 1] = slope[v][k] * term + value[v][k] * degree / (k + 1);
          }
        }
      }
    };
  } // namespace

  LagrangeSimplex::LagrangeSimplex(const int dimension, const int degree)
    : dimension(dimension)
    , polynomial_degree(degree)
  {
    for (int c = 0; c <= (dimension == 3 ? degree : 0); ++c)
      for (int b = 0; b + c <= degree; ++b)
        for (int a = 0; a + b + c <= degree; ++a)
          indices.push_back({degree - a - b - c, a, b, c});

    const auto entity = [](const Index &index)
    {
      int n_vertices = 0, vertices = 0;
      for (int v = 0; v < 4; ++v)
        if (index[v] > 0)
        {
          ++n_vertices;
          vertices += 1 << v;
        }
      return std::pair(n_vertices, vertices);
    };
    std::stable_sort(indices.begin(), indices.end(),
                     [&](const Index &a, const Index &b) { return entity(a) < entity(b); });
  }

  const LagrangeSimplex &LagrangeSimplex::triangle(const int degree)
  {
    static const std::vector<LagrangeSimplex> all = []
    {
      std::vector<LagrangeSimplex> result;
      for (int p = 0; p <= max_degree; ++p)
        result.push_back({2, p});
      return result;
    }();
    return all.at(degree);
  }

  const LagrangeSimplex &LagrangeSimplex::tetrahedron(const int degree)
  {
    static const std::vector<LagrangeSimplex> all = []
    {
      std::vector<LagrangeSimplex> result;
      for (int p = 0; p <= max_degree; ++p)
        result.push_back({3, p});
      return result;
    }();
    return all.at(degree);
  }

  int LagrangeSimplex::node_at(const Index &index) const
  {
    const auto found = std::find(indices.begin(), indices.end(), index);
    assert(found != indices.end());
    return found - indices.begin();
  }

  Barycentric LagrangeSimplex::point(const int node) const
  {
    Barycentric result{};
    for (int v = 0; v <= dimension; ++v)
      result[v] = polynomial_degree == 0
                    ? 1. / (dimension + 1)
                    : static_cast<double>(indices[node][v]) / polynomial_degree;
    return result;
  }

  std::vector<Barycentric> LagrangeSimplex::points() const
  {
    std::vector<Barycentric> result;
    for (int node = 0; node < size(); ++node)
      result.push_back(point(node));
    return result;
  }

  std::vector<int> LagrangeSimplex::face_nodes(const std::array<int, 3> &vertices) const
  {
    std::vector<int> nodes;
    for (const Index &on_face : triangle(polynomial_degree).indices)
    {
      Index in_cell{};
      for (int v = 0; v < 3; ++v)
        in_cell[vertices[v]] = on_face[v];
      nodes.push_back(node_at(in_cell));
    }
    return nodes;
  }

  Matrix LagrangeSimplex::values(const std::vector<Barycentric> &points) const
  {
    Matrix result(points.size(), size());
    for (int q = 0; q < result.rows(); ++q)
    {
      const Factors f(points[q], polynomial_degree);
      for (int node = 0; node < size(); ++node)
      {
        const Index &i = indices[node];
        result(q, node) = f.value[0][i[0]] * f.value[1][i[1]] * f.value[2][i[2]] * f.value[3][i[3]];
      }
    }
    return result;
  }

  std::array<Matrix, 3> LagrangeSimplex::gradients(const std::vector<Barycentric> &points) const
  {
    std::array<Matrix, 3> result;
    result.fill(Matrix(points.size(), size()));
    for (std::size_t q = 0; q < points.size(); ++q)
    {
      const Factors f(points[q], polynomial_degree);
      for (int node = 0; node < size(); ++node)
      {
        const Index &i = indices[node];
        const double a = f.value[0][i[0]], b = f.value[1][i[1]], c = f.value[2][i[2]],
                     d = f.value[3][i[3]];
        const double first = f.slope[0][i[0]] * b * c * d;
        result[0](q, node) = a * f.slope[1][i[1]] * c * d - first;
        result[1](q, node) = a * b * f.slope[2][i[2]] * d - first;
        if (dimension == 3)
          result[2](q, node) = a * b * c * f.slope[3][i[3]] - first;
      }
    }
    return result;
  }
} // namespace globemodes
