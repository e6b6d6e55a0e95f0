#include "block_lanczos.h"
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

      Capture capture(const BlockOperator &transformed, const double tolerance) override
      {
        Capture result{Matrix(problem.layout.n_local(), 0), {}};
        if (problem.pencil_excess == 0)
          result.count = n_inside;
        if (n_inside == 0)
          return result;

        const double floor = residual_floor(settings), slack = 1e-9 * window.upper;
        const double wanted_residual = problem.pencil_excess == 0 ? tolerance : 1e-3;
        BlockLanczos lanczos(problem, transformed, shift, block_size);
        std::vector<BlockLanczos::RitzPair> pairs;
        const double start = logging::now();
        for (int step = 1, next_check = 2 * n_inside;; ++step)
        {
          const bool exhausted =
            !lanczos.step() || lanczos.size() > 12 * n_inside + 60 * block_size;
          if (!exhausted && lanczos.size() < next_check)
            continue;
          next_check = lanczos.size() * 1.04;
          pairs = lanczos.ritz_pairs();
          const long n_converged = std::count_if(
            pairs.begin(), pairs.end(),
            [&](const auto &pair)
            {
              return pair.eigenvalue > window.lower - slack &&
                     pair.eigenvalue < window.upper + slack &&
                     pair.residual < wanted_residual * std::max(pair.eigenvalue, floor);
            });
          if (n_converged >= n_inside || exhausted)
            break;
          if (step % 4 == 0)
            logging::info(
              format("  %d Lanczos vectors, %ld of %ld modes; about %s left", lanczos.size(),
                     n_converged, n_inside,
                     logging::duration((logging::now() - start) *
                                       std::max(0.1, (5. * n_inside + 200) / lanczos.size() - 1))
                       .c_str()));
        }

        // The neighbours that have nearly converged help the refinement.
        const double lowest = problem.essential_spectrum
                                ? clear_of(problem.essential_spectrum->upper, window.upper)
                                : -window.upper;
        std::vector<int> chosen;
        for (int i = 0; i < static_cast<int>(pairs.size()); ++i)
        {
          const auto [eigenvalue, residual] = pairs[i];
          const bool near = eigenvalue > std::max(lowest, window.lower - 0.3 * window.width()) &&
                            eigenvalue < window.upper + 0.3 * window.width();
          if ((near || window.contains(eigenvalue)) &&
              residual < 0.03 * std::max(std::abs(eigenvalue), floor))
            chosen.push_back(i);
        }
        result.basis = lanczos.ritz_vectors(chosen);
        return result;
      }

      Correction correct(const Matrix &residuals, const std::vector<double> &shifts) override
      {
        // Far below the shift, the essential spectrum would look just like the modes.
        const double highest = *std::max_element(shifts.begin(), shifts.end());
        if (problem.coriolis && problem.essential_spectrum && window.upper < 50 * window.lower &&
            4 * highest < shift)
          factorise(1.2 * highest);

        Correction result{solve(residuals), {}};
        if (problem.pencil_excess == 0 && problem.coriolis)
        {
          result.stiffness_images = residuals;
          result.stiffness_images.add(shift, problem.mass(result.vectors));
        }
        return result;
      }

      int steps_per_sweep() const override { return 12; }

    private:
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

      /// The pencil's eigenvalues that may belong to those of A in an interval.
      long count(const Interval &interval)
      {
        const double upper = interval.upper + problem.pencil_excess;
        for (const double end : {upper, interval.lower})
          if (n_negative.count(end) == 0)
            factorise(end);
        return n_negative[upper] - n_negative[interval.lower];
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

  std::unique_ptr<Transformation> make_shift_invert(const Eigenproblem &problem,
                                                    const BandSettings &settings)
  {
    return std::make_unique<ShiftInvert>(problem, settings);
  }
} // namespace globemodes
