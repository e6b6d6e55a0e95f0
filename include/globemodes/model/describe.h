#pragma once

#include <globemodes/model/radial_model.h>

#include <string>
#include <vector>

namespace globemodes
{
  /**
   * What was understood of a model, as lines to print: its format and units, its mass, moment
   * of inertia and surface gravity, its layers with the range of N^2 in each fluid, and every
   * assumption that its reader made. `G` is the gravitational constant in SI.
   */
  std::vector<std::string> describe(const RadialModel &model, double G);

  /// The least and the greatest N^2 of a layer, in 1/s^2, from samples between all its knots.
  std::pair<double, double> buoyancy_range(const RadialModel &model, int layer, double G);
} // namespace globemodes
