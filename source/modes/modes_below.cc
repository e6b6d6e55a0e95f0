#include <globemodes/base/log.h>
#include <globemodes/modes/mode_kinds.h>
#include <globemodes/modes/modes_below.h>
#include <globemodes/operators/weak_gravity.h>
#include <globemodes/solver/band_limits.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// This residual tells a mode's kind, and its frequency to about 1e-4.
    constexpr double rough_tolerance = 1e-2;

    /// A stretch of the range with more modes than this is narrowed, at most so many times.
    constexpr long most_modes = 200;
    constexpr int most_narrowings = 6;

    /// A search among gravity waves takes stretches of the first ratio of frequencies, and halves
    /// a crowded one while it is wider than the second.
    constexpr double stretch_among_waves = 0.8, narrowest_among_waves = 0.93;

    /// The filter's degree grows as it nears the undertones, so each of its stretches leaves this
    /// share of the way down to them.
    constexpr double way_left_by_filter = 0.3;

    /// A search from above ends at a gap of this ratio of frequencies.
    constexpr double last_gap = 0.65;

    class Search
    {
    public:
      Search(const ModeOperators &operators, const SearchBelow &given)
        : operators(operators)
        , given(given)
        , problem(with_light_factors(operators.eigenproblem(), given.range.upper, rough_tolerance))
        , can_count(given.can_count && problem.pencil_excess == 0)
      {
        problem.coriolis = nullptr;
        problem.rotation_rate = 0;
      }

      std::vector<double> all() const
      {
        const bool has_waves = has_gravity_waves(operators.body());
        if (!can_count)
          return problem.essential_spectrum ? downwards(has_waves) : in(given.range);
        const long n = count_modes(problem, given.range);
        if (n <= given.n_known)
          return {};
        return has_waves && n > most_modes ? downwards(true) : upwards(n);
      }

    private:
      /// From the floor to the first stretch that holds any. The range has `n` eigenvalues.
      std::vector<double> upwards(long n) const
      {
        for (Interval stretch = given.range;; n = count_modes(problem, stretch))
        {
          // By Weyl's law the number of modes grows as the cube of the frequency.
          for (int k = 0; k < most_narrowings && n > most_modes; ++k)
          {
            stretch.upper = stretch.lower + stretch.width() * std::cbrt(0.7 * most_modes / n);
            n = count_modes(problem, stretch);
          }
          std::vector<double> found = in(stretch);
          if (!found.empty() || stretch.upper == given.range.upper)
            return found;
          stretch = {stretch.upper, given.range.upper};
        }
      }

      /// Where the whole range costs too much: from the top to an empty stretch or a wide gap.
      std::vector<double> downwards(const bool has_waves) const
      {
        const double floor = given.range.lower;
        std::vector<double> found;
        for (double top = given.range.upper; top > floor;)
        {
          Interval stretch = {has_waves ? stretch_among_waves * top
                                        : floor + way_left_by_filter * (top - floor),
                              top};
          while (can_count && stretch.lower > floor &&
                 stretch.lower < narrowest_among_waves * top &&
                 count_modes(problem, stretch) > most_modes)
            stretch.lower = stretch.centre();
          stretch.lower = std::max(stretch.lower, floor);
          const std::vector<double> more = in(stretch);
          found.insert(found.begin(), more.begin(), more.end());
          if (more.empty() || stretch.lower < last_gap * more.front())
            break;
          top = stretch.lower;
        }
        return found;
      }

      std::vector<double> in(const Interval &stretch) const
      {
        BandSettings settings;
        settings.band = stretch;
        settings.wanted_from = HUGE_VAL;
        settings.method = given.solver.method;
        settings.memory_limit = given.solver.memory_limit;
        settings.mhz_per_unit = given.solver.mhz_per_unit;
        settings.tolerance = rough_tolerance;
        settings.expected_count = 10;
        if (problem.essential_spectrum &&
            clear_of(can_count ? SolverMethod::shift_invert : SolverMethod::polynomial_filter,
                     problem.essential_spectrum->upper,
                     stretch.upper * stretch.upper) >= stretch.upper * stretch.upper)
          return {};
        const BandSolution solution = solve_band(problem, settings);

        // A mode that has not converged is of no known kind, and so counts, unless it is as slow as
        // only a rigid motion is.
        std::vector<double> found;
        std::copy_if(solution.missing.begin(), solution.missing.end(), std::back_inserter(found),
                     [&](const double omega) { return omega > rough_tolerance * stretch.upper; });
        const std::vector<ModeKind> kinds =
          mode_kinds(operators, solution.frequencies, solution.modes);
        const std::vector<bool> translations =
          are_translations(operators, solution.frequencies, solution.modes);
        const bool waves_count = !has_solid(operators.body());
        for (std::size_t j = 0; j < kinds.size(); ++j)
          if (solution.frequencies[j] > 0 && !translations[j] &&
              (kinds[j] == ModeKind::seismic || (kinds[j] == ModeKind::gravity && waves_count)))
            found.push_back(solution.frequencies[j]);
        std::sort(found.begin(), found.end());
        return found;
      }

      const ModeOperators &operators;
      const SearchBelow &given;
      Eigenproblem problem;
      bool can_count;
    };
  } // namespace

  std::vector<double> modes_below(const ModeOperators &operators, const SearchBelow &search)
  {
    const logging::Phase phase("lower end");
    return Search(operators, search).all();
  }
} // namespace globemodes
