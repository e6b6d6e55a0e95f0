#include "error_estimate_parts.h"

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

    /**
     * The traction t across layers is continuous, but a smooth strain makes it jump with the
     * moduli. A displacement with kinks would release the integral of
     *
     *   d_n^2 / C + |d_t|^2 / L,
     *
     * where d is t less its best polynomial fit, and C and L are the moduli of P and S waves that
     * cross the layers. This is the matrix of that form.
     */
    Matrix released_energy(const CellPoints &points, const int degree)
    {
      const int n_points = points.size();
      std::vector<Vector3> up(n_points);
      std::vector<double> shear(n_points), normal(n_points);
      for (int q = 0; q < n_points; ++q)
      {
        const Vector3 &n = up[q] =
          points.reference_position[q] / norm(points.reference_position[q]);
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
        shear[q] = points.weight[q] * 2 / (trace - C);
        normal[q] = points.weight[q] / C - shear[q];
      }

      const Matrix &shapes = points.values(degree);
      const Matrix inverse_gram = positive_definite_inverse(integrate(shapes, shear, shapes));
      std::array<Matrix, 3> misfits = tractions(points, up, degree);
      const int n = misfits[0].columns();
      Matrix energy(n, n), along_normal(n_points, n);
      for (int i = 0; i < 3; ++i)
      {
        Matrix &d = misfits[i];
        add_product(d, -1, shapes, product(inverse_gram, integrate(shapes, shear, d)));
        energy.add(1, integrate(d, shear, d));
        for (int a = 0; a < n; ++a)
          for (int q = 0; q < n_points; ++q)
            along_normal(q, a) += up[q][i] * d(q, a);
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
      if (!body.is_fluid(cell) && body.material().jumps_inside_cells(mesh.cell_regions[cell]))
      {
        const Matrix u = displacements.on_cell(cell);
        add_column_products(
          errors, u, product(released_energy(body.cell_quadrature(cell, degree - 1), degree), u));
      }
    mpi::sum(errors.data(), errors.size(), body.comm());
    return modes.by_mode(errors);
  }
} // namespace globemodes::estimate
