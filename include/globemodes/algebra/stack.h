#pragma once

#include <globemodes/algebra/direct_solver.h>

namespace globemodes
{
  /// The place of several fields' rows in one vector, in which each rank has its rows of all.
  class Stack
  {
  public:
    explicit Stack(std::vector<Layout> field_layouts)
      : fields(std::move(field_layouts))
      , shifts(fields.size())
    {
      int n_local = 0;
      for (const Layout &field : fields)
        n_local += field.n_local();
      layout = Layout(n_local, fields[0].comm());
      for (int rank = 0; rank < mpi::size(layout.comm()); ++rank)
      {
        int next = layout.first_of(rank);
        for (std::size_t f = 0; f < fields.size(); ++f)
        {
          shifts[f].push_back(next - fields[f].first_of(rank));
          next += fields[f].first_of(rank + 1) - fields[f].first_of(rank);
        }
      }
    }

    int row(const int field, const int index) const
    {
      return index + shifts[field][fields[field].owner(index)];
    }

    /// Adds a block; of one on the diagonal, the lower triangle.
    void add(Triplets &target,
             const int row_field,
             const int column_field,
             const SparseView &block) const
    {
      block.for_entries(
        [&](const int i, const int j, const double value)
        {
          if (row_field != column_field || j <= i)
            target.add(row(row_field, i), row(column_field, j), value);
        });
    }

    Layout layout;

  private:
    std::vector<Layout> fields;
    std::vector<std::vector<int>> shifts;
  };
} // namespace globemodes
