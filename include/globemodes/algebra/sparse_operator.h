#pragma once

#include <globemodes/algebra/panel.h>
#include <globemodes/algebra/sparse_rows.h>

namespace globemodes
{
  /**
   * The product of a distributed sparse matrix with panels. Rows with the same columns, such as the
   * components of a node and the nodes of a face, are multiplied together, so that each row of the
   * panel is loaded once for all of them. The exchange with other ranks overlaps the product with
   * the rank's own columns.
   */
  template <typename Number>
  class SparseOperator
  {
  public:
    SparseOperator() = default;

    /// It copies the entries. Collective.
    explicit SparseOperator(const SparseRows &matrix);

    /**
     * In double precision it reads the entries where they are, so they must stay there, in one
     * array, with each row's own columns first. In single precision it makes a copy. Collective.
     */
    explicit SparseOperator(const SparseView &matrix)
      : SparseOperator(matrix, std::is_same_v<Number, double>)
    {
    }

    int n_rows() const { return row_count; }
    std::size_t n_entries() const { return entry_count; }

    /// A multiple of a panel, which may be the one that is written. A null one is left out.
    struct Term
    {
      const Number *data = nullptr;
      Number factor = 1;
    };

    /// The sum scale A x + first + second, which the kernel forms in its registers.
    struct Sum
    {
      Number scale = 1;
      Term first = {}, second = {};
    };

    /// Sets y to that sum, for the data of panels of this width. Collective.
    void apply(const Number *x, Number *y, int width, const Sum &sum) const;

    /// y = A x, or y += A x.
    void apply(const Number *x, Number *y, const int width, const bool add = false) const
    {
      apply(x, y, width, Sum{1, {add ? y : nullptr}});
    }

    Matrix operator()(const Matrix &x) const;

  private:
    SparseOperator(const SparseView &matrix, bool in_place);

    /// Entry k of row `first_row + i * row_gap` is at `first_value + i * row_step + k *
    /// column_step`.
    struct RowGroup
    {
      int first_row, n_rows, row_gap, n_columns;
      std::ptrdiff_t first_value, row_step, column_step;
    };

    struct Part
    {
      std::vector<RowGroup> groups;
      std::vector<int> columns;
      std::vector<Number> copied_values;
      const Number *values = nullptr;

      void multiply(const Number *x, Number *y, int width, const Sum &sum) const;
    };

    struct Message
    {
      int rank, first, count;
    };

    MPI_Comm comm = MPI_COMM_NULL;
    int row_count = 0;
    std::size_t entry_count = 0;
    Part own, remote;
    int n_ghosts = 0;
    std::vector<Message> receives, sends;
    std::vector<int> sent_rows;
    mutable Panel<Number> ghosts, outgoing;
  };
} // namespace globemodes
