#pragma once

#include <globemodes/base/text.h>

namespace globemodes
{
  /**
   * The fields of a row of a simple table, before any #. Spaces, commas or semicolons part them. In
   * a row with tabs or semicolons and no point, a comma is a decimal one.
   */
  inline std::vector<std::string> table_fields(std::string line)
  {
    line.resize(std::min(line.size(), line.find('#')));
    const bool has_decimal_commas =
      line.find_first_of(";\t") != line.npos && line.find('.') == line.npos;
    for (char &c : line)
      c = c == ',' && has_decimal_commas ? '.' : c == ',' || c == ';' || c == '"' ? ' ' : c;
    return split_fields(line);
  }
} // namespace globemodes
