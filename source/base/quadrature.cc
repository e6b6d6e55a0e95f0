#include <globemodes/base/dense.h>
#include <globemodes/base/quadrature.h>

#include <cmath>

namespace globemodes
{
  // Golub and Welsch: the points are the eigenvalues of the matrix of the three-term recurrence
  // of the Jacobi polynomials P^(alpha, 0) on [-1, 1]. deal.II's simplex rules end at degree 10.
  LineRule gauss_rule(const int n, const int alpha)
  {
    Matrix jacobi(n, n);
    for (int k = 0; k < n; ++k)
    {
      const double s = 2 * k + alpha;
      jacobi(k, k) = alpha == 0 ? 0 : -alpha * alpha / (s * (s + 2));
      if (k > 0)
        jacobi(k, k - 1) = 2. * k * (k + alpha) / (s * std::sqrt(s * s - 1));
    }
    const std::vector<double> roots = hermitian_eigenproblem(jacobi);
    LineRule rule;
    for (int k = 0; k < n; ++k)
    {
      rule.points.push_back((1 + roots[k]) / 2);
      rule.weights.push_back(jacobi(0, k) * jacobi(0, k) / (alpha + 1));
    }
    return rule;
  }

  SimplexRule triangle_rule(const int exact_degree)
  {
    const int n = exact_degree / 2 + 1;
    const LineRule inner = gauss_rule(n), outer = gauss_rule(n, 1);
    SimplexRule rule;
    for (int j = 0; j < n; ++j)
      for (int i = 0; i < n; ++i)
      {
        const double t = outer.points[j], s = inner.points[i];
        rule.points.push_back({(1 - t) * (1 - s), (1 - t) * s, t, 0});
        rule.weights.push_back(outer.weights[j] * inner.weights[i]);
      }
    return rule;
  }

  SimplexRule tetrahedron_rule(const int exact_degree)
  {
    const SimplexRule base = triangle_rule(exact_degree);
    const LineRule height = gauss_rule(exact_degree / 2 + 1, 2);
    SimplexRule rule;
    for (std::size_t k = 0; k < height.points.size(); ++k)
      for (int q = 0; q < base.size(); ++q)
      {
        const double t = height.points[k];
        const Barycentric &b = base.points[q];
        rule.points.push_back({(1 - t) * b[0], (1 - t) * b[1], (1 - t) * b[2], t});
        rule.weights.push_back(height.weights[k] * base.weights[q]);
      }
    return rule;
  }
} // namespace globemodes
