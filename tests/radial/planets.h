#pragma once

#include <globemodes/base/quadrature.h>
#include <globemodes/radial/radial_modes.h>

#include <stdexcept>

namespace globemodes::testing
{
  /// That of the reference tables.
  constexpr double G = 6.6723e-11;

  inline RadialModel ball(const double radius = 6371e3)
  {
    return layered_model("ball", {{radius, 5510, 10000, 5773.5}});
  }

  inline RadialModel three_layer()
  {
    return layered_model(
      "three layers",
      {{1221.5e3, 12900, 11100, 3600}, {3480e3, 11000, 9300, 0}, {6371e3, 4450, 11300, 6200}});
  }

  /// Rock under an ocean and a shell of ice.
  inline RadialModel icy_moon(const double shell)
  {
    return layered_model(
      "icy moon",
      {{1400e3, 3500, 8000, 4500}, {1560e3 - shell, 1000, 1500, 0}, {1560e3, 920, 4000, 2000}});
  }

  inline RadialSettings up_to(const double frequency,
                              const GravityApproximation gravity = GravityApproximation::full)
  {
    RadialSettings settings;
    settings.G = G;
    settings.gravity = gravity;
    settings.highest_frequency = frequency;
    return settings;
  }

  inline RadialMode named(const std::vector<RadialMode> &modes, const std::string &label)
  {
    for (const RadialMode &mode : modes)
      if (mode.label() == label)
        return mode;
    throw std::runtime_error("There is no mode " + label);
  }

  /// Calls f(layer, r, weight) for a composite Gauss rule of the weight r^2 dr.
  template <typename Function>
  void for_radii(const RadialModel &model,
                 const int n_panels,
                 const int n_points,
                 const Function &f)
  {
    const LineRule rule = gauss_rule(n_points);
    for (int i = 0; i < model.n_layers(); ++i)
    {
      const RadialLayer &layer = model.layers()[i];
      const double h = (layer.outer_radius - layer.inner_radius) / n_panels;
      for (int panel = 0; panel < n_panels; ++panel)
        for (int q = 0; q < n_points; ++q)
        {
          const double r = layer.inner_radius + h * (panel + rule.points[q]);
          f(i, r, h * rule.weights[q] * r * r);
        }
    }
  }
} // namespace globemodes::testing
