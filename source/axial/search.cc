#include "search.h"

#include "tuning.h"

#include <globemodes/base/assignment.h>

#include <algorithm>
#include <numeric>
#include <random>

namespace globemodes::axial
{
  namespace
  {
    using Pairs = Subspace::Pairs;

    void sort(std::vector<Root> &roots)
    {
      std::sort(roots.begin(), roots.end(),
                [](const Root &a, const Root &b) { return a.core < b.core; });
    }

    Matrix random_loads(const OrderProblem &problem, const int n, std::mt19937 &generator)
    {
      Matrix x(problem.size(), n);
      std::generate_n(x.data(), x.size(), [&] { return generator() / 2147483648. - 1; });
      return problem.apply(problem.mass, x);
    }

    /// The `n` roots of a slice. Radial singlets start them, and noise any that those miss.
    std::vector<Root> roots_of_slice(OrderProblem &problem,
                                     const Interval &slice,
                                     const int n,
                                     const Matrix &singlets,
                                     const std::vector<int> &nearby,
                                     const double tolerance)
    {
      constexpr int most_restarts = 4, spare_vectors = 2;
      problem.factorise(slice.centre());
      Subspace subspace(problem, singlets);
      subspace.extend(singlets.select_columns(nearby));
      std::mt19937 generator(1);
      Pairs pairs;
      for (int restart = 0; restart <= most_restarts; ++restart)
      {
        // Those that are still outside are on their way in.
        pairs = subspace.converge(
          [&](const Pairs &all)
          {
            const auto away = [&](const int j) { return std::abs(all.omegas[j] - slice.centre()); };
            std::vector<int> order(all.omegas.size());
            std::iota(order.begin(), order.end(), 0);
            std::sort(order.begin(), order.end(),
                      [&](const int a, const int b) { return away(a) < away(b); });
            while (static_cast<int>(order.size()) > n && !slice.contains(all.omegas[order.back()]))
              order.pop_back();
            return order;
          },
          tolerance, restart == 0 ? tuning::search_steps : tuning::most_steps);
        std::vector<int> good;
        for (int j = 0; j < static_cast<int>(pairs.omegas.size()); ++j)
          if (slice.contains(pairs.omegas[j]) && pairs.residuals[j] <= tolerance)
            good.push_back(j);
        const int n_inside =
          std::count_if(pairs.omegas.begin(), pairs.omegas.end(),
                        [&](const double omega) { return slice.contains(omega); });
        pairs = pairs.select(good);
        if (static_cast<int>(good.size()) >= n)
          break;
        if (n_inside < n)
        {
          const Matrix noise = random_loads(problem, n - n_inside + spare_vectors, generator);
          subspace.extend(problem.apply(problem.mass, problem.solve(noise)));
        }
      }

      std::vector<Root> roots = subspace.core_roots(pairs);
      for (int j = 0; j < pairs.shares.columns(); ++j)
        roots[j].is_certain =
          std::accumulate(pairs.shares.column(j), pairs.shares.column(j + 1), 0.) > 0.5;
      return roots;
    }

    /**
     * A Ritz pair of a space that grew from a probe holds at least about the probe's share in any
     * mode near it. So the heavy pairs lead to all heavy modes, and a pair that stands for a crowd
     * of light modes falls apart as it is improved.
     */
    class SlowSearch
    {
    public:
      /// `least_share` gives that of each observable, or zero for one that is left out.
      SlowSearch(OrderProblem &problem,
                 const Observables &observables,
                 const std::function<double(const Observables::Entry &)> &least_share)
        : problem(problem)
        , probes(problem.size(), 0)
      {
        for (int k = 0; k < static_cast<int>(observables.entries.size()); ++k)
          if (const Observables::Entry &entry = observables.entries[k]; least_share(entry) > 0)
          {
            probes.append_columns(problem.loads(observables.momenta.select_columns({k})));
            least_shares.push_back(least_share(entry));
            n_tides += entry.kind == Observables::Kind::tide ? 1 : 0;
          }
      }

      void scan(const Interval &range, const double ratio, std::vector<Root> &roots)
      {
        if (!(range.lower < range.upper) || probes.columns() == 0)
          return;
        const int n = std::ceil(std::log(range.upper / range.lower) / std::log(ratio));
        const auto end = [&](const double k)
        { return range.lower * std::pow(range.upper / range.lower, k / n); };
        for (int k = 0; k < n; ++k)
          examine({end(k), end(k + 1)}, end(k + 0.5), {}, 0, roots);
      }

    private:
      std::vector<int> heavy(const Pairs &pairs, const Interval &window) const
      {
        std::vector<int> chosen;
        for (int j = 0; j < pairs.shares.columns(); ++j)
          if (window.contains(pairs.omegas[j]) &&
              !std::equal(least_shares.begin(), least_shares.end(), pairs.shares.column(j),
                          std::greater()))
            chosen.push_back(j);
        return chosen;
      }

      void examine(const Interval &window,
                   const double shift,
                   const Matrix &lead,
                   const int depth,
                   std::vector<Root> &roots)
      {
        Pairs pairs;
        Matrix leads;
        {
          problem.factorise(shift);
          Subspace subspace(problem, probes);
          subspace.extend(probes);
          subspace.extend(lead);
          subspace.extend_by_inertia();
          const double reach = depth == 0 ? 0.05 : 0;
          pairs = subspace.converge(
            [&](const Pairs &all) {
              return heavy(all, {(1 - reach) * window.lower, (1 + reach) * window.upper});
            },
            tuning::slow_tolerance, (depth == 0 ? 1 : 2) * tuning::search_steps);
          std::vector<int> open;
          std::vector<Root> found = subspace.core_roots(pairs);
          for (int j = 0; j < pairs.shares.columns() && n_tides > 0; ++j)
            found[j].strength =
              *std::max_element(pairs.shares.column(j), pairs.shares.column(j) + n_tides);
          for (int j = 0; j < static_cast<int>(found.size()); ++j)
            if (found[j].residual > tuning::slow_tolerance)
              open.push_back(j);
            else if (is_new(found[j].core, roots))
              roots.push_back(std::move(found[j]));
          pairs = pairs.select(open);
          leads = subspace.momenta(pairs);
        }

        // A pair's modes lie about as far from it as its residual says.
        const double rate = std::abs(problem.section.planet.conditions.rotation_rate);
        for (int j = 0; j < leads.columns() && depth < tuning::most_narrowings; ++j)
        {
          const double omega = pairs.omegas[j],
                       reach = std::min(pairs.residuals[j] * std::max(omega, rate), 0.3 * omega) +
                               1e-3 * omega;
          Interval narrow = {omega - reach, omega + reach};
          if (j > 0)
            narrow.lower = std::max(narrow.lower, (pairs.omegas[j - 1] + omega) / 2);
          if (j + 1 < leads.columns())
            narrow.upper = std::min(narrow.upper, (pairs.omegas[j + 1] + omega) / 2);
          examine(narrow, (1 + 1e-6) * omega, leads.select_columns({j}), depth + 1, roots);
        }
      }

      static bool is_new(const double omega, const std::vector<Root> &roots)
      {
        return std::none_of(roots.begin(), roots.end(),
                            [&](const Root &root)
                            { return std::abs(root.core - omega) < 1e-6 * omega; });
      }

      OrderProblem &problem;
      Matrix probes;
      std::vector<double> least_shares;

      /// They come first.
      int n_tides = 0;
    };
  } // namespace

  // Above the undertones, T(omega) gains a negative eigenvalue at each root.
  std::vector<Root> all_roots(OrderProblem &problem,
                              const Interval &band,
                              const std::vector<RadialMode> &radial,
                              const double tolerance,
                              int &n_missing)
  {
    const Units &units = problem.section.planet.units;
    const double rate = std::abs(problem.section.planet.conditions.rotation_rate);
    std::vector<Root> roots;
    std::optional<Singlets> singlets;
    Matrix loads;
    const std::function<void(const Interval &, long, long)> solve =
      [&](const Interval &slice, const long below, const long to_top)
    {
      const long n = to_top - below;
      if (n <= 0)
        return;
      if (slice.upper > tuning::widest_slice * slice.lower ||
          (n > tuning::modes_per_slice && slice.width() > 1e-3 * slice.upper))
      {
        const double middle = std::sqrt(slice.upper * std::max(slice.lower, slice.upper / 16));
        const long to_middle = problem.factorise(middle);
        solve({slice.lower, middle}, below, to_middle);
        return solve({middle, slice.upper}, to_middle, to_top);
      }
      if (!singlets)
        loads = problem.loads(unit_momenta(
          problem.equations, singlets.emplace(problem.section, problem.order, radial).fields));
      std::vector<int> nearby;
      for (int j = 0; j < loads.columns(); ++j)
        if (const double omega = units.angular_frequency(radial[singlets->indices[j]].frequency);
            omega > 0.9 * slice.lower - rate && omega < 1.15 * slice.upper + rate)
          nearby.push_back(j);
      std::vector<Root> found = roots_of_slice(problem, slice, n, loads, nearby, tolerance);
      n_missing += std::max<long>(n - found.size(), 0);
      std::move(found.begin(), found.end(), std::back_inserter(roots));
    };
    const long below = problem.factorise(band.lower);
    solve(band, below, problem.factorise(band.upper));
    sort(roots);
    return roots;
  }

  std::vector<Root> observable_roots(OrderProblem &problem,
                                     const Interval &band,
                                     const double floor)
  {
    const Observables observables(problem.equations, problem.order);
    const double rate = std::abs(problem.section.planet.conditions.rotation_rate),
                 lowest = tuning::lowest_window * (rate > 0 ? 2 * rate : floor);
    std::vector<Root> roots;
    SlowSearch(problem, observables,
               [](const Observables::Entry &entry)
               {
                 return entry.kind == Observables::Kind::tide ? tuning::least_tidal_share
                                                              : tuning::least_turning_share;
               })
      .scan({std::max(band.lower, lowest), band.upper}, tuning::window_ratio, roots);
    // A wobble's rate is about the spin times the flattening, which is about the spin's square.
    if (rate > 0 && problem.order.m * problem.section.planet.conditions.rotation_rate < 0)
      SlowSearch(problem, observables,
                 [](const Observables::Entry &entry)
                 {
                   return entry.kind == Observables::Kind::turn && entry.in_solid
                            ? tuning::least_turning_share
                            : 0;
                 })
        .scan({std::max(band.lower, 0.01 * rate * rate * rate), std::min(band.upper, lowest)},
              tuning::wobble_window_ratio, roots);
    sort(roots);
    return roots;
  }

  std::optional<Root> strongest_near(OrderProblem &problem, const Root &other)
  {
    const Interval window = {(1 - tuning::resonance_reach) * other.core,
                             (1 + tuning::resonance_reach) * other.core};
    std::vector<Root> roots;
    SlowSearch(problem, Observables(problem.equations, problem.order),
               [&](const Observables::Entry &entry) {
                 return entry.kind == Observables::Kind::tide
                          ? tuning::resonance_fading * other.strength
                          : 0;
               })
      .scan(window, tuning::window_ratio, roots);
    std::optional<Root> best;
    for (Root &root : roots)
      if (window.contains(root.core) && (!best || root.strength > best->strength))
        best = std::move(root);
    return best;
  }

  std::vector<Followed> follow(OrderProblem &problem,
                               const std::vector<Root> &roots,
                               const int their_degree,
                               const double tolerance)
  {
    const bool is_slow = problem.section.planet.is_slow;
    std::vector<Followed> result;
    while (result.size() < roots.size())
    {
      const std::size_t first = result.size();
      Matrix shapes = roots[first].core_shape;
      std::size_t last = first;
      while (last + 1 < roots.size() && shapes.columns() < tuning::modes_per_slice &&
             roots[last + 1].core <
               (is_slow ? tuning::widest_slow_slice : tuning::widest_slice) * roots[first].core)
        shapes.append_columns(roots[++last].core_shape);
      const Matrix probes = problem.loads(
        unit_momenta(problem.equations, problem.section.interpolate(their_degree, shapes)));

      // The shift must not lie on a root, as it would on the tilt-over mode.
      problem.factorise((1 + 1e-5) * (roots[first].core + roots[last].core) / 2);
      Subspace subspace(problem, probes);
      subspace.extend(probes);
      std::vector<int> origins;
      const Pairs pairs = subspace.converge(
        [&](const Pairs &all)
        {
          std::vector<int> chosen;
          origins.clear();
          const std::vector<int> matches =
            best_assignment(all.shares.adjoint(), std::vector<int>(all.omegas.size(), 1));
          for (int k = 0; k < static_cast<int>(matches.size()); ++k)
            if (matches[k] >= 0)
            {
              chosen.push_back(matches[k]);
              origins.push_back(k);
            }
          return chosen;
        },
        tolerance, tuning::most_steps);

      result.resize(last + 1);
      std::vector<Root> found = subspace.roots(pairs, tolerance);
      for (int j = 0; j < static_cast<int>(found.size()); ++j)
      {
        found[j].is_certain = roots[first + origins[j]].is_certain;
        found[j].strength = roots[first + origins[j]].strength;
        result[first + origins[j]] = {std::move(found[j]), pairs.shares(origins[j], j)};
      }
    }
    return result;
  }
} // namespace globemodes::axial
