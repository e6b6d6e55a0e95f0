// With Z_m = (C_m + i S_m)/sqrt(2) and Z_-m its conjugate, the form g of two complex singlets is a
// sum of 3-j symbols. Those of their cosines C and sines S follow from g(m, n) and g(m, -n):
//
//   CC + i CS = g(m, n) + conj g(m, -n),   SS - i SC = g(m, n) - conj g(m, -n).

#include "blocks.h"

#include <globemodes/base/wigner.h>

#include <algorithm>
#include <cmath>

namespace globemodes::coupling
{
  AngularTable::AngularTable(const int la, const int lb, const int n_degrees)
    : la(la)
    , lb(lb)
    , least(std::abs(la - lb))
    , n_degrees(n_degrees)
  {
    for (int m = 0; m <= la; ++m)
      for (int n = -lb; n <= lb; ++n)
      {
        starts.push_back(symbols.size());
        if (std::abs(m - n) >= n_degrees)
          continue;
        const std::vector<double> all = wigner_3j(lb, la, n, -m);
        const double factor =
          (n > 0 ? parity(n) : 1) * (m == 0 ? std::sqrt(0.5) : 1) * (n == 0 ? std::sqrt(0.5) : 1);
        for (int s = std::max(least, std::abs(m - n)); s < n_degrees; ++s)
          symbols.push_back(factor * all[s]);
      }
    starts.push_back(symbols.size());
  }

  void AngularTable::fill(const Matrix &factors, const std::vector<Target> &targets) const
  {
    // The factors of the complex harmonics: for all blocks the real parts, and then the others.
    const int n_blocks = factors.columns(), length = 2 * n_blocks;
    Matrix complex_factors(length, factors.rows());
    for (int s = least; s < n_degrees; ++s)
      for (int t = -s; t <= s; ++t)
      {
        const Complex phase = phase_of(s, t);
        const double sign = t == 0 ? 0 : t > 0 ? -1 : 1;
        for (int k = 0; k < n_blocks; ++k)
        {
          const double cosine = factors(place(s, std::abs(t)), k),
                       sine = sign * factors(place(s, -std::abs(t)), k);
          complex_factors(k, place(s, t)) = phase.real() * cosine - phase.imag() * sine;
          complex_factors(n_blocks + k, place(s, t)) = phase.real() * sine + phase.imag() * cosine;
        }
      }

    std::vector<double> same(length), opposite(length);
    const auto form = [&](const int m, const int n, double *sums)
    {
      std::fill_n(sums, length, 0.);
      const long entry = m * (2L * lb + 1) + lb + n;
      for (long i = starts[entry], end = starts[entry + 1]; i < end; ++i)
      {
        const double symbol = symbols[i],
                     *values = complex_factors.column(place(n_degrees - (end - i), m - n));
#pragma omp simd
        for (int k = 0; k < length; ++k)
          sums[k] += symbol * values[k];
      }
    };
    for (int n = 0; n <= lb; ++n)
      for (int m = std::max(0, n - n_degrees + 1); m <= std::min(la, n + n_degrees - 1); ++m)
      {
        form(m, n, same.data());
        form(m, -n, opposite.data());
        // A sine of order 0 has the place of the cosine, which therefore comes last.
        for (int k = 0; k < n_blocks; ++k)
        {
          double *cosines = targets[k].first + targets[k].stride * (lb + n) + la,
                 *sines = targets[k].first + targets[k].stride * (lb - n) + la;
          sines[-m] = same[k] - opposite[k];
          sines[m] = same[n_blocks + k] - opposite[n_blocks + k];
          cosines[-m] = -same[n_blocks + k] - opposite[n_blocks + k];
          cosines[m] = same[k] + opposite[k];
        }
      }
  }

  Complex AngularTable::phase_of(const int s, const int t) const
  {
    return ((la + s + lb) % 2 == 0 ? 1 : Complex(0, 1)) *
           (t == 0 ? 1 : std::sqrt(0.5) * (t > 0 ? parity(t) : 1));
  }

  Matrix AngularTable::moments(const std::vector<Target> &blocks) const
  {
    const int n_blocks = blocks.size(), length = 2 * n_blocks;
    Matrix complex_sums(length, n_degrees * n_degrees - least * least);
    const auto add = [&](const int m, const int n, const double *values)
    {
      const long entry = m * (2L * lb + 1) + lb + n;
      for (long i = starts[entry], end = starts[entry + 1]; i < end; ++i)
      {
        const double symbol = symbols[i];
        double *sums = complex_sums.column(place(n_degrees - (end - i), m - n));
#pragma omp simd
        for (int k = 0; k < length; ++k)
          sums[k] += symbol * values[k];
      }
    };
    std::vector<double> same(length), opposite(length);
    for (int n = 0; n <= lb; ++n)
      for (int m = std::max(0, n - n_degrees + 1); m <= std::min(la, n + n_degrees - 1); ++m)
      {
        for (int k = 0; k < n_blocks; ++k)
        {
          const double *cosines = blocks[k].first + blocks[k].stride * (lb + n) + la,
                       *sines = blocks[k].first + blocks[k].stride * (lb - n) + la;
          const double ss = m > 0 && n > 0 ? sines[-m] : 0, cs = n > 0 ? sines[m] : 0,
                       sc = m > 0 ? cosines[-m] : 0, cc = cosines[m];
          same[k] = cc + ss;
          opposite[k] = cc - ss;
          same[n_blocks + k] = cs - sc;
          opposite[n_blocks + k] = -cs - sc;
        }
        add(m, n, same.data());
        add(m, -n, opposite.data());
      }

    Matrix result(complex_sums.columns(), n_blocks);
    for (int s = least; s < n_degrees; ++s)
      for (int t = -s; t <= s; ++t)
      {
        const Complex back = std::conj(phase_of(s, t));
        for (int k = 0; k < n_blocks; ++k)
        {
          const Complex sum =
            back * Complex(complex_sums(k, place(s, t)), complex_sums(n_blocks + k, place(s, t)));
          result(place(s, std::abs(t)), k) += sum.real();
          result(place(s, -std::abs(t)), k) += (t == 0 ? 0 : t > 0 ? -1 : 1) * sum.imag();
        }
      }
    return result;
  }
} // namespace globemodes::coupling
