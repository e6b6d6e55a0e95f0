#pragma once

#include "transformation.h"

#include <globemodes/solver/rayleigh_ritz.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace globemodes
{
  /// A subspace with its images under A, and the steps of block Jacobi-Davidson on it.
  template <typename Number>
  class JacobiDavidson
  {
  public:
    using Block = DenseMatrix<Number>;
    static constexpr bool rotating = std::is_same_v<Number, Complex>;

    JacobiDavidson(const Eigenproblem &problem, Transformation &transformation, Block start)
      : problem(problem)
      , transformation(transformation)
      , comm(problem.layout.comm())
      , basis(std::move(start))
      , stiffness_basis(stiffness_of_start())
    {
    }

    RitzPairs<Number> rayleigh_ritz()
    {
      const auto images_under = [&](const BlockOperator &op)
      {
        return [&](const int first, const int n)
        { return apply_to(op, basis.block(0, first, basis.rows(), n)); };
      };
      mass = projected(images_under(problem.mass), 1);
      inverse_mass = solve(mass, Block::identity(mass.rows()));
      Block stiffness = projected([&](const int first, const int n)
                                  { return stiffness_basis.block(0, first, basis.rows(), n); },
                                  1);
      if constexpr (rotating)
        return ritz_pairs(std::move(stiffness), mass,
                          projected(images_under(problem.coriolis), -1));
      else
        return ritz_pairs(std::move(stiffness), mass);
    }

    const Block &subspace() const { return basis; }

    Block vectors(const Block &coefficients) const { return product(basis, coefficients); }

    /// The residuals of some Ritz pairs, and the norms of M times their vectors.
    std::pair<Block, std::vector<double>> residuals_of(const Block &coefficients,
                                                       const std::vector<Number> &eigenvalues) const
    {
      std::pair result(product(stiffness_basis, coefficients), std::vector<double>());
      for (const std::vector<int> &part : runs(coefficients.columns(), wide_block))
      {
        const Block x = vectors(coefficients.select_columns(part)),
                    mass_x = apply_to(problem.mass, x);
        result.first.set_columns(
          part, residuals(x, result.first.select_columns(part), mass_x, pick(eigenvalues, part)));
        for (const double norm : norms(mass_x))
          result.second.push_back(norm);
      }
      return result;
    }

    std::vector<double> norms(const Block &x) const
    {
      std::vector<double> result;
      for (const Number square : column_products(x, x, comm, problem.norm_weights))
        result.push_back(std::sqrt(std::real(square)));
      return result;
    }

    /**
     * Corrects the `active` ones among the Ritz vectors of these coefficients, and leaves the
     * others, and the rest of the subspace, as they are.
     */
    void improve(const Block &coefficients,
                 const std::vector<int> &active,
                 Block active_residuals,
                 const std::vector<Number> &eigenvalues,
                 const std::vector<double> &reductions)
    {
      constexpr int chunk = Panel<float>::best_width / (rotating ? 2 : 1);
      Block corrections = std::move(active_residuals);
      for (const std::vector<int> &part : runs(active.size(), chunk))
        corrections.set_columns(part,
                                solve_corrections(corrections.select_columns(part),
                                                  pick(eigenvalues, part), pick(reductions, part)));
      for (const std::vector<int> &part : runs(active.size(), wide_block))
      {
        Block t = corrections.select_columns(part);
        leave_subspace(t);
        // A Ritz pair that is still far from any mode must not swamp the subspace.
        std::vector<double> limits;
        for (const Number square : column_products(t, apply_to(problem.mass, t), comm))
          limits.push_back(1 / std::max(1., std::sqrt(std::real(square))));
        scale_columns(t, limits);
        corrections.set_columns(part, t);
      }

      // Two modes with nearly the same vector, as a defective root has, cannot both be corrected
      // in place. The difference of their corrections joins the subspace instead.
      const Block weighted = product(mass, coefficients);
      Block directions = adjoint_product(coefficients, weighted);
      std::vector<double> inverses = hermitian_eigenproblem(directions);
      std::vector<int> shared;
      for (int j = 0; j < directions.columns(); ++j)
      {
        const bool is_shared = inverses[j] < tuning::refinement::shared_direction;
        if (is_shared)
          shared.push_back(j);
        inverses[j] = is_shared ? 0 : 1 / inverses[j];
      }
      const Block of_active = directions.adjoint().select_columns(active).adjoint();
      Block dual = product(weighted, directions);
      scale_columns(dual, inverses);
      dual = product(of_active, dual.adjoint());
      add_product(basis, 1, corrections, dual);
      add_product(stiffness_basis, 1, apply_to(problem.stiffness(), corrections), dual);
      if (!shared.empty())
        extend(product(corrections, of_active.select_columns(shared)));
    }

  private:
    /// So many vectors multiply at full speed, and their copies take little memory.
    static constexpr int wide_block = 96;

    /// The numbers below n, in runs of at most this length.
    static std::vector<std::vector<int>> runs(const int n, const int length)
    {
      std::vector<std::vector<int>> all((n + length - 1) / length);
      for (int j = 0; j < n; ++j)
        all[j / length].push_back(j);
      return all;
    }

    /// (A - omega^2 M + 2 i omega R) x, given A x and M x.
    Block residuals(const Block &x,
                    Block stiffness_x,
                    const Block &mass_x,
                    const std::vector<Number> &eigenvalues) const
    {
      subtract_columns(stiffness_x, eigenvalues, mass_x);
      if constexpr (rotating)
      {
        std::vector<Complex> factors;
        for (const Complex eigenvalue : eigenvalues)
          factors.push_back(Complex(0, -2) * std::sqrt(eigenvalue));
        subtract_columns(stiffness_x, factors, apply_to(problem.coriolis, x));
      }
      return stiffness_x;
    }

    /// The modes at rest that start the refinement are real, which halves the work.
    Block stiffness_of_start() const
    {
      if constexpr (rotating)
        if (const bool is_complex = std::any_of(basis.data(), basis.data() + basis.size(),
                                                [](const Complex &z) { return z.imag() != 0; });
            mpi::max(is_complex ? 1 : 0, comm) == 0)
          return to_complex(
            problem.stiffness()(split_parts(basis).block(0, 0, basis.rows(), basis.columns())));
      return apply_to(problem.stiffness(), basis);
    }

    /// basis^H times the images of its columns. That is `symmetry` times its adjoint, so the lower
    /// blocks will do.
    template <typename Images>
    Block projected(const Images &images_of, const double symmetry) const
    {
      const int n = basis.columns();
      Block result(n, n);
      for (int j = 0; j < n; j += wide_block)
      {
        const Block images = images_of(j, std::min(wide_block, n - j));
        gemm<Number>('C', 'N', n - j, images.columns(), basis.rows(), 1, basis.column(j),
                     basis.rows(), images.data(), basis.rows(), 0, &result(j, j), n);
      }
      mpi::sum(result.data(), result.size(), comm);
      const Block mirror = result.adjoint();
      for (int j = wide_block; j < n; ++j)
        for (int i = 0; i < j / wide_block * wide_block; ++i)
          result(i, j) = symmetry * mirror(i, j);
      return result;
    }

    /// Adds the independent directions among vectors that lie well outside the subspace.
    void extend(const Block &vectors)
    {
      Block directions = inner_products(vectors, apply_to(problem.mass, vectors), comm);
      const std::vector<double> squares = hermitian_eigenproblem(directions);
      std::vector<int> kept;
      std::vector<double> scales;
      for (int j = 0; j < directions.columns(); ++j)
        if (squares[j] > std::max(1e-8 * squares.back(), 1e-28))
        {
          kept.push_back(j);
          scales.push_back(1 / std::sqrt(squares[j]));
        }
      Block added = product(vectors, directions.select_columns(kept));
      scale_columns(added, scales);
      basis.append_columns(added);
      stiffness_basis.append_columns(apply_to(problem.stiffness(), added));
    }

    /// One preconditioned direction t, and its projected image.
    std::pair<Block, Block> direction(const Block &remainders,
                                      const std::vector<Number> &eigenvalues,
                                      const int step)
    {
      std::vector<double> shifts;
      for (int copy = 0; copy < (rotating ? 2 : 1); ++copy)
        for (const Number eigenvalue : eigenvalues)
          shifts.push_back(std::real(eigenvalue));
      Block t, stiffness_t, mass_t;
      if constexpr (rotating)
      {
        const Correction correction = transformation.correct(split_parts(remainders), shifts);
        t = join_parts(correction.vectors);
        const bool is_slow =
          problem.rotation_rate < tuning::refinement::slow_rotation *
                                    std::sqrt(*std::min_element(shifts.begin(), shifts.end()));
        if (const std::optional<double> &shift = correction.exact_shift;
            shift && is_slow && step < tuning::refinement::unprojected_steps)
        {
          mass_t = join_parts(problem.mass(correction.vectors));
          stiffness_t = remainders;
          stiffness_t.add(*shift, mass_t);
        }
      }
      else
        t = transformation.correct(remainders, shifts).vectors;

      // An exact inverse gives A t for nothing, if the part of t in the subspace may stay until the
      // end.
      if (stiffness_t.columns() == 0)
      {
        leave_subspace(t);
        stiffness_t = apply_to(problem.stiffness(), t);
        mass_t = apply_to(problem.mass, t);
      }
      Block image = residuals(t, std::move(stiffness_t), mass_t, eigenvalues);
      image.add(-1, apply_to(problem.mass,
                             vectors(product(inverse_mass, inner_products(basis, image, comm)))));
      return {std::move(t), std::move(image)};
    }

    void leave_subspace(Block &t) const
    {
      add_product(t, -1, basis,
                  product(inverse_mass, inner_products(basis, apply_to(problem.mass, t), comm)));
    }

    /// Solves the projected equations Q(omega) t = -r by the generalised conjugate residual
    /// method.
    Block solve_corrections(Block remainders,
                            std::vector<Number> eigenvalues,
                            std::vector<double> reductions)
    {
      // Unit remainders keep single precision clear of underflow.
      std::vector<double> sizes = norms(remainders), scales;
      for (const double size : sizes)
        scales.push_back(1 / size);
      scale_columns(remainders, scales);

      Block solutions(remainders.rows(), remainders.columns());
      std::vector<int> open(remainders.columns());
      std::iota(open.begin(), open.end(), 0);
      std::vector<std::pair<Block, Block>> history;
      for (int step = 0; step < transformation.steps_per_sweep() && !open.empty(); ++step)
      {
        auto [t, image] = direction(remainders, eigenvalues, step);
        for (const auto &[old_t, old_image] : history)
        {
          const std::vector<Number> overlap =
            column_products(old_image, image, comm, problem.norm_weights);
          subtract_columns(t, overlap, old_t);
          subtract_columns(image, overlap, old_image);
        }
        scales = norms(image);
        for (double &scale : scales)
          scale = scale > 0 ? 1 / scale : 0;
        scale_columns(t, scales);
        scale_columns(image, scales);

        const std::vector<Number> lengths =
          column_products(image, remainders, comm, problem.norm_weights);
        subtract_columns(remainders, lengths, image);
        Block updated = solutions.select_columns(open);
        subtract_columns(updated, lengths, t);
        solutions.set_columns(open, updated);
        history.emplace_back(std::move(t), std::move(image));

        std::vector<int> unfinished;
        const std::vector<double> left = norms(remainders);
        for (int j = 0; j < remainders.columns(); ++j)
          if (left[j] > reductions[j])
            unfinished.push_back(j);
        if (unfinished.size() == open.size())
          continue;
        open = pick(open, unfinished);
        eigenvalues = pick(eigenvalues, unfinished);
        reductions = pick(reductions, unfinished);
        remainders = remainders.select_columns(unfinished);
        for (auto &[old_t, old_image] : history)
        {
          old_t = old_t.select_columns(unfinished);
          old_image = old_image.select_columns(unfinished);
        }
      }
      scale_columns(solutions, sizes);
      return solutions;
    }

    const Eigenproblem &problem;
    Transformation &transformation;
    MPI_Comm comm;
    Block basis, stiffness_basis, mass, inverse_mass;
  };
} // namespace globemodes
