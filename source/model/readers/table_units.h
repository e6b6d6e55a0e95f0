#pragma once

#include "table.h"

namespace globemodes::internal
{
  /**
   * Converts the lengths, densities and speeds to SI, and records their units in the source.
   * A unit that the file does not state follows from the size of the values or from the format.
   */
  void convert_to_si(const ModelFile &file, Table &table);
} // namespace globemodes::internal
