#include "parts.h"

#include <globemodes/fem/node_map.h>
#include <globemodes/mesh/closed_surface.h>

namespace globemodes::estimate
{
  namespace
  {
    /// The points of an edge at which the normals of its two faces are compared.
    constexpr int n_samples = 4;

    /// Straight faces that meet at a larger angle, in radians, stand for a true corner.
    constexpr double sharpest_facet = pi / 3;

    /// An edge of one face of the planet's surface or of an interface.
    struct Rim
    {
      /// Its two global vertices, then the regions on the two sides of the face; -1 is outside.
      std::array<int, 4> key;
      std::array<Vector3, n_samples> normals;

      /// The face's height over the edge, and the largest angle between two of its normals.
      double height, turning;
    };

    struct Face
    {
      int cell, number;
      std::array<Rim, 3> rims;
    };

    double angle_between_planes(const Vector3 &a, const Vector3 &b)
    {
      return std::atan2(norm(cross(a, b)), std::abs(dot(a, b)));
    }

    Face describe_face(const Body &body, const int cell, const int number)
    {
      const LocalMesh &mesh = body.mesh();
      const int other = mesh.neighbours[cell][number];
      const int here = mesh.cell_regions[cell], there = other < 0 ? -1 : mesh.cell_regions[other];
      std::array<int, 3> corners = mesh.face_corners(cell, number);
      const std::array<int, 4> vertices = mesh.global_vertices_of(cell);
      std::sort(corners.begin(), corners.end(),
                [&](const int a, const int b) { return vertices[a] < vertices[b]; });
      const std::vector<int> nodes =
        LagrangeSimplex::tetrahedron(mesh.geometry_degree).face_nodes(corners);
      const auto position = [&](const int a)
      { return mesh.cell_nodes(cell)[nodes[a]] / body.units().length; };

      Face face{cell, number, {}};
      std::vector<Vector3> normals;
      for (int edge = 0; edge < 3; ++edge)
      {
        const int from = edge == 0 ? 1 : 0, to = edge == 2 ? 1 : 2;
        Rim &rim = face.rims[edge];
        rim.key = {vertices[corners[from]], vertices[corners[to]], std::min(here, there),
                   std::max(here, there)};
        const Vector3 along = position(to) - position(from);
        rim.height = norm(cross(along, position(edge) - position(from))) / norm(along);

        std::vector<Barycentric> points(n_samples);
        for (int s = 0; s < n_samples; ++s)
        {
          points[s][to] = (s + 0.5) / n_samples;
          points[s][from] = 1 - points[s][to];
        }
        const std::array<Matrix, 3> slopes =
          LagrangeSimplex::triangle(mesh.geometry_degree).gradients(points);
        for (int s = 0; s < n_samples; ++s)
        {
          std::array<Vector3, 2> tangents;
          for (int d = 0; d < 2; ++d)
            for (int a = 0; a < slopes[d].columns(); ++a)
              tangents[d] += slopes[d](s, a) * position(a);
          rim.normals[s] = normals.emplace_back(cross(tangents[0], tangents[1]));
        }
      }
      double turning = 0;
      for (const Vector3 &a : normals)
        for (const Vector3 &b : normals)
          turning = std::max(turning, angle_between_planes(a, b));
      for (Rim &rim : face.rims)
        rim.turning = turning;
      return face;
    }

    /**
     * The mean distance of a face from the smooth surface that it interpolates. Half of the kink
     * at an edge is the slope of that distance there. A flat triangle of height h in a sphere is
     * on average h / 2 times that slope away. With the degree q, the ratio of the mean of the
     * interpolation error to its slope at the ends falls about as (q + 1)^-3.
     */
    double mean_offset(const Face &face, const std::vector<Rim> &all_rims, const int degree)
    {
      double sum = 0;
      for (const Rim &rim : face.rims)
      {
        const auto [first, last] =
          std::equal_range(all_rims.begin(), all_rims.end(), rim,
                           [](const Rim &a, const Rim &b) { return a.key < b.key; });
        if (last - first != 2)
          continue;
        double kink = 0;
        for (int s = 0; s < n_samples; ++s)
          kink += angle_between_planes(first[0].normals[s], first[1].normals[s]) / n_samples;

        // Interpolation makes no kink that is sharper than the faces' own bends.
        if (kink < (degree == 1 ? sharpest_facet : first[0].turning + first[1].turning))
          sum += kink / 2 * rim.height / 2 * std::pow(2. / (degree + 1), 3);
      }
      return sum / 3;
    }

    /// The largest relative jump of the density and the moduli.
    double contrast(const MaterialPoint &a, const MaterialPoint &b)
    {
      const auto jump = [](const double x, const double y)
      { return x == y ? 0 : std::abs(x - y) / std::max(x, y); };
      const auto trace = [](const MaterialPoint &point, const int first)
      {
        const auto &c = point.stiffness.voigt;
        return c[first][first] + c[first + 1][first + 1] + c[first + 2][first + 2];
      };
      return std::max({jump(a.density, b.density), jump(trace(a, 0), trace(b, 0)),
                       jump(trace(a, 3), trace(b, 3))});
    }
  } // namespace

  // Moving a boundary by d changes omega^2 by the integral of d times the jump in the density of
  // potential less kinetic energy. The size of that jump is taken as rho |u|^2 times omega^2 and
  // the contrast of the materials, plus the gradient 4 pi G [rho] / 3 of the gravity in a ball. A
  // fluid's boundary that is not level upsets the hydrostatic balance, in which terms of the whole
  // density cancel: there rho takes the place of [rho].
  std::vector<double> geometry_errors(const ModeOperators &operators,
                                      const std::vector<double> &frequencies,
                                      const RealModes &modes)
  {
    const Body &body = operators.body();
    const LocalMesh &mesh = body.mesh();
    std::vector<double> errors(modes.n_columns());

    // A mesh of a surface has been held against it. Any other shows its offsets by its kinks.
    const CellField *lost = find_field(mesh, lost_shape_field);
    std::vector<Face> faces;
    std::vector<Rim> rims;
    for (int cell = 0; cell < mesh.n_owned; ++cell)
      for (int number = 0; number < 4; ++number)
      {
        const int other = mesh.neighbours[cell][number];
        if (other >= 0 && mesh.cell_regions[other] == mesh.cell_regions[cell])
          continue;
        const Face &face = faces.emplace_back(describe_face(body, cell, number));
        if (mesh.leads_face(cell, number))
          rims.insert(rims.end(), face.rims.begin(), face.rims.end());
      }
    rims = mpi::all_gather(rims, body.comm());
    std::sort(rims.begin(), rims.end(), [](const Rim &a, const Rim &b) { return a.key < b.key; });

    const NodeMap &nodes = operators.unknowns().displacement();
    const CellwiseValues displacements(nodes, mesh.n_owned, modes.displacement, 3);
    const double gravity_per_density =
      operators.settings().gravity == GravityApproximation::none ? 0 : 4 * pi * Units::G / 3;
    for (const Face &face : faces)
    {
      const int degree = operators.unknowns().degree(),
                other = mesh.neighbours[face.cell][face.number];
      const CellPoints points = body.face_quadrature(face.cell, face.number, degree);
      const MaterialPoint here = points.material[0],
                          there =
                            other < 0
                              ? MaterialPoint()
                              : body
                                  .face_quadrature(
                                    other, mesh.face_in_neighbour(face.cell, face.number), degree)
                                  .material[0];
      const Matrix &shapes = points.values(nodes.space(face.cell).degree),
                   u = displacements.by_node(face.cell);
      std::vector<double> squares(u.columns());
      add_column_products(squares, u, product(integrate(shapes, points.masses(), shapes), u));

      const bool bounds_fluid = other >= 0 && body.is_fluid(other) != body.is_fluid(face.cell);
      const double density = bounds_fluid ? here.density : std::abs(here.density - there.density);

      // An interface is visited from both sides.
      const double offset = lost != nullptr && other < 0
                              ? lost->values[4 * face.cell + face.number] / body.units().length
                              : mean_offset(face, rims, mesh.geometry_degree) / (other < 0 ? 1 : 2);
      for (int j = 0; j < u.columns(); ++j)
      {
        const double omega = frequencies[j / 3 % modes.n_modes];
        errors[j / 3] += offset * squares[j] *
                         (omega * omega * contrast(here, there) + gravity_per_density * density);
      }
    }
    mpi::sum(errors.data(), errors.size(), body.comm());
    return modes.by_mode(errors);
  }
} // namespace globemodes::estimate
