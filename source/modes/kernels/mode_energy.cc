#include "mode_energy.h"

namespace globemodes::kernels
{
  ModeEnergy::ModeEnergy(const Subject &subject, Site given)
    : site(std::move(given))
    , subject(subject)
  {
    tables.reserve(Slot::count);
    const int n = subject.vectors.fields.n_vectors();
    for (int side = 0; side < 2 && site.patch.cells[side] >= 0; ++side)
      for (const Field field : unknown_fields)
      {
        const FieldBlock &block = subject.form.space().block(site.patch.cells[side], field);
        if (block.size == 0)
          continue;
        const Matrix nodal = subject.vectors.fields.by_node(site.patch.cells[side], field);
        const std::array<Matrix, 3> slopes = site.sides[side].gradients(block.degree);
        const int n_components = nodal.columns() / n;
        for (int c = 0; c < n_components; ++c)
        {
          std::vector<int> columns(n);
          for (int j = 0; j < n; ++j)
            columns[j] = n_components * j + c;
          for (int d = 0; d <= Slot::value; ++d)
            samples.emplace_back(Slot{field, c, d, side},
                                 &tables.emplace_back(product(
                                   d < 3 ? slopes[d] : site.sides[side].values(block.degree),
                                   nodal.select_columns(columns))));
        }
      }
  }

  // With y = a + i b and x = u + i v, y^H B x is a B u + b B v + i (a B v - b B u).
  Matrix ModeEnergy::of(const Integrand &integrand, const int list) const
  {
    const Eigenvectors &vectors = subject.vectors;
    Matrix sums(site.size(), subject.pairs.size());
    for (const auto &[slot, test] : samples)
    {
      const Matrix loads = integrand.loads(slot, samples);
      const auto add =
        [&, test = test](const int mode, const double factor, const int i, const int j)
      {
        if (factor == 0 || std::max(i, j) >= loads.columns())
          return;
        const double *values = test->column(i), *load = loads.column(j);
        double *own = sums.column(mode);
#pragma omp simd
        for (int q = 0; q < sums.rows(); ++q)
          own[q] += factor * values[q] * load[q];
      };
      for (int mode = 0; mode < sums.columns(); ++mode)
      {
        const Complex factor = subject.factors[list][mode];
        const auto [a, b] = vectors.left(subject.pairs[mode][0]);
        const auto [u, v] = vectors.right(subject.pairs[mode][1]);
        add(mode, factor.real(), a, u);
        add(mode, factor.real(), b, v);
        add(mode, -factor.imag(), a, v);
        add(mode, factor.imag(), b, u);
      }
    }
    return sums;
  }

  Matrix ModeEnergy::derivative(const Change &change, const bool moves_mass) const
  {
    Site changed = site;
    for (int q = 0; q < site.size(); ++q)
      change(q, changed);
    Matrix sums(site.size(), subject.pairs.size());
    for (int list = 0; list < static_cast<int>(subject.terms.size()); ++list)
      if (const Terms &terms = subject.terms[list];
          any_applies(terms, site.patch) && (moves_mass || terms[0].op == Operator::stiffness))
        sums.add(1, of(Integrand::change(site, changed, terms, 1e-6), list));
    return sums;
  }
} // namespace globemodes::kernels
