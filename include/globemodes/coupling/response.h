#pragma once

#include <globemodes/coupling/departure_matrix.h>

namespace globemodes
{
  /**
   * Solves T(omega) u = f on the basis of `couple`, at many frequencies at once. It is in SI.
   *
   * The unknowns are the parts of u in the real singlets of functions(). Those are the basis, with
   * the radial model's true, damped modes in the place of its elastic ones. So the sphere is exact:
   *
   *   T(omega) = diag((omega_k^2 - omega^2) / residue_k) + X^T departure(omega) X,
   *
   * where X has the parts of the true modes in the basis. A force's entry is its work on a singlet.
   */
  class CoupledResponse
  {
  public:
    /// For frequencies in this band, in mHz. The model and the settings must outlive it. Throws
    /// InputError. Collective.
    CoupledResponse(const RadialModel &model,
                    const CouplingSettings &settings,
                    const Interval &band,
                    MPI_Comm comm);

    const std::vector<RadialMode> &functions() const { return true_functions; }

    /// A column for each omega, on this rank alone. Throws std::runtime_error if it does not
    /// converge.
    ComplexMatrix solve(const std::vector<Complex> &omegas,
                        const ComplexMatrix &forces,
                        bool transposed = false) const;

    /// X, or its transpose, times some columns.
    ComplexMatrix mix(const ComplexMatrix &x, bool transposed = false) const;

    CoupledOperator planet;
    const BlockPattern pattern;

  private:
    /// Near functions of about one frequency, and the singlets' mixtures that make T nearly
    /// diagonal among them.
    struct Cluster
    {
      std::vector<int> rows;
      ComplexMatrix vectors;
      std::vector<Complex> squares;
    };

    /// An entry of X, which joins each singlet of one function to the same of another.
    struct Share
    {
      int of_basis, of_true_mode;
      Complex value;
    };

    void take_true_modes(const RadialModel &model, const CouplingSettings &settings);
    void add_cluster(const std::vector<int> &members);

    /// The sphere's part of T, or its inverse, times each column.
    ComplexMatrix of_sphere(const std::vector<Complex> &omegas,
                            ComplexMatrix x,
                            bool inverted) const;
    ComplexMatrix precondition(const std::vector<Complex> &omegas,
                               const ComplexMatrix &x,
                               bool transposed) const;

    const DepartureMatrix departure;
    std::vector<RadialMode> true_functions;
    std::vector<Complex> squares;
    std::vector<Share> shares;
    std::vector<Cluster> clusters;
  };
} // namespace globemodes
