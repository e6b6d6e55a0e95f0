// The roots are an invariant pair (X, Omega) with
//
//   [ diag(omega_j^2) + sum of B_k X c_k(Omega) X^-1 ] X = X Omega^2.
//
// With the sum frozen, that is a linear eigenproblem, whose solution gives a better sum. Each pass
// gains the factor c' B / (2 omega), which for a constant Q is 1/(pi Q).

#include <globemodes/base/assignment.h>
#include <globemodes/base/rough_dense.h>
#include <globemodes/roots/small_problem.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// The relative change of omega^2 below which a pass is not worth its eigenproblem.
    constexpr double tolerance = 2e-7;
    constexpr int most_passes = 12;

    std::vector<Complex> factors_at(const std::vector<Complex> &frequencies, const Factor &factor)
    {
      std::vector<Complex> values;
      values.reserve(frequencies.size());
      for (const Complex omega : frequencies)
        values.push_back(factor(omega, 0));
      return values;
    }

    /// The eigenvalues. The eigenvectors, of unit length, overwrite the matrix.
    std::vector<Complex> diagonalise(ComplexMatrix &matrix, const SmallProblem &problem)
    {
      if (problem.is_damped)
        return general_eigenproblem(matrix);
      std::vector<double> eigenvalues;
      if (problem.is_rotating)
        eigenvalues = hermitian_eigenproblem(matrix);
      else
      {
        Matrix real = real_part(matrix);
        eigenvalues = hermitian_eigenproblem(real);
        matrix = to_complex(real);
      }
      return {eigenvalues.begin(), eigenvalues.end()};
    }

    /// The largest entry, each relative to the eigenvalue of its column.
    double relative_size(const ComplexMatrix &matrix, const std::vector<Complex> &eigenvalues)
    {
      double square = 0;
      for (int j = 0; j < matrix.columns(); ++j)
        for (int i = 0; i < matrix.rows(); ++i)
          square = std::max(square, std::norm(matrix(i, j)) / std::norm(eigenvalues[j]));
      return std::sqrt(square);
    }
  } // namespace

  ComplexMatrix frozen_terms(const ProjectedTerms &terms,
                             const std::vector<Complex> &frequencies,
                             const ComplexMatrix &vectors,
                             const ComplexMatrix &inverse_of_vectors)
  {
    const int n = vectors.rows();
    ComplexMatrix constant(n, n), on_vectors(n, n);
    for (const auto &[matrix, factor] : terms)
      if (factor)
      {
        ComplexMatrix part = rough_product(matrix, vectors);
        scale_columns(part, factors_at(frequencies, factor));
        on_vectors.add(1, part);
      }
      else
        constant.add(1, matrix);
    return rough_product(on_vectors, inverse_of_vectors) + constant;
  }

  std::vector<Complex> unmixed_roots(const SmallProblem &problem)
  {
    std::vector<Complex> roots(problem.core.begin(), problem.core.end());
    for (int j = 0; j < static_cast<int>(roots.size()); ++j)
      for (int pass = 0; pass < 4; ++pass)
      {
        Complex square = std::pow(problem.core[j], 2);
        for (const auto &[matrix, factor] : problem.terms)
          square += (factor ? factor(roots[j], 0) : 1.) * matrix(j, j);
        roots[j] = std::sqrt(problem.is_damped ? square : std::abs(square.real()));
      }
    return roots;
  }

  SmallRoots find_roots(const SmallProblem &problem)
  {
    const int n = problem.core.size();
    SmallRoots roots = {unmixed_roots(problem), ComplexMatrix::identity(n), {}, {}};
    if (n == 0)
      return roots;
    ComplexMatrix &x = roots.vectors, x_inverse = x;
    const auto frozen = [&]
    {
      ComplexMatrix matrix = frozen_terms(problem.terms, roots.frequencies, x, x_inverse);
      for (int j = 0; j < n; ++j)
        matrix(j, j) += std::pow(problem.core[j], 2);
      return problem.is_damped ? matrix : hermitian_part(matrix);
    };
    const auto take = [&](const std::vector<Complex> &squares)
    {
      for (int j = 0; j < n; ++j)
        roots.frequencies[j] =
          std::sqrt(problem.is_damped ? squares[j] : std::abs(squares[j].real()));
    };

    ComplexMatrix matrix = frozen();
    for (int pass = 0; pass < most_passes; ++pass)
    {
      x = matrix;
      std::vector<Complex> squares = diagonalise(x, problem);
      x_inverse = problem.is_damped ? inverse(x) : x.adjoint();
      take(squares);

      matrix = frozen();
      ComplexMatrix residuals = matrix * x;
      subtract_columns(residuals, squares, x);
      const ComplexMatrix change = rough_product(x_inverse, residuals);
      if (relative_size(change, squares) < tolerance)
      {
        for (int j = 0; j < n; ++j)
          squares[j] += change(j, j);
        take(squares);
        break;
      }
    }

    // Each root keeps the phase of the mode that it comes from.
    roots.origins = origins_of(x);
    std::vector<Complex> phases;
    for (int j = 0; j < n; ++j)
    {
      const Complex part = x(roots.origins[j], j);
      phases.push_back(part != 0. ? std::conj(part) / std::abs(part) : 1.);
    }
    scale_columns(x, phases);

    if (problem.is_damped)
    {
      ProjectedTerms on_roots;
      for (const auto &[of_term, factor] : problem.terms)
        if (factor)
          on_roots.push_back({rough_adjoint_product(x, rough_product(of_term, x)), factor});
      roots.products = adjoint_product(x, x) + dispersive_products(on_roots, roots.frequencies);
    }
    return roots;
  }

  ComplexMatrix dispersive_products(const ProjectedTerms &terms,
                                    const std::vector<Complex> &frequencies,
                                    const std::vector<int> &orders)
  {
    const int n = frequencies.size();
    ComplexMatrix products(n, n);
    for (const auto &[matrix, factor] : terms)
      for (int j = 0; j < n && factor; ++j)
      {
        // A factor may be costly, and only neighbours have a product that matters.
        const Complex slope = divided_difference(factor, frequencies[j], frequencies[j],
                                                 orders.empty() ? 0 : orders[j]);
        for (int i = 0; i < n; ++i)
          products(i, j) -= slope * matrix(i, j) / (frequencies[i] + frequencies[j]);
      }
    return products;
  }

  std::vector<Mode> modes_of(const SmallRoots &roots,
                             const std::vector<Mode> &of_core,
                             const double mhz_per_unit)
  {
    std::vector<double> squares;
    squares.reserve(of_core.size());
    for (const Mode &mode : of_core)
      squares.push_back(std::pow(mode.residual, 2));
    squares = by_shares(roots.vectors, squares);

    std::vector<Mode> modes = pick(of_core, roots.origins);
    for (std::size_t k = 0; k < modes.size(); ++k)
    {
      const Complex omega = roots.frequencies[k];
      modes[k].frequency_mhz = mhz_per_unit * omega.real();
      modes[k].inverse_q = omega.imag() > 0 ? 2 * omega.imag() / omega.real() : 0;
      modes[k].residual = std::sqrt(squares[k]);
    }
    return modes;
  }

  std::vector<int> origins_of(const ComplexMatrix &vectors)
  {
    const int n = vectors.rows();
    Matrix shares(n, n);
    for (int j = 0; j < n; ++j)
      for (int i = 0; i < n; ++i)
        shares(i, j) = std::norm(vectors(i, j)) > 1e-3 / n ? std::norm(vectors(i, j)) : 0;
    std::vector<int> rows = best_assignment(shares, std::vector<int>(n, 1));
    for (int i = 0; i < n; ++i)
      if (std::count(rows.begin(), rows.end(), i) == 0)
        *std::find(rows.begin(), rows.end(), -1) = i;
    return rows;
  }

  std::vector<double> by_shares(const ComplexMatrix &vectors, const std::vector<double> &values)
  {
    std::vector<double> sums(vectors.columns());
    for (int i = 0; i < vectors.columns(); ++i)
      for (int j = 0; j < vectors.rows(); ++j)
        sums[i] += std::norm(vectors(j, i)) * values[j];
    return sums;
  }
} // namespace globemodes
