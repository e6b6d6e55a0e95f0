// From the perturbations of a planet to the harmonics of its density and its moduli.

#include "profiles.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>

#include <algorithm>

namespace globemodes::coupling
{
  namespace
  {
    /// Parts of a tensor below this share of its whole change are rounding.
    constexpr double least_part = 1e-9;

    /// A tensor that has no direction at the poles is expanded to this degree beyond its fields.
    constexpr int most_of_frames = 64;

    /// One perturbation on one sphere.
    struct Fields
    {
      const Perturbation *change;
      std::vector<Perturbation::Part> parts;

      /// For each part that applies there, up to its own highest degree; and then on maps.
      std::vector<std::optional<Harmonics>> harmonics = {};
      std::vector<SphereMap> maps = {};

      /// The mean square of the relative changes of the moduli in degrees beyond those.
      double rest = 0;
    };

    Fields fields_at(const Perturbation &change,
                     const double radius,
                     const bool fluid,
                     const int most)
    {
      Fields fields = {&change, change.parts()};
      for (const Perturbation::Part &part : fields.parts)
      {
        std::optional<Harmonics> &harmonics = fields.harmonics.emplace_back();
        const VolumeField &field = *part.field;
        if (radius < field.inner_radius || radius > field.outer_radius ||
            (fluid && (change.is_solid_only || part.needs_solid())))
          continue;
        const SphereMap map = field.on_sphere(radius, std::max(2 * most + 7, 63));
        const Harmonics all = map.expand(most);
        const double power = all.power(0, most);
        if (!std::isfinite(power))
          throw InputError(
            format("%s: the formula has no finite value somewhere at the radius %.6g km",
                   field.origin.c_str(), radius / 1e3));
        harmonics = all.low_pass(highest_degree(all));
        // Any density or speed is some thousands in SI.
        const double unit = field.kind == VolumeField::Kind::relative ? 1
                            : field.kind == VolumeField::Kind::total  ? std::max(power, 1e-9)
                                                                      : 2.5e7;
        fields.rest += (part.anisotropy == nullptr ? 4 : 1) * part.weight * part.weight *
                       std::max(0., map.mean_square() - power) / unit;
      }
      return fields;
    }

    /**
     * The degree that the local frame adds to a tensor. There is none for one that turns with the
     * vertical, and no end to it for one that has no direction at the poles.
     */
    int degree_of_frames(const Fields &fields)
    {
      using Kind = AnisotropicField::Kind;
      int degree = 0;
      for (std::size_t k = 0; k < fields.parts.size(); ++k)
        if (const AnisotropicField *part = fields.parts[k].anisotropy;
            part != nullptr && fields.harmonics[k])
          degree = std::max(degree, part->kind == Kind::cartesian ||
                                        (part->kind <= Kind::gamma && part->has_fixed_axis)
                                      ? 4
                                      : most_of_frames);
      return degree;
    }

    /// Applies the perturbations in turn. Throws InputError.
    PointChange change_at(const std::vector<Fields> &all,
                          const int place,
                          const Vector3 &position,
                          MaterialPoint point,
                          const bool fluid)
    {
      PointChange sum;
      std::vector<std::optional<double>> values;
      for (const Fields &fields : all)
      {
        values.assign(fields.parts.size(), std::nullopt);
        for (std::size_t k = 0; k < values.size(); ++k)
          if (fields.harmonics[k])
            values[k] = fields.maps[k].values.data()[place];
        const PointChange change =
          fields.change->change(point, position, fields.parts, values, fluid);
        if (const std::optional<Unphysical> fault = unphysical(change, point, fluid))
          throw InputError(fault->message(fields.parts, values, position));
        change.apply_to(point);
        for (int i = 0; i < 3; ++i)
          sum.ratios[i] *= change.ratios[i];
        // Only the last can be anisotropic.
        sum.tensor = change.tensor;
      }
      return sum;
    }

    /// Adds to one row, and returns the mean square of what it added.
    double add_harmonics(const Harmonics &harmonics,
                         const int row,
                         std::vector<Matrix> &profiles,
                         const double least = 0)
    {
      for (int s = 0; s <= harmonics.degree(); ++s)
        if (harmonics.power(s, s) > least)
          for (int t = -s; t <= s; ++t)
            profiles[s](row, s + t) += harmonics(s, t);
      return harmonics.power(0, harmonics.degree());
    }
  } // namespace

  // A modulus is a product of three fields. A stretched layer holds more of its new material.
  void add_material(const Departures &departures,
                    const Radii &radii,
                    const int q,
                    const int most,
                    std::vector<Matrix> &profiles,
                    Roughness &roughness)
  {
    const auto &[layer, radius, weight] = radii.points[q];
    const bool fluid = radii.model.layers()[layer].fluid;

    std::vector<Fields> all;
    int degree = -1, of_frames = 0;
    for (const Perturbation *change : departures.changes)
    {
      const Fields &fields = all.emplace_back(fields_at(*change, radius, fluid, most));
      for (const std::optional<Harmonics> &field : fields.harmonics)
        degree = std::max(degree, field ? field->degree() : -1);
      of_frames = std::max(of_frames, degree_of_frames(fields));
      roughness.neglected[q] += fields.rest / 2;
    }
    if (degree < 0)
      return;

    Harmonics stretches(profiles.size() - 1);
    for (int s = 0; s <= stretches.degree(); ++s)
      for (int t = -s; t <= s; ++t)
        stretches(s, t) = profiles[s](radii.row(stretch, q), s + t);
    const int more = highest_degree(stretches) + of_frames,
              kept = std::min(most, (of_frames > 0 ? 4 : 3) * degree + more),
              n_rings = kept + std::min(3 * degree, degree + 6) + more + (of_frames > 0 ? 8 : 2);
    for (Fields &fields : all)
      for (const std::optional<Harmonics> &field : fields.harmonics)
        fields.maps.push_back(field ? SphereMap(n_rings, *field) : SphereMap());

    extend_to(kept, profiles);
    const RadialProperties p = radii.model.properties(layer, radius);
    const SphereMap growth(n_rings, stretches.low_pass(more - of_frames));
    std::array<SphereMap, 3> maps = {growth, growth, growth};
    std::array<SphereMap, n_patterns> of_tensor;
    for (int place = 0; place < 2 * n_rings * n_rings; ++place)
    {
      const Vector3 up = direction_at(90 - growth.colatitude(place / (2 * n_rings)) * 180 / pi,
                                      growth.longitude(place % (2 * n_rings)) * 180 / pi);
      const PointChange change = change_at(
        all, place, radius * up,
        {p.density, {}, ElasticTensor::transversely_isotropic(p.A, p.C, p.F, p.L, p.N, up)}, fluid);
      const auto [rho, vp, vs] = change.isotropic();
      const double volume = 1 + growth.values.data()[place];
      maps[density].values.data()[place] = volume * (rho - 1) * radii.densities[q];
      maps[shear].values.data()[place] = volume * (rho * vs * vs - 1);
      maps[bulk].values.data()[place] = volume * rho * (vp * vp - vs * vs);
      if (!change.tensor)
        continue;
      if (of_tensor[0].n_rings() == 0)
        of_tensor.fill(SphereMap(n_rings));
      const std::array<double, n_patterns> parts = parts_in_patterns(*change.tensor, up);
      for (int k = 0; k < n_patterns; ++k)
        of_tensor[k].values.data()[place] = volume * parts[k] / radii.units.modulus();
    }

    for (const Profile profile : {density, shear, bulk})
      add_harmonics(maps[profile].expand(kept), radii.row(profile, q), profiles);
    maps[bulk].values.add(1, maps[shear].values);
    roughness.moduli[q] = std::max(fluid ? 0 : maps[shear].mean_square(), maps[bulk].mean_square());
    roughness.density[q] = maps[density].mean_square() / std::pow(radii.densities[q], 2);
    // The basis has nothing with which a fluid could relax.
    roughness.neglected[q] += fluid ? roughness.moduli[q] / 2 : 0;
    if (of_tensor[0].n_rings() == 0)
      return;

    // The tensor of a shear modulus mu has the square 20 mu^2.
    const double unit = 20 * std::pow(p.mu() / radii.units.modulus(), 2);
    double square = 0, found = 0;
    for (const SphereMap &map : of_tensor)
      square += map.mean_square();
    const std::array<Harmonics, n_patterns> harmonics = expand_tensor(of_tensor, kept);
    for (int k = 0; k < n_patterns; ++k)
      found += add_harmonics(harmonics[k], radii.row(Profile(tensor + k), q), profiles,
                             least_part * least_part * square);
    roughness.moduli[q] += square / unit;
    roughness.neglected[q] += std::max(0., square - found) / unit / 2;
  }
} // namespace globemodes::coupling
