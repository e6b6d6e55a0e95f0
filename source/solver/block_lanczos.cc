#include "block_lanczos.h"

#include "orthogonalise.h"

#include <cmath>

namespace globemodes
{
  BlockLanczos::BlockLanczos(const Eigenproblem &problem,
                             BlockOperator transformed,
                             const double shift,
                             Matrix start,
                             const std::vector<Matrix> &locked)
    : problem(problem)
    , transformed(std::move(transformed))
    , shift(shift)
    , locked(locked)
  {
    project_out(problem, locked, start);
    blocks.push_back(orthonormalise(problem, start, 1e-8).vectors);
  }

  bool BlockLanczos::step()
  {
    if (blocks.back().columns() == 0)
      return false;
    const int width = n_chosen > 0 ? n_chosen : blocks.back().columns(),
              n_waiting = blocks.back().columns() - width;
    n_chosen = 0;
    if (n_waiting > 0)
    {
      const Matrix all = std::move(blocks.back());
      blocks.back() = all.block(0, 0, all.rows(), width);
      blocks.push_back(all.block(0, width, all.rows(), n_waiting));
    }
    Matrix image = transformed(blocks[blocks.size() - (n_waiting > 0 ? 2 : 1)]);
    is_narrowed = is_narrowed || n_waiting > 0;
    Matrix overlap = project_out(problem, blocks, image,
                                 blocks.size() > 2 && !is_narrowed ? blocks.size() - 2 : 0);
    double largest = 0;
    for (std::size_t k = 0; k < overlap.size(); ++k)
      largest = std::max(largest, std::abs(overlap.data()[k]));

    // Normalising first keeps the weak directions of the block orthogonal to the rest too.
    Orthonormalised rough = orthonormalise(problem, image, 1e-11 * largest);
    overlap.add(1, product(project_out(problem, blocks, rough.vectors), rough.factor));
    project_out(problem, locked, rough.vectors);
    Orthonormalised next = orthonormalise(problem, rough.vectors, 1e-3);

    Matrix grown(overlap.rows() + next.vectors.columns(), projection.columns() + width);
    grown.set_block(0, 0, projection);
    grown.set_block(0, projection.columns(), overlap);
    grown.set_block(overlap.rows(), projection.columns(), product(next.factor, rough.factor));
    projection = std::move(grown);
    if (n_waiting > 0)
      blocks.back().append_columns(next.vectors);
    else
      blocks.push_back(std::move(next.vectors));
    return true;
  }

  // The last block is turned so that its first vectors span the residuals of these pairs.
  void BlockLanczos::narrow_to(const std::vector<int> &indices)
  {
    const int n = blocks.back().columns();
    const Matrix tails = coefficients.block(size(), 0, n, size()).select_columns(indices);
    Matrix turn = product(tails, tails.adjoint());
    turn.scale(-1);
    hermitian_eigenproblem(turn);
    blocks.back() = product(blocks.back(), turn);
    for (Matrix *rows : {&projection, &coefficients})
      rows->set_block(size(), 0, adjoint_product(turn, rows->block(size(), 0, n, size())));
    n_chosen = std::min(n, tails.columns());
  }

  std::vector<BlockLanczos::RitzPair> BlockLanczos::ritz_pairs()
  {
    Matrix vectors = projection.block(0, 0, size(), size());
    const std::vector<double> thetas = hermitian_eigenproblem(vectors);
    const Matrix tail =
      product(projection.block(size(), 0, projection.rows() - size(), size()), vectors);
    coefficients = Matrix(projection.rows(), size());
    coefficients.set_block(0, 0, vectors);

    std::vector<RitzPair> pairs;
    for (int j = 0; j < size(); ++j)
    {
      double square = 0;
      for (int i = 0; i < tail.rows(); ++i)
      {
        coefficients(size() + i, j) = tail(i, j) / thetas[j];
        square += tail(i, j) * tail(i, j);
      }
      pairs.push_back({shift + 1 / thetas[j], std::sqrt(square) / (thetas[j] * thetas[j])});
    }
    return pairs;
  }

  Matrix BlockLanczos::ritz_vectors(const std::vector<int> &indices) const
  {
    const Matrix chosen = coefficients.select_columns(indices);
    Matrix vectors(problem.layout.n_local(), chosen.columns());
    int first = 0;
    for (const Matrix &block : blocks)
    {
      add_product(vectors, 1, block, chosen.block(first, 0, block.columns(), chosen.columns()));
      first += block.columns();
    }
    return vectors;
  }
} // namespace globemodes
