#pragma once

#include "support/files.h"
#include "support/world.h"

#include <globemodes/axial/tides.h>
#include <globemodes/base/format.h>
#include <globemodes/planet/radial_input.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <utility>

namespace globemodes::testing
{
  using Keys = std::vector<std::string>;

  inline Keys operator+(Keys a, const Keys &b)
  {
    a.insert(a.end(), b.begin(), b.end());
    return a;
  }

  inline Keys band(const double lowest, const double highest)
  {
    return {format("Spectrum/Lowest frequency=%.12g", lowest),
            format("Spectrum/Highest frequency=%.12g", highest)};
  }

  inline Keys spin(const double hours)
  {
    return {format("Rotation/Period=%.12g", hours)};
  }

  /// With the G of the tables.
  inline Parameters parameters_of(const std::string &model, const Keys &keys)
  {
    world();
    return read_parameters(
      model,
      Keys{"Model/Gravitational constant=6.6723e-11", "Discretization/Symmetry=axial"} + keys);
  }

  inline AxialModes solve(const std::string &model, const Keys &keys)
  {
    std::optional<AxialTask> task = axial_task(parameters_of(model, keys), true);
    return task ? AxialSolver(std::move(*task), world()).solve() : AxialModes();
  }

  /// For tides of degree 2, in travelling harmonics.
  inline std::vector<Response> tides(const std::string &model,
                                     const Keys &keys,
                                     const std::vector<double> &hours)
  {
    const Parameters parameters = parameters_of(model, keys);
    std::vector<Forcing> forcings;
    forcings.reserve(hours.size());
    for (const double period : hours)
      forcings.push_back({false, 2 * pi / 3600 / period});
    const std::optional<RadialModel> read = read_model(parameters.model);
    return read ? travelling(AxialTides(parameters, *read, forcings, {2}).solve(2, world()))
                : std::vector<Response>();
  }

  inline LoveRow row_of(const Response &response, const int m, const int degree = 2)
  {
    return *std::find_if(response.rows.begin(), response.rows.end(),
                         [&](const LoveRow &row) {
                           return row.order == m && row.response_order == m &&
                                  row.response_degree == degree;
                         });
  }

  /// The mode of this order that is nearest to a frequency.
  inline Mode nearest(const AxialModes &found, const int m, const double mhz)
  {
    Mode best;
    best.frequency_mhz = HUGE_VAL;
    for (const Mode &mode : found.set.modes)
      if (mode.label.m == m &&
          std::abs(mode.frequency_mhz - mhz) < std::abs(best.frequency_mhz - mhz))
        best = mode;
    return best;
  }

  inline Mode named(const AxialModes &found, const std::string &label)
  {
    for (const Mode &mode : found.set.modes)
      if (mode.label.label == label)
        return mode;
    ADD_FAILURE() << "there is no mode " << label;
    return {};
  }

  /// Writes uniform shells, each as its outer radius in km, density, vp and vs.
  inline std::string shells(const ScratchDirectory &folder,
                            const std::vector<std::array<double, 4>> &all)
  {
    std::string text = "radius(km) density(g/cm3) vp(km/s) vs(km/s)\n";
    double inner = 0;
    for (const auto &[outer, density, vp, vs] : all)
      for (const double radius : {std::exchange(inner, outer), outer})
        text += format("%.12g %.12g %.12g %.12g\n", radius, density, vp, vs);
    return folder.write("shells.txt", text);
  }
} // namespace globemodes::testing
