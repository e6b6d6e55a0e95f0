#pragma once

#include "equations.h"

#include <globemodes/radial/radial_modes.h>

// Simple motions of one order, as nodal fields. They start the search for modes, and name them.
namespace globemodes::axial
{
  /// The gradient of r^l Y, which is the force of a tide; and r^l Y itself, as the potential.
  Matrix tidal_force(const Section &section, int l, int m);
  Matrix tidal_potential(const Section &section, int l, int m);

  /// r^l times the twist of Y. Of degree 1, it is a rigid turn.
  Matrix twist(const Section &section, int l, int m);

  /// The singlets of those radial modes that an order holds.
  struct Singlets
  {
    Singlets(const Section &section, const Order &order, const std::vector<RadialMode> &modes);

    /// The place of each among the modes, and a column for each.
    std::vector<int> indices;
    Matrix fields;
  };

  /// M times some motions, each at unit kinetic energy.
  Matrix unit_momenta(const Equations &equations, const Matrix &motions);

  /// The motions in which a slow mode can be observed.
  struct Observables
  {
    Observables(const Equations &equations, const Order &order);

    enum class Kind
    {
      tide,
      /// Of one region as a whole.
      turn,
      shift,
      /// Of a fluid that reaches the centre.
      twist
    };

    struct Entry
    {
      Kind kind;
      int degree, region;
      bool in_solid;
    };
    std::vector<Entry> entries;

    /// The unit_momenta(), a column for each.
    Matrix momenta;
  };
} // namespace globemodes::axial
