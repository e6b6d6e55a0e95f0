// The factors are seconds, fitted to the phases of runs from 3,000 to 130,000 unknowns.

#include <globemodes/base/log.h>
#include <globemodes/base/mpi.h>
#include <globemodes/mesh/cell_geometry.h>
#include <globemodes/model/voigt.h>
#include <globemodes/planning/forecast.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// What a standard core does in a product of dense matrices. A core that does more with wider
    /// vector units gains less in the rest, so a run's speed goes as a power of that.
    constexpr double standard_operations_per_second = 1.4e10, speed_power = 0.65;

    /// Ranks share the work as if there were this power of their number.
    constexpr double parallel_power = 0.85;

    constexpr double modes_per_slice = 300;

    /// Creep costs this share of a solve with rotation.
    constexpr double damping_share = 0.7;

    double n_shapes(const int degree)
    {
      return (degree + 1) * (degree + 2) * (degree + 3) / 6.;
    }

    /// One pass over the cells with the matrices of elements of this degree.
    double assembly(const Workload &work, const int degree)
    {
      return 7.5e-9 * work.n_cells * std::pow(work.degree + 2, 2) * work.radial_points *
             (std::pow(n_shapes(degree), 2) + 900);
    }

    /// The passes to refine rotating modes, over those that the default tolerance takes.
    double refinement_share(const Parameters &parameters)
    {
      return std::max(0.4, 0.4 + 0.2 * std::log10(1e-3 / parameters.solver.tolerance));
    }

    /// For some modes, and so many factorisations in each of their slices.
    double by_shift_invert(const Workload &work,
                           const Parameters &parameters,
                           const double modes,
                           const double factorisations,
                           const double vectors_per_mode)
    {
      const bool full_gravity = parameters.gravity.approximation == GravityApproximation::full;
      const double n = work.n_unknowns, slices = std::max(1., std::round(modes / modes_per_slice));
      // A fluid has more unknowns than a solid, but most belong to one cell and fill no factors.
      const double shared = std::min(n, 0.7 * std::pow(work.degree, 3) * work.n_cells);
      return factorisations * slices * (full_gravity ? 8e-9 : 3e-9) * shared * shared +
             vectors_per_mode * modes *
               ((full_gravity ? 1.4e-8 : 8e-9) * std::pow(n, 4. / 3) +
                2.5e-7 * n * (0.6 + 0.003 * modes / slices));
    }

    double by_shift_invert(const Workload &work, const Parameters &parameters)
    {
      const double modes = work.budget.n_solved_modes(),
                   complex = 26 * refinement_share(parameters);
      return by_shift_invert(work, parameters, modes, 3,
                             work.budget.rotating ? complex
                                                  : 5 + 200 / std::min(modes, modes_per_slice)) +
             (work.budget.corrected
                ? by_shift_invert(work, parameters, work.budget.n_reference_modes, 1, 3.5)
                : 0);
    }

    double by_filter(const Workload &work, const Parameters &parameters)
    {
      const double modes = work.budget.n_solved_modes(),
                   vectors =
                     5.4 * modes + 190 +
                     7 * std::max((work.budget.rotating ? 2.5 * refinement_share(parameters) : 1) *
                                    modes,
                                  16.) +
                     4 * work.budget.n_reference_modes;
      return vectors * work.n_unknowns *
             (3e-10 * work.stiffness * (n_shapes(work.degree) + 10) + 1e-6);
    }
  } // namespace

  double Workload::core_seconds(const Parameters &parameters, const bool factorised) const
  {
    const bool corrected = budget.corrected,
               full_gravity = parameters.gravity.approximation == GravityApproximation::full;
    const double planets = corrected ? 2 : 1, n_modes = budget.n_solved_modes(),
                 columns = (budget.rotating ? 2 : 1) * n_modes,
                 set_up = assembly(*this, degree) + (full_gravity ? 1.5e-4 : 2e-5) * n_unknowns,
                 analysis = 0.5 * assembly(*this, degree) + 4e-7 * n_unknowns * columns +
                            3e-10 * n_unknowns * n_modes * columns,
                 estimate = planets * (corrected ? 1 : 1.4) * assembly(*this, degree + 1) *
                              std::ceil(n_modes / 160) +
                            (full_gravity ? 6e-8 : 3e-8) * n_cells *
                              std::pow(n_shapes(degree + 1), 2) * columns;
    return planets * (set_up + analysis) +
           (parameters.discretization.error_estimate ? estimate : 0) +
           (factorised ? by_shift_invert(*this, parameters) : by_filter(*this, parameters)) +
           (budget.creeps ? damping_share * by_shift_invert(*this, parameters, n_modes, 3, 26) : 0);
  }

  double mean_radial_points(const Body &body, const int degree)
  {
    std::array<double, 2> sums{};
    for (int cell = 0; cell < body.mesh().n_owned; cell += 1 + body.mesh().n_owned / 50)
    {
      sums[0] += body.cell_quadrature(cell, degree).size() / std::pow(degree + 2, 2);
      ++sums[1];
    }
    mpi::sum(sums.data(), sums.size(), body.comm());
    return sums[0] / sums[1];
  }

  double highest_frequency(const Body &body, const int degree)
  {
    double highest = 0;
    for (int cell = 0; cell < body.mesh().n_owned; ++cell)
    {
      const MaterialPoint material = body.cell_nodes(cell, 0).material[0];
      const auto [kappa, mu] = voigt_averages(material.stiffness.voigt);
      highest =
        std::max(highest, std::sqrt((kappa + 4 * mu / 3) / material.density) * body.units().length /
                            std::abs(inscribed_radius(corners(body.mesh(), cell))));
    }
    return body.units().frequency_in_mhz(0.25 * (degree + 1) * (degree + 3) *
                                         mpi::max(highest, body.comm()));
  }

  double standard_cores(MPI_Comm comm)
  {
    constexpr int n = 256, n_trials = 21;
    Matrix a(n, n), c(n, n);
    std::fill_n(a.data(), a.size(), 1);
    add_product(c, 1, a, a);
    MPI_Barrier(comm);
    std::array<double, n_trials> times{};
    for (double &time : times)
    {
      time = -logging::now();
      add_product(c, 1, a, a);
      time += logging::now();
    }
    std::sort(times.begin(), times.end());
    const double seconds = mpi::max(times[n_trials / 2], comm);
    return std::pow(2. * n * n * n / seconds / standard_operations_per_second, speed_power) *
           std::pow(mpi::size(comm), parallel_power);
  }
} // namespace globemodes
