#pragma once

#include "files.h"

#include <globemodes/base/text.h>

#include <complex>

namespace globemodes::testing
{
  /// A row of a table in tests/data.
  struct TableRow : std::vector<std::string>
  {
    double number(const int column) const { return std::stod(at(column)); }

    /// From a column and the next.
    std::complex<double> complex(const int column) const
    {
      return {number(column), number(column + 1)};
    }
  };

  inline std::vector<TableRow> table_rows(const std::string &name)
  {
    std::vector<TableRow> rows;
    for (const std::string &line : split_lines(read_bytes(source_file("tests/data/" + name))))
      if (!line.empty() && line[0] != '#')
        rows.push_back({split_fields(line)});
    return rows;
  }
} // namespace globemodes::testing
