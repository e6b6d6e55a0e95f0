#include "heterogeneity.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/model/density_jump.h>
#include <globemodes/model/voigt.h>

#include <algorithm>

namespace globemodes::coupling
{
  namespace
  {
    constexpr int points_per_piece = 6;

    bool is_material(const MaterialPoint &point, const bool fluid)
    {
      return point.density > 0 && (fluid ? point.stiffness.bulk_modulus() > 0
                                         : is_positive_definite(point.stiffness.voigt));
    }
  } // namespace

  Heterogeneity::Heterogeneity(const RadialModel &model,
                               const CouplingSettings &settings,
                               const int mode_degree)
    : model(model)
    , settings(settings)
  {
    const bool has_gravity = settings.radial.gravity != GravityApproximation::none;
    if (has_gravity && settings.centrifugal_potential)
      centrifugal = settings.rotation_rate * settings.rotation_rate;
    std::vector<double> cuts;
    if (settings.perturbation != nullptr)
      for (const std::optional<VolumeField> &field : settings.perturbation->fields)
        if (field)
        {
          cuts.insert(cuts.end(), {field->inner_radius, field->outer_radius});
          // Pieces of two or three knots follow a field's changes with depth well enough.
          for (std::size_t k = 0; k < field->knots.size();
               k += std::max<std::size_t>(3, field->knots.size() / 12))
            cuts.push_back(field->knots[k]);
        }
    points = radial_quadrature(model, settings.cutoff, mode_degree, points_per_piece, cuts);
    fields.resize(points.size());
    // Two modes do not feel structure above the sum of their degrees.
    if (settings.perturbation != nullptr)
      expand_fields(2 * mode_degree);
    make_rays(mode_degree);
    if (has_gravity && settings.perturbation != nullptr && settings.perturbation->changes_density())
      expand_density();
  }

  void Heterogeneity::expand_fields(const int most)
  {
    for (int i = 0; i < 3; ++i)
    {
      const std::optional<VolumeField> &field = settings.perturbation->fields[i];
      std::vector<double> power(most + 1);
      for (std::size_t q = 0; field && q < points.size(); ++q)
        if (points[q].radius >= field->inner_radius && points[q].radius <= field->outer_radius)
        {
          const Harmonics harmonics =
            field->on_sphere(points[q].radius, std::max(2 * most + 7, 63)).expand(most);
          if (!std::isfinite(harmonics.power(0, most)))
            throw InputError(
              format("%s: the formula has no finite value somewhere at the radius %.6g km",
                     field->origin.c_str(), points[q].radius / 1e3));
          for (int l = 0; l <= most; ++l)
            power[l] = std::max(power[l], harmonics.power(l, l));
          fields[q][i] = harmonics;
        }
      for (int l = 0; l <= most; ++l)
        if (power[l] > 1e-14 * *std::max_element(power.begin(), power.end()))
          degree = std::max(degree, l);
    }
  }

  // A modulus is a product of three fields, and the centrifugal potential has degree 2.
  void Heterogeneity::make_rays(const int mode_degree)
  {
    const int exact = 2 * mode_degree + std::max(2, std::min(3 * degree, degree + 6));
    const LineRule rings = gauss_rule(exact / 2 + 1);
    for (std::size_t ring = 0; ring < rings.points.size(); ++ring)
      for (int meridian = 0; meridian <= exact; ++meridian)
      {
        const double z = 2 * rings.points[ring] - 1, s = std::sqrt(1 - z * z),
                     phi = 2 * pi * meridian / (exact + 1);
        all_rays.emplace_back(std::max(mode_degree, degree),
                              Vector3{s * std::cos(phi), s * std::sin(phi), z});
        weights.push_back(4 * pi * rings.weights[ring] / (exact + 1));
      }
  }

  MaterialPoint Heterogeneity::reference(const int layer, const double radius, const int ray) const
  {
    const RadialProperties p = model.properties(layer, radius);
    const Vector3 &up = all_rays[ray].direction();
    return {p.density, p.density_gradient * up,
            ElasticTensor::transversely_isotropic(p.A, p.C, p.F, p.L, p.N, up)};
  }

  std::vector<MaterialPoint> Heterogeneity::material(const int point) const
  {
    const auto &[density, vp, vs] = fields[point];
    const bool fluid = model.layers()[points[point].layer].fluid;
    std::vector<MaterialPoint> result;
    for (std::size_t ray = 0; (density || vp || (vs && !fluid)) && ray < all_rays.size(); ++ray)
    {
      std::array<std::optional<double>, 3> values;
      for (int i = 0; i < 3; ++i)
        if (const std::optional<Harmonics> &field = fields[point][i])
          for (int l = 0; l <= degree; ++l)
            for (int m = -l; m <= l; ++m)
              values[i] = values[i].value_or(0) + (*field)(l, m) * all_rays[ray].harmonic(l, m);
      MaterialPoint &changed =
        result.emplace_back(reference(points[point].layer, points[point].radius, ray));
      const std::array<double, 3> ratios = settings.perturbation->ratios(changed, values, fluid);
      scale_material(ratios, changed);
      if (*std::min_element(ratios.begin(), ratios.end()) <= 0 || !is_material(changed, fluid))
        throw InputError(format(
          "Model/Perturbation: at %s, radius %.6g km, it leaves no positive density or modulus; "
          "if the values are in per cent, write unit=percent after them",
          place_text(all_rays[ray].direction()).c_str(), points[point].radius / 1e3));
    }
    return result;
  }

  void Heterogeneity::expand_density()
  {
    density_changes = Matrix((degree + 1) * (degree + 1), points.size());
    for (std::size_t q = 0; q < points.size(); ++q)
    {
      const std::vector<MaterialPoint> changed = material(q);
      const double density = model.properties(points[q].layer, points[q].radius).density;
      for (std::size_t ray = 0; ray < changed.size(); ++ray)
      {
        if (model.layers()[points[q].layer].fluid && density_jumps(density, changed[ray].density))
          throw InputError("Model/Perturbation/Density: `couple` cannot change the density of a "
                           "fluid under gravity; "
                           "limit it to the solid with Least depth and Greatest depth");
        for (int l = 0; l <= degree; ++l)
          for (int m = -l; m <= l; ++m)
            density_changes(l * (l + 1) + m, q) +=
              weights[ray] * (changed[ray].density - density) * all_rays[ray].harmonic(l, m);
      }
    }
  }

  // A shell of radius s has the potential -4 pi G s/(2l + 1) times (s/r)^(l + 1) outside it, and
  // times (r/s)^l inside. The piece that holds r is integrated on each side of r by itself.
  std::array<std::vector<double>, 2> Heterogeneity::potential_weights(const double r,
                                                                      const int l) const
  {
    static const LineRule rule = gauss_rule(points_per_piece + 4);
    std::array<std::vector<double>, 2> result = {std::vector<double>(points.size()),
                                                 std::vector<double>(points.size())};
    double bottom = 0;
    for (std::size_t first = 0; first < points.size(); first += points_per_piece)
    {
      std::array<double, points_per_piece> nodes{}, shapes{};
      double top = bottom;
      for (int i = 0; i < points_per_piece; ++i)
      {
        nodes[i] = points[first + i].radius;
        top += points[first + i].weight;
      }
      const double middle = std::clamp(r, bottom, top);
      for (const auto &[from, to] : {std::pair(bottom, middle), std::pair(middle, top)})
        for (std::size_t k = 0; to > from && k < rule.points.size(); ++k)
        {
          const double s = from + (to - from) * rule.points[k], power = s < r ? -l - 1 : l,
                       value = -4 * pi * settings.radial.G / (2 * l + 1) * s *
                               std::pow(r / s, power) * (to - from) * rule.weights[k];
          lagrange_weights(nodes.data(), points_per_piece, s, shapes.data());
          for (int i = 0; i < points_per_piece; ++i)
          {
            result[0][first + i] += value * shapes[i];
            result[1][first + i] += value * shapes[i] * power / r;
          }
        }
      bottom = top;
    }
    return result;
  }

  std::vector<GravityPoint> Heterogeneity::gravity_change(const double r,
                                                          const std::optional<int> point) const
  {
    std::vector<GravityPoint> result;
    for (const SingletRay &ray : all_rays)
      result.push_back({centrifugal * r * Vector3{ray.direction().x, ray.direction().y, 0},
                        {{{centrifugal, 0, 0}, {0, centrifugal, 0}, {}}}});
    for (int l = 0; density_changes.size() > 0 && l <= degree; ++l)
    {
      const std::array<std::vector<double>, 2> sums = potential_weights(r, l);
      for (int m = -l; m <= l; ++m)
      {
        const int row = l * (l + 1) + m;
        double potential = 0, slope = 0;
        for (std::size_t q = 0; q < points.size(); ++q)
        {
          potential += sums[0][q] * density_changes(row, q);
          slope += sums[1][q] * density_changes(row, q);
        }
        // Minus the gradient has the form of a spheroidal mode. Poisson's equation gives its dU.
        const double k = std::sqrt(l * (l + 1.)),
                     source = point ? 4 * pi * settings.radial.G * density_changes(row, *point) : 0;
        RadialValues g;
        g.U = -slope;
        g.dU = 2 * slope / r - k * k * potential / (r * r) - source;
        g.V = -k * potential / r;
        g.dV = -k * (slope - potential / r) / r;
        for (std::size_t ray = 0; ray < all_rays.size(); ++ray)
        {
          const PointField field = all_rays[ray].field(g, r, l, m);
          result[ray].g += field.u;
          for (int i = 0; i < 3; ++i)
            result[ray].gradient[i] += field.gradient[i];
        }
      }
    }
    return result;
  }
} // namespace globemodes::coupling
