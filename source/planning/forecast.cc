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
    /// What a standard core does in a product of dense matrices. All phases are taken to go so.
    constexpr double standard_operations_per_second = 1.4e10;

    /// Ranks share the work as if there were this power of their number.
    constexpr double parallel_power = 0.85;

    /// The modes that the radial model's solve and a slice hold.
    constexpr double reference_modes = 1.25, modes_per_slice = 300;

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

    double by_shift_invert(const Workload &work, const bool rotating, const bool full_gravity)
    {
      const double n = work.n_unknowns, modes = work.n_modes,
                   slices = std::max(1., std::round(modes / modes_per_slice)),
                   factorisations = 3 * slices + (work.corrected ? slices : 0),
                   vectors = (rotating ? 26 * modes : 5 * modes + 200 * slices) +
                             (work.corrected ? 3.5 * reference_modes * modes : 0);
      return factorisations * (full_gravity ? 8e-9 : 3e-9) * n * n +
             vectors * ((full_gravity ? 1.4e-8 : 8e-9) * std::pow(n, 4. / 3) +
                        2.5e-7 * n * (0.6 + 0.004 * modes / slices));
    }

    double by_filter(const Workload &work, const bool rotating)
    {
      const double modes = work.n_modes,
                   vectors = 5.4 * modes + 190 + 7 * std::max((rotating ? 2.5 : 1) * modes, 16.) +
                             (work.corrected ? 4 * reference_modes * modes : 0);
      return vectors * work.n_unknowns *
             (3e-10 * work.stiffness * (n_shapes(work.degree) + 10) + 1e-6);
    }
  } // namespace

  double Workload::core_seconds(const Parameters &parameters, const bool factorised) const
  {
    const bool rotating = parameters.rotation.period_hours != 0,
               full_gravity = parameters.gravity.approximation == GravityApproximation::full;
    const double planets = corrected ? 2 : 1, columns = (rotating ? 2 : 1) * n_modes,
                 set_up = assembly(*this, degree) + (full_gravity ? 1.5e-4 : 2e-5) * n_unknowns,
                 analysis = 0.5 * assembly(*this, degree) + 4e-7 * n_unknowns * columns +
                            3e-10 * n_unknowns * n_modes * columns,
                 estimate = planets * (corrected ? 1 : 1.4) * assembly(*this, degree + 1) *
                              std::ceil(n_modes / 160) +
                            (full_gravity ? 6e-8 : 3e-8) * n_cells *
                              std::pow(n_shapes(degree + 1), 2) * columns;
    return planets * (set_up + analysis) +
           (parameters.discretization.error_estimate ? estimate : 0) +
           (factorised ? by_shift_invert(*this, rotating, full_gravity)
                       : by_filter(*this, rotating));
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
    return 2. * n * n * n / seconds / standard_operations_per_second *
           std::pow(mpi::size(comm), parallel_power);
  }
} // namespace globemodes
