// The true roots (X, Omega) of the radial model leave a defect in the discrete problem, whose
// stiffness is H. The term
//
//   D = X Omega^2 X^-1 - H - sum of B_k X c_k(Omega) X^-1
//
// takes it away. With c the parts of the planet's modes in the singlets, their problem gains
// c^H D c. For an elastic planet without an ocean, D is diag(omega^2) - H.

#include <globemodes/base/rough_dense.h>
#include <globemodes/roots/correction.h>

namespace globemodes
{
  namespace
  {
    /// Structure moves the singlets beyond the band by about this share of their omega^2, so
    /// smaller gaps to them mean nothing.
    constexpr double least_gap = 0.005;

    /**
     * The `change` from H to the true sphere also mixes the modes with singlets beyond the band
     * that was solved. To second order that adds change_ij change_jk / (omega_k^2 - omega_j^2) for
     * each such singlet j, which this gives as the mean for omega_i and omega_k.
     */
    ComplexMatrix from_beyond(const ComplexMatrix &change,
                              const std::vector<Complex> &exact,
                              const ComplexMatrix &c,
                              const std::vector<Complex> &own)
    {
      const auto outside = [&](const ComplexMatrix &x)
      { return x - rough_product(c, rough_adjoint_product(c, x)); };
      const ComplexMatrix right = outside(rough_product(change, c)),
                          left = outside(rough_adjoint_product(change, c));
      const std::vector<double> held = by_shares(c.adjoint(), std::vector<double>(c.columns(), 1));
      ComplexMatrix right_over_gaps(c.rows(), c.columns()), left_over_gaps = right_over_gaps;
      for (int k = 0; k < c.columns(); ++k)
        for (int j = 0; j < c.rows(); ++j)
          if (held[j] < 0.5)
          {
            const Complex gap = own[k] * own[k] - exact[j] * exact[j];
            const double square = std::norm(gap) + std::pow(least_gap * std::norm(exact[j]), 2);
            right_over_gaps(j, k) = right(j, k) * std::conj(gap) / square;
            left_over_gaps(j, k) = left(j, k) * gap / square;
          }
      return 0.5 * (rough_adjoint_product(left, right_over_gaps) +
                    rough_adjoint_product(left_over_gaps, right));
    }
  } // namespace

  void add_correction(const SphereOnSinglets &sphere,
                      const ComplexMatrix &coefficients,
                      SmallProblem &problem)
  {
    const ComplexMatrix &x = sphere.exact_vectors, x_inverse = inverse(x);
    ComplexMatrix moved = x;
    scale_columns(moved, sphere.exact);
    scale_columns(moved, sphere.exact);
    const ComplexMatrix change = moved * x_inverse - to_complex(sphere.stiffness),
                        defect = change - frozen_terms(sphere.terms, sphere.exact, x, x_inverse);
    problem.terms.push_back(
      {rough_adjoint_product(coefficients, rough_product(defect, coefficients))});
    problem.terms.back().matrix.add(
      1, from_beyond(change, sphere.exact, coefficients, unmixed_roots(problem)));
  }

  std::vector<Complex> singlet_roots(const std::vector<RadialMode> &multiplets,
                                     const double mhz_per_unit)
  {
    std::vector<Complex> roots;
    for (const RadialMode &mode : multiplets)
      roots.insert(roots.end(), mode.n_singlets(),
                   mode.frequency / mhz_per_unit * Complex(1, mode.damping / 2));
    return roots;
  }
} // namespace globemodes
