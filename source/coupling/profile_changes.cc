#include "profile_changes.h"

#include "steps.h"

#include <globemodes/base/log.h>

#include <algorithm>

namespace globemodes::coupling
{
  namespace
  {
    /// A slope is cut off where the rest is this share of its power. That is 1e-3 of its size.
    constexpr double least_power = 1e-6;

    /// Differences below this share of a profile's largest are rounding.
    constexpr double rounding = 1e-7;

    /// The planet's own structure counts in a slope up to this degree.
    constexpr int highest_degree_of_slopes = 40;

    /// The patterns of a tensor that are the same in all horizontal directions.
    constexpr int n_scalar_patterns = 5;

    bool is_primary(const int profile)
    {
      return profile < potential || profile == bulk_loss || profile == shear_loss ||
             (profile >= tensor && profile < tensor + n_scalar_patterns);
    }

    CoupledPlanet with_q_of(const std::vector<Variation> &variations, CoupledPlanet planet)
    {
      for (const Variation &variation : variations)
        planet.varies_q = planet.varies_q || variation.uniform.after.q_change;
      return planet;
    }

    std::vector<double> all_cuts(const CoupledPlanet &planet,
                                 const std::vector<Variation> &variations)
    {
      std::vector<double> cuts = cuts_of(planet.settings.departures, planet.model.radius());
      for (const Variation &variation : variations)
        cuts.insert(cuts.end(), variation.knots.begin(), variation.knots.end());
      return cuts;
    }
  } // namespace

  std::vector<RadialMode> radial_modes_of(const CoupledPlanet &planet)
  {
    const std::vector<RadialMode> &basis = planet.on_basis.basis();
    return {basis.begin(), basis.begin() + planet.on_basis.n_modes()};
  }

  // The energy that gives a Q of first order is no part of T.
  Terms loss_terms(const CoupledPlanet &planet, const int function)
  {
    CouplingSettings settings = planet.settings;
    if (settings.q)
      settings.q->varies = settings.q->varies || planet.varies_q;
    Terms terms = LossTerms(settings, *planet.on_basis.basis()[function].model).terms;
    terms.erase(
      std::remove_if(terms.begin(), terms.end(), [](const Term &term) { return !term.factor; }),
      terms.end());
    return terms;
  }

  std::vector<Factor> pole_factors(const CoupledPlanet &planet, const int function)
  {
    std::vector<Factor> factors = planet.on_basis.factors(function);
    factors.resize(3);
    for (const Term &term : loss_terms(planet, function))
      factors.push_back(term.factor);
    return factors;
  }

  LocalChange::LocalChange(const Variation &variation, const Radii &radii, const int most)
    : least_degree(variation.least_degree)
    , highest_degree(variation.highest_degree)
  {
    std::vector<double> at;
    for (const RadialPoint &point : radii.points)
      at.push_back(point.radius);
    shapes = variation.shapes(at);

    std::vector<Harmonics> differences(static_cast<std::size_t>(n_profiles) * radii.size());
    for (const auto &[departures, sign] :
         {std::pair(&variation.uniform.before, -1.), {&variation.uniform.after, 1.}})
    {
      logging::step();
      const std::vector<Matrix> profiles = expand(*departures, radii, most, false);
      for (int row = 0; !profiles.empty() && row < profiles[0].rows(); ++row)
        if (is_primary(row / radii.size()))
        {
          Harmonics sum(std::max<int>(differences[row].degree(), profiles.size() - 1));
          for (int s = 0; s < static_cast<int>(profiles.size()); ++s)
            for (int t = -s; t <= s; ++t)
              sum(s, t) = sign / variation.uniform.step * profiles[s](row, s + t);
          sum.add(1, differences[row]);
          differences[row] = sum.power(0, sum.degree()) > 0 ? sum : Harmonics();
        }
    }

    double largest = 0;
    for (const Harmonics &slope : differences)
      largest = std::max(largest, slope.power(0, slope.degree()));
    for (std::size_t row = 0; row < differences.size(); ++row)
    {
      const Harmonics &slope = differences[row];
      const int q = row % radii.size();
      bool is_shaped = false;
      for (int k = 0; k < shapes.columns(); ++k)
        is_shaped = is_shaped || shapes(q, k) != 0;
      const double power = slope.power(0, slope.degree());
      if (!is_shaped || !(power > rounding * rounding * largest))
        continue;
      slopes.push_back({Profile(row / radii.size()), q,
                        slope.low_pass(coupling::highest_degree(
                          slope, std::max(least_power, rounding * rounding * largest / power)))});
      degree = std::max(degree, slopes.back().values.degree());
    }
  }

  ProfileChanges::ProfileChanges(const CoupledPlanet &planet,
                                 const std::vector<Variation> &variations)
    : planet(with_q_of(variations, planet))
    , radii(radii_for(planet.model,
                      planet.settings.radial,
                      radial_modes_of(planet),
                      all_cuts(planet, variations)))
  {
    const int most = 2 * highest_degree(planet.on_basis.basis());
    for (const Variation &variation : variations)
    {
      const LocalChange &change =
        changes.emplace_back(variation, radii, std::min(most, highest_degree_of_slopes));
      n_degrees =
        std::max(n_degrees, std::min(change.highest_degree + change.degree + 1, most + 1) + 1);
      for (const LocalChange::Slope &slope : change.slopes)
        wanted[slope.profile] = true;
    }
    const bool moves_mass = wanted[density] || wanted[shift] || wanted[stretch];
    for (int profile = potential; profile < spin_up; ++profile)
      wanted[profile] =
        moves_mass && (is_of_stress(profile) ? radii.has_shear_stress
                                             : radii.gravity != GravityApproximation::none);
    for (int profile = spin_up; profile <= spin_across; ++profile)
      wanted[profile] = moves_mass && planet.settings.departures.rotation_rate != 0;
    n_rows =
      (std::count(wanted.begin() + tensor, wanted.end(), true) > 0 ? tensor + n_scalar_patterns
                                                                   : tensor) *
      radii.size();
    if (wanted[spin_up])
      find_spin_routes();
  }

  // add_spin() is linear, and takes no degree further than to the next. So every third degree can
  // be tried at once.
  void ProfileChanges::find_spin_routes()
  {
    const auto zeros = [&](const int n)
    {
      std::vector<Matrix> profiles;
      profiles.reserve(n);
      for (int s = 0; s < n; ++s)
        profiles.emplace_back(tensor * radii.size(), 2 * s + 1);
      return profiles;
    };
    for (std::size_t k = 0; k < of_mass.size(); ++k)
    {
      std::vector<Matrix> profiles = zeros(2);
      std::fill_n(&profiles[0](radii.row(of_mass[k], 0), 0), radii.size(), 1.);
      add_spin(radii, profiles, false);
      for (int q = 0; q < radii.size(); ++q)
        mass_parts[k].push_back(std::sqrt(3.) * profiles[1](radii.row(spin_up, q), 1));
    }
    for (int first = 0; first < 3; ++first)
    {
      std::vector<Matrix> profiles = zeros(n_degrees);
      for (int s = first; s < n_degrees; s += 3)
        for (int t = -s; t <= s; ++t)
          profiles[s](radii.row(density, 0), s + t) = 1;
      add_spin(radii, profiles, false);
      for (int s = first; s < n_degrees; s += 3)
        for (const auto &[profile, to] : {std::pair(spin_across, s),
                                          {spin_up, s - 1},
                                          {spin_up, s + 1},
                                          {spin_along, s - 1},
                                          {spin_along, s + 1}})
          if (to >= 0 && to < n_degrees)
          {
            SpinRoute &route = spin_routes.emplace_back(SpinRoute{profile, s, to, {}, to == s});
            for (int t = -s; t <= s; ++t)
              route.factors.push_back(
                std::abs(t) > to
                  ? 0
                  : profiles[to](radii.row(profile, 0), to + (route.reverses ? -t : t)));
          }
    }
  }

  const Pole &ProfileChanges::pole(const int function)
  {
    const std::shared_ptr<const RadialModel> &model = planet.on_basis.basis()[function].model;
    if (const auto known = poles.find(model); known != poles.end())
      return known->second;
    return poles
      .try_emplace(model, radii, *model, planet.settings.departures.rotation_rate, wanted,
                   loss_terms(planet, function))
      .first->second;
  }

  const Pole::Singlets &ProfileChanges::singlets(const int function)
  {
    if (known_singlets.count(function) == 0)
      known_singlets[function] = pole(function).singlets(planet.on_basis.basis()[function]);
    return known_singlets[function];
  }

  Pole::Loads ProfileChanges::loads(const int trial, const int test)
  {
    const Pole &own = pole(trial);
    std::vector<int> channels;
    for (std::size_t c = 0; c < own.channels().size(); ++c)
      if (couples(own.channels()[c].profile,
                  std::max(planet.on_basis.kind(trial), planet.on_basis.kind(test))))
        channels.push_back(c);
    return own.loads(singlets(trial), channels);
  }

  void ProfileChanges::pull_back_gravity(const int s, Matrix &derivatives)
  {
    if (!wanted[potential])
      return;
    const int n = radii.size(),
              n_of_gravity = ((radii.has_shear_stress ? spin_up : load_up) - potential) * n;
    if (gravity.count(s) == 0)
    {
      Matrix units(spin_up * n, of_mass.size() * n);
      for (int j = 0; j < units.columns(); ++j)
        units(radii.row(of_mass[j / n], j % n), j) = 1;
      radii.complete(s, units);
      gravity[s] = units.block(radii.row(potential, 0), 0, n_of_gravity, units.columns());
    }
    for (std::size_t k = 0; k < of_mass.size(); ++k)
      if (wanted[of_mass[k]])
        gemm('T', 'N', n, derivatives.columns(), n_of_gravity, 1., gravity[s].column(k * n),
             n_of_gravity, &derivatives(radii.row(potential, 0), 0), derivatives.rows(), 1.,
             &derivatives(radii.row(of_mass[k], 0), 0), derivatives.rows());
  }
} // namespace globemodes::coupling
