#pragma once

#include <globemodes/fem/body.h>
#include <globemodes/fem/node_map.h>

namespace globemodes
{
  /**
   * Interpolates vector fields from one mesh of a planet to the nodes of another. A fluid slips
   * along a solid, so each node takes its values from a cell of its own kind, even if it lies a
   * little outside. It gets zeros if there is none near. Collective.
   */
  Matrix transfer(const Body &from,
                  const NodeMap &from_nodes,
                  const Matrix &vectors,
                  const Body &to,
                  const NodeMap &to_nodes);
} // namespace globemodes
