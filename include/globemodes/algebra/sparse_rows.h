#pragma once

#include <globemodes/algebra/block.h>

#include <vector>

namespace globemodes
{
  /// The rows of a distributed sparse matrix that this rank owns; columns are global and ascend.
  struct SparseRows
  {
    Layout row_layout, column_layout;
    std::vector<std::size_t> starts{0};
    std::vector<int> columns;
    std::vector<double> values;

    int n_rows() const { return starts.size() - 1; }

    /// Of a square matrix.
    std::vector<double> diagonal() const;

    /// Collective.
    SparseRows transposed() const;

    void scale_rows(const std::vector<double> &factors);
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
