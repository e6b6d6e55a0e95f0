#include <globemodes/operators/weak_form.h>

namespace globemodes
{
  namespace
  {
    /// Writes the block of components (i, j), and its mirror image, into a matrix of all three.
    void set_components(Matrix &matrix, const int i, const int j, const Matrix &block)
    {
      for (int b = 0; b < block.columns(); ++b)
        for (int a = 0; a < block.rows(); ++a)
          matrix(3 * a + i, 3 * b + j) = matrix(3 * b + j, 3 * a + i) = block(a, b);
    }

    /// The index of a shape function's value, after those of its three derivatives.
    constexpr int value = 3;

    /**
     * The factor of D_k v_i D_l u_j, where D is a derivative or the value, in
     *
     *   grad v : c : grad u + rho sym[ (div v)(g . u) - u . (grad v) . g - u . (grad g) . v ].
     */
    double solid_coefficient(const MaterialPoint &material,
                             const GravityPoint &gravity,
                             const int i,
                             const int k,
                             const int j,
                             const int l)
    {
      const Vector3 &g = gravity.g;
      if (k < value && l < value)
        return material.stiffness(i, k, j, l);
      if (k < value)
        return material.density * ((k == i ? g[j] : 0) - (k == j ? g[i] : 0)) / 2;
      if (l < value)
        return material.density * ((l == j ? g[i] : 0) - (l == i ? g[j] : 0)) / 2;
      return -material.density * gravity.gradient[i][j];
    }
  } // namespace

  CellMatrices solid_cell_matrices(const CellPoints &points,
                                   const std::vector<GravityPoint> &gravity,
                                   const int degree)
  {
    const Matrix &shapes = points.values(degree);
    const int n_points = points.size(), n = shapes.columns();
    Matrix derivatives(4 * n_points, n);
    const std::array<Matrix, 3> gradients = points.gradients(degree);
    for (int k = 0; k < 4; ++k)
      derivatives.set_block(k * n_points, 0, k == value ? shapes : gradients[k]);

    CellMatrices result;
    result.mass = integrate(shapes, points.masses(), shapes);
    result.stiffness = Matrix(3 * n, 3 * n);
    Matrix factors(n_points, 4), weighted(4 * n_points, n);
    for (int i = 0; i < 3; ++i)
      for (int j = 0; j <= i; ++j)
      {
        for (int k = 0; k < 4; ++k)
        {
          for (int l = 0; l < 4; ++l)
            for (int q = 0; q < n_points; ++q)
              factors(q, l) =
                points.weight[q] * solid_coefficient(points.material[q], gravity[q], i, k, j, l);
          for (int b = 0; b < n; ++b)
          {
            const double *f = factors.data(), *d = derivatives.column(b);
            double *out = weighted.column(b) + k * n_points;
#pragma omp simd
            for (int q = 0; q < n_points; ++q)
              out[q] = f[q] * d[q] + f[n_points + q] * d[n_points + q] +
                       f[2 * n_points + q] * d[2 * n_points + q] +
                       f[3 * n_points + q] * d[3 * n_points + q];
          }
        }
        set_components(result.stiffness, i, j, adjoint_product(derivatives, weighted));
      }
    return result;
  }

  double buoyancy_frequency_squared(const MaterialPoint &material, const Vector3 &g)
  {
    return dot(material.density_gradient / material.density -
                 material.density / material.stiffness.bulk_modulus() * g,
               g);
  }

  // stiffness:  rho N^2 (g . v)(g . u) / |g|^2
  // coupling:   v . (grad p - rho g p / kappa)
  // compliance: q p / kappa
  CellMatrices fluid_cell_matrices(const CellPoints &points,
                                   const std::vector<GravityPoint> &gravity,
                                   const int displacement_degree,
                                   const int pressure_degree)
  {
    const Matrix &shapes = points.values(displacement_degree),
                 &pressures = points.values(pressure_degree);
    const int n_points = points.size(), n = shapes.columns();
    std::vector<double> factor(n_points), buoyancy(n_points), softness(n_points);
    for (int q = 0; q < n_points; ++q)
    {
      const MaterialPoint &material = points.material[q];
      const Vector3 &g = gravity[q].g;
      softness[q] = 1 / material.stiffness.bulk_modulus();
      buoyancy[q] =
        dot(g, g) > 0 ? material.density * buoyancy_frequency_squared(material, g) / dot(g, g) : 0;
      factor[q] = points.weight[q] * softness[q];
    }

    CellMatrices result;
    result.mass = integrate(shapes, points.masses(), shapes);
    result.compliance = integrate(pressures, factor, pressures);
    result.stiffness = Matrix(3 * n, 3 * n);
    result.coupling = Matrix(3 * n, pressures.columns());
    std::array<Matrix, 3> forces = points.gradients(pressure_degree);
    for (int i = 0; i < 3; ++i)
    {
      for (int j = 0; j <= i; ++j)
      {
        for (int q = 0; q < n_points; ++q)
          factor[q] = points.weight[q] * buoyancy[q] * gravity[q].g[i] * gravity[q].g[j];
        set_components(result.stiffness, i, j, integrate(shapes, factor, shapes));
      }

      for (int q = 0; q < n_points; ++q)
        factor[q] = points.material[q].density * softness[q] * gravity[q].g[i];
      for (int b = 0; b < pressures.columns(); ++b)
        for (int q = 0; q < n_points; ++q)
          forces[i](q, b) -= factor[q] * pressures(q, b);
      const Matrix block = integrate(shapes, points.weight, forces[i]);
      for (int b = 0; b < block.columns(); ++b)
        for (int a = 0; a < n; ++a)
          result.coupling(3 * a + i, b) = block(a, b);
    }
    return result;
  }

  // With t the part of u along the level surfaces, and t' what is left of t after its best fit by a
  // linear field: 30 rho t'(v) . t'(u).
  Matrix calming_mass(const CellPoints &points, const int displacement_degree)
  {
    constexpr double factor = 30;
    const Matrix &shapes = points.values(displacement_degree), &linear = points.values(1);
    const std::vector<double> masses = points.masses();
    const Matrix fit = positive_definite_inverse(integrate(linear, masses, linear));
    Matrix result(3 * shapes.columns(), 3 * shapes.columns()),
      flow(points.size(), result.columns());
    for (int i = 0; i < 3; ++i)
    {
      for (int q = 0; q < points.size(); ++q)
      {
        const Vector3 up = points.position[q] / norm(points.position[q]);
        for (int j = 0; j < flow.columns(); ++j)
          flow(q, j) = shapes(q, j / 3) * ((i == j % 3 ? 1 : 0) - up[i] * up[j % 3]);
      }
      add_product(flow, -1, linear, product(fit, integrate(linear, masses, flow)));
      result.add(factor, integrate(flow, masses, flow));
    }
    return result;
  }

  CellMatrices cell_matrices(const Body &body,
                             const Unknowns &unknowns,
                             const ReferenceField &gravity,
                             const int cell)
  {
    const CellPoints points = body.cell_quadrature(cell, unknowns.degree());
    return body.is_fluid(cell) ? fluid_cell_matrices(points, gravity(points),
                                                     unknowns.fluid_degree(), unknowns.degree())
                               : solid_cell_matrices(points, gravity(points), unknowns.degree());
  }
} // namespace globemodes
