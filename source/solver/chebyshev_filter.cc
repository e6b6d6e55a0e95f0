#include <globemodes/base/error.h>
#include <globemodes/base/units.h>
#include <globemodes/solver/chebyshev_filter.h>

#include <cmath>

namespace globemodes
{
  namespace
  {
    /// Kaiser's formulas for a ripple of 31 dB: the window's parameter, and degree times
    /// transition.
    constexpr double kaiser_beta = 2.26, degree_times_transition = 5.1;

    /// The upper transition, as a share of the band's angle: a trade of degree against vectors.
    constexpr double upper_transition = 0.3;
  } // namespace

  ChebyshevFilter::ChebyshevFilter(const Interval &spectrum,
                                   const Interval &band,
                                   const double reach,
                                   const std::optional<double> stop_below)
    : spectrum(spectrum)
  {
    // The polynomials oscillate evenly in this angle, which runs from 0 to pi over the spectrum.
    const auto angle = [&](const double t) { return std::acos(std::clamp(-mapped(t), -1., 1.)); };
    const double low = angle(band.lower), high = angle(band.upper);
    double transition =
      std::min({upper_transition * high, std::max(high - low, 0.05 * high), 0.25});
    if (stop_below)
      transition = std::min(transition, (low - angle(*stop_below)) / 0.7);
    const int n = std::ceil(degree_times_transition / std::max(transition, 1e-7));

    double from = low - 0.2 * transition, to = std::max(high + 0.2 * transition, angle(reach));
    if (!stop_below && from < transition / 2)
      from = 0;
    if (to > pi - transition / 2)
      to = pi;
    coefficients.push_back((to - from) / pi);
    for (int k = 1; k <= n; ++k)
    {
      const double window =
        std::cyl_bessel_i(0., kaiser_beta * std::sqrt(1 - std::pow(k / (n + 0.5), 2))) /
        std::cyl_bessel_i(0., kaiser_beta);
      coefficients.push_back((k % 2 == 0 ? 2 : -2) * window *
                             (std::sin(k * to) - std::sin(k * from)) / (k * pi));
    }
  }

  std::vector<double> ChebyshevFilter::clenshaw_terms(const double t) const
  {
    std::vector<double> b(degree() + 3);
    for (int k = degree(); k >= 0; --k)
      b[k] = coefficients[k] + (k > 0 ? 2 : 1) * mapped(t) * b[k + 1] - b[k + 2];
    return b;
  }

  double ChebyshevFilter::operator()(const double t) const
  {
    return clenshaw_terms(t)[0];
  }

  void ChebyshevFilter::sum_series(const ApproximateOperator &op,
                                   const Panel<float> &factors,
                                   const Panel<float> &x,
                                   Panel<float> &y) const
  {
    // b_k = c_k x + 2 H' b_(k+1) - b_(k+2), with H' the mapped operator; the last step takes H'
    // once.
    const int width = x.width();
    Panel<float> older(x.rows(), width), image(x.rows(), width);
    for (int k = factors.rows() - 1; k >= 0; --k)
    {
      if (k + 1 < factors.rows())
      {
        op.apply_stiffness(y, image);
        op.solve_mass(image);
      }
      const float scale = (k > 0 ? 4 : 2) / spectrum.width(), shift = scale * spectrum.centre();
      const float *factor = factors.row(k);
      for (int i = 0; i < x.rows(); ++i)
      {
        const float *source = x.row(i), *b = y.row(i), *hb = image.row(i);
        float *next = older.row(i);
#pragma omp simd
        for (int j = 0; j < width; ++j)
          next[j] = factor[j] * source[j] + scale * hb[j] - shift * b[j] - next[j];
      }
      std::swap(y, older);
    }
  }

  Matrix ChebyshevFilter::apply(const ApproximateOperator &op, const Matrix &x) const
  {
    return by_panels<float>(x, x.rows(),
                            [&](const Panel<float> &in, Panel<float> &out, int)
                            {
                              Panel<float> factors(degree() + 1, in.width());
                              for (int k = 0; k <= degree(); ++k)
                                std::fill_n(factors.row(k), in.width(), coefficients[k]);
                              sum_series(op, factors, in, out);
                            });
  }

  Matrix ChebyshevFilter::apply(const BlockOperator &h, const Matrix &x) const
  {
    Matrix b(x.rows(), x.columns()), older = b;
    for (int k = degree(); k >= 0; --k)
    {
      const double scale = (k > 0 ? 4 : 2) / spectrum.width();
      older.scale(-1);
      older.add(coefficients[k], x);
      older.add(scale, h(b));
      older.add(-scale * spectrum.centre(), b);
      std::swap(b, older);
    }
    return b;
  }

  // Clenshaw's terms at s are also the series of the quotient:
  // (p(t) - p(s))/(t' - s') = b_1 + 2 sum over k > 0 of b_(k+1) T_k(t').
  Matrix ChebyshevFilter::apply_resolvent(const ApproximateOperator &op,
                                          const Matrix &residuals,
                                          const std::vector<double> &shifts) const
  {
    return by_panels<float>(
      residuals, residuals.rows(),
      [&](Panel<float> &in, Panel<float> &out, const int first)
      {
        Panel<float> factors(degree(), in.width());
        for (int j = 0; j < std::min(in.width(), residuals.columns() - first); ++j)
        {
          const std::vector<double> b = clenshaw_terms(shifts[first + j]);
          for (int k = 0; k < degree(); ++k)
            factors.row(k)[j] = (k > 0 ? -4 : -2) * b[k + 1] / (b[0] * spectrum.width());
        }
        op.solve_mass(in);
        sum_series(op, factors, in, out);
      });
  }
} // namespace globemodes
