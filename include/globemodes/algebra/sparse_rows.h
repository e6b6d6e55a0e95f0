#pragma once

#include <globemodes/algebra/block.h>

#include <vector>

namespace globemodes
{
  struct SparseView;

  /// The rows of a distributed sparse matrix that this rank owns; columns are global and ascend.
  struct SparseRows
  {
    Layout row_layout, column_layout;
    std::vector<std::size_t> starts{0};
    std::vector<int> columns;
    std::vector<double> values;

    int n_rows() const { return starts.size() - 1; }

    /// Each rank's row i meets its own column i there.
    std::vector<double> diagonal() const;

    /// Collective.
    SparseRows transposed() const;

    /// It refers to this object.
    SparseView view() const;

    void scale_rows(const std::vector<double> &factors);
  };

  /// The same rows in arrays that belong to another object, such as a Trilinos matrix.
  struct SparseView
  {
    struct Row
    {
      int size;
      const int *columns;
      const double *values;
    };

    Layout row_layout, column_layout;
    std::function<Row(int)> row;

    /// The global numbers of the columns; empty if a Row holds those itself.
    std::vector<int> global_columns;

    int n_rows() const { return row_layout.n_local(); }
    int global(const int column) const
    {
      return global_columns.empty() ? column : global_columns[column];
    }

    /// Calls visit(row, column, value) with the global numbers of each entry.
    template <typename Visit>
    void for_entries(const Visit &visit) const
    {
      for (int i = 0; i < n_rows(); ++i)
      {
        const Row entries = row(i);
        for (int k = 0; k < entries.size; ++k)
          visit(row_layout.first() + i, global(entries.columns[k]), entries.values[k]);
      }
    }

    /// A multiple of the matrix. Collective.
    SparseRows copy(double factor = 1) const;
  };

  /// Sums dense blocks into a SparseRows. Any rank may add to any row.
  class SparseBuilder
  {
  public:
    SparseBuilder(Layout row_layout, Layout column_layout);

    void add(const std::vector<int> &rows, const std::vector<int> &columns, const Matrix &block);
    void add(int row, int column, double value);

    /// Collective. It leaves the builder empty.
    SparseRows finish();

  private:
    struct Entry
    {
      int column;
      double value;
    };
    struct Triplet
    {
      int row, column;
      double value;
    };

    Layout row_layout, column_layout;
    std::vector<std::vector<Entry>> own_rows;
    std::vector<std::vector<Triplet>> for_other_ranks;
  };
} // namespace globemodes
