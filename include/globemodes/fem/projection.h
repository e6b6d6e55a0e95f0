#pragma once

#include <globemodes/algebra/sparse_rows.h>
#include <globemodes/fem/body.h>
#include <globemodes/fem/node_map.h>

// The two halves of a projection on the continuous elements of a scalar field.
namespace globemodes
{
  /// The sums, over cells and ranks, of integrals against the shape functions.
  class NodalLoads
  {
  public:
    /// Collective.
    NodalLoads(const NodeMap &nodes, int n_columns);

    /// A row for each node of a cell, which may be another rank's.
    void add(const int cell, const Matrix &loads)
    {
      builder.add(nodes.nodes(cell), columns, loads);
    }

    /// A row for each of the rank's nodes. Collective.
    Matrix finish();

  private:
    const NodeMap &nodes;
    std::vector<int> columns;
    SparseBuilder builder;
  };

  /// The same for `n` fields of force, on a field of vectors.
  class VectorLoads
  {
  public:
    /// Collective.
    VectorLoads(const NodeMap &nodes, int n);

    /// Each component of the forces has a row for each point, and a column for each field.
    void add(const CellPoints &points, const std::array<Matrix, 3> &forces);

    /// Three rows for each of the rank's nodes. Collective.
    Matrix finish();

  private:
    const NodeMap &nodes;
    NodalLoads components;
  };

  /// Takes such loads to nodal values. Collective.
  BlockOperator mass_inverse(const Body &body, const NodeMap &nodes);
} // namespace globemodes
