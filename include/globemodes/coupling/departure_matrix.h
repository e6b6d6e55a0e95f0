#pragma once

#include <globemodes/coupling/operator.h>

namespace globemodes
{
  /**
   * The singlets of a basis in an order that makes large blocks, and the blocks that are kept. Near
   * functions are those that resonate in a band. Far ones hold so little of any solution that they
   * are coupled to near ones alone, unless the basis is small.
   */
  class BlockPattern
  {
  public:
    /// Modes beyond the band, in mHz, are far. With `self_coupling` each function stands alone.
    BlockPattern(const CoupledOperator &planet, const Interval &band, bool self_coupling);

    /// Functions of one degree, with consecutive singlets.
    struct Group
    {
      std::vector<int> members;
      int l = 0;
      bool is_near = false;
      int first = 0, size = 0;
    };
    std::vector<Group> groups;

    /// The pairs of groups, the second no earlier than the first, that structure below this degree
    /// couples.
    std::vector<std::array<int, 2>> pairs(int n_degrees) const;

    /// Of each function: its first singlet, and whether it is near.
    std::vector<int> starts;
    std::vector<bool> is_near;

    int n_singlets = 0;
    bool self_coupling;
  };

  /// What a planet adds to the T(omega) of its radial model, or a change of that. It is in SI.
  class DepartureMatrix
  {
  public:
    /// Where its parts come from.
    struct Terms
    {
      /// For some functions as rows and others as columns: a matrix for each factor, or more.
      std::function<std::vector<Matrix>(const std::vector<int> &, const std::vector<int> &)> blocks;

      /// Those of one function. They are the same for any two that are coupled.
      std::function<std::vector<Factor>(int)> factors;
      std::function<bool(int factor)> is_skew;

      /// The degrees of structure end below this.
      int n_degrees = 0;
    };

    /**
     * The ranks share the assembly, and each gets all blocks. The pattern must outlive it. Throws
     * InputError if they would not fit in memory. Collective.
     */
    DepartureMatrix(const BlockPattern &pattern, const Terms &terms, MPI_Comm comm);

    /// Its product, or its transpose's, with each column at that column's own omega.
    ComplexMatrix operator()(const std::vector<Complex> &omegas,
                             const ComplexMatrix &x,
                             bool transposed = false) const;

    bool is_zero() const;

  private:
    template <typename Real>
    struct Block
    {
      int first_row, first_column;
      DenseMatrix<Real> values;
    };

    /// For each factor, those on and above the diagonal.
    template <typename Real>
    using Blocks = std::vector<std::vector<Block<Real>>>;

    /// The real parts of a product, and then the imaginary ones.
    template <typename Real>
    DenseMatrix<Real> product(const Blocks<Real> &some,
                              const std::vector<Complex> &omegas,
                              const ComplexMatrix &x,
                              bool transposed) const;

    const BlockPattern &pattern;

    /// Those of each group; and for each of them, what a block below the diagonal is multiplied by.
    std::vector<std::vector<Factor>> factors;
    std::vector<double> mirrors;

    /// Far functions act in second order, so their many blocks do with single precision.
    Blocks<double> blocks;
    Blocks<float> far_blocks;
  };

  /// All those of a planet, which must outlive them.
  DepartureMatrix::Terms terms_of(CoupledOperator &planet);
} // namespace globemodes
