#pragma once

#include "table.h"

namespace globemodes::internal
{
  struct Knot
  {
    int line = 0;
    double radius = 0;
    Material material;
  };

  /**
   * The rows of a table in SI as checked knots, from the centre to the surface. Each boundary
   * between layers has two knots at one radius.
   */
  std::vector<Knot> ordered_knots(const ModelFile &file, Table &table);
} // namespace globemodes::internal
