// The pressure makes the integral of w |grad p - rho g|^2 least, where the weight w is far larger
// in a fluid than in a solid.

#include "confining_pressure.h"

#include <globemodes/fem/projection.h>

namespace globemodes
{
  namespace
  {
    /// The weights of a fluid's balance and of the values on the surface, over that of a solid's.
    constexpr double fluid_weight = 1e6, surface_weight = 1e15;

    /// Only pictures need the radial model's pressure itself.
    constexpr int n_radial_steps = 4000;

    double weight_per_volume(const RadialModel &model, const double radius, const double G)
    {
      const double r = std::min(radius, model.radius());
      return model.properties(model.layer_at(r), r).density * model.gravity(r, G);
    }

    /// The gradient of the radius from which the points were moved, without the lift of relief.
    std::vector<Vector3> slopes_of_radius(const Body &body, const CellPoints &points)
    {
      std::vector<Vector3> slopes = points.radius_gradient;
      if (const CellField *lift = find_field(body.mesh(), lift_field))
      {
        Matrix heights(LagrangeSimplex::tetrahedron(lift->degree).size(), 1);
        std::copy_n(&lift->values[heights.size() * points.cell], heights.size(), heights.data());
        const std::array<Matrix, 3> gradients = points.gradients(lift->degree);
        for (int d = 0; d < 3; ++d)
        {
          const Matrix of_lift = gradients[d] * heights;
          for (int q = 0; q < points.size(); ++q)
            slopes[q][d] -= of_lift(q, 0) / body.units().length;
        }
      }
      return slopes;
    }
  } // namespace

  ConfiningPressure::ConfiningPressure(const Body &body,
                                       const ReferenceField &gravity,
                                       const PrestressSettings &settings)
    : body(body)
    , degree(std::max(settings.degree, 2))
    , nodes(body.mesh(), degree)
    , G(settings.G)
  {
    if (const RadialModel *model = settings.sphere)
    {
      sphere = *model;
      of_sphere.resize(n_radial_steps + 1);
      const double step = model->radius() / n_radial_steps;
      for (int i = n_radial_steps - 1; i >= 0; --i)
        of_sphere[i] = of_sphere[i + 1] + step * weight_per_volume(*model, (i + 0.5) * step, G);
    }
    std::vector<BodyPart> enclosed;
    for (BodyPart &fluid : connected_parts(body, true))
      if (!fluid.is_open)
        enclosed.push_back(std::move(fluid));
    count += static_cast<int>(enclosed.size());

    const LocalMesh &mesh = body.mesh();
    SparseBuilder laplace(nodes.layout(), nodes.layout());
    NodalLoads sources(nodes, count);
    for (int cell = 0; cell < mesh.n_owned; ++cell)
    {
      const CellPoints points = body.cell_quadrature(cell, degree - 1);
      const Matrix weight = weight_beyond_sphere(points, gravity(points));
      const std::array<Matrix, 3> slopes = points.gradients(degree);
      const int n = slopes[0].columns();
      const double w = body.is_fluid(cell) ? fluid_weight : 1;
      Matrix matrix(n, n), source(n, count), of_weight(n, 1);
      for (int d = 0; d < 3; ++d)
      {
        matrix.add(w, integrate(slopes[d], points.weight, slopes[d]));
        of_weight.add(w, integrate(slopes[d], points.weight, weight.select_columns({d})));
      }
      source.set_block(0, 0, of_weight);
      for (int k = 1; k < count; ++k)
        source(0, k) = enclosed[k - 1].has_cell[cell] ? 1. / mesh.n_global_cells : 0;

      for (int face = 0; face < 4; ++face)
        if (mesh.neighbours[cell][face] < 0)
        {
          const CellPoints at = body.cell_nodes(cell, degree);
          const std::vector<double> ocean = body.ocean_masses(at);
          const std::vector<GravityPoint> field = gravity(at);
          for (const int a : body.face_nodes(cell, face, degree))
          {
            matrix(a, a) += surface_weight;
            source(a, 0) += surface_weight * ocean[a] * norm(field[a].g);
          }
        }
      laplace.add(nodes.nodes(cell), nodes.nodes(cell), matrix);
      sources.add(cell, source);
    }

    solver = std::make_unique<DirectSolver>(laplace.finish(), nodes.entity_keys());
    const CellwiseValues pressures(nodes, mesh.n_owned, solver->solve(sources.finish()), 1);
    for (int cell = 0; cell < mesh.n_owned; ++cell)
      nodal.push_back(pressures.on_cell(cell));
  }

  Matrix ConfiningPressure::weight_beyond_sphere(const CellPoints &points,
                                                 const std::vector<GravityPoint> &gravity) const
  {
    const Units &units = body.units();
    const std::vector<Vector3> up =
      sphere ? slopes_of_radius(body, points) : std::vector<Vector3>(points.size());
    Matrix weight(points.size(), 3);

    // A point on an interface takes the layer on its own side.
    const MeshRegion &region = body.mesh().regions[body.mesh().cell_regions[points.cell]];
    const auto inside = [&](const double r)
    {
      return std::clamp(r * units.length, (1 + 1e-9) * region.inner_radius,
                        (1 - 1e-9) * region.outer_radius);
    };
    double borne = 0;
    for (int q = 0; q < points.size(); ++q)
    {
      const double r = points.radius[q];
      if (sphere && (q == 0 || std::abs(r - points.radius[q - 1]) > 1e-13 * r))
        borne = weight_per_volume(*sphere, inside(r), G) / (units.density * units.acceleration());
      for (int d = 0; d < 3; ++d)
        weight(q, d) = points.material[q].density * gravity[q].g[d] + borne * up[q][d];
    }
    return weight;
  }

  std::array<Matrix, 3> ConfiningPressure::loads(const CellPoints &points,
                                                 const std::vector<GravityPoint> &gravity) const
  {
    const Matrix weight = weight_beyond_sphere(points, gravity);
    std::array<Matrix, 3> result = points.gradients(degree);
    for (int d = 0; d < 3; ++d)
    {
      result[d] = -1. * (result[d] * nodal[points.cell]);
      for (int q = 0; q < points.size(); ++q)
        result[d](q, 0) += weight(q, d);
    }
    return result;
  }

  std::vector<double> ConfiningPressure::values(const CellPoints &points) const
  {
    const Matrix rest = points.values(degree) * nodal[points.cell];
    std::vector<double> result(rest.column(0), rest.column(0) + points.size());
    for (int q = 0; sphere && q < points.size(); ++q)
    {
      const double place =
        n_radial_steps * points.radius[q] * body.units().length / sphere->radius();
      const int i = std::min(static_cast<int>(place), n_radial_steps - 1);
      result[q] +=
        (of_sphere[i] + (place - i) * (of_sphere[i + 1] - of_sphere[i])) / body.units().modulus();
    }
    return result;
  }

  void ConfiningPressure::pull_back(const int node_degree, std::vector<VectorFields> &fields) const
  {
    const int n_cells = body.mesh().n_owned;
    NodalLoads sources(nodes, mpi::max(n_cells > 0 ? fields[0][0].columns() : 0, body.comm()));
    for (int cell = 0; cell < n_cells; ++cell)
      if (!body.is_fluid(cell))
      {
        const CellPoints points = body.cell_geometry(cell, degree);
        const std::array<Matrix, 3> slopes = points.gradients(degree);
        for (int d = 0; d < 3; ++d)
          sources.add(cell, integrate(slopes[d], points.weight,
                                      points.values(node_degree) * fields[cell][d]));
      }
    const CellwiseValues potentials(nodes, n_cells, solver->solve(sources.finish()), 1);
    for (int cell = 0; cell < n_cells; ++cell)
    {
      const std::array<Matrix, 3> slopes = body.cell_nodes(cell, node_degree).gradients(degree);
      const Matrix potential = potentials.on_cell(cell);
      for (int d = 0; d < 3; ++d)
        add_product(fields[cell][d], body.is_fluid(cell) ? -fluid_weight : -1, slopes[d],
                    potential);
    }
  }

  void ConfiningPressure::combine(const Matrix &weights)
  {
    for (Matrix &of_cell : nodal)
      of_cell = of_cell * weights;
    count = 1;
    solver.reset();
  }
} // namespace globemodes
