#pragma once

#include "algebra/distributed.h"

#include <globemodes/algebra/eigenproblem.h>

namespace globemodes::testing
{
  /// Single-precision products with A, and a polynomial for the inverse of M.
  class SparseApproximation : public ApproximateOperator
  {
  public:
    SparseApproximation(const SparseRows &a, const SparseRows &m, const double mass_tolerance)
      : stiffness(a)
      , mass_inverse(m, mass_tolerance)
    {
    }

    void apply_stiffness(const Panel<float> &x, Panel<float> &y) const override
    {
      stiffness.apply(x.data(), y.data(), x.width());
    }
    void solve_mass(Panel<float> &x) const override { mass_inverse.apply(x.data(), x.width()); }
    double operations() const override
    {
      return 2. * (stiffness.n_entries() + mass_inverse.degree() * mass_inverse.n_entries());
    }

  private:
    SparseOperator<float> stiffness;
    ChebyshevInverse<float> mass_inverse;
  };

  /**
   * A = B^T Lambda B and M = B^T B, with a bidiagonal B: sparse matrices with any chosen
   * eigenvalues. R = B^T K B, for a skew K that couples modes at rest of all frequencies.
   */
  class SyntheticProblem
  {
  public:
    /// Eigenvalues are added, evenly spread in omega from 1.6 to 6, until there are `n`.
    SyntheticProblem(std::vector<double> squares, const int n, const double rotation_rate = 0)
      : eigenvalues(std::move(squares))
      , layout(share_out(n))
      , rotation_rate(rotation_rate)
      , factor(n, n)
    {
      for (int k = 0, n_added = n - eigenvalues.size(); k < n_added; ++k)
        eigenvalues.push_back(std::pow(1.6 + 4.4 * k / n_added, 2));
      std::shuffle(eigenvalues.begin(), eigenvalues.end(), std::mt19937(1));

      const Matrix noise = random_matrix(n, 3, 2);
      Matrix skew(n, n);
      for (int i = 0; i < n; ++i)
      {
        factor(i, i) = std::pow(3, noise(i, 0));
        if (i == 0)
          continue;
        factor(i - 1, i) = 0.3 * factor(i, i) * noise(i, 1);
        skew(i - 1, i) = rotation_rate * noise(i, 2) / 2;
        skew(i, i - 1) = -skew(i - 1, i);
      }
      stiffness = with_eigenvalues(eigenvalues);
      mass = adjoint_product(factor, factor);
      coriolis = adjoint_product(factor, product(skew, factor));
      approximate_stiffness = stiffness;
    }

    /// B^T diag(values) B
    Matrix with_eigenvalues(const std::vector<double> &values) const
    {
      Matrix scaled = factor.adjoint();
      scale_columns(scaled, values);
      return product(scaled, factor);
    }

    SparseRows sparse(const Matrix &whole) const { return to_sparse(whole, layout, layout); }

    BlockOperator operator_of(const Matrix &whole) const
    {
      return [op = std::make_shared<SparseOperator<double>>(sparse(whole))](const Matrix &x)
      { return (*op)(x); };
    }

    /// The frequencies at rest in a band, ascending.
    std::vector<double> frequencies_in(const Interval &band) const
    {
      std::vector<double> result;
      for (const double square : eigenvalues)
        if (band.contains(std::sqrt(std::max(square, 0.))))
          result.push_back(std::sqrt(std::max(square, 0.)));
      std::sort(result.begin(), result.end());
      return result;
    }

    /// It refers to this object.
    Eigenproblem eigenproblem() const
    {
      Eigenproblem problem;
      problem.layout = layout;
      problem.sparse_stiffness = operator_of(stiffness);
      problem.mass = operator_of(mass);
      if (rotation_rate != 0)
        problem.coriolis = operator_of(coriolis);
      problem.rotation_rate = rotation_rate;
      for (const double entry : sparse(mass).diagonal())
        problem.norm_weights.push_back(1 / entry);
      problem.make_approximation = [this]
      {
        return std::make_unique<SparseApproximation>(sparse(approximate_stiffness), sparse(mass),
                                                     mass_tolerance);
      };
      problem.make_mass_inverse = [this]() -> BlockOperator
      {
        return [inverse = std::make_shared<ChebyshevInverse<double>>(sparse(mass), 1e-13)](
                 const Matrix &x) { return (*inverse)(x); };
      };
      problem.make_pencil = [this]
      {
        return SparsePencil{
          layout,
          lower_triangle(sparse(inexact_pencil ? approximate_stiffness : stiffness)),
          lower_triangle(sparse(mass)),
          {}};
      };
      return problem;
    }

    std::vector<double> eigenvalues;
    Layout layout;
    double rotation_rate;
    Matrix factor, stiffness, mass, coriolis;

    /// What the filter's inner loop is given, and the factorisation too with `inexact_pencil`.
    Matrix approximate_stiffness;
    double mass_tolerance = 1e-6;
    bool inexact_pencil = false;
  };
} // namespace globemodes::testing
