// From the departures of a planet to the profiles of their harmonics.

#include "profiles.h"

#include <globemodes/model/rheology.h>

#include <algorithm>
#include <numeric>
#include <utility>

namespace globemodes::coupling
{
  namespace
  {
    const double y00 = 1 / std::sqrt(4 * pi), y20 = std::sqrt(5.) * y00;

    void add_q_change(const Rheology &rheology,
                      const Radii &radii,
                      const int q,
                      const int most,
                      std::vector<Matrix> &profiles)
    {
      const int n_rings = std::max(most + 8, 32);
      const double radius = radii.points[q].radius;
      std::array<SphereMap, 2> maps = {SphereMap(n_rings), SphereMap(n_rings)};
      for (int place = 0; place < 2 * n_rings * n_rings; ++place)
      {
        const Vector3 direction =
          direction_at(90 - maps[0].colatitude(place / (2 * n_rings)) * 180 / pi,
                       maps[0].longitude(place % (2 * n_rings)) * 180 / pi);
        rheology.check(direction, radius);
        const std::array<double, 2> changes = rheology.q_change(radius * direction);
        for (int i = 0; i < 2; ++i)
          maps[i].values.data()[place] = changes[i];
      }
      for (int i = 0; i < 2; ++i)
      {
        const Harmonics harmonics = maps[i].expand(most);
        extend_to(highest_degree(harmonics), profiles);
        for (int s = 0; s <= highest_degree(harmonics); ++s)
          for (int t = -s; t <= s; ++t)
            profiles[s](radii.row(i == 0 ? bulk_loss : shear_loss, q), s + t) = harmonics(s, t);
      }
    }

    // To first order a level surface lies at r (1 - 2 epsilon P_2 / 3), and carries its material.
    void add_figure(const Figure &figure, const Radii &radii, Matrix &of_degree_two)
    {
      const auto height = [&](const double r) { return figure.degree_two(r) * r / y20; };
      for (int q = 0; q < radii.size(); ++q)
      {
        const double r = radii.points[q].radius, step = 1e-3 * radii.points[q].weight;
        of_degree_two(radii.row(shift, q), 2) += height(r) / radii.units.length;
        if (q < radii.n_inside)
          of_degree_two(radii.row(stretch, q), 2) +=
            (height(r + step) - height(r - step)) / (2 * step);
      }
    }

    // The potential is -Omega^2 r^2 (1 - P_2) / 3.
    void add_centrifugal(const double rate, const Radii &radii, std::vector<Matrix> &profiles)
    {
      for (int q = 0; q < radii.size(); ++q)
      {
        const double r = radii.points[q].radius / radii.units.length, third = rate * rate / 3;
        profiles[0](radii.row(pull, q), 0) -= 2 * third * r / y00;
        profiles[0](radii.row(laplacian, q), 0) -= 6 * third / y00;
        profiles[2](radii.row(potential, q), 2) += third * r * r / y20;
        profiles[2](radii.row(pull, q), 2) += 2 * third * r / y20;
      }
    }

    /// Cuts a formula's radii in halves until a quartic follows it on each piece, along some rays.
    void cut_formula(const std::function<double(const Vector3 &)> &value,
                     const Interval &radii,
                     const std::vector<double> &knots,
                     const double planet_radius,
                     std::vector<double> &cuts)
    {
      // A piece's share of the integral that may be missed, and its least thickness in planetary
      // radii.
      constexpr double tolerance = 1e-3, thinnest = 1e-3;
      constexpr int n_rays = 8, n_samples = 32;
      const auto on_ray = [&](const int ray, const double r)
      {
        const double found = value(
          r * direction_at(std::asin((2 * ray + 1.) / n_rays - 1) * 180 / pi, 137.5 * ray + 20));
        return std::isfinite(found) ? found : 0;
      };
      double mean = 0;
      for (int i = 0; i < 8 * n_samples * n_rays; ++i)
        mean += std::abs(on_ray(i % n_rays, radii.lower + radii.width() * (i + 0.5) /
                                                            (8 * n_samples * n_rays))) /
                (8 * n_samples * n_rays);
      const LineRule rule = gauss_rule(Radii::points_per_piece - 1);
      std::vector<double> nodal(rule.points.size()), weights = nodal;
      std::vector<Interval> pieces = {radii};
      for (const double knot : knots)
        if (knot > radii.lower && knot < radii.upper)
          pieces.push_back({knot, std::exchange(pieces.back().upper, knot)});
      while (!pieces.empty())
      {
        const Interval piece = pieces.back();
        pieces.pop_back();
        double misfit = 0;
        for (int ray = 0; ray < n_rays; ++ray)
        {
          for (std::size_t k = 0; k < nodal.size(); ++k)
            nodal[k] = on_ray(ray, piece.lower + piece.width() * rule.points[k]);
          for (int i = 0; i < n_samples; ++i)
          {
            const double t = (i + 0.5) / n_samples;
            lagrange_weights(rule.points.data(), nodal.size(), t, weights.data());
            misfit +=
              std::abs(on_ray(ray, piece.lower + piece.width() * t) -
                       std::inner_product(nodal.begin(), nodal.end(), weights.begin(), 0.)) /
              (n_rays * n_samples);
          }
        }
        if (misfit * piece.width() <= tolerance * mean * radii.width() ||
            piece.width() < 2 * thinnest * planet_radius)
          continue;
        cuts.push_back(piece.centre());
        pieces.insert(pieces.end(), {{piece.lower, piece.centre()}, {piece.centre(), piece.upper}});
      }
    }

    // The weight of the excess mass in each column is borne down to a depth of about 3/s of the
    // radius. So is the centrifugal force on a planet that is not flattened by it.
    void add_stress_to(const Departures &departures,
                       const Radii &radii,
                       const std::vector<Matrix> &profiles,
                       Roughness &roughness)
    {
      const Units &units = radii.units;
      // For its weight, relief moves the modes more than a change of the density does.
      constexpr double of_relief = 2.5, effect_per_strain = 0.1;
      const double spin = departures.figure || !departures.centrifugal_potential
                            ? 0
                            : departures.rotation_rate * units.time;
      double square = std::pow(spin * spin / 3, 2) / 5;
      std::vector<double> pulls;
      for (int q = 0; q < radii.n_inside; ++q)
        pulls.push_back(radii.model.gravity(radii.points[q].radius, Units::G / units.density) *
                        radii.points[q].weight / (units.length * units.length));
      for (int s = 2; s < static_cast<int>(profiles.size()); ++s)
        for (int t = 0; t <= 2 * s; ++t)
        {
          double weight = 0;
          for (int q = 0; q < radii.n_inside; ++q)
            weight += (profiles[s](radii.row(density, q), t) +
                       of_relief * radii.densities[q] * profiles[s](radii.row(stretch, q), t)) *
                      pulls[q];
          square += std::pow(y00 * weight * std::min(1., 3. / s), 2);
        }
      for (int q = 0; q < radii.n_inside; ++q)
        if (const RadialProperties p =
              radii.model.properties(radii.points[q].layer, radii.points[q].radius);
            p.L > 0)
          roughness.stress[q] = effect_per_strain * std::sqrt(square) * units.modulus() / p.mu();
    }

    // The terms are of first order in the shift. Its second order is that of a strain: h/r, the
    // slope of h along the sphere, and the stretch. Of the last, little is left in a thin layer,
    // whose strain follows it.
    void add_shift_to(const Radii &radii, const std::vector<Matrix> &profiles, Roughness &roughness)
    {
      constexpr double of_shift = 6, of_slope = 0.3, of_stretch = 0.02, largest_stretch = 0.1;
      for (int q = 0; q < radii.n_inside; ++q)
      {
        double shifts = 0, stretches = 0;
        for (int s = 0; s < static_cast<int>(profiles.size()); ++s)
          for (int t = 0; t <= 2 * s; ++t)
          {
            shifts += (of_shift + of_slope * s * (s + 1)) *
                      std::pow(y00 * profiles[s](radii.row(shift, q), t) * radii.units.length /
                                 radii.points[q].radius,
                               2);
            stretches += std::pow(y00 * profiles[s](radii.row(stretch, q), t), 2);
          }
        roughness.neglected[q] += shifts + of_stretch * std::min(stretches, largest_stretch);
      }
    }
  } // namespace

  // e_z is cos(theta) e_r + grad cos(theta), and multiplies the mass per undeformed volume.
  void add_spin(const Radii &radii, std::vector<Matrix> &profiles, const bool with_sphere)
  {
    const int most = profiles.size() - 1;
    for (int s = 0; s <= most; ++s)
      for (int t = -s; t <= s; ++t)
        for (int q = 0; q < radii.n_inside; ++q)
        {
          const auto given = [&](const Profile p) { return profiles[s](radii.row(p, q), s + t); };
          const double mass =
            given(density) +
            radii.densities[q] * ((s == 0 && with_sphere ? 1 / y00 : 0) + given(stretch) +
                                  2 * given(shift) * radii.units.length / radii.points[q].radius);
          if (t != 0)
            profiles[s](radii.row(spin_across, q), s - t) += t * mass / (s * (s + 1));
          for (const int next : {s - 1, s + 1})
            if (const double high = std::max(s, next), k2 = next * (next + 1.);
                next >= std::abs(t) && next <= most)
            {
              const double part = mass * std::sqrt((high * high - t * t) / (4 * high * high - 1));
              profiles[next](radii.row(spin_up, q), next + t) += part;
              if (next > 0)
                profiles[next](radii.row(spin_along, q), next + t) +=
                  part * (k2 + 2 - s * (s + 1)) / (2 * k2);
            }
        }
  }

  void extend_to(const int degree, std::vector<Matrix> &profiles)
  {
    for (int s = profiles.size(); s <= degree; ++s)
      profiles.emplace_back(profiles[0].rows(), 2 * s + 1);
  }

  int highest_degree(const Harmonics &harmonics, const double share)
  {
    int degree = harmonics.degree();
    const double whole = harmonics.power(0, degree);
    for (double rest = harmonics.power(degree, degree); degree > 0 && rest <= share * whole;
         rest += harmonics.power(degree, degree))
      --degree;
    return degree;
  }

  // A mode of degree l reaches about 3/l of the radius deep, and its singlets move by about a tenth
  // of the root mean square of a change there.
  void truncate(const Radii &radii,
                const Truncation &truncation,
                std::vector<Matrix> &profiles,
                Roughness &roughness)
  {
    constexpr int of_spin = 3;
    constexpr double splitting = 0.1, inverse_q = 0.02;
    const double over_depth = std::max(1., truncation.degree_of_modes / 3.);
    std::vector<double> squares(radii.n_inside);
    for (int s = static_cast<int>(profiles.size()) - 1; s > of_spin; --s)
    {
      double error = 0;
      for (int q = 0; q < radii.n_inside; ++q)
      {
        for (int profile = 0; profile < profiles[s].rows() / radii.size(); ++profile)
        {
          const double size = profile == shift                                ? s
                              : profile == bulk_loss || profile == shear_loss ? inverse_q
                              : profile <= stretch || profile >= tensor       ? 1
                                                                              : 0;
          for (int t = 0; t <= 2 * s && size > 0; ++t)
            squares[q] += std::pow(size * y00 * profiles[s](radii.row(Profile(profile), q), t), 2);
        }
        error += splitting * over_depth * std::sqrt(squares[q]) * radii.points[q].weight /
                 radii.units.length;
      }
      if (error > truncation.tolerance)
        return;
      roughness.truncation = error;
      profiles.pop_back();
    }
  }

  // The points move as ReliefMap moves them.
  void add_relief(const std::vector<Interface> &interfaces,
                  const std::size_t moved,
                  const Radii &radii,
                  const double height,
                  double *profiles)
  {
    for (int q = 0; q < radii.size(); ++q)
    {
      const double r = radii.points[q].radius;
      const std::size_t k = std::partition_point(interfaces.begin(), interfaces.end() - 1,
                                                 [&](const Interface &i) { return i.radius < r; }) -
                            interfaces.begin();
      if (k != moved && k != moved + 1)
        continue;
      const double below = k == 0 ? 0 : interfaces[k - 1].radius,
                   thickness = interfaces[k].radius - below, t = (r - below) / thickness,
                   rise = height * (k == 0       ? t * t
                                    : k == moved ? t
                                                 : 1 - t);
      profiles[radii.row(shift, q)] += rise / radii.units.length;
      if (q >= radii.n_inside)
        continue;
      profiles[radii.row(stretch, q)] += height *
                                         (k == 0       ? 2 * t
                                          : k == moved ? 1
                                                       : -1) /
                                         thickness;
      if (interfaces[k].stretches_below)
        continue;
      profiles[radii.row(lift, q)] += rise / radii.units.length;
      profiles[radii.row(density, q)] +=
        rise * radii.slopes(radii.model, q).density / radii.units.density;
    }
  }

  std::vector<double> cuts_of(const Departures &departures, const double planet_radius)
  {
    std::vector<double> cuts;
    for (const Interface &interface : departures.interfaces)
      cuts.push_back(interface.radius);
    cuts.insert(cuts.end(), departures.limits.begin(), departures.limits.end());
    for (const Perturbation *change : departures.changes)
      for (const Perturbation::Part &part : change->parts())
      {
        const VolumeField *field = part.field;
        cuts.insert(cuts.end(), {field->inner_radius, field->outer_radius});
        const Interval whole = {field->inner_radius, std::min(field->outer_radius, planet_radius)};
        if (field->is_formula)
          cut_formula(field->value, whole, field->knots, planet_radius, cuts);
        // Pieces of two or three knots follow a field's changes with depth well enough.
        for (std::size_t k = 0; k < field->knots.size();
             k += field->is_formula ? 1 : std::max<std::size_t>(3, field->knots.size() / 12))
          cuts.push_back(field->knots[k]);
      }
    return cuts;
  }

  std::vector<Matrix> expand(const Departures &departures,
                             const Radii &radii,
                             int most,
                             const bool with_unity,
                             Roughness *roughness)
  {
    // The spin brings one degree more down to `most`.
    most = std::max(3, most + 1);
    const bool is_anisotropic = std::any_of(departures.changes.begin(), departures.changes.end(),
                                            std::mem_fn(&Perturbation::is_anisotropic));
    const int n_rows = (is_anisotropic ? n_profiles : tensor) * radii.size();
    std::vector<Matrix> profiles = {Matrix(n_rows, 1)};
    extend_to(3, profiles);
    for (std::size_t k = 0; k < departures.interfaces.size(); ++k)
      if (const std::optional<SurfaceField> &relief = departures.interfaces[k].relief)
      {
        Matrix unit(n_rows, 1);
        add_relief(departures.interfaces, k, radii, 1, unit.data());
        const int degree = std::min(most, highest_degree(relief->harmonics));
        extend_to(degree, profiles);
        for (int s = 0; s <= degree; ++s)
        {
          Matrix heights(1, 2 * s + 1);
          for (int t = -s; t <= s; ++t)
            heights(0, s + t) = relief->harmonics(s, t);
          add_product(profiles[s], 1, unit, heights);
        }
      }
    const std::vector<double> zeros(radii.n_inside);
    Roughness found = {zeros, zeros, zeros, zeros};
    for (int q = 0; q < radii.n_inside; ++q)
      add_material(departures, radii, q, most, profiles, found);
    if (radii.gravity != GravityApproximation::none)
      add_stress_to(departures, radii, profiles, found);
    if (departures.figure)
      add_figure(*departures.figure, radii, profiles[2]);
    if (roughness != nullptr)
      add_shift_to(radii, profiles, *roughness = found);

    if (departures.centrifugal_potential && radii.gravity != GravityApproximation::none)
      add_centrifugal(departures.rotation_rate * radii.units.time, radii, profiles);
    const auto is_zero = [](const Matrix &m)
    { return std::all_of(m.data(), m.data() + m.size(), [](const double x) { return x == 0; }); };
    for (Matrix &of_degree : profiles)
      if (!is_zero(of_degree))
        radii.complete(of_degree.columns() / 2, of_degree);
    extend_to(std::min<int>(most, profiles.size()), profiles);
    if (departures.rotation_rate != 0)
      add_spin(radii, profiles);
    for (int q = 0; q < radii.n_inside && with_unity; ++q)
      profiles[0](radii.row(unity, q), 0) = 1 / y00;
    for (int q = 0; q < radii.n_inside && departures.q_change; ++q)
      add_q_change(*departures.q_change, radii, q, most, profiles);
    while (!profiles.empty() && is_zero(profiles.back()))
      profiles.pop_back();
    return profiles;
  }
} // namespace globemodes::coupling
