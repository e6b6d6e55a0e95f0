#pragma once

#include <globemodes/gravity/reference_field.h>

namespace globemodes
{
  /// How far a body's fluid is from the balance that the weak form assumes. Both vanish in balance.
  struct HydrostaticImbalance
  {
    /// The slope of the fluid's boundaries against the level surfaces, in radians.
    double boundary_slope = 0;

    /// The root mean square of |grad rho x g| / rho in the fluid, a scaled frequency squared.
    double baroclinicity = 0;
  };

  /// Collective.
  HydrostaticImbalance hydrostatic_imbalance(const Body &body, const ReferenceField &gravity);

  /// Warns, with the figures, if either is large.
  void warn_of_imbalance(const HydrostaticImbalance &imbalance, const Units &units);
} // namespace globemodes
