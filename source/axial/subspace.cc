#include "subspace.h"

#include "tuning.h"

#include <globemodes/base/assignment.h>
#include <globemodes/solver/rayleigh_ritz.h>

#include <algorithm>

namespace globemodes::axial
{
  namespace
  {
    /// Less of a unit vector than this, outside the others, would be mostly rounding.
    constexpr double least_new_square = 1e-13;

    /// x^T y, without a conjugate: T is complex and symmetric.
    Complex plain_product(const ComplexMatrix &x, const ComplexMatrix &y)
    {
      Complex sum;
      for (int i = 0; i < x.rows(); ++i)
        sum += x(i, 0) * y(i, 0);
      return sum;
    }

    ComplexMatrix times(const Matrix &a, const ComplexMatrix &b)
    {
      return join_parts(a * split_parts(b));
    }
  } // namespace

  Subspace::Subspace(const OrderProblem &problem, Matrix loads)
    : problem(problem)
    , probes(std::move(loads))
    , matrices{&problem.stiffness, &problem.coriolis, &problem.mass}
    , images(3, Matrix(problem.size(), 0))
    , projections(3)
    , basis(problem.size(), 0)
    , probed(probes.columns(), 0)
  {
  }

  void Subspace::project(const std::size_t k)
  {
    const int n = basis.columns(), old = images[k].columns();
    const Matrix image = problem.apply(*matrices[k], basis.block(0, old, basis.rows(), n - old)),
                 columns = adjoint_product(basis, image);
    images[k].append_columns(image);
    Matrix grown(n, n);
    grown.set_block(0, 0, projections[k]);
    grown.set_block(old, 0, columns.adjoint());
    grown.set_block(0, old, columns);
    projections[k] = hermitian_part(grown);
  }

  Matrix Subspace::new_directions(const Matrix &loads) const
  {
    Matrix fresh = problem.solve(loads);
    if (basis.columns() == 0)
      return fresh;
    const Matrix parts = adjoint_product(images[2], fresh);
    add_product(fresh, -1, basis, parts);
    std::vector<double> kept =
      column_products(fresh, problem.apply(problem.mass, fresh), MPI_COMM_SELF);
    const std::vector<double> removed = column_products(parts, parts, MPI_COMM_SELF);
    for (std::size_t j = 0; j < kept.size(); ++j)
      kept[j] = kept[j] > least_new_square * removed[j] ? 1 : 0;
    scale_columns(fresh, kept);
    return fresh;
  }

  int Subspace::extend(const Matrix &loads)
  {
    return loads.columns() > 0 ? add(new_directions(loads)) : 0;
  }

  // A residual r with the correction t changes omega by about r t. Rounding leaves one in the
  // stiffest directions, whose correction is tiny.
  int Subspace::correct(const Matrix &residuals, const double tolerance, std::vector<double> &sizes)
  {
    const int n = sizes.size();
    std::vector<int> open, still_open;
    for (int j = 0; j < residuals.columns(); ++j)
      if (sizes[j % n] > tolerance)
        open.push_back(j);
    if (open.empty())
      return 0;
    const Matrix corrections = new_directions(residuals.select_columns(open));
    const std::vector<double> squares =
      column_products(corrections, problem.apply(problem.mass, corrections), MPI_COMM_SELF);
    std::vector<double> sums(n);
    for (std::size_t k = 0; k < open.size(); ++k)
      sums[open[k] % n] += std::abs(squares[k]);
    for (int j = 0; j < n; ++j)
      if (sums[j] > 0)
        sizes[j] = std::min(sizes[j], std::sqrt(sizes[j] * std::sqrt(sums[j])));
    for (int k = 0; k < corrections.columns(); ++k)
      if (sizes[open[k] % n] > tolerance)
        still_open.push_back(k);
    return add(corrections.select_columns(still_open));
  }

  int Subspace::add(Matrix fresh)
  {
    std::vector<int> kept;
    for (int j = 0; j < fresh.columns(); ++j)
      if (std::any_of(fresh.column(j), fresh.column(j + 1), [](const double x) { return x != 0; }))
        kept.push_back(j);
    if (kept.empty())
      return 0;
    fresh.keep_columns(kept);
    for (int pass = 0; pass < 2 && fresh.columns() > 0; ++pass)
    {
      if (pass > 0 && basis.columns() > 0)
        add_product(fresh, -1, basis, adjoint_product(images[2], fresh));
      fresh =
        fresh * orthonormaliser(adjoint_product(fresh, problem.apply(problem.mass, fresh)), 1e-10);
    }
    basis.append_columns(fresh);
    probed.append_columns(adjoint_product(probes, fresh));
    for (std::size_t k = 0; k < matrices.size(); ++k)
      project(k);
    return fresh.columns();
  }

  void Subspace::extend_by_inertia()
  {
    Matrix loads = images[2];
    if (problem.section.planet.conditions.rotation_rate != 0)
      loads.append_columns(images[1]);
    extend(loads);
  }

  Subspace::Pairs Subspace::Pairs::select(const std::vector<int> &indices) const
  {
    return {pick(omegas, indices), coefficients.select_columns(indices),
            shares.select_columns(indices),
            residuals.empty() ? residuals : pick(residuals, indices)};
  }

  // C is 2 i R. A real root has a real vector, but for its phase.
  Subspace::Pairs Subspace::ritz_pairs() const
  {
    Pairs pairs = {{}, Matrix(basis.columns(), 0), Matrix(probes.columns(), 0)};
    if (basis.columns() == 0)
      return pairs;
    const RitzPairs<Complex> all =
      globemodes::ritz_pairs(to_complex(projections[0]), to_complex(projections[2]),
                             Complex(0, -0.5) * to_complex(projections[1]));
    for (int j = 0; j < all.coefficients.columns(); ++j)
      if (const Complex omega = std::sqrt(all.eigenvalues[j]);
          std::abs(omega.imag()) < 1e-7 * omega.real())
      {
        const ComplexMatrix y = all.coefficients.select_columns({j});
        pairs.omegas.push_back(omega.real());
        pairs.coefficients.append_columns(real_part(1. / std::sqrt(plain_product(y, y)) * y));
      }
    pairs.shares = probed * pairs.coefficients;
    std::transform(pairs.shares.data(), pairs.shares.data() + pairs.shares.size(),
                   pairs.shares.data(), [](const double overlap) { return overlap * overlap; });
    return pairs;
  }

  double Subspace::relative_size(const Complex *residual,
                                 const Complex *momentum,
                                 const double omega) const
  {
    double square = 0, of_momentum = 0;
    for (int i = 0; i < problem.size(); ++i)
    {
      square += problem.weights[i] * std::norm(residual[i]);
      of_momentum += problem.weights[i] * std::norm(momentum[i]);
    }
    return std::sqrt(square / of_momentum) /
           (omega * std::max(omega, std::abs(problem.section.planet.conditions.rotation_rate)));
  }

  Subspace::Pairs Subspace::converge(const std::function<std::vector<int>(const Pairs &)> &choose,
                                     const double tolerance,
                                     const int most_steps)
  {
    for (int step = 0;; ++step)
    {
      Pairs pairs = ritz_pairs();
      pairs = pairs.select(choose(pairs));
      Matrix moving = pairs.coefficients, residuals = images[0] * moving;
      scale_columns(moving, pairs.omegas);
      add_product(residuals, 1, images[1], moving);
      scale_columns(moving, pairs.omegas);
      add_product(residuals, -1, images[2], moving);

      const ComplexMatrix r = to_complex(residuals), momentum = to_complex(momenta(pairs));
      for (int j = 0; j < r.columns(); ++j)
      {
        pairs.residuals.push_back(relative_size(r.column(j), momentum.column(j), pairs.omegas[j]));
        for (int i = 0; i < r.rows(); ++i)
          residuals(i, j) = problem.weights[i] > 0 ? residuals(i, j) : 0;
      }
      if (correct(residuals, tolerance, pairs.residuals) > 0 && step < most_steps)
        continue;
      Matrix padded(basis.columns(), pairs.coefficients.columns());
      padded.set_block(0, 0, pairs.coefficients);
      pairs.coefficients = padded;
      return pairs;
    }
  }

  std::vector<Root> Subspace::core_roots(const Pairs &pairs) const
  {
    const Matrix shapes = problem.motion(basis * pairs.coefficients);
    std::vector<Root> result;
    for (int j = 0; j < shapes.columns(); ++j)
      result.push_back({pairs.omegas[j], shapes.select_columns({j}), {}, {}, pairs.residuals[j]});
    return result;
  }

  std::vector<Complex> Subspace::factors(const Complex omega) const
  {
    std::vector<Complex> all = {1, omega, -omega * omega};
    for (const Equations::Part &part : problem.equations.further)
      all.push_back(part.factor(omega, problem.order.m));
    return all;
  }

  std::vector<Complex> Subspace::slopes(const Complex omega) const
  {
    std::vector<Complex> all = {0, 1, -2. * omega};
    for (const Equations::Part &part : problem.equations.further)
      all.push_back(divided_difference(part.factor, omega, omega, problem.order.m));
    return all;
  }

  ComplexMatrix Subspace::projected_sum(const std::vector<Complex> &weights) const
  {
    ComplexMatrix sum(basis.columns(), basis.columns());
    for (std::size_t k = 0; k < projections.size(); ++k)
      sum.add(weights[k], to_complex(projections[k]));
    return sum;
  }

  // Loss mixes modes that lie as close as their decay rates differ. So the first order is taken
  // among all of them at once, which gives each root a start of its own.
  std::vector<Complex> Subspace::perturb(const Pairs &pairs, ComplexMatrix &coefficients)
  {
    const int n = pairs.omegas.size();
    const Matrix &y = pairs.coefficients, turning = adjoint_product(y, projections[1] * y);
    ComplexMatrix mixing = to_complex(diagonal_matrix(pairs.omegas));
    for (std::size_t k = 0; k < problem.further.size(); ++k)
    {
      matrices.push_back(&problem.further[k]);
      images.emplace_back(problem.size(), 0);
      projections.emplace_back();
      project(matrices.size() - 1);
      const Matrix among = adjoint_product(y, projections.back() * y);
      for (int j = 0; j < n; ++j)
      {
        const Complex factor =
          problem.equations.further[k].factor(pairs.omegas[j], problem.order.m);
        for (int i = 0; i < n; ++i)
          mixing(i, j) += factor * among(i, j) / (2 * pairs.omegas[i] - turning(i, i));
      }
    }
    const std::vector<Complex> omegas = general_eigenproblem(mixing);
    Matrix shares(n, n);
    for (int j = 0; j < n; ++j)
      for (int i = 0; i < n; ++i)
        shares(j, i) = std::norm(mixing(i, j)) + 1e-12;
    const std::vector<int> order = best_assignment(shares, std::vector<int>(n, 1));
    coefficients = times(y, mixing.select_columns(order));
    return pick(omegas, order);
  }

  void Subspace::polish(Complex &omega, ComplexMatrix &y) const
  {
    constexpr int most_steps = 12;
    ComplexMatrix padded(basis.columns(), 1);
    padded.set_block(0, 0, y);
    y = padded;
    for (int step = 0; step < most_steps; ++step)
    {
      // A step aside keeps the matrix regular.
      y = solve(projected_sum(factors((1 + 1e-11) * omega)), projected_sum(slopes(omega)) * y);
      y.scale(1. / std::sqrt(plain_product(y, y)));
      const Complex change = plain_product(y, projected_sum(factors(omega)) * y) /
                             plain_product(y, projected_sum(slopes(omega)) * y);
      omega -= change;
      if (!(std::abs(change) > 1e-8 * std::abs(omega)))
        break;
    }
  }

  std::vector<Root> Subspace::roots(const Pairs &pairs, const double tolerance)
  {
    std::vector<Root> result = core_roots(pairs);
    const int n = result.size();
    std::vector<Complex> omegas(pairs.omegas.begin(), pairs.omegas.end());
    ComplexMatrix first = to_complex(pairs.coefficients);
    if (!problem.further.empty() && n > 0)
      omegas = perturb(pairs, first);
    std::vector<ComplexMatrix> vectors;
    for (int j = 0; j < n; ++j)
      vectors.push_back(first.select_columns({j}));

    for (int step = 0; !problem.further.empty() && n > 0; ++step)
    {
      ComplexMatrix residuals(problem.size(), n), momentum;
      std::vector<ComplexMatrix> weighted(images.size(), ComplexMatrix(basis.columns(), n));
      for (int j = 0; j < n; ++j)
      {
        polish(omegas[j], vectors[j]);
        const std::vector<Complex> weights = factors(omegas[j]);
        for (std::size_t k = 0; k < images.size(); ++k)
          weighted[k].set_block(0, j, weights[k] * vectors[j]);
      }
      for (std::size_t k = 0; k < images.size(); ++k)
        residuals.add(1, times(images[k], weighted[k]));
      momentum = times(images[2], weighted[0]);
      std::vector<double> sizes(n);
      for (int j = 0; j < n; ++j)
        sizes[j] = relative_size(residuals.column(j), momentum.column(j), std::abs(omegas[j]));
      const int n_new =
        step < tuning::most_steps / 2 ? correct(split_parts(residuals), tolerance, sizes) : 0;
      for (int j = 0; j < n; ++j)
        result[j].residual = sizes[j];
      if (n_new == 0)
        break;
    }

    for (int j = 0; j < n; ++j)
    {
      const ComplexMatrix &y = vectors[j];
      const Complex square =
        -plain_product(y, projected_sum(slopes(omegas[j])) * y) / (2. * omegas[j]);
      result[j].omega = omegas[j];
      result[j].shape = 1. / std::sqrt(square.real() < 0 ? -square : square) *
                        join_parts(problem.motion(basis * split_parts(y)));
    }
    return result;
  }
} // namespace globemodes::axial
