// A boundary that only passes through points of a rough surface is too high here and too low there,
// and each such patch changes the modes at first order. One that is fitted by least squares is
// right in the mean over any patch, so only the roughness that is left counts, and at second order.

#include "surface_rays.h"

#include <globemodes/mesh/cell_geometry.h>
#include <globemodes/mesh/topology.h>

#include <algorithm>
#include <set>

namespace globemodes
{
  namespace
  {
    /// The surface is sampled on each face by a rule of this degree, up to this share of the
    /// longest edge away.
    constexpr int sampled_degree = 14;
    constexpr double farthest = 0.3;

    /// Each fit moves the normals, so there is more than one.
    constexpr int n_fits = 2, sweeps_per_fit = 40;

    /// Rough relief counts as a layer of this many times its height times its slope. Against a far
    /// finer mesh, the gravest modes of an asteroid show up to 1.5.
    constexpr double relieved_depth = 1.5;

    /// No point of a cell may have less than this share of its mean Jacobian.
    constexpr double least_jacobian = 0.1;

    /// A face of a mesh's boundary, and the surface as seen from its points.
    struct SampledFace
    {
      int cell, number;

      /// Its nodes among those of the cell.
      std::vector<int> nodes;

      std::vector<double> areas, distances, slopes;
      std::vector<Vector3> normals;
    };

    std::vector<SampledFace> sample(const TetMesh &mesh, const ClosedSurface &surface)
    {
      const SimplexRule rule = triangle_rule(sampled_degree);
      const LagrangeSimplex &triangle = LagrangeSimplex::triangle(mesh.geometry_degree);
      const Matrix values = triangle.values(rule.points);
      const std::array<Matrix, 3> gradients = triangle.gradients(rule.points);
      const std::vector<std::array<int, 4>> neighbours = face_neighbours(mesh);
      std::vector<SampledFace> faces;
      for (int k = 0; k < 4 * mesh.n_cells(); ++k)
      {
        const int cell = k / 4, number = k % 4;
        if (neighbours[cell][number] >= 0)
          continue;
        SampledFace &face = faces.emplace_back();
        face.cell = cell;
        face.number = number;
        face.nodes =
          LagrangeSimplex::tetrahedron(mesh.geometry_degree).face_nodes(face_vertices[number]);
        const auto at = [&](const Matrix &shapes, const int q)
        {
          Vector3 sum;
          for (int a = 0; a < shapes.columns(); ++a)
            sum += shapes(q, a) * mesh.cell_nodes(cell)[face.nodes[a]];
          return sum;
        };
        const Vector3 &a = mesh.cell_nodes(cell)[face.nodes[0]],
                      &b = mesh.cell_nodes(cell)[face.nodes[1]],
                      &c = mesh.cell_nodes(cell)[face.nodes[2]];
        const double edge = std::max({norm(a - b), norm(b - c), norm(c - a)});
        const SurfacePatch patch(surface, (a + b + c) / 3, edge);
        for (int q = 0; q < rule.size(); ++q)
        {
          const Vector3 area = cross(at(gradients[0], q), at(gradients[1], q)),
                        normal = area / norm(area);
          const std::optional<SurfaceHit> hit = patch.hit(at(values, q), normal, farthest * edge);
          face.areas.push_back(rule.weights[q] * norm(area));
          face.normals.push_back(normal);
          // A point that does not see the surface stays, and counts as lost in full.
          face.distances.push_back(hit ? hit->distance : NAN);
          face.slopes.push_back(hit ? norm(cross(hit->normal, normal)) : farthest * edge);
        }
      }
      return faces;
    }

    /// The moves of the boundary's nodes, along their normals, by the method of Gauss and Seidel.
    std::vector<Vector3> best_moves(const TetMesh &mesh,
                                    const NodeNumbering &numbering,
                                    std::vector<SampledFace> faces)
    {
      const Matrix shapes = LagrangeSimplex::triangle(mesh.geometry_degree)
                              .values(triangle_rule(sampled_degree).points);
      std::vector<std::vector<std::pair<SampledFace *, int>>> uses(numbering.n_nodes);
      std::vector<Vector3> normals(numbering.n_nodes), moves = normals;
      for (SampledFace &face : faces)
        for (int a = 0; a < shapes.columns(); ++a)
        {
          const int node = numbering.numbers[face.cell * mesh.nodes_per_cell() + face.nodes[a]];
          uses[node].emplace_back(&face, a);
          for (int q = 0; q < shapes.rows(); ++q)
          {
            normals[node] += face.areas[q] * shapes(q, a) * shapes(q, a) * face.normals[q];
            face.distances[q] = std::isnan(face.distances[q]) ? 0 : face.distances[q];
          }
        }

      for (int k = 0; k < sweeps_per_fit * numbering.n_nodes; ++k)
      {
        const int node = k % numbering.n_nodes;
        double pull = 0, weight = 0;
        for (const auto &[face, a] : uses[node])
          for (int q = 0; q < shapes.rows(); ++q)
          {
            const double effect = shapes(q, a) * dot(normals[node], face->normals[q]);
            pull += face->areas[q] * effect * face->distances[q];
            weight += face->areas[q] * effect * effect;
          }
        const Vector3 step = weight > 0 ? pull / weight * normals[node] : Vector3();
        moves[node] += step;
        for (const auto &[face, a] : uses[node])
          for (int q = 0; q < shapes.rows(); ++q)
            face->distances[q] -= shapes(q, a) * dot(step, face->normals[q]);
      }
      return moves;
    }

    /// The edges and faces of a boundary, by their vertices; an edge has -1 for its third.
    using Simplices = std::set<std::array<int, 3>>;

    /// Whether a point of a cell lies on one of them.
    bool lies_on(const Simplices &boundary,
                 const std::array<int, 4> &vertices,
                 const Barycentric &point)
    {
      std::array<int, 4> held{};
      for (int v = 0; v < 4; ++v)
        held[v] = point[v] > 1e-12 ? vertices[v] : -1;
      std::sort(held.begin(), held.end(), std::greater());
      return held[3] < 0 && boundary.count({held[0], held[1], held[2]}) > 0;
    }

    /// Moves the boundary, and the inner nodes smoothly with it. A cell that would get too bent has
    /// its moves halved.
    void move_boundary(TetMesh &mesh,
                       const NodeNumbering &numbering,
                       const Simplices &boundary,
                       std::vector<Vector3> moves)
    {
      const LagrangeSimplex &basis = LagrangeSimplex::tetrahedron(mesh.geometry_degree);
      const std::vector<Vector3> before = distinct_nodes(mesh, numbering);
      std::vector<Vector3> after = before;
      for (bool bent = true; bent;)
      {
        bent = false;
        for (int cell = 0; cell < mesh.n_cells(); ++cell)
        {
          const int *nodes =
            numbering.numbers.data() + static_cast<std::size_t>(cell) * basis.size();
          const auto on_boundary = [&](const Barycentric &point) -> std::optional<Vector3>
          {
            if (!lies_on(boundary, mesh.cells[cell], point))
              return {};
            const Matrix shapes = basis.values({point});
            Vector3 sum;
            for (int a = 0; a < basis.size(); ++a)
              sum += shapes(0, a) * moves[nodes[a]];
            return sum;
          };
          std::vector<Vector3> x =
            blend_cell({moves[nodes[0]], moves[nodes[1]], moves[nodes[2]], moves[nodes[3]]},
                       basis.degree(), on_boundary);
          double largest = 0;
          for (int a = 0; a < basis.size(); ++a)
          {
            largest = std::max(largest, norm(x[a]));
            after[nodes[a]] = x[a] += before[nodes[a]];
          }
          if (const JacobianBounds jacobian = bound_jacobian(x.data(), basis.degree(), 0.05);
              jacobian.least < least_jacobian * std::abs(jacobian.mean) &&
              largest > 1e-4 * norm(x[1] - x[0]))
          {
            bent = true;
            for (int a = 0; a < basis.size(); ++a)
              moves[nodes[a]] *= 0.7;
          }
        }
      }
      set_nodes(mesh, numbering, after);
    }

    void raise_degree(TetMesh &mesh, const int degree)
    {
      const Matrix shapes = LagrangeSimplex::tetrahedron(mesh.geometry_degree)
                              .values(LagrangeSimplex::tetrahedron(degree).points());
      std::vector<Vector3> nodes;
      for (int cell = 0; cell < mesh.n_cells(); ++cell)
        for (int a = 0; a < shapes.rows(); ++a)
        {
          Vector3 &x = nodes.emplace_back();
          for (int b = 0; b < shapes.columns(); ++b)
            x += shapes(a, b) * mesh.cell_nodes(cell)[b];
        }
      mesh.nodes = std::move(nodes);
      mesh.geometry_degree = degree;
    }
  } // namespace

  void refit_surface(TetMesh &mesh, const ClosedSurface &surface, const int degree)
  {
    raise_degree(mesh, degree);
    const NodeNumbering numbering = number_nodes(mesh, degree);
    for (int fit = 0; fit < n_fits; ++fit)
    {
      std::vector<SampledFace> faces = sample(mesh, surface);
      Simplices boundary;
      for (const SampledFace &face : faces)
      {
        std::array<int, 3> v{};
        for (int i = 0; i < 3; ++i)
          v[i] = mesh.cells[face.cell][face_vertices[face.number][i]];
        std::sort(v.begin(), v.end(), std::greater());
        boundary.insert({v, {v[0], v[1], -1}, {v[0], v[2], -1}, {v[1], v[2], -1}});
      }
      move_boundary(mesh, numbering, boundary, best_moves(mesh, numbering, std::move(faces)));
    }
  }

  // A distance that is left in the mean around a vertex is such a layer. Relief of height d and
  // slope s adds nothing to the mass, but relieves the stress in a layer about as thick as d s.
  void measure_lost_shape(TetMesh &mesh, const ClosedSurface &surface)
  {
    const std::vector<SampledFace> faces = sample(mesh, surface);
    const SimplexRule rule = triangle_rule(sampled_degree);
    const auto vertex = [&](const SampledFace &face, const int v)
    { return mesh.cells[face.cell][face_vertices[face.number][v]]; };
    CellField lost = {lost_shape_field, 0, 4, std::vector<double>(4 * mesh.cells.size())};
    std::vector<double> volumes(mesh.vertices.size()), areas = volumes;
    for (const SampledFace &face : faces)
    {
      double area = 0, heights = 0, slopes = 0, unseen = 0;
      for (int q = 0; q < rule.size(); ++q)
      {
        const bool is_seen = !std::isnan(face.distances[q]);
        const double distance = is_seen ? face.distances[q] : 0;
        area += face.areas[q];
        heights += face.areas[q] * distance * distance;
        (is_seen ? slopes : unseen) += face.areas[q] * std::pow(face.slopes[q], is_seen ? 2 : 1);
        for (int v = 0; v < 3; ++v)
        {
          volumes[vertex(face, v)] += rule.points[q][v] * face.areas[q] * distance;
          areas[vertex(face, v)] += rule.points[q][v] * face.areas[q];
        }
      }
      lost.values[4 * face.cell + face.number] =
        (relieved_depth * std::sqrt(heights * slopes) + unseen) / area;
    }
    for (const SampledFace &face : faces)
      for (int v = 0; v < 3; ++v)
        lost.values[4 * face.cell + face.number] +=
          std::abs(volumes[vertex(face, v)]) / areas[vertex(face, v)] / 3;
    mesh.fields.push_back(std::move(lost));
  }
} // namespace globemodes
