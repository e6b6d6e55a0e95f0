#pragma once

#include <globemodes/coupling/coupling.h>

namespace globemodes
{
  namespace coupling
  {
    enum class Kind;
  } // namespace coupling

  /**
   * T(omega) of a nearly spherical planet less that of its radial model, on the real singlets of a
   * basis that suits one band. It is never held whole, but made block by block. All is in SI.
   */
  class CoupledOperator
  {
  public:
    /// The model and the settings must outlive it. Throws InputError. Only this is collective.
    CoupledOperator(const RadialModel &model,
                    const CouplingSettings &settings,
                    MPI_Comm comm = MPI_COMM_SELF);
    CoupledOperator(const CoupledOperator &) = delete;
    CoupledOperator &operator=(const CoupledOperator &) = delete;
    ~CoupledOperator();

    /**
     * Orthonormal multiplets, on which the radial model's core is diagonal. First come the
     * n_modes() of coupling_basis(). Then come static functions, whose frequencies lie above the
     * cut-off, and the flows of a fluid, which have almost none and are of kind gravity.
     */
    const std::vector<RadialMode> &basis() const;
    int n_modes() const;
    bool is_flow(const int k) const
    {
      return k >= n_modes() && basis()[k].kind == ModeKind::gravity;
    }

    /// The radial model's omega^2 for one of them. That of a flow may be negative.
    double square(int k) const;

    /// What one of the modes is with its Q and its creep; null if it is far from the band, or if
    /// the planet has no further terms.
    const RadialMode *true_mode(int k) const;

    /// 1, -omega^2 and 2 i omega, and then those of the further terms. In self-coupling they depend
    /// on the multiplet.
    std::vector<Factor> factors(int k = 0) const;

    /// Whether the further terms make T other than Hermitian, and whether one of them is skew.
    bool is_damped() const;
    bool is_skew() const;

    /// Whether the matrix of one factor is.
    bool is_skew(int factor) const;

    /**
     * A matrix for each factor, or for the first three, between these multiplets of the basis. A Q
     * of first order adds one more after those: the energy from which it follows.
     */
    std::vector<Matrix> block(const std::vector<int> &rows,
                              const std::vector<int> &columns,
                              bool with_further_terms = true);

    /// Whether some terms are integrated along rays, which costs far more; and the first three
    /// matrices without those.
    bool has_rays() const;
    std::vector<Matrix> block_without_rays(const std::vector<int> &rows,
                                           const std::vector<int> &columns);

    /// The radial model's own part of the matrices that follow the first three.
    std::vector<Matrix> of_sphere(const std::vector<int> &multiplets);

    /// The band in mHz; or the parts of it that hold the multiplets of the settings, ascending.
    const std::vector<Interval> &windows() const;

    /// The root mean square, in mHz, by which self-coupling moves the singlets of one of the modes.
    double width(int k) const;

    /// The modes whose singlets may lie in the windows, ascending.
    const std::vector<int> &targets() const;

    /// The squares of the block of the core between a target k and any multiplet q, at the target's
    /// frequency, over the number of its singlets. It is 0 if k is no target.
    double strength(int k, int q) const;

    /// The mean change of a target's omega^2 by the static functions that the basis does without.
    double rest_of_shift(int k) const;

    /// The root mean square of the relative change of the moduli, where a multiplet is strained.
    double contrast(int k) const;

    /// The relative error of a mode's frequency from all that the basis and the terms leave out.
    double least_error(int k) const;

    /// Multiplets whose degrees differ by this much are not coupled, unless by rays.
    int n_degrees() const;
    coupling::Kind kind(int k) const;

  private:
    struct State;
    std::unique_ptr<State> state;
  };
} // namespace globemodes
