#include "harmonics.h"

#include <cstdlib>
#include <utility>

namespace globemodes::fmm
{
  namespace
  {
    constexpr int term(const int n, const int m)
    {
      return n * (n + 1) + m;
    }

    constexpr double parity(const int n)
    {
      return n % 2 == 0 ? 1 : -1;
    }

    /// A value with its derivative in one direction, so that one recurrence gives both.
    struct Dual
    {
      Pack value, slope;
    };

    Dual operator+(const Dual &a, const Dual &b)
    {
      return {a.value + b.value, a.slope + b.slope};
    }
    Dual operator-(const Dual &a, const Dual &b)
    {
      return {a.value - b.value, a.slope - b.slope};
    }
    Dual operator*(const Dual &a, const Dual &b)
    {
      return {a.value * b.value, a.value * b.slope + a.slope * b.value};
    }
    Dual operator*(const double a, const Dual &b)
    {
      return {a * b.value, a * b.slope};
    }

    /// Kelvin's transform: I_nm(x) = R_nm(x / r^2) / r.
    template <typename Number>
    std::array<Number, 3> invert(const std::array<Number, 3> &x, const Number &inverse_radius)
    {
      const Number factor = inverse_radius * inverse_radius;
      return {x[0] * factor, x[1] * factor, x[2] * factor};
    }

    /**
     * The unitary map from real harmonics to complex ones: Z_m = (R_m + i R_-m) / sqrt(2) and
     * Z_-m = (-1)^m conj(Z_m) for m > 0, and Z_0 = R_0. This is the weight of R_real_m in Z_m.
     */
    Complex weight(const int m, const int real_m)
    {
      if (m == 0)
        return 1;
      const double size = std::sqrt(0.5) * (m < 0 ? parity(m) : 1);
      return real_m > 0 ? Complex(size, 0) : Complex(0, m > 0 ? size : -size);
    }

    /**
     * Carries a matrix from the complex harmonics to the real ones. entry(n, m, k, l, w) is its
     * entry in row nm and column kl times that column's weight w, or times conj(w) if it acts on
     * conjugate harmonics.
     */
    template <typename Entry>
    Matrix real_form(const int order, const Entry &entry)
    {
      Matrix matrix(n_terms(order), n_terms(order));
      for (int k = 0; k <= order; ++k)
        for (int l = -k; l <= k; ++l)
          for (int n = 0; n <= order; ++n)
            for (int m = -n; m <= n; ++m)
            {
              // The rows m and -m of the complex form contribute conjugates of each other.
              Complex sum = entry(n, m, k, l, weight(l, l));
              if (l != 0)
                sum += entry(n, m, k, -l, weight(-l, l));
              matrix(term(n, m), term(k, l)) =
                (m == 0 ? 1 : 2) * (std::conj(weight(m, m)) * sum).real();
            }
      return matrix;
    }
  } // namespace

  SolidHarmonics::SolidHarmonics(const int max_order)
  {
    for (int n = 0; n <= max_order; ++n)
      for (int m = -n; m <= n; ++m)
      {
        const double divisor = std::sqrt(n * n - m * m);
        if (std::abs(m) < n)
        {
          along_axis.push_back((2 * n - 1) / divisor);
          two_below.push_back(std::sqrt((n - 1) * (n - 1) - m * m) / divisor);
        }
        else
        {
          along_axis.push_back(n <= 1 ? 1 : std::sqrt(1 - 0.5 / n));
          two_below.push_back(0);
        }
        scales.push_back(std::sqrt(std::tgamma(n - m + 1) * std::tgamma(n + m + 1)));
      }
  }

  // (R_mm + i R_m,-m) = a_mm (x + i y) (R_m-1,m-1 + i R_m-1,1-m)
  // R_nm = a_nm z R_n-1,m - b_nm r^2 R_n-2,m
  template <typename Number, typename Store>
  void SolidHarmonics::recur(const int order,
                             const std::array<Number, 3> &x,
                             const Number first,
                             const Store &store) const
  {
    const Number r2 = x[0] * x[0] + x[1] * x[1] + x[2] * x[2];
    Number diagonal_cosine = first, diagonal_sine{};
    for (int m = 0; m <= order; ++m)
    {
      if (m > 0)
      {
        const double a = along_axis[term(m, m)];
        const Number next = a * (x[0] * diagonal_cosine - x[1] * diagonal_sine);
        diagonal_sine = a * (x[0] * diagonal_sine + x[1] * diagonal_cosine);
        diagonal_cosine = next;
      }
      Number cosine = diagonal_cosine, sine = diagonal_sine, last_cosine{}, last_sine{};
      for (int n = m;; ++n)
      {
        store(term(n, -m), sine);
        store(term(n, m), cosine);
        if (n == order)
          break;
        const Number a = along_axis[term(n + 1, m)] * x[2], b = two_below[term(n + 1, m)] * r2;
        last_cosine = std::exchange(cosine, a * cosine - b * last_cosine);
        last_sine = std::exchange(sine, a * sine - b * last_sine);
      }
    }
  }

  void SolidHarmonics::evaluate(const Kind kind,
                                const int order,
                                const int derivative,
                                const PackedVector &points,
                                Pack *result,
                                const int stride) const
  {
    const bool regular = kind == Kind::regular;
    const Pack first = regular ? Pack{} + 1 : inverse_root(squared_norm(points));
    if (derivative == no_derivative)
    {
      recur(order, regular ? points : invert(points, first), first,
            [=](const int k, const Pack &value) { result[k * stride] = value; });
      return;
    }
    std::array<Dual, 3> x{};
    for (int d = 0; d < 3; ++d)
      x[d] = {points[d], Pack{} + (d == derivative ? 1. : 0.)};
    const Dual start{first, regular ? Pack{} : -points[derivative] * first * first * first};
    recur(order, regular ? x : invert(x, start), start,
          [=](const int k, const Dual &value) { result[k * stride] = value.slope; });
  }

  std::vector<Complex> SolidHarmonics::complex_harmonics(const Kind kind,
                                                         const int order,
                                                         const Vector3 &point) const
  {
    std::vector<Pack> real(n_terms(order));
    evaluate(kind, order, no_derivative, {Pack{} + point.x, Pack{} + point.y, Pack{} + point.z},
             real.data(), 1);
    std::vector<Complex> values;
    for (int n = 0; n <= order; ++n)
      for (int m = -n; m <= n; ++m)
      {
        Complex z = weight(m, m) * real[term(n, m)][0];
        if (m != 0)
          z += weight(m, -m) * real[term(n, -m)][0];
        values.push_back(kind == Kind::regular ? z / scales[term(n, m)] : z * scales[term(n, m)]);
      }
    return values;
  }

  // With U_nm = Z_nm / scale_nm:  U_nm(x + t) = sum_kl U_n-k,m-l(t) U_kl(x).
  Matrix SolidHarmonics::child_to_parent(const int order, const Vector3 &shift) const
  {
    const std::vector<Complex> u = complex_harmonics(Kind::regular, order, shift);
    return real_form(order,
                     [&](const int n, const int m, const int k, const int l, const Complex &w)
                     {
                       if (std::abs(m - l) > n - k)
                         return Complex();
                       return std::ldexp(scales[term(n, m)] / scales[term(k, l)], -n) * w *
                              u[term(n - k, m - l)];
                     });
  }

  // With V_nm = scale_nm Z_nm / r^(2n + 1):
  // 1 / |d + x - y| = sum_nm sum_kl (-1)^n conj(U_nm(x)) V_n+k,m+l(d) conj(U_kl(y)).
  Matrix SolidHarmonics::multipole_to_local(const int order, const Vector3 &offset) const
  {
    const std::vector<Complex> v = complex_harmonics(Kind::irregular, 2 * order, offset);
    return real_form(order,
                     [&](const int n, const int m, const int k, const int l, const Complex &w)
                     {
                       return parity(n) / (scales[term(n, m)] * scales[term(k, l)]) * std::conj(w) *
                              v[term(n + k, m + l)];
                     });
  }

  std::vector<double> SolidHarmonics::reflection_signs(const int order, const int axes)
  {
    std::vector<double> signs;
    for (int n = 0; n <= order; ++n)
      for (int m = -n; m <= n; ++m)
      {
        const int is_sine = m < 0 ? 1 : 0;
        signs.push_back(
          parity((axes & 1) * (m + is_sine) + (axes >> 1 & 1) * is_sine + (axes >> 2) * (n + m)));
      }
    return signs;
  }
} // namespace globemodes::fmm
