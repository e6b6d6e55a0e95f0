#pragma once

#include <globemodes/base/simd.h>

#include <cstddef>

/// The inner loops of SparseOperator, for registers of so many bytes.
namespace globemodes::kernel
{
  /// Six rows of this many registers, and the loaded row, fill the register file.
  template <int bytes>
  constexpr int max_registers = bytes == 64 ? 4 : 2;

  template <typename Number, int bytes>
  struct Simd
  {
    // The compiler's vector extension is portable: it splits the type where the machine is
    // narrower.
    using Register [[gnu::vector_size(bytes), gnu::may_alias]] = Number;
  };

  /// The entries of one group of rows, which begins at `offset` in the panels of the result.
  template <typename Number>
  struct Group
  {
    int n_columns;
    const int *columns;
    const Number *values;
    std::size_t offset, row_gap;
    std::ptrdiff_t row_step, column_step;
  };

  template <int bytes, int n_rows, int n_registers, typename Number, typename Sum>
  inline void multiply_tile(const Group<Number> &group,
                            const int first_column,
                            const Number *x,
                            Number *y,
                            const std::size_t width,
                            const Sum &sum)
  {
    using Register = typename Simd<Number, bytes>::Register;
    Register tile[n_rows][n_registers];
    const auto for_tile = [](const auto &work) __attribute__((always_inline))
    {
#pragma GCC unroll 6
      for (int i = 0; i < n_rows; ++i)
#pragma GCC unroll 12
        for (int v = 0; v < n_registers; ++v)
          work(i, v);
    };
    for_tile([&](const int i, const int v) { tile[i][v] = Register{}; });

    const Number *values = group.values;
    for (int k = 0; k < group.n_columns; ++k, values += group.column_step)
    {
      const auto *row =
        reinterpret_cast<const Register *>(x + group.columns[k] * width + first_column);
      for_tile([&](const int i, const int v)
               { tile[i][v] += values[i * group.row_step] * row[v]; });
    }

    const std::size_t start = group.offset + first_column, gap = group.row_gap * width;
    const Number scale = sum.scale;
    for_tile([&](const int i, const int v) { tile[i][v] *= scale; });
    const auto add = [&](const Number *data, const Number factor) __attribute__((always_inline))
    {
      if (data != nullptr)
        for_tile(
          [&](const int i, const int v) {
            tile[i][v] += factor * reinterpret_cast<const Register *>(data + start + i * gap)[v];
          });
    };
    add(sum.first.data, sum.first.factor);
    add(sum.second.data, sum.second.factor);
    for_tile([&](const int i, const int v)
             { reinterpret_cast<Register *>(y + start + i * gap)[v] = tile[i][v]; });
  }

  template <int bytes, int n_rows, typename Number, typename Sum>
  void multiply_group(const Group<Number> &group,
                      const Number *x,
                      Number *y,
                      const int width,
                      const Sum &sum)
  {
    constexpr int lanes = bytes / sizeof(Number), registers = max_registers<bytes>;
    int j = 0;
    // One or two rows need wider tiles to keep the multipliers busy.
    if constexpr (n_rows <= 2)
      for (; j + 3 * registers * lanes <= width; j += 3 * registers * lanes)
        multiply_tile<bytes, n_rows, 3 * registers>(group, j, x, y, width, sum);
    for (; j + registers * lanes <= width; j += registers * lanes)
      multiply_tile<bytes, n_rows, registers>(group, j, x, y, width, sum);
    const int rest = (width - j) / lanes;
    if (rest == 3)
      multiply_tile<bytes, n_rows, 3>(group, j, x, y, width, sum);
    else if (rest == 2)
      multiply_tile<bytes, n_rows, 2>(group, j, x, y, width, sum);
    else if (rest == 1)
      multiply_tile<bytes, n_rows, 1>(group, j, x, y, width, sum);
  }

  template <int bytes, typename Part, typename Number, typename Sum>
  void multiply_groups(const Part &part,
                       const Number *x,
                       Number *y,
                       const int width,
                       const Sum &sum)
  {
    const bool only_adds =
      sum.first.data == y && sum.first.factor == 1 && sum.second.data == nullptr;
    const int *columns = part.columns.data();
    for (const auto &group : part.groups)
    {
      if (only_adds && group.n_columns == 0)
        continue;
      const Group<Number> entries = {group.n_columns,
                                     columns,
                                     part.values + group.first_value,
                                     static_cast<std::size_t>(group.first_row) * width,
                                     static_cast<std::size_t>(group.row_gap),
                                     group.row_step,
                                     group.column_step};
      if (group.n_rows == 1)
        multiply_group<bytes, 1>(entries, x, y, width, sum);
      else if (group.n_rows == 2)
        multiply_group<bytes, 2>(entries, x, y, width, sum);
      else if (group.n_rows == 3)
        multiply_group<bytes, 3>(entries, x, y, width, sum);
      else if (group.n_rows == 4)
        multiply_group<bytes, 4>(entries, x, y, width, sum);
      else
        multiply_group<bytes, 6>(entries, x, y, width, sum);
      columns += group.n_columns;
    }
  }

#if defined(__x86_64__) && !defined(__AVX512F__)
#define GLOBEMODES_CHOOSE_KERNEL
  template <typename... Arguments>
  [[gnu::target("avx512f,fma"), gnu::flatten]] void multiply_with_avx512(
    const Arguments &...arguments)
  {
    multiply_groups<64>(arguments...);
  }

  template <typename... Arguments>
  [[gnu::target("avx2,fma"), gnu::flatten]] void multiply_with_avx2(const Arguments &...arguments)
  {
    multiply_groups<32>(arguments...);
  }
#endif

  /// A build for any processor still takes the widest registers of the one that it runs on.
  template <typename... Arguments>
  void multiply(const Arguments &...arguments)
  {
#ifdef GLOBEMODES_CHOOSE_KERNEL
    if (__builtin_cpu_supports("avx512f"))
      return multiply_with_avx512(arguments...);
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
      return multiply_with_avx2(arguments...);
#endif
    multiply_groups<simd_bytes>(arguments...);
  }
} // namespace globemodes::kernel
