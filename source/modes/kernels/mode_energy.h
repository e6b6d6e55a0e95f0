#pragma once

#include <globemodes/modes/derivatives.h>

namespace globemodes::kernels
{
  /// Some modes in their planet.
  struct Subject
  {
    const ModeOperators &operators;
    const WeakForm &form;
    const LocalFields &fields;
    std::vector<double> omegas;

    /// Those of A, M and R.
    std::array<Terms, 3> terms;
  };

  /// u^H (A - omega^2 M + 2 i omega R) u over 2 omega^2, at the points of one site.
  class ModeEnergy
  {
  public:
    ModeEnergy(const Subject &subject, Site site);

    /// Makes a unit change at one point of a site.
    using Change = std::function<void(int q, Site &site)>;

    /**
     * The derivative, times the weights: a row for each point, and a column for each mode. Only so
     * many of the three operators count.
     */
    Matrix derivative(const Change &change, int n_operators = 3) const;

    /// The value of one operator's integrand.
    Matrix of(const Integrand &integrand, Operator op) const;

    const Site site;

  private:
    const Subject &subject;
    std::vector<Matrix> tables;
    Samples samples;
  };
} // namespace globemodes::kernels
