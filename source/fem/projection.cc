#include <globemodes/algebra/chebyshev_inverse.h>
#include <globemodes/fem/projection.h>

#include <numeric>

namespace globemodes
{
  NodalLoads::NodalLoads(const NodeMap &nodes, const int n_columns)
    : nodes(nodes)
    , columns(n_columns)
    , builder(nodes.layout(),
              Layout(mpi::rank(nodes.layout().comm()) == 0 ? n_columns : 0, nodes.layout().comm()))
  {
    std::iota(columns.begin(), columns.end(), 0);
  }

  Matrix NodalLoads::finish()
  {
    const SparseRows rows = builder.finish();
    Matrix loads(rows.n_rows(), columns.size());
    rows.view().for_entries([&](const int row, const int column, const double value)
                            { loads(row - nodes.layout().first(), column) = value; });
    return loads;
  }

  VectorLoads::VectorLoads(const NodeMap &nodes, const int n)
    : nodes(nodes)
    , components(nodes, 3 * n)
  {
  }

  void VectorLoads::add(const CellPoints &points, const std::array<Matrix, 3> &forces)
  {
    Matrix all;
    for (const Matrix &component : forces)
      all.append_columns(component);
    components.add(points.cell,
                   integrate(points.values(nodes.space(points.cell).degree), points.weight, all));
  }

  Matrix VectorLoads::finish()
  {
    const Matrix all = components.finish();
    const int n = all.columns() / 3;
    Matrix loads(3 * all.rows(), n);
    for (int column = 0; column < 3 * n; ++column)
      for (int node = 0; node < all.rows(); ++node)
        loads(3 * node + column / n, column % n) = all(node, column);
    return loads;
  }

  BlockOperator mass_inverse(const Body &body, const NodeMap &nodes)
  {
    SparseBuilder mass(nodes.layout(), nodes.layout());
    for (int cell = 0; cell < body.mesh().n_owned; ++cell)
      if (const int degree = nodes.space(cell).degree; degree >= 0)
      {
        const CellPoints points = body.cell_geometry(cell, degree);
        const Matrix &shapes = points.values(degree);
        mass.add(nodes.nodes(cell), nodes.nodes(cell), integrate(shapes, points.weight, shapes));
      }
    return [inverse = std::make_shared<ChebyshevInverse<double>>(mass.finish(), 1e-11)](
             const Matrix &loads) { return (*inverse)(loads); };
  }
} // namespace globemodes
