#include "parts.h"

namespace globemodes::estimate
{
  namespace
  {
    /**
     * The traction on spheres that a cell's shape functions cause at its points. Entry i holds
     * component i, with a column for each unknown.
     */
    std::array<Matrix, 3> tractions(const CellPoints &points,
                                    const std::vector<Vector3> &up,
                                    const int degree)
    {
      const std::array<Matrix, 3> slopes = points.gradients(degree);
      const int n_points = points.size(), n = slopes[0].columns();
      std::array<Matrix, 3> result;
      Matrix moduli(n_points, 3);
      for (int i = 0; i < 3; ++i)
      {
        result[i] = Matrix(n_points, 3 * n);
        for (int j = 0; j < 3; ++j)
        {
          for (int l = 0; l < 3; ++l)
            for (int q = 0; q < n_points; ++q)
            {
              const ElasticTensor &c = points.material[q].stiffness;
              moduli(q, l) =
                up[q].x * c(i, 0, j, l) + up[q].y * c(i, 1, j, l) + up[q].z * c(i, 2, j, l);
            }
          for (int a = 0; a < n; ++a)
            for (int q = 0; q < n_points; ++q)
              result[i](q, 3 * a + j) = moduli(q, 0) * slopes[0](q, a) +
                                        moduli(q, 1) * slopes[1](q, a) +
                                        moduli(q, 2) * slopes[2](q, a);
        }
      }
      return result;
    }

    /// The layers at the points of a cell, which are taken to be spheres.
    struct Layering
    {
      std::vector<Vector3> up;

      /// The moduli C and L of the P and S waves that cross them, in columns 0 and 1.
      Matrix moduli;
      Matrix density;
    };

    Layering layering_of(const CellPoints &points)
    {
      Layering layers{{}, Matrix(points.size(), 2), Matrix(points.size(), 1)};
      for (int q = 0; q < points.size(); ++q)
      {
        const Vector3 &x = points.reference_position[q],
                      &n = layers.up.emplace_back(norm(x) > 0 ? x / norm(x) : Vector3{0, 0, 1});
        double trace = 0, C = 0;
        for (int i = 0; i < 3; ++i)
          for (int j = 0; j < 3; ++j)
          {
            double acoustic = 0;
            for (int k = 0; k < 9; ++k)
              acoustic += points.material[q].stiffness(i, k / 3, j, k % 3) * n[k / 3] * n[k % 3];
            trace += i == j ? acoustic : 0;
            C += n[i] * acoustic * n[j];
          }
        layers.density(q, 0) = points.material[q].density;
        layers.moduli(q, 0) = C;
        layers.moduli(q, 1) = (trace - C) / 2;
      }
      return layers;
    }

    /// What is left of each column after its best fit by the shapes, in the norm of the weights.
    Matrix misfit(const Matrix &shapes, const std::vector<double> &weights, Matrix values)
    {
      add_product(values, -1, shapes,
                  product(positive_definite_inverse(integrate(shapes, weights, shapes)),
                          integrate(shapes, weights, values)));
      return values;
    }

    /// Whether a column is too rough for the elements. The energy at stake is its squared misfit.
    bool is_rough(const CellPoints &points, const Matrix &properties, const int degree)
    {
      constexpr double negligible = 1e-6;
      const Matrix left = misfit(points.values(degree), points.weight, properties),
                   squares = integrate(left, points.weight, left),
                   sizes = integrate(properties, points.weight, properties);
      for (int j = 0; j < properties.columns(); ++j)
        if (squares(j, j) > negligible * sizes(j, j))
          return true;
      return false;
    }

    /**
     * Across layers, dS/dn + 4 pi G rho u . n is continuous. A potential with kinks would release
     * 4 pi G times the squared misfit of rho u . n. This is the matrix of that form.
     */
    Matrix released_by_potential(const CellPoints &points,
                                 const Layering &layers,
                                 const int displacement_degree,
                                 const int degree)
    {
      const Matrix &shapes = points.values(displacement_degree);
      Matrix flux(points.size(), 3 * shapes.columns());
      for (int j = 0; j < flux.columns(); ++j)
        for (int q = 0; q < points.size(); ++q)
          flux(q, j) = layers.density(q, 0) * layers.up[q][j % 3] * shapes(q, j / 3);
      const Matrix d = misfit(points.values(degree), points.weight, std::move(flux));
      Matrix energy = integrate(d, points.weight, d);
      energy.scale(4 * pi * Units::G);
      return energy;
    }

    /**
     * The traction t across layers is continuous, but a smooth strain makes it jump with the
     * moduli. A displacement with kinks would release the integral of
     *
     *   d_n^2 / C + |d_t|^2 / L,
     *
     * where d is t less its best polynomial fit. This is the matrix of that form.
     */
    Matrix released_by_strain(const CellPoints &points, const Layering &layers, const int degree)
    {
      const int n_points = points.size();
      std::vector<double> shear(n_points), normal(n_points);
      for (int q = 0; q < n_points; ++q)
      {
        shear[q] = points.weight[q] / layers.moduli(q, 1);
        normal[q] = points.weight[q] / layers.moduli(q, 0) - shear[q];
      }

      std::array<Matrix, 3> traction = tractions(points, layers.up, degree);
      const int n = traction[0].columns();
      Matrix energy(n, n), along_normal(n_points, n);
      for (int i = 0; i < 3; ++i)
      {
        const Matrix d = misfit(points.values(degree), shear, std::move(traction[i]));
        energy.add(1, integrate(d, shear, d));
        for (int a = 0; a < n; ++a)
          for (int q = 0; q < n_points; ++q)
            along_normal(q, a) += layers.up[q][i] * d(q, a);
      }
      energy.add(1, integrate(along_normal, normal, along_normal));
      return energy;
    }
  } // namespace

  std::vector<double> hidden_layer_errors(const ModeOperators &operators, const RealModes &modes)
  {
    const Body &body = operators.body();
    const LocalMesh &mesh = body.mesh();
    const int degree = operators.unknowns().degree();
    const CellwiseValues displacements(operators.unknowns().displacement(), mesh.n_owned,
                                       modes.displacement, 3);
    std::vector<double> errors(modes.n_columns());
    for (int cell = 0; cell < mesh.n_owned; ++cell)
    {
      const CellPoints points = body.cell_quadrature(cell, degree - 1);
      const Layering layers = layering_of(points);
      const auto add_form = [&](const Matrix &energy)
      {
        const Matrix u = displacements.on_cell(cell);
        add_column_products(errors, u, product(energy, u));
      };
      if (!body.is_fluid(cell) && is_rough(points, layers.moduli, degree))
        add_form(released_by_strain(points, layers, degree));
      if (operators.settings().gravity == GravityApproximation::full &&
          is_rough(points, layers.density, degree))
        add_form(released_by_potential(
          points, layers, operators.unknowns().displacement().space(cell).degree, degree));
    }
    mpi::sum(errors.data(), errors.size(), body.comm());
    return modes.by_mode(errors);
  }
} // namespace globemodes::estimate
