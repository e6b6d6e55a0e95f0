#include <globemodes/algebra/two_level_solver.h>
#include <globemodes/base/error.h>

#include <cmath>

namespace globemodes
{
  namespace
  {
    constexpr double tolerance = 1e-12;

    /// Well-shaped cells need 15 to 30 steps.
    constexpr int efficient_steps = 60;

    /// The inner products of the columns that two panels have in common.
    template <typename Number>
    std::vector<double> column_products(const Panel<double> &a,
                                        const Panel<Number> &b,
                                        MPI_Comm comm)
    {
      std::vector<double> sums(a.width());
      for (int i = 0; i < a.rows(); ++i)
        for (int j = 0; j < a.width(); ++j)
          sums[j] += a.row(i)[j] * b.row(i)[j];
      mpi::sum(sums.data(), sums.size(), comm);
      return sums;
    }

    double quotient(const double a, const double b)
    {
      return b > 0 ? a / b : 0;
    }
  } // namespace

  TwoLevelSolver::TwoLevelSolver(const SparseRows &matrix,
                                 const SparseRows &prolongation,
                                 const SparseRows &coarse,
                                 const double smoothed_range)
    : layout(matrix.row_layout)
    , exact(matrix)
    , rough(matrix)
    , to_fine(prolongation)
    , to_coarse(prolongation.transposed())
    , smoother(matrix, 0.25, smoothed_range)
    , coarse_solver(coarse)
  {
  }

  void TwoLevelSolver::precondition(const Panel<float> &r, Panel<float> &z) const
  {
    const int width = r.width();
    remainder.resize(r.rows(), width);
    coarse_remainder.resize(to_coarse.n_rows(), width);
    std::copy_n(r.data(), r.size(), z.data());
    smoother.apply(z.data(), width);

    rough.apply(z.data(), remainder.data(), width, {-1, {r.data()}});
    to_coarse.apply(remainder.data(), coarse_remainder.data(), width);
    Matrix coarse(coarse_remainder.rows(), width);
    coarse_remainder.copy_to(coarse, 0, width);
    to_fine.apply(Panel<float>(coarse_solver.solve(coarse), 0, width).data(), z.data(), width,
                  true);

    rough.apply(z.data(), remainder.data(), width, {-1, {r.data()}});
    smoother.apply(remainder.data(), width);
    for (std::size_t k = 0; k < z.size(); ++k)
      z.data()[k] += remainder.data()[k];
  }

  bool TwoLevelSolver::iterate(Panel<double> &r, Panel<double> &x, const int most_steps) const
  {
    const int n = r.rows(), width = r.width();
    Panel<double> direction(n, width), image(n, width);
    Panel<float> scaled(n, width), z(n, width);

    // The preconditioner gets residuals of about unit size, which keeps clear of underflow.
    std::vector<double> scales = column_products(r, r, layout.comm()), first, last(width),
                        factors(width);
    for (double &scale : scales)
      scale = quotient(1, std::sqrt(scale));
    for (int step = 0; step < most_steps; ++step)
    {
      for (int i = 0; i < n; ++i)
        for (int j = 0; j < width; ++j)
          scaled.row(i)[j] = scales[j] * r.row(i)[j];
      precondition(scaled, z);
      const std::vector<double> energies = column_products(r, z, layout.comm());
      if (step == 0)
        first = energies;
      bool converged = true;
      for (int j = 0; j < width; ++j)
      {
        const bool open = energies[j] > tolerance * tolerance * first[j];
        converged = converged && !open;
        factors[j] = quotient(energies[j], last[j]);
        last[j] = open ? energies[j] : 0;
      }
      if (converged)
        return true;

      for (int i = 0; i < n; ++i)
        for (int j = 0; j < width; ++j)
          direction.row(i)[j] = z.row(i)[j] + factors[j] * direction.row(i)[j];
      exact.apply(direction.data(), image.data(), width);
      const std::vector<double> curvatures = column_products(direction, image, layout.comm());
      for (int j = 0; j < width; ++j)
        factors[j] = quotient(last[j], curvatures[j]);
      for (int i = 0; i < n; ++i)
        for (int j = 0; j < width; ++j)
        {
          x.row(i)[j] += factors[j] * direction.row(i)[j];
          r.row(i)[j] -= factors[j] * image.row(i)[j];
        }
    }
    return false;
  }

  bool TwoLevelSolver::is_efficient() const
  {
    Panel<double> r(random_block(layout, 1, 1), 0, 1), x(layout.n_local(), 1);
    return iterate(r, x, efficient_steps);
  }

  Matrix TwoLevelSolver::solve(const Matrix &right_hand_sides) const
  {
    return by_panels<double>(right_hand_sides, layout.n_local(),
                             [&](Panel<double> &r, Panel<double> &x, int)
                             {
                               if (!iterate(r, x, 10 * efficient_steps))
                                 throw CollectiveError("conjugate gradients did not converge");
                             });
  }
} // namespace globemodes
