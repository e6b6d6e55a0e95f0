#pragma once

#include "table.h"

namespace globemodes::internal
{
  /// The quantity in a heading such as `Density (g/cm^3)`, `vp[km/s]` or `depth_km`.
  Quantity heading_quantity(const std::string &heading);

  /// A header's fields, with each bracketed unit joined to the name before it.
  std::vector<std::string> headings_of(const Line &line);

  /// Sets the table's columns and their units. Throws for a unit that does not suit its column.
  void set_columns(const ModelFile &file,
                   int line,
                   const std::vector<std::string> &headings,
                   Table &table);

  /// Whether this is a unit of length, speed or density, with or without brackets.
  bool is_unit(const std::string &text);
} // namespace globemodes::internal
