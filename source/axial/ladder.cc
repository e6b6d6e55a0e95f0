#include "ladder.h"

#include "tuning.h"

#include <globemodes/radial/band.h>

#include <algorithm>

namespace globemodes::axial
{
  namespace
  {
    /// Adds a ring of this thickness where a fluid meets a solid, unless the fluid is about as
    /// thin.
    std::vector<double> with_boundary_layers(const AxialPlanet &planet,
                                             const std::vector<double> &radii,
                                             const double thickness)
    {
      const auto is_fluid = [&](const std::size_t ring)
      {
        return planet.model()
          .layers()[planet.model().layer_at((radii[ring] + radii[ring + 1]) / 2 *
                                            planet.units.length)]
          .fluid;
      };
      std::vector<double> all = {0};
      for (std::size_t ring = 0; ring + 1 < radii.size(); ++ring)
      {
        const bool has_room = is_fluid(ring) && radii[ring + 1] - radii[ring] > 2.5 * thickness;
        if (has_room && ring > 0 && !is_fluid(ring - 1))
          all.push_back(radii[ring] + thickness);
        if (has_room && ring + 2 < radii.size() && !is_fluid(ring + 1))
          all.push_back(radii[ring + 1] - thickness);
        all.push_back(radii[ring + 1]);
      }
      return all;
    }

    /// Cuts each layer so that the rings hold equal parts of at most one of `density`.
    std::vector<double> rings_of(const AxialPlanet &planet,
                                 const std::function<double(int layer, double radius)> &density)
    {
      constexpr int n_samples = 200;
      const std::vector<double> ends = planet.interfaces();
      std::vector<double> radii = {0};
      for (std::size_t k = 1; k < ends.size(); ++k)
      {
        const double step = (ends[k] - ends[k - 1]) / n_samples;
        const int layer =
          planet.model().layer_at((ends[k] + ends[k - 1]) / 2 * planet.units.length);
        std::vector<double> sums = {0};
        for (int i = 0; i < n_samples; ++i)
          sums.push_back(sums.back() + step * density(layer, ends[k - 1] + (i + 0.5) * step));
        const int n = std::ceil(sums.back() - 0.05);
        for (int ring = 1; ring < n; ++ring)
        {
          const double part = sums.back() * ring / n;
          const auto above = std::upper_bound(sums.begin(), sums.end(), part);
          radii.push_back(ends[k - 1] + step * (above - sums.begin() -
                                                (*above - part) / (*above - *(above - 1))));
        }
        radii.push_back(ends[k]);
      }
      return radii;
    }
  } // namespace

  Ladder::Ladder(const AxialPlanet &planet, const Interval &band, const int highest_harmonic)
    : planet(planet)
    , band(band)
  {
    const Parameters &parameters = planet.parameters;
    const RadialModel &model = planet.model();
    const Units &units = planet.units;
    const double digits = std::max(-std::log10(parameters.spectrum.accuracy) - 3, -1.),
                 nodes_per_wave = tuning::nodes_per_wave + tuning::nodes_per_digit * digits;
    const int step = planet.is_slow ? tuning::slow_step : 1,
              first =
                planet.is_slow ? tuning::slow_degree : std::min<int>(std::lround(4 + digits), 8);
    if (const std::optional<int> given = parameters.discretization.polynomial_degree)
      degrees = {std::max(*given - 1, 1), std::max(*given, 2)};
    else
      for (int degree = first;
           degree <= (planet.is_slow ? tuning::highest_slow_degree : tuning::highest_degree);
           degree += step)
        degrees.push_back(degree);

    // A fluid has g modes that matter if its N is a good part of the planet's own frequency.
    const bool is_stratified =
      planet.is_slow && essential_spectrum(model, parameters.model.gravitational_constant_si,
                                           planet.spin.frame_rate())
                              .max_n_squared *
                            units.time * units.time >
                          0.1;
    const double harmonic = std::max(highest_harmonic, planet.lateral_degree()) + 1,
                 per_size = units.length / 1e3 / parameters.mesh.cell_size_km.value_or(HUGE_VAL),
                 least = std::max(per_size, !planet.is_slow ? 1.5
                                            : is_stratified ? tuning::stratified_rings
                                                            : tuning::slow_rings);
    grid.radii =
      rings_of(planet,
               [&](const int layer, const double radius)
               {
                 const RadialProperties p = model.properties(layer, radius * units.length);
                 const double speed =
                   std::sqrt((model.layers()[layer].fluid ? p.kappa() : p.mu()) / p.density) *
                   units.time / units.length;
                 return std::max({least, 0.7 * harmonic * radius * radius / first,
                                  nodes_per_wave * band.upper / (2 * pi * speed * first)});
               });
    if (planet.viscosity > 0)
      grid.radii = with_boundary_layers(
        planet, grid.radii,
        tuning::boundary_layer *
          std::sqrt(planet.viscosity /
                    std::max(band.lower, std::abs(planet.conditions.rotation_rate))));
    grid.n_sectors =
      std::ceil(
        std::max({nodes_per_wave * harmonic / 4 / first - 0.05, per_size * pi / 2,
                  1. * (is_stratified ? tuning::stratified_sectors : tuning::slow_sectors)})) *
      (planet.is_mirrored ? 1 : 2);
  }

  const Equations &Ladder::at(const int degree)
  {
    return rungs.try_emplace(degree, *this, degree).first->second.equations;
  }

  double Ladder::n_unknowns(const int degree) const
  {
    double n = degree * degree;
    for (std::size_t k = 1; k < grid.radii.size(); ++k)
      n += planet.model()
               .layers()[planet.model().layer_at((grid.radii[k] + grid.radii[k - 1]) / 2 *
                                                 planet.units.length)]
               .fluid
             ? 3 * (degree + 1) * (degree + 1) + 2 * degree * degree
             : 4 * degree * degree;
    return n * grid.n_sectors;
  }

  double Ladder::n_entries(const int degree) const
  {
    return 2.5 * n_unknowns(degree) * (degree + 1) * (degree + 1);
  }

  std::vector<Parity> parities_of(const AxialPlanet &planet)
  {
    return planet.is_mirrored ? std::vector{Parity::even, Parity::odd} : std::vector{Parity::mixed};
  }

  SectionFields empty_fields(const Section &section)
  {
    const AxialPlanet &planet = section.planet;
    const double length = planet.units.length;
    SectionFields fields;
    fields.unit_nodes = section.unit_nodes;
    fields.n_sectors = section.grid.n_sectors;
    fields.is_mirrored = planet.is_mirrored;
    for (const double radius : section.grid.radii)
      fields.radii.push_back(length * radius);
    for (int ring = 0; ring < section.n_rings; ++ring)
      fields.fluid.push_back(section.is_fluid(ring) ? 1 : 0);
    for (int cell = 0; cell < section.n_cells(); ++cell)
      for (int node = 0; node < section.n_nodes && section.ring_of(cell) < section.n_rings; ++node)
      {
        const Vector3 &x = section.positions[cell * section.n_nodes + node];
        const double radius = length * norm(section.in_sphere[cell * section.n_nodes + node]);
        fields.nodes.insert(
          fields.nodes.end(),
          {length * x.x, length * x.z,
           planet.model().properties(section.layers[section.ring_of(cell)], radius).density,
           planet.model().gravity(radius, planet.parameters.model.gravitational_constant_si)});
      }
    return fields;
  }

  std::vector<float> values_of(const Section &section,
                               const ComplexMatrix &field,
                               const double scale)
  {
    const Matrix parts = split_parts(field);
    std::vector<float> values;
    for (int cell = 0; cell < section.n_cells(); ++cell)
      for (int node = 0; node < section.n_nodes && section.ring_of(cell) < section.n_rings; ++node)
        for (int part = 0; part < 2; ++part)
        {
          const Vector3 u = scale * displacement_at(section, parts.column(part), cell, node);
          for (const double value : {u.x, u.y, u.z,
                                     scale * section.planet.units.acceleration() *
                                       parts(section.row(cell, potential, node), part)})
            values.push_back(static_cast<float>(value));
        }
    return values;
  }
} // namespace globemodes::axial
