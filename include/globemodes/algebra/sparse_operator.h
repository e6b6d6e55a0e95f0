#pragma once

#include <globemodes/algebra/panel.h>
#include <globemodes/algebra/sparse_rows.h>

namespace globemodes
{
  /**
   * A distributed sparse matrix in the form that multiplies panels fastest. Consecutive rows with
   * the same columns, such as the components of a node and the nodes of a face, are stored
   * together, so that each row of the panel is loaded once for all of them. The exchange with
   * other ranks overlaps the product with the rank's own columns.
   */
  template <typename Number>
  class SparseOperator
  {
  public:
    SparseOperator() = default;

    /// Collective.
    explicit SparseOperator(const SparseRows &matrix);

    int n_rows() const { return row_count; }
    std::size_t n_entries() const { return own.values.size() + remote.values.size(); }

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
    struct RowGroup
    {
      int first_row, n_rows, n_columns;
    };

    struct Part
    {
      std::vector<RowGroup> groups;
      std::vector<int> columns;
      std::vector<Number> values;

      void multiply(const Number *x, Number *y, int width, const Sum &sum) const;
    };

    struct Message
    {
      int rank, first, count;
    };

    MPI_Comm comm = MPI_COMM_NULL;
    int row_count = 0;
    Part own, remote;
    int n_ghosts = 0;
    std::vector<Message> receives, sends;
    std::vector<int> sent_rows;
    mutable Panel<Number> ghosts, outgoing;
  };
} // namespace globemodes
