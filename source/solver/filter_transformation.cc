#include "orthogonalise.h"
#include "transformation.h"

#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/solver/chebyshev_filter.h>

#include <cmath>

namespace globemodes
{
  namespace
  {
    /// What one core typically sustains in the inner loop.
    constexpr double operations_per_second = 5e10;

    class FilterTransformation : public Transformation
    {
    public:
      FilterTransformation(const Eigenproblem &problem,
                           const BandSettings &settings,
                           const bool exact)
        : problem(problem)
        , settings(settings)
        , approximation(problem.make_approximation())
        , mass_inverse(exact ? problem.make_mass_inverse() : nullptr)
      {
        find_spectrum(40);
      }

      double expected_seconds(const Interval &window) override
      {
        const double operations = mpi::max(approximation->operations(), problem.layout.comm());
        const double n = settings.expected_count;
        return design(window).degree() * operations *
               (3 * (1.8 * n + 64) + applications_to_refine(n)) / operations_per_second;
      }

      double expected_bytes() const override
      {
        const double n_vectors =
          10. * std::min(settings.expected_count, settings.modes_per_slice) + 600;
        return (problem.coriolis ? 16 : 8) * n_vectors * problem.layout.n_global();
      }

      double clear_of(const double end, const double band_top) const override
      {
        return std::pow(std::sqrt(end) + 0.03 * std::sqrt(band_top), 2);
      }

      // By Weyl's law the modes are evenly spread in omega^3.
      double slice_end(const Interval &window) override
      {
        const auto volume = [](const double t) { return std::pow(std::max(t, 0.), 1.5); };
        const double whole = std::pow(settings.band.upper, 3) - std::pow(settings.band.lower, 3);
        const double n_modes =
          settings.expected_count * (volume(window.upper) - volume(window.lower)) / whole;
        const double n_slices = std::round(n_modes / settings.modes_per_slice);
        return n_slices <= 1 ? window.upper
                             : std::pow(volume(window.lower) +
                                          (volume(window.upper) - volume(window.lower)) / n_slices,
                                        2. / 3);
      }

      void set_window(const Interval &new_window) override
      {
        window = new_window;
        // The lower end must be known as finely as the polynomial resolves it.
        find_spectrum(std::min(design(window).degree(), 3000));
        filter = design(window);
        logging::info(format("  filter of degree %d, for a spectrum that ends at %.3g mHz",
                             filter->degree(), std::sqrt(spectrum.upper) * settings.mhz_per_unit));
      }

      Matrix apply(const Matrix &x) override
      {
        if (mass_inverse)
          return filter->apply([&](const Matrix &y) { return mass_inverse(problem.stiffness(y)); },
                               x);
        return filter->apply(*approximation, x);
      }

      // A randomised range finder: panels of noise are filtered twice, outside the span of what is
      // found, until one has many directions that the filter does not pass. That needs no
      // estimate of the count, and a block has no trouble with the members of a multiplet.
      Capture capture(const BlockOperator &transformed, double /*tolerance*/) override
      {
        constexpr int width = Panel<float>::best_width, spare_directions = 12;
        std::vector<Matrix> found;
        const auto filtered = [&](const Matrix &x, const double least_size)
        {
          Matrix y = transformed(x);
          project_out(problem, found, y);
          project_out(problem, found, y);
          return orthonormalise(problem, y, least_size).vectors;
        };

        const double start = logging::now();
        int n_found = 0;
        do
        {
          found.push_back(filtered(filtered(white_noise(problem, width, found.size() + 2), 1e-4),
                                   least_filter_gain));
          n_found += found.back().columns();
          const double per_vector = (logging::now() - start) / (2 * found.size() * width);
          const double n = std::min(settings.expected_count, settings.modes_per_slice),
                       whole = std::max(1.8 * n, 1. * n_found);
          const double left = 2 * (whole - n_found) + whole + applications_to_refine(n);
          logging::info(format("  subspace of %d vectors; about %s left", n_found,
                               logging::duration(per_vector * left).c_str()));
        } while (found.back().columns() > width - spare_directions);

        Matrix basis(problem.layout.n_local(), 0);
        for (const Matrix &block : found)
          basis.append_columns(block);
        return {orthonormalise(problem, transformed(basis)).vectors, {}};
      }

      Correction correct(const Matrix &residuals, const std::vector<double> &shifts) override
      {
        std::vector<double> passed = shifts;
        for (double &shift : passed)
          shift = std::clamp(shift, std::max(window.lower, spectrum.lower),
                             std::min(window.upper, spectrum.upper));
        return {filter->apply_resolvent(*approximation, residuals, passed), {}};
      }

      int steps_per_sweep() const override { return 2; }

    private:
      /// How many vectors pass through the filter while this many modes are refined, typically.
      double applications_to_refine(const double n_modes) const
      {
        return 7 * std::max<double>((problem.coriolis ? 2.5 : 1) * n_modes, simd_lanes<float>);
      }

      ChebyshevFilter design(const Interval &band) const
      {
        std::optional<double> stop_below;
        if (problem.essential_spectrum)
          stop_below = problem.essential_spectrum->upper;
        return {spectrum, band, band.upper + problem.approximation_excess, stop_below};
      }

      void find_spectrum(const int n_steps)
      {
        if (n_steps <= lanczos_steps)
          return;
        lanczos_steps = n_steps;
        const BlockOperator stiffness = [&](const Matrix &x)
        {
          return by_panels<float>(x, x.rows(),
                                  [&](const Panel<float> &in, Panel<float> &out, int)
                                  { approximation->apply_stiffness(in, out); });
        };
        const BlockOperator solve_mass = [&](const Matrix &x)
        {
          return by_panels<float>(x, x.rows(),
                                  [&](Panel<float> &in, Panel<float> &out, int)
                                  {
                                    approximation->solve_mass(in);
                                    std::swap(in, out);
                                  });
        };
        spectrum = lanczos_bounds(stiffness, solve_mass, problem.layout, n_steps);
        if (mass_inverse)
        {
          const Interval exact =
            lanczos_bounds(problem.stiffness, mass_inverse, problem.layout, n_steps);
          spectrum = {std::min(spectrum.lower, exact.lower), std::max(spectrum.upper, exact.upper)};
        }
        const double top = settings.band.upper * settings.band.upper;
        spectrum.lower = std::min({1.05 * spectrum.lower,
                                   problem.essential_spectrum.value_or(Interval()).lower, 0.}) -
                         1e-4 * top;
        spectrum.upper = std::max(1.01 * spectrum.upper, 1.5 * top);
      }

      const Eigenproblem &problem;
      const BandSettings &settings;
      std::unique_ptr<ApproximateOperator> approximation;
      BlockOperator mass_inverse;
      Interval spectrum, window;
      int lanczos_steps = 0;
      std::optional<ChebyshevFilter> filter;
    };
  } // namespace

  std::unique_ptr<Transformation> make_filter(const Eigenproblem &problem,
                                              const BandSettings &settings,
                                              const bool exact)
  {
    return std::make_unique<FilterTransformation>(problem, settings, exact);
  }
} // namespace globemodes
