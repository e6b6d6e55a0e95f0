#pragma once

#include "table.h"

namespace globemodes::internal
{
  /**
   * For a table whose radius and density are in SI, and which has a pressure with Gamma_1 or N^2:
   * puts the P speed in the place of those two.
   */
  void derive_p_speed(const ModelFile &file, Table &table);
} // namespace globemodes::internal
