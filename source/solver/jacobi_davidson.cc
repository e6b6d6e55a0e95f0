#include "jacobi_davidson.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace globemodes
{
  namespace
  {
    using namespace tuning::sweeps;

    /// So many vectors multiply at full speed, and their copies take little memory.
    constexpr int wide_block = 64;

    /// `pairs` of a real problem.
    RitzPairs<Complex> as_complex(const RitzPairs<double> &pairs)
    {
      return {{pairs.eigenvalues.begin(), pairs.eigenvalues.end()},
              to_complex(pairs.coefficients),
              pairs.at_rest};
    }

    /// The eigenvectors of a Hermitian matrix, which overwrite it. They are real if it is.
    std::vector<double> diagonalise(ComplexMatrix &matrix, const bool is_complex)
    {
      if (is_complex)
        return hermitian_eigenproblem(matrix);
      Matrix real = real_part(matrix);
      std::vector<double> eigenvalues = hermitian_eigenproblem(real);
      matrix = to_complex(real);
      return eigenvalues;
    }

    std::vector<Complex> negated(std::vector<Complex> values)
    {
      for (Complex &value : values)
        value = -value;
      return values;
    }
  } // namespace

  JacobiDavidson::JacobiDavidson(const Eigenproblem &problem,
                                 Transformation &transformation,
                                 SplitVectors &basis)
    : problem(problem)
    , transformation(transformation)
    , comm(problem.layout.comm())
    , basis(basis)
    , stiffness_basis(Matrix(basis.rows(), basis.columns()))
  {
    for (const std::vector<int> &run : runs_of(basis.columns(), 2 * wide_block))
      stiffness_basis.set_columns(run, apply_to(problem.stiffness(), basis.select_columns(run)));
  }

  RitzPairs<Complex> JacobiDavidson::rayleigh_ritz()
  {
    // V^H B V is plus or minus its own adjoint, so the blocks on and below the diagonal will do.
    const int n = basis.columns();
    ComplexMatrix mass(n, n), stiffness(n, n);
    coriolis = ComplexMatrix(n, n);
    rough_basis = {};
    rough_momenta = DenseMatrix<float>(basis.rows(), n);
    for (const std::vector<int> &run : runs_of(n, wide_block))
    {
      const int j = run.front();
      const SplitVectors x = basis.select_columns(run), momenta = apply_to(problem.mass, x);
      rough_momenta.set_columns(run, rounded(momenta));
      mass.set_block(j, j, adjoint_product(basis, momenta, j));
      stiffness.set_block(j, j, adjoint_product(basis, stiffness_basis.select_columns(run), j));
      if (problem.coriolis)
        coriolis.set_block(j, j, adjoint_product(basis, apply_to(problem.coriolis, x), j));
    }
    mirror_lower_triangle(mass, 1, comm);
    mirror_lower_triangle(stiffness, 1, comm);
    mirror_lower_triangle(coriolis, -1, comm);

    orthonormal = basis.is_complex()
                    ? orthonormaliser(mass, least_new_square)
                    : to_complex(orthonormaliser(real_part(mass), least_new_square));
    stiffness = adjoint_product(orthonormal, stiffness * orthonormal);
    const int size = stiffness.rows();
    if (!problem.coriolis)
      return as_complex(ritz_pairs(real_part(stiffness), Matrix::identity(size)));
    coriolis = adjoint_product(orthonormal, coriolis * orthonormal);
    return basis.is_complex()
             ? ritz_pairs(stiffness, ComplexMatrix::identity(size), coriolis)
             : ritz_pairs(real_part(stiffness), Matrix::identity(size), real_part(coriolis), 0);
  }

  // In the orthonormal basis the Ritz vectors are the columns of Y. The rest of V is made of the
  // eigenvectors of Y Y^H that Y hardly holds. Two modes may have nearly one vector, as those of a
  // defective root do. Then V gains a column, in which the difference of their updates finds room.
  JacobiDavidson::Residuals JacobiDavidson::take_pairs(const RitzPairs<Complex> &pairs)
  {
    ComplexMatrix y = pairs.coefficients;
    if (problem.coriolis)
    {
      std::vector<double> omegas;
      for (const Complex square : pairs.eigenvalues)
        omegas.push_back(std::sqrt(square).real());
      y = y *
          normalisation(
            mode_products(adjoint_product(y, y), adjoint_product(y, coriolis * y), omegas), omegas);
    }
    ComplexMatrix directions = y * y.adjoint();
    std::vector<double> held = diagonalise(directions, bool(problem.coriolis));
    std::vector<int> rest;
    for (int j = 0; j < directions.columns(); ++j)
    {
      if (held[j] < shared_direction)
        rest.push_back(j);
      held[j] = 1 / (held[j] + (held[j] < shared_direction ? 1 : 0));
    }
    y.append_columns(directions.select_columns(rest));
    to_basis = adjoint_product(y, directions);
    scale_columns(to_basis, held);
    to_basis = to_basis * directions.adjoint();

    rough_basis = rounded(basis);
    const ComplexMatrix turn = orthonormal * y;
    basis.mix(turn);
    stiffness_basis.mix(turn);

    const int n = pairs.eigenvalues.size();
    Residuals result = {Matrix(basis.rows(), n), {}, {}};
    for (const std::vector<int> &run : runs_of(n, wide_block))
    {
      const SplitVectors x = basis.select_columns(run), mass_x = apply_to(problem.mass, x),
                         r = apply_operator(x, stiffness_basis.select_columns(run), mass_x,
                                            pick(pairs.eigenvalues, run));
      result.vectors.set_columns(run, r);
      for (const double norm : norms(r))
        result.norms.push_back(norm);
      for (const double norm : norms(mass_x))
        result.mass_norms.push_back(norm);
    }
    double squares = 0;
    for (int j = 0; j < n; ++j)
      squares += std::pow(result.norms[j], 2) +
                 std::norm(rough_factors * pairs.eigenvalues[j] * result.mass_norms[j]);
    typical_residual = std::sqrt(squares / std::max(n, 1));
    return result;
  }

  void JacobiDavidson::improve(const std::vector<int> &active,
                               SplitVectors active_residuals,
                               const std::vector<Complex> &eigenvalues,
                               const std::vector<double> &reductions)
  {
    SplitVectors updates = std::move(active_residuals);
    for (const std::vector<int> &run :
         runs_of(active.size(), Panel<float>::best_width / (updates.is_complex() ? 2 : 1)))
      updates.set_columns(run, solve_for_updates(updates.select_columns(run),
                                                 pick(eigenvalues, run), pick(reductions, run)));
    for (const std::vector<int> &run : runs_of(active.size(), wide_block))
    {
      // An update is cut to the unit length of a Ritz vector if it is longer. A pair that is still
      // far from any mode would otherwise swamp the subspace.
      SplitVectors t = updates.select_columns(run);
      leave_subspace(t, parts_in_subspace(t));
      std::vector<double> factors;
      for (const Complex square : column_products(t, apply_to(problem.mass, t), comm))
        factors.push_back(1 / std::max(1., std::sqrt(square.real())));
      t.scale(factors);
      updates.set_columns(run, t);
    }

    rough_basis = rough_momenta = {};
    for (const std::vector<int> &run : runs_of(active.size(), wide_block))
    {
      const std::vector<int> columns = pick(active, run);
      SplitVectors t = updates.select_columns(run), stiffness_t = apply_to(problem.stiffness(), t);
      t.add(1, basis.select_columns(columns));
      basis.set_columns(columns, t);
      stiffness_t.add(1, stiffness_basis.select_columns(columns));
      stiffness_basis.set_columns(columns, stiffness_t);
    }
  }

  // With a = x^H A x, m = x^H M x and b = i x^H R x, omega is the root of a + 2 b omega = m
  // omega^2.
  void JacobiDavidson::renew_pairs(const std::vector<int> &active,
                                   std::vector<Complex> &eigenvalues,
                                   Residuals &residuals)
  {
    for (const std::vector<int> &run : runs_of(active.size(), wide_block))
    {
      const std::vector<int> columns = pick(active, run);
      SplitVectors x = basis.select_columns(columns),
                   stiffness_x = stiffness_basis.select_columns(columns);
      const SplitVectors mass_x = apply_to(problem.mass, x);
      const std::vector<Complex> stiffnesses = column_products(x, stiffness_x, comm),
                                 masses = column_products(x, mass_x, comm),
                                 spins = problem.coriolis
                                           ? column_products(x, apply_to(problem.coriolis, x), comm)
                                           : std::vector<Complex>(run.size());
      std::vector<double> scales;
      for (std::size_t k = 0; k < run.size(); ++k)
      {
        const double a = stiffnesses[k].real(), m = masses[k].real(), b = -spins[k].imag();
        const Complex root = std::sqrt(Complex(b * b + a * m)), omega = (b + root) / m;
        eigenvalues[columns[k]] = b == 0 ? a / m : omega * omega;
        scales.push_back(1 / std::sqrt(b == 0 ? m : std::abs(root / omega)));
      }
      const std::vector<double> sizes = norms(apply_operator(x, stiffness_x, mass_x,
                                                             pick(eigenvalues, columns))),
                                mass_sizes = norms(mass_x);
      for (std::size_t k = 0; k < run.size(); ++k)
      {
        residuals.norms[columns[k]] = sizes[k];
        residuals.mass_norms[columns[k]] = mass_sizes[k];
      }
      x.scale(scales);
      stiffness_x.scale(scales);
      basis.set_columns(columns, x);
      stiffness_basis.set_columns(columns, stiffness_x);
    }
  }

  std::vector<double> JacobiDavidson::norms(const SplitVectors &x) const
  {
    std::vector<double> result;
    for (const Complex square : column_products(x, x, comm, problem.norm_weights))
      result.push_back(std::sqrt(square.real()));
    return result;
  }

  SplitVectors JacobiDavidson::apply_operator(const SplitVectors &x,
                                              SplitVectors stiffness_x,
                                              const SplitVectors &mass_x,
                                              const std::vector<Complex> &eigenvalues) const
  {
    stiffness_x.add(negated(eigenvalues), mass_x);
    if (problem.coriolis)
    {
      std::vector<Complex> factors;
      factors.reserve(eigenvalues.size());
      for (const Complex eigenvalue : eigenvalues)
        factors.push_back(Complex(0, 2) * std::sqrt(eigenvalue));
      stiffness_x.add(factors, apply_to(problem.coriolis, x));
    }
    return stiffness_x;
  }

  ComplexMatrix JacobiDavidson::parts_in_subspace(const SplitVectors &t) const
  {
    return adjoint_product(orthonormal, inner_products(rough_momenta, rounded(t), comm));
  }

  // What is taken away must be exact: A would magnify its rounding.
  void JacobiDavidson::leave_subspace(SplitVectors &t, const ComplexMatrix &parts) const
  {
    add_product(t, -1, basis, to_basis * parts);
  }

  // z = (1 - P) K^-1 r, where the preconditioner K is about A - omega^2 M.
  JacobiDavidson::Direction JacobiDavidson::preconditioned_direction(
    const SplitVectors &residuals,
    const std::vector<Complex> &eigenvalues,
    const int step)
  {
    // K is real, and takes the real and the imaginary parts as columns of their own.
    std::vector<double> shifts;
    for (int copy = 0; copy < (residuals.is_complex() ? 2 : 1); ++copy)
      for (const Complex eigenvalue : eigenvalues)
        shifts.push_back(eigenvalue.real());
    Preconditioned solved = transformation.precondition(residuals.side_by_side(), shifts);
    SplitVectors z = from_sides(std::move(solved.vectors), residuals.is_complex()), stiffness_z;

    // If K = A - s M, A z = r + s M z needs no product with A. That holds only while z keeps its
    // part in the subspace, which is then taken out of the finished update. So it errs by that part
    // times the subspace's own residuals, which is large if s lies next to an eigenvalue.
    const ComplexMatrix inside = parts_in_subspace(z);
    double spoilt = 0;
    for (const Complex square : column_products(inside, inside, MPI_COMM_SELF))
      spoilt = std::max(spoilt, typical_residual * std::sqrt(square.real()));
    if (solved.shift && spoilt > shift_on_mode && transformation.move_shift())
      return preconditioned_direction(residuals, eigenvalues, step);
    const double lowest = std::max(*std::min_element(shifts.begin(), shifts.end()), 0.);
    const std::optional<double> shift =
      takes_short_cuts && step < unprojected_steps && spoilt < most_spoilt &&
          problem.rotation_rate <= slow_rotation * std::sqrt(lowest)
        ? solved.shift
        : std::nullopt;
    if (!shift)
      leave_subspace(z, inside);
    const SplitVectors mass_z = apply_to(problem.mass, z);
    stiffness_z = shift ? residuals : apply_to(problem.stiffness(), z);
    if (shift)
      stiffness_z.add(*shift, mass_z);

    // P^H w = M W S S^H W^H w
    SplitVectors w = apply_operator(z, std::move(stiffness_z), mass_z, eigenvalues);
    const ComplexMatrix parts = inner_products(rough_basis, rounded(w), comm);
    w.add(-1, widened(product(rough_momenta, orthonormal * adjoint_product(orthonormal, parts))));
    return {std::move(z), std::move(w)};
  }

  // This solves what the literature calls the correction equation,
  //
  //   (1 - P^H) T(omega) (1 - P) t = -r,
  //
  // for each column, roughly, by the generalised conjugate residual method (GCR). That allows a
  // preconditioner which changes from step to step.
  SplitVectors JacobiDavidson::solve_for_updates(const SplitVectors &given,
                                                 const std::vector<Complex> &all_eigenvalues,
                                                 const std::vector<double> &all_reductions)
  {
    SplitVectors residuals = given;
    std::vector<Complex> eigenvalues = all_eigenvalues;
    std::vector<double> reductions = all_reductions;

    // Unit residuals keep single precision clear of underflow.
    std::vector<double> sizes = norms(residuals), scales;
    for (const double size : sizes)
      scales.push_back(1 / size);
    residuals.scale(scales);

    SplitVectors updates(Matrix(residuals.rows(), residuals.columns())), t = updates;
    std::vector<int> open(residuals.columns());
    std::iota(open.begin(), open.end(), 0);
    std::vector<Direction> history;
    for (int step = 0; step < transformation.steps_per_sweep() && !open.empty(); ++step)
    {
      // Gram-Schmidt makes w orthonormal to the earlier ones, and z follows it.
      auto [z, w] = preconditioned_direction(residuals, eigenvalues, step);
      for (const Direction &old : history)
      {
        const std::vector<Complex> overlap =
          negated(column_products(old.w, w, comm, problem.norm_weights));
        z.add(overlap, old.z);
        w.add(overlap, old.w);
      }
      scales = norms(w);
      for (double &scale : scales)
        scale = scale > 0 ? 1 / scale : 0;
      z.scale(scales);
      w.scale(scales);

      // The step alpha = w^H r leaves the least residual: r -= alpha w, and t -= alpha z.
      const std::vector<Complex> alpha =
        negated(column_products(w, residuals, comm, problem.norm_weights));
      residuals.add(alpha, w);
      t.add(alpha, z);
      history.push_back({std::move(z), std::move(w)});

      // Columns that have reached their reduction drop out. If one has hardly gained, the shift
      // lies on an eigenvalue of the preconditioner.
      std::vector<int> unfinished;
      const std::vector<double> left = norms(residuals);
      if (step + 1 == hopeless_steps &&
          *std::max_element(left.begin(), left.end()) > hopeless_residual &&
          transformation.move_shift())
        return solve_for_updates(given, all_eigenvalues, all_reductions);
      for (int j = 0; j < residuals.columns(); ++j)
        if (left[j] > reductions[j] && step + 1 < transformation.steps_per_sweep())
          unfinished.push_back(j);
      if (unfinished.size() == open.size())
        continue;
      updates.set_columns(open, t);
      open = pick(open, unfinished);
      eigenvalues = pick(eigenvalues, unfinished);
      reductions = pick(reductions, unfinished);
      residuals.keep_columns(unfinished);
      t.keep_columns(unfinished);
      for (Direction &old : history)
      {
        old.z.keep_columns(unfinished);
        old.w.keep_columns(unfinished);
      }
    }
    updates.scale(sizes);
    return updates;
  }
} // namespace globemodes
