#include "refinement.h"

#include "jacobi_davidson.h"

#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/solver/checkpoints.h>

#include <algorithm>
#include <cmath>

namespace globemodes
{
  namespace
  {
    using namespace tuning::refinement;

    class Progress
    {
    public:
      void report(const int sweep,
                  const int n_modes,
                  const int n_open,
                  const double worst,
                  const double tolerance)
      {
        std::string line = format("  sweep %d: %d of %d modes converged, largest residual %.1e",
                                  sweep, n_modes - n_open, n_modes, worst);
        if (sweep > 0 && worst < last_worst && worst > tolerance)
        {
          const double sweeps_left =
            std::ceil(std::log(tolerance / worst) / std::log(worst / last_worst));
          line += "; about " +
                  logging::duration(std::min(sweeps_left, 30.) * (logging::now() - last_time)) +
                  " left";
        }
        logging::info(line);
        if (worst < least_gain * best || n_open < fewest_open)
        {
          best = worst;
          fewest_open = n_open;
          sweeps_without_gain = 0;
        }
        else
          ++sweeps_without_gain;
        last_worst = worst;
        last_time = logging::now();
      }

      bool stalled() const { return sweeps_without_gain >= idle_sweeps; }

    private:
      double last_worst = 0, last_time = 0, best = HUGE_VAL;
      int fewest_open = 0, sweeps_without_gain = 0;
    };

    /// Of the pairs outside the band, a crowded slice needs to watch only the nearest.
    template <typename Distance>
    std::vector<int> nearest(std::vector<int> pairs, const Distance &distance)
    {
      std::stable_sort(pairs.begin(), pairs.end(),
                       [&](const int a, const int b) { return distance(a) < distance(b); });
      const long n_inside =
        std::count_if(pairs.begin(), pairs.end(), [&](const int j) { return distance(j) == 0; });
      pairs.resize(std::min<long>(pairs.size(), n_inside + most_watched));
      std::sort(pairs.begin(), pairs.end());
      return pairs;
    }
  } // namespace

  void keep_subspace(const BandSettings &settings, const Matrix &basis)
  {
    if (settings.checkpoints == nullptr)
      return;
    settings.checkpoints->state->subspace = basis;
    settings.checkpoints->advanced();
  }

  void keep_subspace(const BandSettings &settings, const ComplexMatrix &basis)
  {
    if (settings.checkpoints == nullptr)
      return;
    // The old copy goes first, so that the new one can take its room.
    settings.checkpoints->state->subspace = {};
    settings.checkpoints->state->subspace = split_parts(basis);
    settings.checkpoints->advanced();
  }

  template <typename Number>
  RefinedModes refine(const Eigenproblem &problem,
                      const BandSettings &settings,
                      Transformation &transformation,
                      DenseMatrix<Number> basis,
                      const Interval &wanted,
                      const int maximum_sweeps,
                      const SweepMonitor &monitor)
  {
    using Block = DenseMatrix<Number>;
    JacobiDavidson<Number> refinement(problem, transformation, std::move(basis));
    Progress progress;
    for (int sweep = 0;; ++sweep)
    {
      // Pairs just outside the band count until their residuals show that they belong there.
      const RitzPairs<Number> all = refinement.rayleigh_ritz();
      const auto distance = [&](const Number eigenvalue)
      {
        return std::max(
          {wanted.lower - std::real(eigenvalue), std::real(eigenvalue) - wanted.upper, 0.});
      };
      std::vector<int> near;
      for (int j = 0; j < all.coefficients.columns(); ++j)
        if (distance(all.eigenvalues[j]) <= watched_margin * std::abs(all.eigenvalues[j]))
          near.push_back(j);
      near = nearest(near, [&](const int j) { return distance(all.eigenvalues[j]); });
      const std::vector<Number> eigenvalues = pick(all.eigenvalues, near);
      const Block coefficients = all.coefficients.select_columns(near);
      auto [residuals, masses] = refinement.residuals_of(coefficients, eigenvalues);
      const std::vector<double> sizes = refinement.norms(residuals);

      RefinedModes result;
      std::vector<int> inside, active;
      std::vector<double> reductions;
      int n_open = 0;
      for (int j = 0; j < residuals.columns(); ++j)
      {
        const double scale = std::max(std::abs(eigenvalues[j]), residual_floor(settings)),
                     residual = sizes[j] / (scale * masses[j]);
        const double enough =
          std::max(settings.tolerance, outside_residuals * distance(eigenvalues[j]) / scale);
        if (residual > enough)
        {
          active.push_back(j);
          reductions.push_back(std::max(reduction_per_sweep, aim * enough / residual));
        }
        if (distance(eigenvalues[j]) > 0)
          continue;
        inside.push_back(j);
        result.frequencies.push_back(std::sqrt(Complex(eigenvalues[j])).real());
        result.residuals.push_back(residual);
        n_open += residual > enough ? 1 : 0;
      }
      const double worst =
        inside.empty() ? 0 : *std::max_element(result.residuals.begin(), result.residuals.end());
      if (maximum_sweeps > 0)
        progress.report(sweep, inside.size(), n_open, worst, settings.tolerance);
      monitor(result.frequencies, result.residuals);

      if (active.empty() || sweep >= maximum_sweeps || progress.stalled())
      {
        residuals = {};
        Block x = refinement.vectors(coefficients.select_columns(inside));
        if constexpr (std::is_same_v<Number, Complex>)
        {
          result.modes = std::move(x);
          normalise_rotating_modes(problem, result.frequencies, result.modes);
        }
        else
          result.modes = to_complex(x);
        return result;
      }
      residuals.keep_columns(active);
      refinement.improve(coefficients, active, std::move(residuals), pick(eigenvalues, active),
                         reductions);
      keep_subspace(settings, refinement.subspace());
    }
  }

  template decltype(refine<double>) refine<double>;
  template decltype(refine<Complex>) refine<Complex>;
} // namespace globemodes
