#include "attenuation.h"

#include <globemodes/model/dispersion.h>

#include <algorithm>
#include <map>

namespace globemodes::radial
{
  Dissipation::Dissipation(const RadialModel &model,
                           const RadialSettings &settings,
                           const int degree)
    : points(radial_quadrature(model, 2 * settings.highest_frequency, 2 * degree, 6))
  {
    for (const RadialPoint &point : points)
    {
      material.push_back(model.properties(point.layer, point.radius));
      gravity.push_back(settings.gravity == GravityApproximation::none
                          ? 0
                          : model.gravity(point.radius, settings.G));
    }
  }

  // As in MINEOS, an anisotropic solid loses energy as its nearest isotropic one does.
  double Dissipation::operator()(const RadialMode &mode) const
  {
    const double k = std::sqrt(mode.l * (mode.l + 1.));
    double loss = 0;
    for (std::size_t q = 0; q < points.size(); ++q)
    {
      const RadialProperties &p = material[q];
      const double r = points[q].radius;
      const RadialValues f = mode.eigenfunction(points[q].layer, r);
      const double compression = std::pow(r * divergence(f, mode.l, p, gravity[q], r), 2),
                   shear = std::pow(2 * r * f.dU - 2 * f.U + k * f.V, 2) / 3 +
                           std::pow(r * f.dV - f.V + k * f.U, 2) + std::pow(r * f.dW - f.W, 2) +
                           (k * k - 2) * (f.V * f.V + f.W * f.W);
      loss += points[q].weight *
              (p.kappa() * p.inverse_q_kappa * compression + p.mu() * p.inverse_q_mu * shear);
    }
    return loss / std::pow(from_mhz(mode.frequency), 2);
  }

  // Each part of the band is solved with the moduli of its middle, and its modes are moved from
  // there to first order. What that leaves out is (0.13/Q)^2, and where Q
  // varies in the planet a part of 0.04 |ln(f T)| / Q^2.
  std::vector<RadialMode> dispersive_modes(const RadialModel &model, const RadialSettings &settings)
  {
    constexpr double ratio = 1.5, overlap = 1.02;
    const double slowest = 0.05 * to_mhz(std::sqrt(pi * settings.G * model.mean_density()));

    // By label, the mode and how far it lies from the middle of its part.
    std::map<std::string, std::pair<double, RadialMode>> found;
    RadialSettings part = settings;
    for (double top = settings.highest_frequency; top > settings.lowest_frequency;)
    {
      const double next = std::max(top / ratio, settings.lowest_frequency),
                   middle = std::sqrt(top * next);
      part.highest_frequency = overlap * top;
      top = next < slowest ? settings.lowest_frequency : next;
      part.lowest_frequency = top / overlap;
      for (RadialMode &mode : radial_modes(dispersed_model(model, middle), part))
      {
        mode.elastic_frequency = mode.frequency;
        mode.frequency = dispersed_frequency(mode.frequency, mode.inverse_q - mode.damping, middle,
                                             model.source().reference_period);
        const double distance = std::abs(mode.frequency - middle) / (mode.frequency + middle);
        const auto [entry, is_new] = found.try_emplace(mode.label());
        if (is_new || distance < entry->second.first)
          entry->second = {distance, std::move(mode)};
      }
    }

    std::vector<RadialMode> modes;
    for (auto &entry : found)
      if (RadialMode &mode = entry.second.second;
          mode.kind == ModeKind::rigid || (mode.frequency >= settings.lowest_frequency &&
                                           mode.frequency <= settings.highest_frequency))
        modes.push_back(std::move(mode));
    std::stable_sort(modes.begin(), modes.end(),
                     [](const RadialMode &a, const RadialMode &b)
                     { return a.frequency < b.frequency; });
    return modes;
  }
} // namespace globemodes::radial
