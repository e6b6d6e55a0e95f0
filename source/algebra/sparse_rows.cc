#include <globemodes/algebra/sparse_rows.h>

#include <algorithm>
#include <cassert>

namespace globemodes
{
  std::vector<double> SparseRows::diagonal() const
  {
    std::vector<double> result(n_rows());
    for (int i = 0; i < n_rows(); ++i)
      for (std::size_t k = starts[i]; k < starts[i + 1]; ++k)
        if (columns[k] == column_layout.first() + i)
          result[i] = values[k];
    return result;
  }

  SparseRows SparseRows::transposed() const
  {
    SparseBuilder builder(column_layout, row_layout);
    view().for_entries([&](const int i, const int j, const double value)
                       { builder.add(j, i, value); });
    return builder.finish();
  }

  SparseView SparseRows::view() const
  {
    assert(n_rows() == row_layout.n_local());
    const auto row = [this](const int i) -> SparseView::Row
    {
      return {static_cast<int>(starts[i + 1] - starts[i]), columns.data() + starts[i],
              values.data() + starts[i]};
    };
    return {row_layout, column_layout, row, {}};
  }

  void SparseRows::scale_rows(const std::vector<double> &factors)
  {
    for (int i = 0; i < n_rows(); ++i)
      for (std::size_t k = starts[i]; k < starts[i + 1]; ++k)
        values[k] *= factors[i];
  }

  SparseRows SparseView::copy(const double factor) const
  {
    SparseBuilder builder(row_layout, column_layout);
    for_entries([&](const int i, const int j, const double value)
                { builder.add(i, j, factor * value); });
    return builder.finish();
  }

  SparseBuilder::SparseBuilder(Layout rows, Layout columns)
    : row_layout(std::move(rows))
    , column_layout(std::move(columns))
    , own_rows(row_layout.n_local())
    , for_other_ranks(mpi::size(row_layout.comm()))
  {
  }

  void SparseBuilder::add(const std::vector<int> &rows,
                          const std::vector<int> &columns,
                          const Matrix &block)
  {
    assert(block.size() == 0 || block.size() == rows.size() * columns.size());
    for (int i = 0; i < block.rows(); ++i)
      for (int j = 0; j < block.columns(); ++j)
        add(rows[i], columns[j], block(i, j));
  }

  void SparseBuilder::add(const int row, const int column, const double value)
  {
    assert(row >= 0 && row < row_layout.n_global() && column >= 0 &&
           column < column_layout.n_global());
    if (row_layout.owns(row))
      own_rows[row - row_layout.first()].push_back({column, value});
    else
      for_other_ranks[row_layout.owner(row)].push_back({row, column, value});
  }

  SparseRows SparseBuilder::finish()
  {
    for (const std::vector<Triplet> &received : mpi::exchange(for_other_ranks, row_layout.comm()))
      for (const Triplet &triplet : received)
        add(triplet.row, triplet.column, triplet.value);
    for_other_ranks.clear();

    SparseRows result;
    result.row_layout = row_layout;
    result.column_layout = column_layout;
    const auto by_column = [](const Entry &a, const Entry &b) { return a.column < b.column; };
    for (std::vector<Entry> &row : own_rows)
    {
      if (!std::is_sorted(row.begin(), row.end(), by_column))
        std::stable_sort(row.begin(), row.end(), by_column);
      for (std::size_t k = 0; k < row.size(); ++k)
        if (k > 0 && row[k].column == row[k - 1].column)
          result.values.back() += row[k].value;
        else
        {
          result.columns.push_back(row[k].column);
          result.values.push_back(row[k].value);
        }
      result.starts.push_back(result.columns.size());
      row = std::vector<Entry>();
    }
    return result;
  }
} // namespace globemodes
