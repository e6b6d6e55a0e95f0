#include "translations.h"

#include <algorithm>
#include <cstdlib>
#include <tuple>

namespace globemodes::fmm
{
  namespace
  {
    /// Shapes are offsets in base 4. No series crosses the offset 0, so that one is free.
    constexpr int upward_shape = 0;

    /// The columns of one GEMM.
    constexpr int batch_columns = 192;
  } // namespace

  Translations::Translations(const double accuracy)
    : accuracy(accuracy)
    , full_order(order_at(2))
    , solid_harmonics(2 * full_order)
  {
    matrices[upward_shape] = solid_harmonics.child_to_parent(full_order, {0.5, 0.5, 0.5});
    for (int shape = 0; shape < 64; ++shape)
    {
      const int i = shape % 4, j = shape / 4 % 4, k = shape / 16;
      const Vector3 offset{1. * i, 1. * j, 1. * k};
      if (std::max({i, j, k}) >= 2)
        matrices[shape] = solid_harmonics.multipole_to_local(order_at(norm(offset)), offset);
    }
    for (int axes = 0; axes < 8; ++axes)
      signs[axes] = SolidHarmonics::reflection_signs(full_order, axes);
  }

  // A source in a corner, seen from the nearest point of the other box, converges as
  // (0.87 / (distance - 0.5))^order. The mean square over both boxes falls faster, until such
  // points dominate it, so each digit costs a little more than the last. The constants keep the
  // error below the accuracy on volumes, surfaces, lattices and clusters.
  int Translations::order_at(const double distance) const
  {
    const double digits = -std::log10(accuracy);
    const double closest_order = -0.9 + digits * (1.4 + 0.165 * digits);
    const auto rate = [](const double d) { return std::log((d - 0.4) / 0.76); };
    return std::max(2., std::ceil(closest_order * (rate(2) / rate(distance))));
  }

  Translation Translations::upward(const int child,
                                   const int parent,
                                   const std::array<int, 3> &child_cell)
  {
    Translation translation{child, parent, upward_shape};
    for (int d = 0; d < 3; ++d)
      if (child_cell[d] % 2 == 0)
        translation.reflection |= 1 << d;
    return translation;
  }

  Translation Translations::across(const int source,
                                   const int target,
                                   const std::array<int, 3> &offset,
                                   const int level)
  {
    Translation translation{source, target};
    translation.level = level;
    for (int d = 0; d < 3; ++d)
    {
      translation.shape |= std::abs(offset[d]) << 2 * d;
      if (offset[d] < 0)
        translation.reflection |= 1 << d;
    }
    return translation;
  }

  void Translations::sort(std::vector<Translation> &list)
  {
    const auto key = [](const Translation &t)
    { return std::tuple(t.target / 64, t.shape, t.target, t.source); };
    std::sort(list.begin(), list.end(),
              [&](const Translation &a, const Translation &b) { return key(a) < key(b); });
  }

  void Translations::apply(const std::vector<Translation> &list,
                           const bool transposed,
                           const Matrix &from,
                           Matrix &to) const
  {
    if (list.empty())
      return;
    const int stride = n_terms(full_order), n_columns = from.rows() / stride;
    const std::size_t batch = std::max(1, batch_columns / n_columns);
    std::vector<double> in(batch * from.rows()), out(in.size());
    for (std::size_t first = 0, last = 0; first < list.size(); first = last)
    {
      while (last < list.size() && last - first < batch && list[last].shape == list[first].shape)
        ++last;
      const Matrix &matrix = matrices[list[first].shape];
      const int n = matrix.rows();

      double *gathered = in.data();
      for (std::size_t t = first; t < last; ++t)
      {
        const double *sign = signs[list[t].reflection].data();
        const double *series = from.column(transposed ? list[t].target : list[t].source);
        for (int j = 0; j < n_columns; ++j, gathered += n, series += stride)
#pragma omp simd
          for (int k = 0; k < n; ++k)
            gathered[k] = sign[k] * series[k];
      }

      gemm(transposed ? 'T' : 'N', 'N', n, (last - first) * n_columns, n, 1., matrix.data(), n,
           in.data(), n, 0., out.data(), n);

      const double *translated = out.data();
      for (std::size_t t = first; t < last; ++t)
      {
        const double *sign = signs[list[t].reflection].data();
        const double inverse_width = 1 << list[t].level;
        double *series = to.column(transposed ? list[t].source : list[t].target);
        for (int j = 0; j < n_columns; ++j, translated += n, series += stride)
#pragma omp simd
          for (int k = 0; k < n; ++k)
            series[k] += inverse_width * sign[k] * translated[k];
      }
    }
  }
} // namespace globemodes::fmm
