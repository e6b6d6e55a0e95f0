#include <globemodes/algebra/conjugate_gradients.h>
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
    Panel<float> scaled(n, width), z(n, width);

    // The preconditioner gets residuals of about unit size, which keeps clear of underflow.
    std::vector<double> scales = column_products(r, r, layout.comm());
    for (double &scale : scales)
      scale = scale > 0 ? 1 / std::sqrt(scale) : 0;
    const auto is_done = [](const ColumnProgress &column)
    { return column.square <= tolerance * tolerance * column.first_square; };
    const std::vector<ColumnProgress> columns =
      conjugate_gradients<double>([&](const Panel<double> &in, Panel<double> &out)
                                  { exact.apply(in.data(), out.data(), width); },
                                  [&](const Panel<double> &in, Panel<double> &out)
                                  {
                                    for (int i = 0; i < n; ++i)
                                      std::transform(in.row(i), in.row(i) + width, scales.begin(),
                                                     scaled.row(i), std::multiplies());
                                    precondition(scaled, z);
                                    for (int i = 0; i < n; ++i)
                                      std::copy_n(z.row(i), width, out.row(i));
                                  },
                                  is_done, most_steps, r, x, layout.comm());
    return std::all_of(columns.begin(), columns.end(), is_done);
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
