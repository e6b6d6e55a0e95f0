#include <globemodes/gravity/perturbation.h>

namespace globemodes
{
  Matrix cell_source_matrix(const CellPoints &points,
                            const int potential_degree,
                            const int displacement_degree)
  {
    const std::array<Matrix, 3> slopes = points.gradients(potential_degree);
    const Matrix &shapes = points.values(displacement_degree);
    const std::vector<double> masses = points.masses();
    Matrix result(slopes[0].columns(), 3 * shapes.columns());
    for (int i = 0; i < 3; ++i)
    {
      const Matrix part = integrate(slopes[i], masses, shapes);
      for (int b = 0; b < part.columns(); ++b)
        std::copy_n(part.column(b), part.rows(), result.column(3 * b + i));
    }
    return result;
  }

  HighOrderPerturbation::HighOrderPerturbation(const Body &body,
                                               const Unknowns &unknowns,
                                               const double fmm_accuracy,
                                               const int most_factorised)
    : newton_potential(body, unknowns.degree(), fmm_accuracy, most_factorised)
  {
    const NodeMap &nodes = newton_potential.nodes(), &displacement = unknowns.displacement();
    SparseBuilder builder(nodes.layout(), unknowns.layout());
    for (int cell = 0; cell < body.mesh().n_owned; ++cell)
      builder.add(nodes.nodes(cell), vector_unknowns(displacement.nodes(cell)),
                  cell_source_matrix(body.cell_quadrature(cell, unknowns.degree()),
                                     unknowns.degree(), displacement.space(cell).degree));
    source_rows = builder.finish();
    source = SparseOperator<double>(source_rows);
    force = SparseOperator<double>(source_rows.transposed());
  }

  Matrix HighOrderPerturbation::potential(const Matrix &displacements) const
  {
    Matrix result = newton_potential(source(displacements));
    result.scale(-4 * pi * Units::G);
    return result;
  }

  Matrix HighOrderPerturbation::operator()(const Matrix &displacements) const
  {
    Matrix result = potential(displacements);
    result.scale(-1);
    return force(result);
  }
} // namespace globemodes
