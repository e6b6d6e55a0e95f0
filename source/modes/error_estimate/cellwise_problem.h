#pragma once

#include <globemodes/algebra/sparse_operator.h>
#include <globemodes/fem/mixed_space.h>

namespace globemodes::estimate
{
  /// The rows of a distributed field that a rank's cells touch, with its own numbers for them.
  class TouchedRows
  {
  public:
    /// The rows may come in any order, and more than once. Collective.
    TouchedRows(const Layout &layout, std::vector<int> global_rows);

    const Layout &layout() const { return field_layout; }
    int size() const { return rows.size(); }
    int global(const int local_row) const { return rows[local_row]; }
    std::vector<int> local(std::vector<int> global_rows) const;

    /// The matrix that copies the field to the touched rows. Its transpose sums the ranks' parts.
    const SparseRows &selection() const { return selection_matrix; }

    /// Adds a block to some global rows of values that have a row for each touched row.
    void add(Matrix &values, const std::vector<int> &global_rows, const Matrix &block) const;

    /// The field that is the sum of all ranks' values. Collective.
    Matrix sum(const Matrix &values) const;

  private:
    Layout field_layout;
    std::vector<int> rows;
    SparseRows selection_matrix;
  };

  /**
   * Gives one key to the nodes that lie on a line across a stack of flat cells. Their coupling is
   * so strong that they can only be relaxed together.
   */
  class NodeLines
  {
  public:
    /// Collective.
    explicit NodeLines(const LocalMesh &mesh);

    /// For each node of a cell. The keys do not depend on how the mesh is shared out.
    std::vector<std::uint64_t> keys(int cell, int degree) const;

  private:
    const LocalMesh &mesh;

    /// For each local vertex, the lowest global vertex that short edges join it to.
    std::vector<int> leaders;
  };

  /**
   * A positive matrix that is kept as the sum of dense blocks in single precision, and solved
   * roughly by conjugate gradients, with the rows of each of the NodeLines inverted together.
   */
  class CellwiseProblem
  {
  public:
    explicit CellwiseProblem(TouchedRows touched_rows);

    const TouchedRows &rows() const { return touched; }

    /// Gives the keys of the lines that the nodes of a cell's block are on.
    void set_lines(const std::vector<int> &global_rows,
                   const FieldBlock &block,
                   const std::vector<std::uint64_t> &keys);

    /// A `weighted` block is multiplied by each right-hand side's own weight.
    void add(const std::vector<int> &global_rows, const Matrix &block, bool weighted = false);

    /// Holds these rows at zero. It is enough that one rank says so.
    void fix(const std::vector<int> &global_rows);

    /// The product of each right-hand side with its solution converges from below. Collective.
    Matrix solve(const Matrix &right_hand_sides, const std::vector<double> &weights) const;

  private:
    struct Block
    {
      std::vector<int> rows;
      std::vector<float> values;
      bool weighted;
    };

    SparseRows inverse_on_lines(double weight) const;

    /// y = A x on the touched rows, before the ranks' parts are summed.
    void multiply(const Panel<float> &x, const std::vector<float> &weights, Panel<float> &y) const;

    TouchedRows touched;
    std::vector<std::uint64_t> lines;
    std::vector<Block> blocks;
    std::vector<int> fixed_rows;
  };
} // namespace globemodes::estimate
