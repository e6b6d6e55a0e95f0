#include <globemodes/operators/weak_form.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /**
     * The least restoring force per unit of height, in scaled units, of a surface that the
     * pressure sees. With it, a free surface without gravity has p = 0 to this accuracy.
     */
    constexpr double least_restoring_force = 1e-9;

    /// One side of a face.
    struct Side
    {
      Side(const Body &body, const int cell, const int face, const int degree)
        : body(body)
        , face(face)
        , points(body.face_quadrature(cell, face, degree))
      {
      }

      /// The field's global nodes on the face.
      std::vector<int> nodes(const NodeMap &field) const
      {
        return pick(field.nodes(points.cell), on_face(field));
      }

      /// Their shape functions at the points.
      Matrix shapes(const NodeMap &field) const
      {
        return points.values(field.space(points.cell).degree).select_columns(on_face(field));
      }

      /// What is left of those after their linear interpolation between the vertices.
      Matrix curved_shapes(const NodeMap &field) const
      {
        Matrix curved = points.values(field.space(points.cell).degree);
        for (int vertex = 0; vertex < 4; ++vertex)
          for (int q = 0; q < curved.rows(); ++q)
            curved(q, vertex) -= points.values(1)(q, vertex);
        return curved.select_columns(on_face(field));
      }

      /// The components along some vectors of the displacement's shape functions.
      Matrix shapes_along(const NodeMap &displacement, const std::vector<Vector3> &vectors) const
      {
        const Matrix scalar = shapes(displacement);
        Matrix result(scalar.rows(), 3 * scalar.columns());
        for (int j = 0; j < result.columns(); ++j)
          for (int q = 0; q < result.rows(); ++q)
            result(q, j) = scalar(q, j / 3) * vectors[q][j % 3];
        return result;
      }

      std::vector<int> on_face(const NodeMap &field) const
      {
        return body.face_nodes(points.cell, face, field.space(points.cell).degree);
      }

      const Body &body;
      int face;
      CellPoints points;
    };

    void append(std::vector<int> &list, const std::vector<int> &more)
    {
      list.insert(list.end(), more.begin(), more.end());
    }

    /// With n from solid to fluid: rho_f sym[(v . g)(u . n)] + (v . n) p, for the solid's u and v.
    FaceMatrices fluid_solid_terms(const Side &fluid,
                                   const Side &solid,
                                   const std::vector<Vector3> &g,
                                   const Unknowns &unknowns)
    {
      FaceMatrices result;
      result.displacement_nodes = solid.nodes(unknowns.displacement());
      result.pressure_nodes = fluid.nodes(unknowns.pressure());
      const Matrix along_normal = solid.shapes_along(unknowns.displacement(), solid.points.normal);
      result.stiffness = integrate(solid.shapes_along(unknowns.displacement(), g),
                                   fluid.points.masses(), along_normal);
      result.stiffness.add(1, result.stiffness.adjoint());
      result.stiffness.scale(0.5);
      result.coupling =
        integrate(along_normal, fluid.points.weight, fluid.shapes(unknowns.pressure()));
      return result;
    }

    /// The compliance q p / (rho |g|), from the condition that the moved surface carries no load.
    FaceMatrices free_surface_terms(const Side &fluid,
                                    const std::vector<Vector3> &g,
                                    const Unknowns &unknowns)
    {
      std::vector<double> factor = fluid.points.weight;
      for (int q = 0; q < fluid.points.size(); ++q)
        factor[q] /= std::max(fluid.points.material[q].density * norm(g[q]), least_restoring_force);
      FaceMatrices result;
      result.pressure_nodes = fluid.nodes(unknowns.pressure());
      const Matrix shapes = fluid.shapes(unknowns.pressure());
      result.compliance = integrate(shapes, factor, shapes);
      return result;
    }

    /**
     * An interface between fluids resists being raised with the force k = (g . n)[rho] per unit of
     * height, which is positive for a lighter fluid above a denser one. The paper's term is
     * k (v . n)(u . n). Where the pressure has its own nodes on each side, its jump k u . n stands
     * for the height instead, which gives the compliance [q][p]/k and converges at the full order.
     * A calm interface yields a hundred times more to the part of that jump that is not linear on a
     * face, which makes its short waves ten times slower. doc/oceans.md says why.
     */
    FaceMatrices fluid_fluid_terms(const Side &here,
                                   const Side &there,
                                   const std::vector<Vector3> &g,
                                   const Unknowns &unknowns)
    {
      const NodeMap &displacement = unknowns.displacement(), &pressure = unknowns.pressure();
      const bool pressure_jumps =
        pressure.space(here.points.cell).group != pressure.space(there.points.cell).group;
      std::vector<double> stiffness = here.points.weight, compliance = here.points.weight;
      for (int q = 0; q < here.points.size(); ++q)
      {
        const double k = dot(g[q], here.points.normal[q]) *
                         (there.points.material[q].density - here.points.material[q].density);
        stiffness[q] *= pressure_jumps ? std::min(k, 0.) : k;
        compliance[q] /= std::max(k, least_restoring_force);
      }

      FaceMatrices result;
      if (std::any_of(stiffness.begin(), stiffness.end(), [](const double k) { return k != 0; }))
      {
        result.displacement_nodes = here.nodes(displacement);
        Matrix height = here.shapes_along(displacement, here.points.normal);
        if (!displacement.space(here.points.cell).continuous)
        {
          append(result.displacement_nodes, there.nodes(displacement));
          height.append_columns(there.shapes_along(displacement, here.points.normal));
          height.scale(0.5);
        }
        result.stiffness = integrate(height, stiffness, height);
      }
      if (pressure_jumps)
      {
        result.pressure_nodes = there.nodes(pressure);
        append(result.pressure_nodes, here.nodes(pressure));
        const auto of_jump = [&](const Matrix &on_here, Matrix jump)
        {
          jump.scale(-1);
          jump.append_columns(on_here);
          return integrate(jump, compliance, jump);
        };
        result.compliance = of_jump(here.shapes(pressure), there.shapes(pressure));
        if (here.body.has_calm_interfaces())
        {
          result.calming = of_jump(here.curved_shapes(pressure), there.curved_shapes(pressure));
          result.calming.scale(100);
        }
      }
      return result;
    }

    /// An ocean of mass s per area follows the normal motion of its floor: s (v . n)(u . n).
    FaceMatrices load_terms(const Side &floor, const Unknowns &unknowns)
    {
      std::vector<double> factor = floor.body.ocean_masses(floor.points);
      for (int q = 0; q < floor.points.size(); ++q)
        factor[q] *= floor.points.weight[q];
      FaceMatrices result;
      result.displacement_nodes = floor.nodes(unknowns.displacement());
      const Matrix height = floor.shapes_along(unknowns.displacement(), floor.points.normal);
      result.mass = integrate(height, factor, height);
      return result;
    }

    bool density_jumps(const Side &here, const Side &there)
    {
      return !std::equal(here.points.material.begin(), here.points.material.end(),
                         there.points.material.begin(),
                         [](const MaterialPoint &a, const MaterialPoint &b)
                         { return std::abs(a.density - b.density) < 1e-10 * a.density; });
    }
  } // namespace

  std::vector<FaceMatrices> face_matrices(const Body &body,
                                          const Unknowns &unknowns,
                                          const ReferenceField &gravity)
  {
    const LocalMesh &mesh = body.mesh();
    std::vector<FaceMatrices> result;
    for (const auto &[cell, face] : body.loaded_faces())
      result.push_back(load_terms({body, cell, face, unknowns.degree()}, unknowns));
    for (int cell = 0; cell < mesh.n_owned; ++cell)
      for (int face = 0; face < 4 && body.is_fluid(cell); ++face)
      {
        const int other = mesh.neighbours[cell][face];
        const bool between_fluids = other >= 0 && body.is_fluid(other);
        if (between_fluids &&
            (!mesh.leads_face(cell, face) || (mesh.cell_regions[cell] == mesh.cell_regions[other] &&
                                              !body.material().jumps_between_cells())))
          continue;

        const Side here(body, cell, face, unknowns.degree());
        std::vector<Vector3> g;
        for (const GravityPoint &point : gravity(here.points))
          g.push_back(point.g);
        if (other < 0)
        {
          result.push_back(free_surface_terms(here, g, unknowns));
          continue;
        }
        const Side there(body, other, mesh.face_in_neighbour(cell, face), unknowns.degree());
        if (!between_fluids)
          result.push_back(fluid_solid_terms(here, there, g, unknowns));
        else if (density_jumps(here, there) ||
                 unknowns.pressure().space(cell).group != unknowns.pressure().space(other).group)
          result.push_back(fluid_fluid_terms(here, there, g, unknowns));
      }
    return result;
  }
} // namespace globemodes
