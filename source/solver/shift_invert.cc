#include "block_lanczos.h"
#include "orthogonalise.h"
#include "transformation.h"

#include <globemodes/base/format.h>
#include <globemodes/base/log.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace globemodes
{
  namespace
  {
    constexpr int block_size = 32;

    /// What one core typically sustains in a factorisation, and in a solve with a block.
    constexpr double factor_operations_per_second = 3e10, solve_operations_per_second = 1.5e10;

    class ShiftInvert : public Transformation
    {
    public:
      ShiftInvert(const Eigenproblem &problem, const BandSettings &settings)
        : problem(problem)
        , settings(settings)
      {
        const logging::Phase phase("factorisation");
        SparsePencil pencil = problem.make_pencil();
        layout = pencil.layout;
        mass_values = pencil.mass.values;
        for (std::size_t k = 0; k < mass_values.size(); ++k)
          pencil.stiffness.add(pencil.mass.rows[k], pencil.mass.columns[k], 0);
        solver =
          std::make_unique<DirectSolver>(layout, std::move(pencil.stiffness), false, pencil.groups);
      }

      double expected_seconds(const Interval & /*window*/) override
      {
        const double n_slices =
          std::ceil(static_cast<double>(settings.expected_count) / settings.modes_per_slice);
        return (3 * n_slices * solver->expected_operations() / factor_operations_per_second +
                (5. * settings.expected_count + 200) * 4 * solver->expected_entries() /
                  solve_operations_per_second) /
               mpi::size(layout.comm());
      }

      double expected_bytes() const override
      {
        const double n_vectors = (problem.coriolis ? 20. : 10.) *
                                   std::min(settings.expected_count, settings.modes_per_slice) +
                                 400;
        return solver->expected_bytes() + 8 * n_vectors * problem.layout.n_global();
      }

      double clear_of(const double end, const double band_top) const override
      {
        return 1.02 * end + 1e-4 * band_top;
      }

      double slice_end(const Interval &window) override
      {
        const auto volume = [](const double t) { return std::pow(std::max(t, 0.), 1.5); };
        double end = window.upper;
        for (int attempt = 0; attempt < 8; ++attempt)
        {
          const double n_slices =
            std::round(static_cast<double>(count({window.lower, end})) / settings.modes_per_slice);
          if (n_slices <= 1)
            break;
          end = std::pow(volume(window.lower) + (volume(end) - volume(window.lower)) / n_slices,
                         2. / 3);
        }
        return end;
      }

      void set_window(const Interval &new_window) override
      {
        window = {new_window.lower, new_window.upper + problem.pencil_excess};
        n_inside = count(new_window);
        logging::info(format("  the inertia counts %ld modes%s from %.4g to %.4g mHz", n_inside,
                             problem.coriolis ? " at rest" : "",
                             std::sqrt(std::max(window.lower, 0.)) * settings.mhz_per_unit,
                             std::sqrt(window.upper) * settings.mhz_per_unit));
        // The factors at the window's lower end will do unless much of the spectrum lies below it.
        const bool lowest_modes =
          !problem.essential_spectrum && window.lower < 0.2 * window.upper && shift == window.lower;
        if (n_inside > 0 && !lowest_modes)
          factorise(window.centre());
      }

      Matrix apply(const Matrix &x) override { return solve(problem.mass(x)); }

      // Modes that crowd far from the shift, as an ocean's waves do, converge slowly. Lanczos then
      // starts again among them, outside the modes that it has found.
      Capture capture(const BlockOperator &transformed, const double tolerance) override
      {
        constexpr int most_starts = 8;
        const double wanted_residual = problem.pencil_excess == 0 ? tolerance : 1e-3;
        const auto converged = [&](const BlockLanczos::RitzPair &pair)
        {
          return is_inside(pair.eigenvalue) &&
                 pair.residual <
                   wanted_residual * std::max(pair.eigenvalue, residual_floor(settings));
        };

        std::vector<Matrix> found;
        long n_missing = n_inside;
        for (int start = 1; n_missing > 0; ++start)
        {
          BlockLanczos lanczos(problem, transformed, shift, block_size, found);
          const std::vector<BlockLanczos::RitzPair> pairs = iterate(lanczos, converged, n_missing);
          n_missing -= std::count_if(pairs.begin(), pairs.end(), converged);
          const bool last = n_missing <= 0 || start == most_starts;

          std::vector<int> chosen;
          std::vector<double> lagging;
          for (int i = 0; i < static_cast<int>(pairs.size()); ++i)
            // A neighbour that is locked must be as exact as the modes, or it would hold them back.
            if (converged(pairs[i]) || (last && is_useful_neighbour(pairs[i])))
              chosen.push_back(i);
            else if (is_inside(pairs[i].eigenvalue))
              lagging.push_back(pairs[i].eigenvalue);
          found.push_back(orthonormalise(problem, lanczos.ritz_vectors(chosen)).vectors);
          if (last)
            break;
          std::sort(lagging.begin(), lagging.end());
          factorise(lagging.empty() ? window.lower + 0.02 * window.width()
                                    : 1.003 * lagging[lagging.size() / 2]);
        }

        Capture result{Matrix(problem.layout.n_local(), 0), {}};
        for (const Matrix &block : found)
          result.basis.append_columns(block);
        if (problem.pencil_excess == 0)
          result.count = n_inside;
        return result;
      }

      Correction correct(const Matrix &residuals, const std::vector<double> &shifts) override
      {
        // Far below the shift, the essential spectrum would look just like the modes.
        const double highest = *std::max_element(shifts.begin(), shifts.end());
        if (problem.coriolis && problem.essential_spectrum && window.upper < 50 * window.lower &&
            4 * highest < shift)
          factorise(1.2 * highest);
        // So would, from far above it, modes that crowd under the window, as an ocean's waves do.
        else if (const double height = shift - window.lower;
                 problem.coriolis && problem.essential_spectrum && height > 0 &&
                 40 * height < highest - window.lower)
          factorise(window.lower + std::sqrt(height * window.width()));

        Correction result{solve(residuals), {}};
        if (problem.pencil_excess == 0 && problem.coriolis)
        {
          result.stiffness_images = residuals;
          result.stiffness_images.add(shift, problem.mass(result.vectors));
        }
        return result;
      }

      int steps_per_sweep() const override { return 12; }

      /// The pencil's eigenvalues that may belong to those of A in an interval.
      long count(const Interval &interval)
      {
        const double upper = interval.upper + problem.pencil_excess;
        for (const double end : {upper, interval.lower})
          if (n_negative.count(end) == 0)
            factorise(end);
        return n_negative[upper] - n_negative[interval.lower];
      }

    private:
      bool is_inside(const double eigenvalue) const
      {
        const double slack = 1e-9 * window.upper;
        return eigenvalue > window.lower - slack && eigenvalue < window.upper + slack;
      }

      /// Whether a pair has nearly converged in or near the window, and so helps the refinement.
      bool is_useful_neighbour(const BlockLanczos::RitzPair &pair) const
      {
        const double lowest = problem.essential_spectrum
                                ? clear_of(problem.essential_spectrum->upper, window.upper)
                                : -window.upper;
        const double margin = 0.3 * window.width();
        const bool near = pair.eigenvalue > std::max(lowest, window.lower - margin) &&
                          pair.eigenvalue < window.upper + margin;
        return (near || is_inside(pair.eigenvalue)) &&
               pair.residual < 0.03 * std::max(std::abs(pair.eigenvalue), residual_floor(settings));
      }

      /// Until `n_wanted` pairs have converged, or the last six blocks have brought few of the
      /// rest.
      template <typename Test>
      std::vector<BlockLanczos::RitzPair> iterate(BlockLanczos &lanczos,
                                                  const Test &converged,
                                                  const long n_wanted) const
      {
        const double start = logging::now(), typical_size = 5. * n_wanted + 200;
        long n_before = 0;
        for (int next_check = 2.5 * n_wanted + 3 * block_size,
                 size_before = typical_size - 6 * block_size;
             ;)
        {
          const bool grew = lanczos.step();
          if (grew && lanczos.size() < next_check)
            continue;
          std::vector<BlockLanczos::RitzPair> pairs = lanczos.ritz_pairs();
          const long n = std::count_if(pairs.begin(), pairs.end(), converged);
          if (n >= n_wanted || !grew)
            return pairs;
          // No mode converges in fewer than about two vectors, and a check can cost many blocks.
          next_check = std::max<double>(1.04 * lanczos.size(),
                                        lanczos.size() + 2 * (n_wanted - n) - block_size);
          if (lanczos.size() <= size_before)
            n_before = n;
          else if (lanczos.size() >= size_before + 6 * block_size)
          {
            if (4 * (n - n_before) < n_wanted - n_before)
              return pairs;
            size_before = lanczos.size();
            n_before = n;
          }
          logging::info(format("  %d Lanczos vectors, %ld of %ld modes; about %s left",
                               lanczos.size(), n, n_wanted,
                               logging::duration((logging::now() - start) *
                                                 std::max(0.1, typical_size / lanczos.size() - 1))
                                 .c_str()));
        }
      }

      void factorise(const double new_shift)
      {
        const logging::Phase phase("factorisation");
        shift = new_shift;
        std::transform(mass_values.begin(), mass_values.end(),
                       solver->values().end() - mass_values.size(),
                       [&](const double value) { return -shift * value; });
        solver->factorise();
        n_negative[shift] = solver->n_negative();
      }

      Matrix solve(const Matrix &right_hand_sides) const
      {
        Matrix padded(layout.n_local(), right_hand_sides.columns());
        padded.set_block(0, 0, right_hand_sides);
        return solver->solve(padded).block(0, 0, right_hand_sides.rows(),
                                           right_hand_sides.columns());
      }

      const Eigenproblem &problem;
      const BandSettings &settings;
      Layout layout;
      std::vector<double> mass_values;
      std::unique_ptr<DirectSolver> solver;
      std::map<double, long> n_negative;
      double shift = 0;
      Interval window;
      long n_inside = 0;
    };
  } // namespace

  long count_modes(const Eigenproblem &problem, const Interval &band)
  {
    const BandSettings settings;
    return ShiftInvert(problem, settings).count({band.lower * band.lower, band.upper * band.upper});
  }

  std::unique_ptr<Transformation> make_shift_invert(const Eigenproblem &problem,
                                                    const BandSettings &settings)
  {
    return std::make_unique<ShiftInvert>(problem, settings);
  }
} // namespace globemodes
