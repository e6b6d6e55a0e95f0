#pragma once

#include <globemodes/algebra/eigenproblem.h>

namespace globemodes
{
  /// Block Lanczos, with full reorthogonalisation, on T = (A - shift M)^-1 M.
  class BlockLanczos
  {
  public:
    /// It stays M-orthogonal to the `locked` blocks, which must outlive it.
    BlockLanczos(const Eigenproblem &problem,
                 BlockOperator transformed,
                 double shift,
                 Matrix start,
                 const std::vector<Matrix> &locked);

    /// Adds a block. Returns false once the Krylov space is invariant.
    bool step();

    int size() const { return projection.columns(); }

    struct RitzPair
    {
      double eigenvalue;

      /// The norm of (M^-1 A - eigenvalue) x, for the vector that ritz_vectors() gives.
      double residual;
    };

    std::vector<RitzPair> ritz_pairs();

    /// Some of the vectors of the last ritz_pairs(), each improved by one free application of T.
    Matrix ritz_vectors(const std::vector<int> &indices) const;

    /// Lets the next step serve only these of the last ritz_pairs(), which makes it much cheaper.
    void narrow_to(const std::vector<int> &indices);

  private:
    const Eigenproblem &problem;
    BlockOperator transformed;
    double shift;
    const std::vector<Matrix> &locked;
    std::vector<Matrix> blocks;

    /// T times all blocks but the last equals all blocks times this.
    Matrix projection;
    Matrix coefficients;

    /// How many vectors of the last block the next step takes, if not all. The others wait.
    int n_chosen = 0;
    bool is_narrowed = false;
  };
} // namespace globemodes
