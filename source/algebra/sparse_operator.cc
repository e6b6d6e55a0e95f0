#include "sparse_kernel.h"

#include <globemodes/algebra/sparse_operator.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// How many rows from `first` on have its columns, as one of the sizes 1, 2, 3, 4 and 6.
    int group_size(const SparseRows &matrix, const int first)
    {
      const auto begin = [&](const int row) { return matrix.columns.begin() + matrix.starts[row]; };
      int n = 1;
      while (n < 6 && first + n < matrix.n_rows() &&
             std::equal(begin(first), begin(first + 1), begin(first + n), begin(first + n + 1)))
        ++n;
      return n == 5 ? 3 : n;
    }
  } // namespace

  template <typename Number>
  SparseOperator<Number>::SparseOperator(const SparseRows &matrix)
    : comm(matrix.row_layout.comm())
    , row_count(matrix.n_rows())
  {
    const Layout &layout = matrix.column_layout;
    std::vector<int> ghost_rows;
    for (const int column : matrix.columns)
      if (!layout.owns(column))
        ghost_rows.push_back(column);
    std::sort(ghost_rows.begin(), ghost_rows.end());
    ghost_rows.erase(std::unique(ghost_rows.begin(), ghost_rows.end()), ghost_rows.end());

    std::vector<std::vector<int>> wanted(mpi::size(comm));
    for (const int row : ghost_rows)
      wanted[layout.owner(row)].push_back(row);
    const std::vector<std::vector<int>> asked = mpi::exchange(wanted, comm);
    for (int rank = 0; rank < mpi::size(comm); ++rank)
    {
      if (!wanted[rank].empty())
        receives.push_back({rank, n_ghosts, static_cast<int>(wanted[rank].size())});
      n_ghosts += wanted[rank].size();
      if (!asked[rank].empty())
        sends.push_back(
          {rank, static_cast<int>(sent_rows.size()), static_cast<int>(asked[rank].size())});
      for (const int row : asked[rank])
        sent_rows.push_back(row - layout.first());
    }

    own.values.reserve(matrix.values.size());
    for (int first = 0, n = 0; first < row_count; first += n)
    {
      n = group_size(matrix, first);
      own.groups.push_back({first, n, 0});
      remote.groups.push_back({first, n, 0});
      const std::size_t length = matrix.starts[first + 1] - matrix.starts[first];
      for (std::size_t k = 0; k < length; ++k)
      {
        const int column = matrix.columns[matrix.starts[first] + k];
        Part &part = layout.owns(column) ? own : remote;
        ++part.groups.back().n_columns;
        part.columns.push_back(layout.owns(column)
                                 ? column - layout.first()
                                 : std::lower_bound(ghost_rows.begin(), ghost_rows.end(), column) -
                                     ghost_rows.begin());
        for (int i = 0; i < n; ++i)
          part.values.push_back(matrix.values[matrix.starts[first + i] + k]);
      }
      if (remote.groups.back().n_columns == 0)
        remote.groups.pop_back();
    }
  }

  template <typename Number>
  void SparseOperator<Number>::Part::multiply(const Number *x,
                                              Number *y,
                                              const int width,
                                              const Sum &sum) const
  {
    kernel::multiply(*this, x, y, width, sum);
  }

  template <typename Number>
  void SparseOperator<Number>::apply(const Number *x,
                                     Number *y,
                                     const int width,
                                     const Sum &sum) const
  {
    constexpr int tag = 4711;
    MPI_Datatype type = std::is_same_v<Number, float> ? MPI_FLOAT : MPI_DOUBLE;
    ghosts.resize(n_ghosts, width);
    outgoing.resize(sent_rows.size(), width);
    std::vector<MPI_Request> requests;
    requests.reserve(receives.size() + sends.size());
    for (const Message &m : receives)
      MPI_Irecv(ghosts.row(m.first), m.count * width, type, m.rank, tag, comm,
                &requests.emplace_back());
    for (const Message &m : sends)
    {
      for (int i = m.first; i < m.first + m.count; ++i)
        std::copy_n(x + static_cast<std::size_t>(sent_rows[i]) * width, width, outgoing.row(i));
      MPI_Isend(outgoing.row(m.first), m.count * width, type, m.rank, tag, comm,
                &requests.emplace_back());
    }
    own.multiply(x, y, width, sum);
    MPI_Waitall(requests.size(), requests.data(), MPI_STATUSES_IGNORE);
    remote.multiply(ghosts.data(), y, width, {sum.scale, {y}});
  }

  template <typename Number>
  Matrix SparseOperator<Number>::operator()(const Matrix &x) const
  {
    return by_panels<Number>(x, row_count,
                             [&](const Panel<Number> &in, Panel<Number> &out, int)
                             { apply(in.data(), out.data(), in.width()); });
  }

  template class SparseOperator<float>;
  template class SparseOperator<double>;
} // namespace globemodes
