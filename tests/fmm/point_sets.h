#pragma once

#include <globemodes/base/dense.h>
#include <globemodes/base/vector3.h>

#include <array>
#include <random>
#include <vector>

/// Seeded points and charges, and direct sums over them, for the tests and the benchmarks.
namespace globemodes::testing
{
  enum class Cloud
  {
    cube,
    sphere,
    cube_surface,
    lattice,
    /// Radii spread evenly over four decades, around three centres.
    clusters
  };

  inline std::vector<Vector3> make_points(const Cloud cloud, const int n)
  {
    std::mt19937 generator(n);
    std::uniform_real_distribution<double> uniform(-1, 1);
    std::normal_distribution<double> normal;
    const int side = std::ceil(std::cbrt(n));
    const std::array<Vector3, 3> centres{{{0, 0, 0}, {1, 0.3, -0.2}, {-0.5, 0.5, 0.5}}};
    std::vector<Vector3> points;
    for (int i = 0; i < n; ++i)
    {
      Vector3 point{uniform(generator), uniform(generator), uniform(generator)};
      const Vector3 direction{normal(generator), normal(generator), normal(generator)};
      const int row = i / side, layer = row / side;
      if (cloud == Cloud::sphere)
        point = direction / norm(direction);
      else if (cloud == Cloud::cube_surface)
        point[i % 3] = i % 2 == 0 ? 1 : -1;
      else if (cloud == Cloud::lattice)
        point = {1. * (i % side), 1. * (row % side), 1. * layer};
      else if (cloud == Cloud::clusters)
        point = centres[i % 3] + std::pow(10, 2 * point.x - 2) / norm(direction) * direction;
      points.push_back(point);
    }
    return points;
  }

  /// Entries of either sign.
  inline Matrix random_block(const int n_rows, const int n_columns)
  {
    std::mt19937 generator(n_rows + n_columns);
    std::uniform_real_distribution<double> uniform(-1, 1);
    Matrix block(n_rows, n_columns);
    for (std::size_t i = 0; i < block.size(); ++i)
      block.data()[i] = uniform(generator);
    return block;
  }

  /**
   * The relative L2 error against direct sums, at about `n_samples` of the points, of potentials
   * or, given an axis, of their derivatives.
   */
  inline double sampled_error(const std::vector<Vector3> &points,
                              const Matrix &charges,
                              const Matrix &computed,
                              const int n_samples,
                              const int axis = -1)
  {
    const int n = points.size();
    double error = 0, size = 0;
    std::vector<double> kernel(n);
    for (int i = 0; i < n; i += n / n_samples | 1)
    {
      for (int j = 0; j < n; ++j)
      {
        const Vector3 r = points[i] - points[j];
        const double distance = norm(r);
        kernel[j] = distance == 0 ? 0 : (axis < 0 ? 1 : -r[axis] / dot(r, r)) / distance;
      }
      for (int c = 0; c < charges.columns(); ++c)
      {
        double exact = 0;
        for (int j = 0; j < n; ++j)
          exact += kernel[j] * charges(j, c);
        error += (computed(i, c) - exact) * (computed(i, c) - exact);
        size += exact * exact;
      }
    }
    return std::sqrt(error / size);
  }
} // namespace globemodes::testing
