#pragma once

#include <globemodes/coupling/sensitivity.h>
#include <globemodes/coupling/splitting.h>

// The derivatives of frequencies, of Q and of splitting functions by many parameters.
namespace globemodes
{
  /// Each matrix has a row for each parameter, and a column for each datum.
  struct ModeJacobian
  {
    /// For each mode: in mHz, and of Q itself. The second is empty unless the modes are damped.
    Matrix frequency, q;

    /// One part of a coefficient of a splitting function, or of one of cross-coupling.
    struct Coefficient
    {
      std::string label, partner;
      int s = 0, t = 0;
      bool is_imaginary = false;
    };
    std::vector<Coefficient> coefficients;

    /// In microhertz: of those, and if the modes are damped, of the same of the decay rates.
    Matrix splitting, anelastic;
  };

  /**
   * For each of some sets of modes, it passes on the set's index and y_i^H dT x_j over
   * omega_i + omega_j in mHz, with the matrices of all parameters side by side.
   */
  using SetSensitivities =
    std::function<void(const std::vector<std::vector<int>> &sets,
                       const std::function<void(std::size_t, const ComplexMatrix &)> &take)>;

  /**
   * For the first `n_wanted` modes of a set, and their whole multiplets. Its labels refer to
   * `radial`; if that is empty, there are no splitting functions.
   */
  ModeJacobian mode_jacobian(const ModeSet &set,
                             int n_wanted,
                             const std::vector<RadialMode> &radial,
                             const Projector &project,
                             int n_parameters,
                             const SetSensitivities &sensitivities);

  /// The modes of `couple`, with their small parts in the functions that it does not keep. It uses
  /// no MPI.
  class WholeCoupledModes
  {
  public:
    /// All must outlive it.
    WholeCoupledModes(const RadialModel &model,
                      const CouplingSettings &settings,
                      const CoupledModes &modes);

    /// df/d epsilon in mHz, as degenerate_changes() has it.
    std::vector<double> derivatives(const DepartureChange &direction) const;

    ModeJacobian jacobian(const std::vector<Variation> &variations) const;

  private:
    /// Some modes, on the singlets of the pattern.
    BilinearForm vectors(const std::vector<int> &members) const;
    void complete(const DepartureMatrix &departure, const std::vector<int> &members);
    void add_lag();

    const CoupledModes &modes;

    /// The modes of the band, and then those beside it.
    const ModeSet all;

    CoupledOperator on_basis;
    const BlockPattern pattern;
    const CoupledPlanet planet;

    /// For each singlet of the modes' basis, its place in the pattern.
    std::vector<int> rows;

    /// With full coupling, all the modes.
    BilinearForm whole;
    bool is_complete = false;
  };
} // namespace globemodes
