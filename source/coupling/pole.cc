#include "pole.h"

#include "ray.h"

#include <globemodes/base/wigner.h>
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

    constexpr int n_orders = 5;
    const Vector3 up = {0, 0, 1};

    int order_of(const Jet jet)
    {
      return jet == Jet::slope ? 1 : jet == Jet::saddle ? 2 : 0;
    }

    /// Its size in the harmonic of degree s, over sqrt((2s + 1)/(4 pi)). Where the order is not
    /// zero, it has the sqrt(2) that takes a cosine to a complex harmonic.
    double size_of(const Jet jet, const int s)
    {
      const double k2 = s * (s + 1.);
      return jet == Jet::value   ? 1
             : jet == Jet::dome  ? -k2 / 2
             : jet == Jet::slope ? std::sqrt(k2)
                                 : std::sqrt(std::max(k2 * (k2 - 2), 0.)) / 2;
    }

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

    int turned(const int slot, const int axis)
    {
      Slot result = Slot::of(slot);
      result.component = (result.component + axis + 1) % 3;
      return axis == 2 ? slot : result.index();
    }
  } // namespace

  Pole::Pole(const Radii &radii,
             const RadialModel &model,
             const double rotation_rate,
             const std::array<bool, n_profiles> &wanted,
             Terms further)
    : radii(radii)
    , model(model)
    , rotation_rate(rotation_rate * radii.units.time)
    , further(std::move(further))
  {
    constexpr Operator a = Operator::stiffness, m = Operator::mass, r = Operator::coriolis;
    std::vector<Direction> all = {
      {density, Jet::value, m},       {shift, Jet::value, m},         {stretch, Jet::value, m},
      {shift, Jet::slope, a},         {pull, Jet::slope, a},          {potential, Jet::slope, a},
      {potential, Jet::dome, a},      {potential, Jet::saddle, a},    {spin_up, Jet::value, r},
      {spin_along, Jet::slope, r, 0}, {spin_across, Jet::slope, r, 1}};
    for (int profile = 0; profile < spin_up; ++profile)
      if (profile != potential)
        all.push_back({Profile(profile), Jet::value, a});
    for (int k = 0; k < static_cast<int>(this->further.size()); ++k)
    {
      all.push_back({shift, Jet::slope, a, 2, k});
      for (const Profile profile :
           {unity, shear, bulk, shift, stretch, lift, bulk_loss, shear_loss})
        all.push_back({profile, Jet::value, a, 2, k});
    }
    for (Direction &direction : all)
      if (wanted[direction.profile])
      {
        bool is_used = false;
        for (const Radii::Run &run : radii.runs)
        {
          const Integrand &form = direction.integrands.emplace_back(integrand(run, direction));
          for (int slot = 0; slot < Slot::count; ++slot)
            is_used = is_used || form.uses(Slot::of(slot));
        }
        if (is_used)
          directions.push_back(std::move(direction));
      }
  }

  Site Pole::changed(Site site, const Radii::Run &run, const Profile profile, const Jet jet) const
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
        profile == lift
          ? tensor_of(radii.slopes(model, run.first + q), units.length / units.modulus(), up)
          : tensor_of(change_of_moduli(profile, profile == bulk ? own : present),
                      (profile == bulk && own.kappa() > 0 ? present.kappa() / own.kappa() : 1) /
                        units.modulus(),
                      up);
      for (int i = 0; i < 36; ++i)
        material.stiffness.voigt[i / 6][i % 6] += moduli.voigt[i / 6][i % 6];
    }
    return site;
  }

  Integrand Pole::integrand(const Radii::Run &run, const Direction &direction) const
  {
    Site before = site_on_ray(radii, model, rotation_rate, run, up);
    if (const std::optional<int> &k = direction.term)
      return direction.profile == unity
               ? Integrand(before, {further[*k]})
               : Integrand::change(before, changed(before, run, direction.profile, direction.jet),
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
    if (direction.op == Operator::stiffness && radii.gravity == GravityApproximation::full)
      chosen.insert(chosen.end(), {terms::attraction, terms::field_energy});
    return Integrand::change(before, changed(before, run, direction.profile, direction.jet), chosen,
                             step);
  }

  Pole::Singlets Pole::singlets(const RadialMode &mode) const
  {
    const SingletRay ray(mode.l, up);
    const ComplexMatrix to_complex_orders = complex_harmonics(2);
    Singlets result = {mode.l, {}};
    for (std::size_t k = 0; k < radii.runs.size(); ++k)
    {
      const Radii::Run &run = radii.runs[k];
      std::map<int, Matrix> &tables = result.tables.emplace_back();
      for (const Direction &direction : directions)
        for (int slot = 0; slot < Slot::count; ++slot)
          if (direction.integrands[k].uses(Slot::of(slot)))
            tables.try_emplace(turned(slot, direction.axis), run.size, n_orders);
      for (int i = 0; i < run.size * static_cast<int>(run.layers.size()); ++i)
      {
        const int q = i % run.size, side = i / run.size;
        const double radius = radii.points[run.first + q].radius, r = radius / radii.units.length;
        const RadialValues f = scaled(mode.eigenfunction(run.layers[side], radius), radii.units);
        for (int m = -std::min(mode.l, 2); m <= std::min(mode.l, 2); ++m)
        {
          const SingletPoint point(ray, f, r, mode.l, m);
          for (auto &[slot, table] : tables)
            if (Slot::of(slot).side == side)
              table(q, m + 2) = point[Slot::of(slot)];
        }
      }
      for (auto &[slot, table] : tables)
        table = split_parts(product(to_complex(table), to_complex_orders));
    }
    return result;
  }

  std::vector<Pole::Singlets> Pole::loads(const Singlets &trial) const
  {
    std::vector<Singlets> result;
    for (const Direction &direction : directions)
    {
      result.push_back({trial.l, {}});
      for (std::size_t k = 0; k < radii.runs.size(); ++k)
      {
        const Integrand &integrand = direction.integrands[k];
        Samples samples;
        for (int slot = 0; slot < Slot::count; ++slot)
          if (integrand.uses(Slot::of(slot)))
            samples.emplace_back(Slot::of(slot), &trial.tables[k].at(turned(slot, direction.axis)));
        std::map<int, Matrix> &tables = result.back().tables.emplace_back();
        for (const auto &[slot, unused] : samples)
          if (Matrix load = integrand.loads(slot, samples); load.size() > 0)
            tables[turned(slot.index(), direction.axis)] = std::move(load);
      }
    }
    return result;
  }

  std::vector<ComplexMatrix> Pole::kernels(const Singlets &test,
                                           const std::vector<Singlets> &loads,
                                           const int n_degrees) const
  {
    std::vector result(3 + further.size(), ComplexMatrix(n_profiles * radii.size(), n_degrees));
    std::array<std::vector<double>, static_cast<std::size_t>(n_orders) * n_orders> symbols;
    for (int i = 0; i < n_orders * n_orders && !loads.empty(); ++i)
    {
      symbols[i] = wigner_3j(loads[0].l, test.l, i % n_orders - 2, 2 - i / n_orders);
      symbols[i].resize(std::max<std::size_t>(symbols[i].size(), n_degrees));
    }

    for (std::size_t d = 0; d < directions.size(); ++d)
    {
      const Direction &direction = directions[d];
      std::vector<int> pairs;
      for (int i = 0; i < n_orders * n_orders; ++i)
        if (std::abs(i / n_orders - i % n_orders) == order_of(direction.jet))
          pairs.push_back(i);
      ComplexMatrix energies(radii.size(), pairs.size()), factors(pairs.size(), n_degrees);
      for (std::size_t p = 0; p < pairs.size(); ++p)
      {
        const int a = pairs[p] / n_orders, b = pairs[p] % n_orders;
        for (int s = 0; s < n_degrees; ++s)
          factors(p, s) = std::sqrt(4 * pi * (2 * s + 1)) * size_of(direction.jet, s) *
                          parity(a > b ? b : a) * symbols[pairs[p]][s];
        for (std::size_t k = 0; k < radii.runs.size(); ++k)
          for (const auto &[slot, load] : loads[d].tables[k])
          {
            const Matrix &u = test.tables[k].at(slot);
            Complex *sums = energies.column(p) + radii.runs[k].first;
            for (int q = 0; q < u.rows(); ++q)
              sums[q] += Complex(u(q, a) * load(q, b) + u(q, n_orders + a) * load(q, n_orders + b),
                                 u(q, a) * load(q, n_orders + b) - u(q, n_orders + a) * load(q, b));
          }
      }
      ComplexMatrix &sums =
        result[direction.term ? 3 + *direction.term : static_cast<int>(direction.op)];
      gemm<Complex>('N', 'N', radii.size(), n_degrees, pairs.size(), 1, energies.data(),
                    radii.size(), factors.data(), pairs.size(), 1,
                    &sums(radii.row(direction.profile, 0), 0), sums.rows());
    }
    return result;
  }
} // namespace globemodes::coupling
