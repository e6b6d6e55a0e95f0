// How each profile changes the planet at the pole, and with that the terms.

#include "directions.h"

#include "ray.h"

#include <globemodes/fem/dispersed_material.h>
#include <globemodes/model/dispersion.h>
#include <globemodes/physics/strain.h>

namespace globemodes::coupling
{
  namespace
  {
    using Jet = Pole::Jet;

    /**
     * The terms are taken to first order. A solid's are linear in its moduli. A fluid's pressure
     * belongs to the old material, and their first order is the whole change of kappa (div u)^2.
     */
    constexpr double step = 1e-6;

    const Vector3 up = {0, 0, 1};

    RadialProperties change_of_moduli(const Profile profile, const RadialProperties &p)
    {
      if (profile == shear)
        return p;
      RadialProperties change;
      if (profile == bulk)
        change.A = change.C = change.F = p.kappa() + 4 * p.mu() / 3;
      const std::array members = {&RadialProperties::A, &RadialProperties::C, &RadialProperties::F,
                                  &RadialProperties::L, &RadialProperties::N};
      if (profile >= love_a && profile <= love_n && p.L > 0)
        change.*members[profile - love_a] = p.*members[profile - love_a];
      return change;
    }

    /// Minus the gradient and the second derivatives of a potential phi(r) Y.
    GravityPoint change_of_gravity(const Profile profile, const Jet jet, const double r)
    {
      const double scale = profile == potential ? 1 / r : 1, c = scale / r;
      if (profile == laplacian)
        return {{}, {{{}, {}, -up}}};
      if (profile != potential && profile != pull)
        return {};
      if (jet == Jet::saddle)
        return {{}, {{{-c, 0, 0}, {0, c, 0}, {}}}};
      if (jet != Jet::slope)
        return {profile == pull ? -up : Vector3(), {{{-c, 0, 0}, {0, -c, 0}, {0, 0, 2 * c}}}};
      const double twist = profile == potential ? c : -c;
      return {{profile == potential ? -scale : 0, 0, 0}, {{{0, 0, twist}, {}, {twist, 0, 0}}}};
    }

    StressPoint change_of_stress(const Profile profile)
    {
      StressPoint stress;
      stress.load = {profile == load_along ? 1. : 0., 0, profile == load_up ? 1. : 0.};
      const double level = profile == stress_level ? 1 : 0,
                   saddle = profile == stress_saddle ? 1 : 0,
                   along = profile == stress_along ? 1 : 0;
      stress.rest = {{{level + saddle, 0, along},
                      {0, level - saddle, 0},
                      {along, 0, profile == stress_up ? 1. : 0.}}};
      return stress;
    }

    /// Moves a point by xi = h(r) Y e_r, to first order. The material goes along.
    void deform(const Profile profile, const Jet jet, const int q, Site &site)
    {
      CellPoints &points = site.sides[0];
      const double r = points.position[q].z;
      Matrix3 slope;
      if (profile == stretch)
        slope[2].z = 1;
      else if (jet == Jet::slope)
        slope[2].x = 1 / r;
      else
      {
        slope[0].x = slope[1].y = 1 / r;
        points.position[q] += up;
        // Poisson's term stays, since its change is that of the density.
        Vector3 &g = site.gravity[q].g;
        Matrix3 &gradient = site.gravity[q].gradient;
        const double change = (gradient[2].z - gradient[0].x) / r;
        g += gradient[2];
        for (int i = 0; i < 3; ++i)
          gradient[i][i] += i < 2 ? change : -2 * change;
      }
      apply_strain(slope, q, points);
      points.material[q].density_gradient -= points.material[q].density_gradient.z * slope[2];
    }

    /// What a change of the tensor at the period of the given model is at that of another.
    ElasticTensor dispersed(const ElasticTensor &change,
                            const RadialModel &given,
                            const RadialModel &present,
                            const RadialProperties &p)
    {
      const double period = present.source().reference_period;
      ElasticTensor result = change;
      if (!has_dispersion(given) || period <= 0)
        return result;
      const double logarithm = q_logarithm(2 * pi / period, given.source().reference_period).real();
      for (const double sign : {-1., 1.})
      {
        ElasticTensor c = tensor_of(p, 1 / p.C, up);
        add_tensor(sign * step, change, c);
        add_tensor(sign * logarithm / (2 * step),
                   lossy_tensor(c, up, p.inverse_q_kappa, p.inverse_q_mu), result);
      }
      return result;
    }

    Site changed(Site site,
                 const Radii &radii,
                 const Radii::Run &run,
                 const RadialModel &model,
                 const Profile profile,
                 const Jet jet)
    {
      const Units &units = radii.units;
      for (int q = 0; q < site.size(); ++q)
      {
        const GravityPoint more = change_of_gravity(profile, jet, site.sides[0].position[q].z);
        site.gravity[q].g += more.g;
        for (int i = 0; i < 3; ++i)
          site.gravity[q].gradient[i] += more.gradient[i];
        if (profile == shift || profile == stretch)
          deform(profile, jet, q, site);
        if (run.is_boundary)
          continue;

        site.gravity[q].stress = change_of_stress(profile);
        MaterialPoint &material = site.sides[0].material[q];
        material.density += profile == density ? 1 : 0;
        material.density_gradient.z += profile == density_slope ? 1 : 0;
        material.lateral_inverse_q_kappa = profile == bulk_loss ? material.inverse_q_kappa : 0;
        material.lateral_inverse_q_mu = profile == shear_loss ? material.inverse_q_mu : 0;
        const RadialPoint &point = radii.points[run.first + q];
        // A change of vp is one of kappa at the model's own period, which then disperses.
        const RadialProperties own = radii.model.properties(point.layer, point.radius),
                               present = model.properties(point.layer, point.radius);
        const ElasticTensor moduli =
          profile >= tensor
            ? (own.L > 0 ? dispersed(patterns()[profile - tensor].tensor, radii.model, model, own)
                         : ElasticTensor())
          : profile == lift
            ? tensor_of(radii.slopes(model, run.first + q), units.length / units.modulus(), up)
            : tensor_of(change_of_moduli(profile, profile == bulk ? own : present),
                        (profile == bulk && own.kappa() > 0 ? present.kappa() / own.kappa() : 1) /
                          units.modulus(),
                        up);
        add_tensor(1, moduli, material.stiffness);
      }
      return site;
    }

  } // namespace

  std::vector<Direction> directions_for(const int n_further)
  {
    constexpr Operator a = Operator::stiffness, m = Operator::mass, r = Operator::coriolis;
    std::vector<Direction> all = {
      {density, Jet::value, m},       {shift, Jet::value, m},          {stretch, Jet::value, m},
      {shift, Jet::slope, a},         {pull, Jet::slope, a},           {potential, Jet::slope, a},
      {potential, Jet::dome, a},      {potential, Jet::saddle, a},     {spin_up, Jet::value, r},
      {spin_along, Jet::slope, r, 0}, {spin_across, Jet::slope, r, 1}, {load_along, Jet::slope, a},
      {stress_along, Jet::slope, a},  {stress_saddle, Jet::saddle, a}};
    for (int profile = 0; profile < spin_up; ++profile)
      if (profile != potential && profile != load_along && profile != stress_along &&
          profile != stress_saddle)
        all.push_back({Profile(profile), Jet::value, a});
    for (int k = 0; k < n_further; ++k)
    {
      all.push_back({shift, Jet::slope, a, 2, k});
      for (const Profile profile :
           {unity, shear, bulk, shift, stretch, lift, bulk_loss, shear_loss})
        all.push_back({profile, Jet::value, a, 2, k});
    }
    for (int k = -1; k < n_further; ++k)
      for (int profile = tensor; profile < n_profiles; ++profile)
        all.push_back(
          {Profile(profile), Jet::pattern, a, 2, k < 0 ? std::nullopt : std::optional(k)});
    return all;
  }

  Integrand integrand_of(const Direction &direction,
                         const Radii &radii,
                         const Radii::Run &run,
                         const RadialModel &model,
                         const double rotation_rate,
                         const Terms &further)
  {
    Site before = site_on_ray(radii, model, rotation_rate, run, up);
    if (const std::optional<int> &k = direction.term)
      return run.is_outside ? Integrand(before, {})
             : direction.profile == unity
               ? Integrand(before, {further[*k]})
               : Integrand::change(
                   before, changed(before, radii, run, model, direction.profile, direction.jet),
                   {further[*k]}, step);
    Terms chosen = physical(standard_terms(), direction.op);
    if (run.is_outside)
      return direction.profile == shift && direction.jet == Jet::value &&
                 direction.op == Operator::stiffness
               ? terms::outer_field_change(before, {up})
               : Integrand(before, {});
    if (direction.op == Operator::coriolis)
    {
      for (MaterialPoint &material : before.sides[0].material)
        material.density = 1;
      return {before, chosen};
    }
    if (is_of_stress(direction.profile))
      return {changed(before, radii, run, model, direction.profile, direction.jet),
              {terms::shear_stress}};
    if (direction.op == Operator::stiffness && radii.gravity == GravityApproximation::full)
      chosen.insert(chosen.end(), {terms::attraction, terms::field_energy});
    return Integrand::change(
      before, changed(before, radii, run, model, direction.profile, direction.jet), chosen, step);
  }

} // namespace globemodes::coupling
