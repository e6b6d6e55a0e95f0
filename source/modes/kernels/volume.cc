#include "volume.h"
#include "stress.h"

#include <globemodes/fem/projection.h>

namespace globemodes::kernels
{
  namespace
  {
    /**
     * The terms on a fluid's faces make the answer of gravity jump there, which continuous elements
     * cannot follow. So this energy times div g + 4 pi G rho, which is constant, is added in the
     * fluid.
     */
    Matrix vertical_motion(const ModeEnergy &energy)
    {
      const auto integrand = [](const TermPoint &at, Integrand &sum)
      {
        if (const double square = dot(at.g, at.g); square > 0)
          sum.add(at.material.density / square, dot(at.g, symbols::u), dot(at.g, symbols::u));
      };
      return energy.of({energy.site, {{Operator::stiffness, {Where::fluid}, integrand}}});
    }

    /// Adds the derivatives of the energies by the nodal values of g, as ComputedGravity takes
    /// them.
    void add_work(const ModeEnergy &energy, const int degree, Matrix &work)
    {
      const CellPoints &points = energy.site.sides[0];
      const std::array<Matrix, 3> slopes = points.gradients(degree);
      const auto add = [&](const int i, const Matrix &shapes, const Matrix &values)
      {
        gemm('T', 'N', work.rows(), values.columns(), points.size(), 1., shapes.data(),
             points.size(), values.data(), points.size(), 1., work.column(i * values.columns()),
             work.rows());
      };
      for (int i = 0; i < 3; ++i)
      {
        add(i, points.values(degree),
            energy.derivative([&](const int q, Site &site) { site.gravity[q].g[i] += 1; }, false));
        if (energy.site.patch.where == Where::fluid)
          add(i, slopes[i], vertical_motion(energy));
        for (int j = 0; j <= i && energy.site.patch.where == Where::solid; ++j)
        {
          const Matrix values = energy.derivative(
            [&](const int q, Site &site)
            {
              site.gravity[q].gradient[i][j] += 0.5;
              site.gravity[q].gradient[j][i] += 0.5;
              add_vertical(i == j ? -1 : 0, site.gravity[q]);
            },
            false);
          add(i, slopes[j], values);
          if (j != i)
            add(j, slopes[i], values);
        }
      }
    }

    ThroughGravity adjoint_of_gravity(const Subject &subject, const int degree)
    {
      const int n = subject.pairs.size();
      if (subject.operators.settings().gravity == GravityApproximation::none)
        return [n](const CellPoints &points) { return Matrix(points.size(), n); };
      const Body &body = subject.operators.body();
      const auto gravity =
        std::make_shared<ComputedGravity>(body, degree, subject.operators.settings().fmm_accuracy);
      std::vector<Matrix> work(body.mesh().n_owned,
                               Matrix(LagrangeSimplex::tetrahedron(degree).size(), 3 * n));
      for (const std::vector<Patch> *patches : {&subject.form.cells(), &subject.form.faces()})
        for (const Patch &patch : *patches)
          add_work({subject, subject.form.site(
                               patch, std::max(subject.operators.unknowns().degree() - 1, 2))},
                   degree, work[patch.cells[0]]);

      // The stress that bears the weight rho g changes with both of its factors.
      const auto stress =
        std::make_shared<const std::vector<VectorFields>>(through_stress(subject));
      const int stress_degree = subject.operators.unknowns().degree();
      for (std::size_t cell = 0; cell < stress->size(); ++cell)
      {
        const CellPoints points = body.cell_quadrature(cell, stress_degree);
        Matrix all;
        for (const Matrix &component : (*stress)[cell])
          all.append_columns(component);
        add_product(work[cell], 1,
                    integrate(points.values(degree), points.masses(), points.values(stress_degree)),
                    all);
      }
      const auto values = std::make_shared<CellwiseValues>(
        gravity->nodes(), body.mesh().n_owned,
        gravity->adjoint(n, [&](const int cell) { return work[cell]; }), 1);
      return [gravity, values, degree, stress, stress_degree,
              field = subject.operators.gravity()](const CellPoints &points)
      {
        Matrix sums = product(points.values(degree), values->on_cell(points.cell));
        if (stress->empty())
          return sums;
        const std::vector<GravityPoint> at = field(points);
        for (int d = 0; d < 3; ++d)
        {
          const Matrix component = points.values(stress_degree) * (*stress)[points.cell][d];
          for (int j = 0; j < sums.columns(); ++j)
            for (int q = 0; q < sums.rows(); ++q)
              sums(q, j) += at[q].g[d] * component(q, j);
        }
        return sums;
      };
    }

    /**
     * What a fluid's density does through its gradient and on the fluid's faces, per volume, on the
     * nodes of the pressure. The two nearly cancel on those faces.
     */
    std::optional<CellwiseValues> through_stratification(const Subject &subject)
    {
      const Body &body = subject.operators.body();
      if (!body.has_fluid() || subject.operators.settings().gravity == GravityApproximation::none)
        return {};
      const NodeMap &nodes = subject.operators.unknowns().pressure();
      const int degree = subject.operators.unknowns().degree();
      NodalLoads loads(nodes, subject.pairs.size());
      for (const Patch &cell : subject.form.cells())
        if (cell.where == Where::fluid)
        {
          const ModeEnergy energy(subject, subject.form.site(cell));
          const std::array<Matrix, 3> slopes = energy.site.sides[0].gradients(degree);
          for (int d = 0; d < 3; ++d)
            loads.add(cell.cells[0],
                      adjoint_product(
                        slopes[d],
                        energy.derivative([&](const int q, Site &site)
                                          { site.sides[0].material[q].density_gradient[d] += 1; },
                                          false)));
        }
      for (const Patch &face : subject.form.faces())
        for (int side = 0; side < 2 && face.cells[side] >= 0 && body.is_fluid(face.cells[side]);
             ++side)
        {
          const ModeEnergy energy(subject, subject.form.site(face));
          loads.add(
            face.cells[side],
            adjoint_product(energy.site.sides[side].values(degree),
                            energy.derivative([&](const int q, Site &site)
                                              { site.sides[side].material[q].density += 1; },
                                              false)));
        }
      return CellwiseValues(nodes, body.mesh().n_owned, mass_inverse(body, nodes)(loads.finish()),
                            1);
    }

  } // namespace

  void add_vertical(const double factor, GravityPoint &point)
  {
    for (int i = 0; i < 3 && norm(point.g) > 0; ++i)
      point.gradient[i] += factor * point.g[i] / dot(point.g, point.g) * point.g;
  }

  DistantEffects::DistantEffects(const Subject &subject, const int gravity_degree)
    : through_gravity(adjoint_of_gravity(subject, gravity_degree))
    , stratification(through_stratification(subject))
    , degree(subject.operators.unknowns().degree())
  {
  }

  Matrix DistantEffects::operator()(const ModeEnergy &energy) const
  {
    const CellPoints &points = energy.site.sides[0];
    Matrix sums = through_gravity(points);
    if (!stratification || energy.site.patch.where != Where::fluid)
      return sums;
    add_product(sums, 1, points.values(degree), stratification->on_cell(points.cell));
    const Matrix vertical = vertical_motion(energy);
    for (int j = 0; j < sums.columns(); ++j)
      for (int q = 0; q < sums.rows(); ++q)
        sums(q, j) += 4 * pi * Units::G * vertical(q, j) / points.weight[q];
    return sums;
  }
} // namespace globemodes::kernels
