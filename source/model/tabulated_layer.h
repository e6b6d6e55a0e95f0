#pragma once

#include "material.h"

namespace globemodes::internal
{
  enum class Interpolation
  {
    /// Straight lines in the density, the speeds and eta.
    linear,
    /// As MINEOS: cubic splines of the density and of Love's parameters, with the end slopes of
    /// the parabolas through the first and the last three knots.
    spline,
    /// For a gas: splines of the squared speed of sound, and of the density's logarithm less a
    /// multiple of that one's. Both are smooth in any polytrope, whose last row may have neither.
    gas
  };

  /// The slopes at the knots of the cubic spline through (x, y).
  std::vector<double> spline_slopes(const std::vector<double> &x, const std::vector<double> &y);

  /// The layer through two or more knots of ascending radius. 1/Q is always linear between them.
  RadialLayer tabulated_layer(const std::vector<double> &radii,
                              const std::vector<Material> &materials,
                              Interpolation interpolation);
} // namespace globemodes::internal
