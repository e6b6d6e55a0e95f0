#include <globemodes/algebra/sparse_operator.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// Six rows of this many registers, and the loaded row, fill the register file.
    constexpr int max_registers = simd_bytes == 64 ? 4 : 2;

    template <typename Number>
    struct Simd
    {
      // The compiler's vector extension is portable: it splits the type where the machine is
      // narrower.
      using Register [[gnu::vector_size(simd_bytes), gnu::may_alias]] = Number;
    };

    template <int n_rows, int n_registers, typename Number>
    inline void multiply_tile(const int n_columns,
                              const int *columns,
                              const Number *values,
                              const Number *x,
                              Number *y,
                              const std::size_t width,
                              const bool add)
    {
      using Register = typename Simd<Number>::Register;
      Register sum[n_rows][n_registers];
#pragma GCC unroll 6
      for (int i = 0; i < n_rows; ++i)
#pragma GCC unroll 4
        for (int v = 0; v < n_registers; ++v)
          sum[i][v] = add ? reinterpret_cast<const Register *>(y + i * width)[v] : Register{};

      for (int k = 0; k < n_columns; ++k, values += n_rows)
      {
        const auto *row = reinterpret_cast<const Register *>(x + columns[k] * width);
#pragma GCC unroll 6
        for (int i = 0; i < n_rows; ++i)
#pragma GCC unroll 4
          for (int v = 0; v < n_registers; ++v)
            sum[i][v] += values[i] * row[v];
      }

#pragma GCC unroll 6
      for (int i = 0; i < n_rows; ++i)
#pragma GCC unroll 4
        for (int v = 0; v < n_registers; ++v)
          reinterpret_cast<Register *>(y + i * width)[v] = sum[i][v];
    }

    template <int n_rows, typename Number>
    void multiply_group(const int n_columns,
                        const int *columns,
                        const Number *values,
                        const Number *x,
                        Number *y,
                        const int width,
                        const bool add)
    {
      constexpr int lanes = simd_lanes<Number>;
      int j = 0;
      for (; j + max_registers * lanes <= width; j += max_registers * lanes)
        multiply_tile<n_rows, max_registers>(n_columns, columns, values, x + j, y + j, width, add);
      const int rest = (width - j) / lanes;
      if (rest == 3)
        multiply_tile<n_rows, 3>(n_columns, columns, values, x + j, y + j, width, add);
      else if (rest == 2)
        multiply_tile<n_rows, 2>(n_columns, columns, values, x + j, y + j, width, add);
      else if (rest == 1)
        multiply_tile<n_rows, 1>(n_columns, columns, values, x + j, y + j, width, add);
    }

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
                                              const bool add) const
  {
    const int *column = columns.data();
    const Number *value = values.data();
    for (const RowGroup &group : groups)
    {
      if (add && group.n_columns == 0)
        continue;
      Number *target = y + static_cast<std::size_t>(group.first_row) * width;
      switch (group.n_rows)
      {
        case 1:
          multiply_group<1>(group.n_columns, column, value, x, target, width, add);
          break;
        case 2:
          multiply_group<2>(group.n_columns, column, value, x, target, width, add);
          break;
        case 3:
          multiply_group<3>(group.n_columns, column, value, x, target, width, add);
          break;
        case 4:
          multiply_group<4>(group.n_columns, column, value, x, target, width, add);
          break;
        default:
          multiply_group<6>(group.n_columns, column, value, x, target, width, add);
      }
      column += group.n_columns;
      value += group.n_columns * group.n_rows;
    }
  }

  template <typename Number>
  void SparseOperator<Number>::apply(const Number *x,
                                     Number *y,
                                     const int width,
                                     const bool add) const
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
    own.multiply(x, y, width, add);
    MPI_Waitall(requests.size(), requests.data(), MPI_STATUSES_IGNORE);
    remote.multiply(ghosts.data(), y, width, true);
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
