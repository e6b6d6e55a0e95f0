#include <globemodes/fem/projection.h>
#include <globemodes/gravity/newton_potential.h>
#include <globemodes/gravity/reference_field.h>
#include <globemodes/model/radial_model.h>

namespace globemodes
{
  namespace
  {
    void add_outer_product(Matrix3 &matrix, const double factor, const Vector3 &n)
    {
      for (int i = 0; i < 3; ++i)
        matrix[i] += factor * n[i] * n;
    }

    /// The field with these values at a cell's nodes, a row for each, and its symmetric gradient.
    std::vector<GravityPoint> interpolate(const CellPoints &points,
                                          const int degree,
                                          const Matrix &nodal)
    {
      const PointSet::Shapes &shapes = points.set->shapes(degree);
      std::vector<GravityPoint> field(points.size());
      const Matrix values = product(shapes.values, nodal);
      for (int q = 0; q < points.size(); ++q)
        field[q].g = {values(q, 0), values(q, 1), values(q, 2)};
      for (int d = 0; d < 3; ++d)
      {
        const Matrix slopes = product(shapes.gradients[d], nodal);
        for (int q = 0; q < points.size(); ++q)
        {
          const Vector3 slope = {slopes(q, 0), slopes(q, 1), slopes(q, 2)},
                        &direction = points.inverse_jacobian[q][d];
          for (int i = 0; i < 3; ++i)
            field[q].gradient[i] += (slope[i] * direction + direction[i] * slope) / 2;
        }
      }
      return field;
    }

    /// Sums the integrals that `on_cell` gives for each node of each owned cell.
    template <typename OnCell>
    Matrix assemble_loads(const Body &body,
                          const NodeMap &nodes,
                          const int n_columns,
                          const OnCell &on_cell)
    {
      NodalLoads loads(nodes, n_columns);
      for (int cell = 0; cell < body.mesh().n_owned; ++cell)
        loads.add(cell, on_cell(cell));
      return loads.finish();
    }

    Vector3 mean_shift(const Body &body)
    {
      Vector3 sum;
      double volume = 0;
      for (int cell = 0; cell < body.mesh().n_owned; ++cell)
      {
        const CellPoints points = body.cell_quadrature(cell, 0);
        for (int q = 0; q < points.size(); ++q)
        {
          sum += points.weight[q] * (points.position[q] - points.reference_position[q]);
          volume += points.weight[q];
        }
      }
      for (int d = 0; d < 3; ++d)
        sum[d] = mpi::sum(sum[d], body.comm());
      return sum / mpi::sum(volume, body.comm());
    }
  } // namespace

  ReferenceField no_gravity()
  {
    return [](const CellPoints &points) { return std::vector<GravityPoint>(points.size()); };
  }

  // The gradient of -g n is -(g/r) (1 - n n) - (4 pi G rho - 2 g/r) n n.
  GravityPoint spherical_gravity(const double g,
                                 const double poisson,
                                 const double r,
                                 const Vector3 &up)
  {
    const double g_over_r = r > 0 ? g / r : poisson / 3;
    GravityPoint point = {-g * up, {{{-g_over_r, 0, 0}, {0, -g_over_r, 0}, {0, 0, -g_over_r}}}};
    add_outer_product(point.gradient, 3 * g_over_r - poisson, up);
    return point;
  }

  ReferenceField radial_gravity(const RadialModel &model, const double G, const Units &units)
  {
    return [model, G, units](const CellPoints &points)
    {
      std::vector<GravityPoint> field(points.size());
      double g = 0;
      for (int q = 0; q < points.size(); ++q)
      {
        const double r = points.radius[q], poisson = 4 * pi * Units::G * points.material[q].density;
        if (q == 0 || std::abs(r - points.radius[q - 1]) > 1e-13 * r)
          g = model.gravity(r * units.length, G) / units.acceleration();
        field[q] = spherical_gravity(
          g, poisson, r, r > 0 ? points.position[q] / norm(points.position[q]) : Vector3{});
      }
      return field;
    };
  }

  Matrix reference_potential(const Body &body, const NewtonPotential &newton)
  {
    return newton(assemble_loads(body, newton.nodes(), 1,
                                 [&](const int cell)
                                 {
                                   const CellPoints points =
                                     body.cell_quadrature(cell, (newton.degree() + 2) / 2);
                                   Matrix source(points.size(), 1);
                                   for (int q = 0; q < points.size(); ++q)
                                     source(q, 0) = -4 * pi * Units::G *
                                                    points.material[q].density * points.weight[q];
                                   return adjoint_product(points.values(newton.degree()), source);
                                 }));
  }

  ComputedGravity::ComputedGravity(const Body &body,
                                   const int degree,
                                   const double fmm_accuracy,
                                   RadialStrength sphere)
    : body(body)
    , newton(std::make_shared<NewtonPotential>(body, degree, fmm_accuracy))
    , project(mass_inverse(body, nodes()))
    , sphere(degree < body.mesh().geometry_degree ? std::move(sphere) : nullptr)
    , centre(this->sphere ? mean_shift(body) : Vector3())
  {
  }

  // Where the radius r has moved to x from the centre, that part is g(r) r (1 - r/|x|), less a
  // constant. So it goes over into a point mass's potential outside.
  Matrix ComputedGravity::known_slopes(const CellPoints &points) const
  {
    const LocalMesh &mesh = body.mesh();
    const CellPoints at = body.cell_nodes(points.cell, mesh.geometry_degree);
    const Units &units = body.units();
    Matrix nodal(at.size(), 1), slopes;
    for (int a = 0; a < at.size(); ++a)
      if (const double r = norm(at.reference_position[a]); r > 1e-9)
        nodal(a, 0) = sphere(r * units.length) / units.acceleration() * r *
                      (1 - r / norm(at.position[a] - centre));
    for (const Matrix &slope : points.gradients(mesh.geometry_degree))
      slopes.append_columns(product(slope, nodal));
    return slopes;
  }

  Matrix ComputedGravity::known_loads(const int cell) const
  {
    const int degree = newton->degree();
    const CellPoints points = body.cell_geometry(cell, degree);
    const Matrix known = known_slopes(points);
    const std::array<Matrix, 3> slopes = points.gradients(degree);
    Matrix loads(slopes[0].columns(), 1);
    for (int d = 0; d < 3; ++d)
      loads.add(-1, integrate(slopes[d], points.weight, known.select_columns({d})));
    for (int face = 0; face < 4; ++face)
      if (body.mesh().neighbours[cell][face] < 0)
      {
        const CellPoints top = body.face_quadrature(cell, face, degree);
        const double r = body.mesh().regions.back().outer_radius,
                     mass = sphere(r) / body.units().acceleration() *
                            std::pow(r / body.units().length, 2);
        Matrix flux(top.size(), 1);
        for (int q = 0; q < top.size(); ++q)
        {
          const Vector3 x = top.position[q] - centre;
          flux(q, 0) = mass * dot(top.normal[q], x) / std::pow(norm(x), 3);
        }
        loads.add(1, integrate(top.values(degree), top.weight, flux));
      }
    return loads;
  }

  const NodeMap &ComputedGravity::nodes() const
  {
    return newton->nodes();
  }

  Matrix ComputedGravity::adjoint(const int n, const std::function<Matrix(int)> &work) const
  {
    const int degree = newton->degree();
    const CellwiseValues forces(nodes(), body.mesh().n_owned,
                                project(assemble_loads(body, nodes(), 3 * n, work)), 1);
    const auto divergence = [&](const int cell)
    {
      const CellPoints points = body.cell_geometry(cell, degree);
      const Matrix values = product(points.values(degree), forces.on_cell(cell));
      const std::array<Matrix, 3> slopes = points.gradients(degree);
      Matrix loads(slopes[0].columns(), n);
      for (int d = 0; d < 3; ++d)
        loads.add(4 * pi * Units::G,
                  integrate(slopes[d], points.weight, values.block(0, d * n, values.rows(), n)));
      return loads;
    };
    return (*newton)(assemble_loads(body, nodes(), n, divergence));
  }

  ReferenceField computed_gravity(const Body &body,
                                  const int degree,
                                  const double fmm_accuracy,
                                  RadialStrength sphere)
  {
    return ComputedGravity(body, degree, fmm_accuracy, std::move(sphere)).field(body);
  }

  // The gradient of the potential is projected on the continuous elements, so that its own
  // gradient misses no jumps between cells.
  ReferenceField ComputedGravity::field(const Body &filled) const
  {
    const int n_cells = body.mesh().n_owned, degree = newton->degree();
    Matrix rest = reference_potential(filled, *newton);
    if (sphere)
      rest.add(1, (*newton)(assemble_loads(body, nodes(), 1,
                                           [&](const int cell) { return known_loads(cell); })));
    const CellwiseValues potential(nodes(), n_cells, rest, 1);

    const Matrix projected =
      project(assemble_loads(body, nodes(), 3,
                             [&](const int cell)
                             {
                               const CellPoints points = body.cell_geometry(cell, degree);
                               const Matrix nodal = potential.on_cell(cell);
                               Matrix slopes;
                               for (const Matrix &slope : points.gradients(degree))
                                 slopes.append_columns(product(slope, nodal));
                               if (sphere)
                                 slopes.add(1, known_slopes(points));
                               slopes.scale(-1);
                               return integrate(points.values(degree), points.weight, slopes);
                             }));

    const CellwiseValues cellwise(nodes(), n_cells, projected, 1);
    auto nodal = std::make_shared<std::vector<Matrix>>();
    for (int cell = 0; cell < n_cells; ++cell)
      nodal->push_back(cellwise.on_cell(cell));

    return [nodal, degree](const CellPoints &points)
    {
      std::vector<GravityPoint> field = interpolate(points, degree, (*nodal)[points.cell]);
      // Poisson's equation gives the trace. What the elements miss of it comes from layers thinner
      // than the cells, which lie across the vertical.
      for (int q = 0; q < points.size(); ++q)
      {
        const Vector3 &g = field[q].g;
        Matrix3 &gradient = field[q].gradient;
        const double missing = -4 * pi * Units::G * points.material[q].density - gradient[0].x -
                               gradient[1].y - gradient[2].z;
        if (norm(g) > 0)
          add_outer_product(gradient, missing, g / norm(g));
      }
      return field;
    };
  }

  ReferenceField tabulated_gravity(const Body &body)
  {
    return [&body](const CellPoints &points)
    {
      const CellField &field = *find_field(body.mesh(), "gravity");
      Matrix nodal(3, LagrangeSimplex::tetrahedron(field.degree).size());
      std::copy_n(field.values.data() + nodal.size() * points.cell, nodal.size(), nodal.data());
      nodal.scale(1 / body.units().acceleration());
      return interpolate(points, field.degree, nodal.adjoint());
    };
  }

  ReferenceField along_levels(ReferenceField gravity, const Body &body, RadialStrength strength)
  {
    return [gravity = std::move(gravity), &body,
            strength = std::move(strength)](const CellPoints &points)
    {
      std::vector<GravityPoint> field = gravity(points);
      for (int q = 0; q < points.size() && body.is_fluid(points.cell); ++q)
        field[q].g = -strength(points.radius[q] * body.units().length) /
                     body.units().acceleration() * points.radius_gradient[q];
      return field;
    };
  }

  ReferenceField with_centrifugal_force(ReferenceField gravity, const double rotation_rate)
  {
    return with_centrifugal_force(std::move(gravity), Spin(rotation_rate), Units());
  }

  ReferenceField with_centrifugal_force(ReferenceField gravity,
                                        const Spin &spin,
                                        const Units &units)
  {
    return [gravity = std::move(gravity), spin, units](const CellPoints &points)
    {
      std::vector<GravityPoint> field = gravity(points);
      for (int q = 0; q < points.size(); ++q)
      {
        const Vector3 out = {points.position[q].x, points.position[q].y, 0};
        const double s = norm(out), rate = spin.rate(s * units.length) * units.time;
        for (const int i : {0, 1})
        {
          field[q].g[i] += rate * rate * out[i];
          field[q].gradient[i][i] += rate * rate;
        }
        for (int i = 0; spin.is_locked() && i < 3; ++i)
        {
          const double tide = (i == 0 ? 2 : -1) * rate * rate;
          field[q].g[i] += tide * points.position[q][i];
          field[q].gradient[i][i] += tide;
        }
        if (spin.has_flow() && s > 0)
          add_outer_product(field[q].gradient,
                            spin.shear(s * units.length) * units.time * units.time, out / s);
      }
      return field;
    };
  }
} // namespace globemodes
