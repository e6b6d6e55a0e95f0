#pragma once

#include <globemodes/model/geographic_grid.h>

namespace globemodes::internal
{
  /// What a grid's file says of its vertical coordinate, in the words of the CF conventions.
  struct VerticalAxis
  {
    std::string name, unit, positive;

    /// Whether a coordinate of this name, though it is no depth or radius, may be the vertical.
    static bool may_be_named(const std::string &name);

    /// The depths in metres of these points. Throws InputError if they miss the planet.
    std::vector<double> depths(std::vector<double> points,
                               double surface_radius,
                               const std::string &file) const;
  };
} // namespace globemodes::internal
