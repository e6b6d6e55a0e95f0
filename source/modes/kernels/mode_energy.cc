#include "mode_energy.h"

namespace globemodes::kernels
{
  ModeEnergy::ModeEnergy(const Subject &subject, Site given)
    : site(std::move(given))
    , subject(subject)
  {
    tables.reserve(Slot::count);
    const int n = subject.fields.n_vectors();
    for (int side = 0; side < 2 && site.patch.cells[side] >= 0; ++side)
      for (const Field field : unknown_fields)
      {
        const FieldBlock &block = subject.form.space().block(site.patch.cells[side], field);
        if (block.size == 0)
          continue;
        const Matrix nodal = subject.fields.by_node(site.patch.cells[side], field);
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

  Matrix ModeEnergy::of(const Integrand &integrand, const Operator op) const
  {
    const int n = subject.omegas.size();
    Matrix sums(site.size(), n);
    for (const auto &[slot, test] : samples)
    {
      const Matrix loads = integrand.loads(slot, samples);
      for (int j = 0; j < loads.columns(); ++j)
      {
        const double omega = subject.omegas[j % n];
        const double factor = op == Operator::stiffness ? 0.5 / (omega * omega)
                              : op == Operator::mass    ? -0.5
                                                        : (j < n ? 1 : -1) / omega;
        const int other = op == Operator::coriolis ? (j + n) % (2 * n) : j;
        for (int q = 0; q < site.size() && other < loads.columns(); ++q)
          sums(q, j % n) += factor * (*test)(q, other) * loads(q, j);
      }
    }
    return sums;
  }

  Matrix ModeEnergy::derivative(const Change &change, const int n_operators) const
  {
    Site changed = site;
    for (int q = 0; q < site.size(); ++q)
      change(q, changed);
    Matrix sums(site.size(), subject.omegas.size());
    for (int op = 0; op < n_operators; ++op)
      if (any_applies(subject.terms[op], site.patch))
        sums.add(1, of(Integrand::change(site, changed, subject.terms[op], 1e-6), Operator(op)));
    return sums;
  }
} // namespace globemodes::kernels
