#pragma once

#include <globemodes/algebra/eigenproblem.h>

namespace globemodes
{
  /**
   * A polynomial p that is near one on a band and near zero on the rest of a spectrum: the
   * Chebyshev series of the band's indicator function under Kaiser's window. Its flat top keeps an
   * inexact operator from leaking one mode into another.
   */
  class ChebyshevFilter
  {
  public:
    /// The most that each of the band's two edges adds to p away from itself.
    static constexpr double ripple = 0.03;

    /**
     * p is at least 0.7 on `band`, about 0.5 or more up to `reach`, and within the two ripples
     * below `stop_below`, if that is given.
     */
    ChebyshevFilter(const Interval &spectrum,
                    const Interval &band,
                    double reach,
                    std::optional<double> stop_below);

    int degree() const { return coefficients.size() - 1; }
    double operator()(double t) const;

    /// p(H) x, with H = M^-1 A approximated in single precision.
    Matrix apply(const ApproximateOperator &op, const Matrix &x) const;

    /// p(H) x for any H.
    Matrix apply(const BlockOperator &h, const Matrix &x) const;

    /**
     * g(H) M^-1 r for each column, with g(t) = (1 - p(t)/p(s))/(t - s) and the column's own s:
     * the inverse of A - s M outside the band. For a residual r = (A - s M) x and an exact H,
     * x - g(H) M^-1 r is p(H) x / p(s). With an inexact H it still vanishes with r.
     */
    Matrix apply_resolvent(const ApproximateOperator &op,
                           const Matrix &residuals,
                           const std::vector<double> &shifts) const;

  private:
    /// From the spectrum to [-1, 1].
    double mapped(double t) const { return 2 * (t - spectrum.centre()) / spectrum.width(); }

    /// The terms b_k of Clenshaw's recurrence for p at one point.
    std::vector<double> clenshaw_terms(double t) const;

    /// Sums a Chebyshev series of H on a panel, with a row of factors for each term.
    void sum_series(const ApproximateOperator &op,
                    const Panel<float> &factors,
                    const Panel<float> &x,
                    Panel<float> &y) const;

    Interval spectrum;
    std::vector<double> coefficients;
  };
} // namespace globemodes
