#include <globemodes/mesh/cell_locator.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// How the barycentric coordinates change along a vector.
    Barycentric change_along(const Matrix3 &inverse_jacobian, const Vector3 &v)
    {
      const Vector3 xi = {dot(inverse_jacobian[0], v), dot(inverse_jacobian[1], v),
                          dot(inverse_jacobian[2], v)};
      return {-xi.x - xi.y - xi.z, xi.x, xi.y, xi.z};
    }
  } // namespace

  CellLocator::CellLocator(std::vector<Vector3> given,
                           const int geometry_degree,
                           const double slack)
    : nodes(std::move(given))
    , basis(LagrangeSimplex::tetrahedron(geometry_degree))
    , slack(slack)
  {
    for (std::size_t first = 0; first < nodes.size(); first += basis.size())
    {
      const Vector3 centre =
        (nodes[first] + nodes[first + 1] + nodes[first + 2] + nodes[first + 3]) / 4;
      double radius = 0;
      for (int a = 0; a < basis.size(); ++a)
        radius = std::max(radius, norm(nodes[first + a] - centre));
      balls.emplace_back(centre, 1.05 * radius);
    }
  }

  double CellLocator::extent() const
  {
    double largest = 0;
    for (const Vector3 &x : nodes)
      largest = std::max(largest, norm(x));
    return largest;
  }

  CellLocator::Hit CellLocator::evaluate(const int cell, const Barycentric &point) const
  {
    const Matrix values = basis.values({point});
    const std::array<Matrix, 3> slopes = basis.gradients({point});
    Hit hit{cell, point, {}, {}};
    Matrix3 tangents;
    for (int a = 0; a < basis.size(); ++a)
    {
      const Vector3 &x = nodes[static_cast<std::size_t>(cell) * basis.size() + a];
      hit.position += values(0, a) * x;
      for (int d = 0; d < 3; ++d)
        tangents[d] += slopes[d](0, a) * x;
    }
    for (int d = 0; d < 3; ++d)
      hit.inverse_jacobian[d] =
        cross(tangents[(d + 1) % 3], tangents[(d + 2) % 3]) / determinant(tangents);
    return hit;
  }

  std::optional<CellLocator::Hit> CellLocator::solve(const int cell,
                                                     const Vector3 &x,
                                                     const std::optional<int> face) const
  {
    Barycentric point = {0.25, 0.25, 0.25, 0.25};
    for (int v = 0; face && v < 4; ++v)
      point[v] = v == *face ? 0 : 1. / 3;
    for (int iteration = 0; iteration < 25; ++iteration)
    {
      const Hit hit = evaluate(cell, point);
      Barycentric step =
        change_along(hit.inverse_jacobian, (face ? dot(hit.position, x) * x : x) - hit.position);
      if (face)
      {
        const Barycentric along_ray = change_along(hit.inverse_jacobian, x);
        const double distance = step[*face] / along_ray[*face];
        for (int v = 0; v < 4; ++v)
          step[v] -= distance * along_ray[v];
      }
      const double length =
        std::abs(step[0]) + std::abs(step[1]) + std::abs(step[2]) + std::abs(step[3]);
      if (length < 1e-9)
        return hit.clearance() > -slack ? std::optional(hit) : std::nullopt;

      // A flat, curved cell throws full steps far off, so they are cut short.
      for (int v = 0; v < 4; ++v)
        point[v] += step[v] * std::min(1., 0.8 / length);
      if (!(*std::min_element(point.begin(), point.end()) > -1))
        break;
    }
    return {};
  }

  std::optional<CellLocator::Hit> CellLocator::find(const Vector3 &x, const int hint) const
  {
    if (const std::optional<Hit> hit = solve(hint, x, {}); hit && hit->clearance() >= 0)
      return hit;
    std::vector<std::pair<double, int>> near;
    for (std::size_t cell = 0; cell < balls.size(); ++cell)
      if (const auto &[centre, radius] = balls[cell]; dot(x - centre, x - centre) < radius * radius)
        near.emplace_back(norm(x - centre) / radius, cell);
    std::sort(near.begin(), near.end());
    std::optional<Hit> best;
    for (const auto &[distance, cell] : near)
    {
      if (const std::optional<Hit> hit = solve(cell, x, {});
          hit && (!best || hit->clearance() > best->clearance()))
        best = hit;
      if (best && best->clearance() >= 0)
        break;
    }
    return best;
  }

  std::optional<CellLocator::Hit> CellLocator::cast(
    const Vector3 &direction,
    const std::vector<std::array<int, 2>> &faces) const
  {
    const Vector3 unit = direction / norm(direction);
    std::optional<Hit> best;
    for (const auto &[cell, face] : faces)
    {
      // The ray's coordinates in the cone over the straight face rule out nearly all.
      const Vector3 *x = &nodes[static_cast<std::size_t>(cell) * basis.size()];
      const Matrix3 cone = {x[(face + 1) % 4], x[(face + 2) % 4], x[(face + 3) % 4]};
      Vector3 weights;
      for (int v = 0; v < 3; ++v)
        weights[v] = dot(unit, cross(cone[(v + 1) % 3], cone[(v + 2) % 3])) * determinant(cone);
      const double sum = weights.x + weights.y + weights.z;
      if (!(sum > 0) || std::min({weights.x, weights.y, weights.z}) < -0.15 * sum)
        continue;
      if (const std::optional<Hit> hit = solve(cell, unit, face);
          hit && (!best || norm(hit->position) > norm(best->position)))
        best = hit;
    }
    return best;
  }
} // namespace globemodes
