#include "material.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/quadrature.h>
#include <globemodes/base/units.h>
#include <globemodes/model/density_jump.h>
#include <globemodes/model/radial_model.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace globemodes
{
  namespace
  {
    /// The index of the first shell that reaches up to this radius, or else of the last.
    template <typename Shell>
    int shell_at(const std::vector<Shell> &shells, const double radius)
    {
      return std::partition_point(shells.begin(), shells.end() - 1,
                                  [&](const Shell &shell) { return shell.outer_radius < radius; }) -
             shells.begin();
    }

    /// The mean of 4 pi rho r^power from a to b; exact for a density of degree up to 11 - power.
    double mean_moment(const RadialLayer &layer, const double a, const double b, const int power)
    {
      static const LineRule rule = gauss_rule(6);
      double sum = 0;
      for (std::size_t q = 0; q < rule.points.size(); ++q)
      {
        const double r = a + (b - a) * rule.points[q];
        sum += rule.weights[q] * layer.profile(r).density * std::pow(r, power);
      }
      return 4 * pi * sum;
    }

    /**
     * Whether the density's gradient adds up to the density's change from a to b. The allowance is
     * for the midpoint rule: it lets a rough profile pass, but not a wrong sign or unit, nor zero.
     */
    bool gradient_fits(const RadialLayer &layer, const double a, const double b)
    {
      constexpr int n_steps = 32;
      const double step = (b - a) / n_steps, first = layer.profile(a).density;
      double rise = 0, variation = 0;
      for (int i = 0; i < n_steps; ++i)
      {
        const double part = step * layer.profile(a + (i + 0.5) * step).density_gradient;
        rise += part;
        variation += std::abs(part);
      }
      return std::abs(layer.profile(b).density - first - rise) <= 0.2 * variation + 1e-6 * first;
    }

    /// What is wrong with a layer that should begin at this radius; empty if nothing is.
    std::string fault_of(const RadialLayer &layer, const double bottom)
    {
      const std::vector<double> &knots = layer.knots;
      if (!layer.profile)
        return "it has no profile";
      if (layer.inner_radius != bottom || !(layer.outer_radius > bottom) ||
          !std::isfinite(layer.outer_radius))
        return format("it goes from %.7g to %.7g km, and must rise from %.7g km",
                      layer.inner_radius / 1e3, layer.outer_radius / 1e3, bottom / 1e3);
      const auto out_of_order = [](const double a, const double b) { return !(a < b); };
      if (knots.front() != bottom || knots.back() != layer.outer_radius ||
          std::adjacent_find(knots.begin(), knots.end(), out_of_order) != knots.end())
        return "its knots must ascend from its inner to its outer radius";
      for (std::size_t i = 0; i + 1 < knots.size(); ++i)
      {
        if (std::string cause = internal::unphysical(layer, knots[i], knots[i + 1]); !cause.empty())
          return cause;
        if (layer.fluid && !gradient_fits(layer, knots[i], knots[i + 1]))
          return format("from %.7g to %.7g km density_gradient is not the derivative of the "
                        "density, and a fluid's buoyancy depends on it",
                        knots[i] / 1e3, knots[i + 1] / 1e3);
      }
      return {};
    }

    bool jumps_above(const RadialModel &model, const int layer)
    {
      const double radius = model.layers()[layer].outer_radius;
      const RadialProperties a = model.properties(layer, radius),
                             b = model.properties(layer + 1, radius);
      const double moduli = std::abs(a.A - b.A) + std::abs(a.C - b.C) + std::abs(a.F - b.F) +
                            std::abs(a.L - b.L) + std::abs(a.N - b.N);
      return model.layers()[layer].fluid != model.layers()[layer + 1].fluid ||
             density_jumps(a.density, b.density, Jump::is_a_discontinuity) || moduli > 1e-3 * a.A;
    }
  } // namespace

  RadialModel::RadialModel(std::string name,
                           std::vector<RadialLayer> layers,
                           RadialModelSource source)
    : model_name(std::move(name))
    , model_layers(std::move(layers))
    , model_source(std::move(source))
  {
    if (model_layers.empty())
      throw InputError(model_name + ": a radial model needs a layer");

    double top = 0;
    for (RadialLayer &layer : model_layers)
    {
      std::vector<double> &knots = layer.knots;
      if (knots.empty())
        knots = {layer.inner_radius, layer.outer_radius};
      if (const std::string fault = fault_of(layer, top); !fault.empty())
        throw InputError(format("%s, layer %td: %s", model_name.c_str(),
                                &layer - model_layers.data() + 1, fault.c_str()));
      for (std::size_t i = 0; i + 1 < knots.size(); ++i)
        add_mass_interval(layer, knots[i], knots[i + 1]);
      top = layer.outer_radius;
    }
  }

  void RadialModel::add_mass_interval(const RadialLayer &layer, const double a, const double b)
  {
    // For a polynomial density the mass factor is a polynomial too, of at most two degrees more.
    // Interpolate it at the Chebyshev points, and drop the terms that are only rounding.
    constexpr int n = 12;
    std::vector<double> coefficients(n, 0.);
    for (int j = 0; j < n; ++j)
    {
      const double x = std::cos(pi * (j + 0.5) / n);
      const double r = a + (b - a) * (1 + x) / 2;
      const double factor = mean_moment(layer, a, r, 2) / (a == 0 ? r * r : 1);
      std::array<double, 2> chebyshev = {1, x};
      for (int k = 0; k < n; ++k)
      {
        coefficients[k] += (k == 0 ? 1. : 2.) / n * factor * chebyshev[0];
        chebyshev = {chebyshev[1], 2 * x * chebyshev[1] - chebyshev[0]};
      }
    }
    while (coefficients.size() > 1 && std::abs(coefficients.back()) < 4e-15 * coefficients[0])
      coefficients.pop_back();

    mass_intervals.push_back({a, b, total_mass, std::move(coefficients)});
    total_mass = mass_intervals.back().enclosed_mass(b);
    total_moment_of_inertia += 2. / 3 * (b - a) * mean_moment(layer, a, b, 4);
  }

  double RadialModel::MassInterval::mass_factor(const double radius) const
  {
    // Clenshaw's recurrence.
    const double x = 2 * (radius - inner_radius) / (outer_radius - inner_radius) - 1;
    std::array<double, 2> sums = {0, 0};
    for (std::size_t k = chebyshev_coefficients.size() - 1; k > 0; --k)
      sums = {chebyshev_coefficients[k] + 2 * x * sums[0] - sums[1], sums[0]};
    return chebyshev_coefficients[0] + x * sums[0] - sums[1];
  }

  double RadialModel::MassInterval::enclosed_mass(const double radius) const
  {
    return mass_below + mass_factor(radius) *
                          (inner_radius == 0 ? radius * radius * radius : radius - inner_radius);
  }

  bool RadialModel::has_fluid() const
  {
    return std::any_of(model_layers.begin(), model_layers.end(),
                       [](const RadialLayer &layer) { return layer.fluid; });
  }

  bool RadialModel::is_gaseous() const
  {
    const RadialLayer &top = model_layers.back();
    return top.fluid && top.profile(radius()).density < 0.01 * mean_density() &&
           (top.inner_radius < 0.9 * radius() ||
            std::all_of(model_layers.begin(), model_layers.end(),
                        [](const RadialLayer &layer) { return layer.fluid; }));
  }

  bool RadialModel::has_attenuation() const
  {
    for (const RadialLayer &layer : model_layers)
      for (const double knot : layer.knots)
        if (const RadialProperties p = layer.profile(knot);
            p.inverse_q_kappa > 0 || p.inverse_q_mu > 0)
          return true;
    return false;
  }

  int RadialModel::layer_at(const double radius) const
  {
    return shell_at(model_layers, radius);
  }

  RadialProperties RadialModel::properties(const int layer, const double radius) const
  {
    const RadialLayer &shell = model_layers.at(layer);
    return shell.profile(std::clamp(radius, shell.inner_radius, shell.outer_radius));
  }

  double RadialModel::enclosed_mass(const double r) const
  {
    if (r <= 0)
      return 0;
    return r >= radius() ? total_mass
                         : mass_intervals[shell_at(mass_intervals, r)].enclosed_mass(r);
  }

  double RadialModel::mass() const
  {
    return total_mass;
  }

  double RadialModel::mean_density() const
  {
    return total_mass / (4 * pi / 3 * std::pow(radius(), 3));
  }

  double RadialModel::moment_of_inertia() const
  {
    return total_moment_of_inertia;
  }

  double RadialModel::gravity(const double r, const double G) const
  {
    const MassInterval &centre = mass_intervals.front();
    if (r <= centre.outer_radius)
      return G * centre.mass_factor(r) * r;
    return G * enclosed_mass(r) / (r * r);
  }

  double RadialModel::buoyancy_frequency_squared(const int layer,
                                                 const double radius,
                                                 const double G) const
  {
    const RadialLayer &shell = model_layers.at(layer);
    const double r = std::clamp(radius, shell.inner_radius, shell.outer_radius);
    const RadialProperties p = shell.profile(r);
    const double g = gravity(r, G);
    return -g * (p.density_gradient / p.density + p.density * g / p.kappa());
  }

  std::vector<double> discontinuities(const RadialModel &model)
  {
    std::vector<double> radii;
    for (int layer = 0; layer + 1 < model.n_layers(); ++layer)
      if (jumps_above(model, layer))
        radii.push_back(model.layers()[layer].outer_radius);
    return radii;
  }

  std::vector<double> fluid_boundaries(const RadialModel &model)
  {
    std::vector<double> radii;
    for (int layer = 0; layer + 1 < model.n_layers(); ++layer)
      if ((model.layers()[layer].fluid || model.layers()[layer + 1].fluid) &&
          jumps_above(model, layer))
        radii.push_back(model.layers()[layer].outer_radius);
    return radii;
  }
} // namespace globemodes
