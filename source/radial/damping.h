#pragma once

#include "chain.h"

namespace globemodes::radial
{
  /// A chain whose solids creep.
  class CreepingChain : public Chain<Complex>
  {
  public:
    /// The elements must outlive it.
    CreepingChain(const std::vector<const Element *> &elements, Family family, int l);

    /// Gives A the moduli of this scaled frequency, or a part of their change.
    void set_frequency(Complex omega, double share = 1);

    /// x^H A x less its elastic part, for the present frequency.
    Complex relaxed_energy(const Vector &x) const;

  private:
    std::vector<const Element *> parts;
    Family family;
    std::vector<ComplexMatrix> elastic;
  };

  /**
   * The root of the nonlinear problem that an elastic mode becomes as the creep is turned on, with
   * its vector in the place of `x`. There is none if the mode becomes overdamped.
   */
  std::optional<Complex> follow_root(CreepingChain &chain, double omega, Chain<Complex>::Vector &x);

  /// The vectors of the matrices of these elements.
  std::vector<const ElementMatrices *> matrices_of(const std::vector<const Element *> &elements,
                                                   Family family);
} // namespace globemodes::radial
