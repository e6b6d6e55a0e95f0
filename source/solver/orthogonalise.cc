#include "orthogonalise.h"

#include <cmath>

namespace globemodes
{
  Orthonormalised orthonormalise(const Eigenproblem &problem,
                                 const Matrix &x,
                                 const double least_size)
  {
    Matrix gram = inner_products(x, problem.mass(x), problem.layout.comm());
    const std::vector<double> squares = hermitian_eigenproblem(gram);
    Orthonormalised result;
    std::vector<int> kept;
    std::vector<double> inverse_sizes;
    for (int j = x.columns() - 1;
         j >= 0 && squares[j] > std::max(1e-14 * squares.back(), least_size * least_size); --j)
    {
      kept.push_back(j);
      result.sizes.push_back(std::sqrt(squares[j]));
      inverse_sizes.push_back(1 / result.sizes.back());
    }
    Matrix to_vectors = gram.select_columns(kept), from_vectors = to_vectors;
    scale_columns(to_vectors, inverse_sizes);
    scale_columns(from_vectors, result.sizes);
    result.vectors = product(x, to_vectors);
    result.factor = from_vectors.adjoint();

    // The Gram matrix squares the condition number, so a wide range of sizes needs a second pass.
    if (!kept.empty() && result.sizes.back() < 0.03 * result.sizes.front())
    {
      Matrix again =
        inner_products(result.vectors, problem.mass(result.vectors), problem.layout.comm());
      std::vector<double> scales = hermitian_eigenproblem(again);
      for (double &scale : scales)
        scale = 1 / std::sqrt(scale);
      Matrix scaled = again;
      scale_columns(scaled, scales);
      const Matrix inverse_root = product(scaled, again.adjoint());
      result.vectors = product(result.vectors, inverse_root);
      result.factor = solve(inverse_root, result.factor);
    }
    return result;
  }

  Matrix project_out(const Eigenproblem &problem,
                     const std::vector<Matrix> &blocks,
                     Matrix &x,
                     const std::size_t first_block)
  {
    std::vector<int> starts = {0};
    for (const Matrix &block : blocks)
      starts.push_back(starts.back() + block.columns());
    Matrix coefficients(starts.back(), x.columns());
    if (blocks.empty())
      return coefficients;
    const Matrix weighted = problem.mass(x);
    for (std::size_t b = first_block; b < blocks.size(); ++b)
      coefficients.set_block(starts[b], 0, adjoint_product(blocks[b], weighted));
    mpi::sum(coefficients.data(), coefficients.size(), problem.layout.comm());
    for (std::size_t b = first_block; b < blocks.size(); ++b)
      add_product(x, -1, blocks[b],
                  coefficients.block(starts[b], 0, blocks[b].columns(), x.columns()));
    return coefficients;
  }

  Matrix white_noise(const Eigenproblem &problem, const int n_columns, const unsigned seed)
  {
    Matrix x = random_block(problem.layout, n_columns, seed);
    for (int j = 0; j < n_columns; ++j)
      for (int i = 0; i < x.rows(); ++i)
        x(i, j) *= std::sqrt(problem.norm_weights[i]);
    return x;
  }
} // namespace globemodes
