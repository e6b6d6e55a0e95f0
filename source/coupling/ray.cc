#include "ray.h"

#include <globemodes/gravity/reference_field.h>

namespace globemodes::coupling
{
  Site site_on_ray(const Radii &radii,
                   const RadialModel &model,
                   const double rotation_rate,
                   const Radii::Run &run,
                   const Vector3 &up)
  {
    const Units &units = radii.units;
    const auto is_fluid = [&](const int layer) { return model.layers()[layer].fluid; };
    const bool fluid = is_fluid(run.layers[0]);
    const Where where = !run.is_boundary ? (fluid ? Where::fluid : Where::solid)
                        : run.layers.size() == 1
                          ? (fluid ? Where::fluid_surface : Where::solid_surface)
                          : (is_fluid(run.layers[1]) ? Where::fluid_fluid : Where::fluid_solid);
    const double G = radii.gravity == GravityApproximation::none ? 0 : Units::G,
                 G_in_si = G / (units.density * units.time * units.time);
    Site site = {{{units, radii.gravity, rotation_rate}, where}, {}, {}, {}};
    CellPoints &points = site.sides[0];
    for (int q = run.first; q < run.first + run.size; ++q)
    {
      const double radius = radii.points[q].radius, r = radius / units.length;
      points.position.push_back(r * up);
      points.weight.push_back(radii.volume(q));
      points.inverse_jacobian.push_back({{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}});
      if (run.is_boundary)
        points.normal.push_back(run.layers.back() < run.layers[0] ? -up : up);
      site.gravity.push_back(
        spherical_gravity(model.gravity(radius, G_in_si) / units.acceleration(),
                          4 * pi * G * radii.densities[q], r, up));
      for (std::size_t side = 0; side < run.layers.size(); ++side)
      {
        const RadialProperties p = model.properties(run.layers[side], radius);
        site.sides[side].material.push_back(
          {p.density / units.density, p.density_gradient * units.length / units.density * up,
           tensor_of(p, 1 / units.modulus(), up), p.inverse_q_kappa, p.inverse_q_mu});
      }
    }
    return site;
  }

  ElasticTensor tensor_of(const RadialProperties &p, const double factor, const Vector3 &up)
  {
    return ElasticTensor::transversely_isotropic(factor * p.A, factor * p.C, factor * p.F,
                                                 factor * p.L, factor * p.N, up);
  }

  RadialValues scaled(RadialValues f, const Units &units)
  {
    const double amplitude = std::sqrt(units.mass());
    for (const auto function : radial_functions)
      f.*function *= amplitude;
    for (double *slope : {&f.dU, &f.dV, &f.dW, &f.d_potential, &f.d_pressure})
      *slope *= units.length;
    for (double *value : {&f.potential, &f.d_potential})
      *value /= units.acceleration();
    for (double *value : {&f.pressure, &f.d_pressure})
      *value *= units.length / units.modulus();
    return f;
  }

  // The pressure is a scalar, as the potential is, so its gradient has the same form.
  SingletPoint::SingletPoint(const SingletRay &ray,
                             const RadialValues &f,
                             const double r,
                             const int l,
                             const int m)
    : field(ray.field(f, r, l, m))
    , pressure(f.pressure * ray.harmonic(l, m))
  {
    RadialValues as_potential;
    as_potential.potential = f.pressure;
    as_potential.d_potential = f.d_pressure;
    if (f.pressure != 0 || f.d_pressure != 0)
      push = ray.field(as_potential, r, l, m).potential_gradient;
  }
} // namespace globemodes::coupling
