#pragma once

#include <globemodes/modes/derivatives.h>

namespace globemodes::kernels
{
  /// Some modes in their planet.
  struct Subject
  {
    const ModeOperators &operators;
    const WeakForm &form;
    const Eigenvectors &vectors;

    /// As TermLists has them.
    std::vector<Terms> terms;

    /// The modes of y and of x in each form y^H T x. That of a kernel has one mode for both.
    std::vector<std::array<int, 2>> pairs = {};

    /// For each of those lists and each form. A kernel's is c(omega) / (2 omega Re omega).
    std::vector<std::vector<Complex>> factors = {};
  };

  /// The real part of each form, at the points of one site.
  class ModeEnergy
  {
  public:
    ModeEnergy(const Subject &subject, Site site);

    /// Makes a unit change at one point of a site.
    using Change = std::function<void(int q, Site &site)>;

    /**
     * The derivative, times the weights: a row for each point, and a column for each form. Unless
     * the change `moves_mass`, only the terms of the stiffness count.
     */
    Matrix derivative(const Change &change, bool moves_mass = true) const;

    /// The value of an integrand that has the factor of one list of terms; by default, 1.
    Matrix of(const Integrand &integrand, int list = 0) const;

    const Site site;

  private:
    const Subject &subject;
    std::vector<Matrix> tables;
    Samples samples;
  };
} // namespace globemodes::kernels
