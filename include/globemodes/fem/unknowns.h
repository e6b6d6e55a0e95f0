#pragma once

#include <globemodes/fem/body.h>
#include <globemodes/fem/node_map.h>

namespace globemodes
{
  /// The pair of elements for a fluid's displacement and pressure.
  enum class FluidPair
  {
    /**
     * A discontinuous displacement one degree below the continuous pressure. It holds the
     * gradient of every pressure, so no pressure pattern can pose as an acoustic mode.
     */
    stable,
    /// The paper's: both continuous, and of one degree.
    equal_order
  };

  /// The one map from a cell to its global unknowns, for the displacement and the pressure.
  class Unknowns
  {
  public:
    /**
     * With `pressure_jumps`, which goes with gravity, the stable pair's pressure is discontinuous
     * between fluids of different density. Collective.
     */
    Unknowns(const Body &body, int degree, FluidPair pair, bool pressure_jumps);

    int degree() const { return polynomial_degree; }
    FluidPair pair() const { return fluid_pair; }
    int fluid_degree() const { return fluid_pair == FluidPair::stable ? degree() - 1 : degree(); }

    /// Solid and fluid have separate nodes on their common boundary.
    const NodeMap &displacement() const { return displacement_nodes; }
    const NodeMap &pressure() const { return pressure_nodes; }

    /// Three rows for each node of the displacement.
    const Layout &layout() const { return displacement_layout; }

    long n_global() const
    {
      return static_cast<long>(layout().n_global()) + pressure().layout().n_global();
    }

  private:
    int polynomial_degree;
    FluidPair fluid_pair;
    NodeMap displacement_nodes, pressure_nodes;
    Layout displacement_layout;
  };
} // namespace globemodes
