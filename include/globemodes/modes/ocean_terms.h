#pragma once

#include <globemodes/base/dense.h>
#include <globemodes/fem/ocean_load.h>
#include <globemodes/radial/radial_modes.h>

// An ocean that is a load has its mass in the operators. doc/oceans.md derives the rest.
namespace globemodes
{
  class ModeOperators;

  /// In scaled units.
  struct OceanShift
  {
    /// What the ocean's weight and its sideways flow add to omega^2.
    double change = 0;

    /// What the load still misses of omega^2.
    double error = 0;
  };

  /// For each mode of a body that has a load. Collective.
  std::vector<OceanShift> ocean_shifts(const ModeOperators &operators,
                                       const std::vector<double> &frequencies,
                                       const ComplexMatrix &modes);

  /// The worst relative error of frequency that a load would cause in these modes of the model.
  double forecast_load_error(const RadialModel &model,
                             const Ocean &ocean,
                             const std::vector<RadialMode> &modes,
                             const RadialSettings &settings,
                             double rotation_rate);
} // namespace globemodes
