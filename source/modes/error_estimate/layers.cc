#include "parts.h"

namespace globemodes::estimate
{
  namespace
  {
    /**
     * The flux across spheres that a cell's displacements cause, in one component of a field: the
     * factor of that component's upward slope in the energy. It has a column for each unknown. Of
     * the displacement it is the traction, and of the potential it is rho u . n.
     */
    Matrix flux(const Integrand &energy,
                const CellPoints &points,
                const std::vector<Vector3> &up,
                const Field field,
                const int component,
                const int degree)
    {
      const std::array<Matrix, 3> slopes = points.gradients(degree);
      Matrix result(points.size(), 3 * slopes[0].columns());
      std::vector<double> factors(points.size());
      for (int j = 0; j < 3; ++j)
        for (const int l :
             field == Field::potential ? std::vector{Slot::value} : std::vector{0, 1, 2})
        {
          for (int q = 0; q < points.size(); ++q)
          {
            factors[q] = 0;
            for (int k = 0; k < 3; ++k)
              factors[q] +=
                up[q][k] * energy.factor(q, {field, component, k}, {Field::displacement, j, l});
          }
          const Matrix &shapes = l == Slot::value ? points.values(degree) : slopes[l];
          for (int a = 0; a < shapes.columns(); ++a)
            for (int q = 0; q < points.size(); ++q)
              result(q, 3 * a + j) += factors[q] * shapes(q, a);
        }
      return result;
    }

    /// The moduli C and L of the P and S waves that cross spheres, in columns 0 and 1.
    Matrix moduli_across(const Integrand &energy, const std::vector<Vector3> &up)
    {
      Matrix moduli(up.size(), 2);
      for (int q = 0; q < moduli.rows(); ++q)
      {
        const Vector3 &n = up[q];
        double trace = 0, C = 0;
        for (int i = 0; i < 3; ++i)
          for (int j = 0; j < 3; ++j)
          {
            double acoustic = 0;
            for (int k = 0; k < 9; ++k)
              acoustic +=
                n[k / 3] * n[k % 3] *
                energy.factor(q, {Field::displacement, i, k / 3}, {Field::displacement, j, k % 3});
            trace += i == j ? acoustic : 0;
            C += n[i] * acoustic * n[j];
          }
        moduli(q, 0) = C;
        moduli(q, 1) = (trace - C) / 2;
      }
      return moduli;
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
    Matrix released_by_potential(const Site &site,
                                 const std::vector<Vector3> &up,
                                 const int displacement_degree,
                                 const int degree)
    {
      const CellPoints &points = site.sides[0];
      const Matrix d = misfit(
        points.values(degree), points.weight,
        flux({site, {terms::attraction}}, points, up, Field::potential, 0, displacement_degree));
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
    Matrix released_by_strain(const Integrand &elastic,
                              const CellPoints &points,
                              const std::vector<Vector3> &up,
                              const Matrix &moduli,
                              const int degree)
    {
      const int n_points = points.size();
      std::vector<double> shear(n_points), normal(n_points);
      for (int q = 0; q < n_points; ++q)
      {
        shear[q] = points.weight[q] / moduli(q, 1);
        normal[q] = points.weight[q] / moduli(q, 0) - shear[q];
      }

      const int n = 3 * points.values(degree).columns();
      Matrix energy(n, n), along_normal(n_points, n);
      for (int i = 0; i < 3; ++i)
      {
        const Matrix d = misfit(points.values(degree), shear,
                                flux(elastic, points, up, Field::displacement, i, degree));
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
    const WeakForm form = operators.weak_form();
    const Terms stiffness = physical(operators.settings().terms, Operator::stiffness);
    for (int cell = 0; cell < mesh.n_owned; ++cell)
    {
      const Site site = form.site(form.cells()[cell], degree - 1);
      const CellPoints &points = site.sides[0];
      std::vector<Vector3> up;
      Matrix density(points.size(), 1);
      for (int q = 0; q < points.size(); ++q)
      {
        const Vector3 &x = points.reference_position[q];
        up.push_back(norm(x) > 0 ? x / norm(x) : Vector3{0, 0, 1});
        density(q, 0) = points.material[q].density;
      }
      const auto add_form = [&](const Matrix &energy)
      {
        const Matrix u = displacements.on_cell(cell);
        add_column_products(errors, u, product(energy, u));
      };
      if (!body.is_fluid(cell))
      {
        const Integrand elastic(site, stiffness);
        if (const Matrix moduli = moduli_across(elastic, up); is_rough(points, moduli, degree))
          add_form(released_by_strain(elastic, points, up, moduli, degree));
      }
      if (operators.settings().gravity == GravityApproximation::full &&
          is_rough(points, density, degree))
        add_form(released_by_potential(
          site, up, form.space().block(cell, Field::displacement).degree, degree));
    }
    mpi::sum(errors.data(), errors.size(), body.comm());
    return modes.by_mode(errors);
  }
} // namespace globemodes::estimate
