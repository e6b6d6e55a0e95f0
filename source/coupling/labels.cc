#include "steps.h"

#include <globemodes/radial/assign_multiplets.h>

#include <algorithm>
#include <numeric>

namespace globemodes::coupling
{
  namespace
  {
    constexpr double least_partner_share = 0.05;

    double square_sum(const Complex *parts, const int n)
    {
      return std::accumulate(parts, parts + n, 0.,
                             [](const double sum, const Complex z) { return sum + std::norm(z); });
    }
  } // namespace

  Matrix shares_in(const std::vector<RadialMode> &multiplets, const ComplexMatrix &parts)
  {
    Matrix shares(multiplets.size(), parts.columns());
    for (int j = 0; j < parts.columns(); ++j)
    {
      const double total = square_sum(parts.column(j), parts.rows());
      for (int k = 0, row = 0; k < shares.rows(); row += multiplets[k++].n_singlets())
        shares(k, j) = square_sum(&parts(row, j), multiplets[k].n_singlets()) / total;
    }
    return shares;
  }

  void name_modes(const std::vector<RadialMode> &basis,
                  const std::vector<CoupledModes::Expansion> &expansions,
                  const std::vector<Interval> &windows,
                  const bool rotating,
                  std::vector<Mode> &modes)
  {
    const std::vector<int> starts = singlet_starts(basis);
    const int n_multiplets = basis.size(), n_modes = modes.size();
    const auto parts_in = [&](const int k, const int j) -> const Complex *
    {
      const int row = starts[k] - expansions[j].first;
      return row >= 0 && row < expansions[j].parts.rows() ? &expansions[j].parts(row, 0) : nullptr;
    };
    Matrix shares(n_multiplets, n_modes);
    std::vector<double> frequencies, masses(n_multiplets), moments(n_multiplets);
    for (int j = 0; j < n_modes; ++j)
    {
      frequencies.push_back(modes[j].frequency_mhz);
      const double total = square_sum(expansions[j].parts.data(), expansions[j].parts.rows());
      for (int k = 0; k < n_multiplets; ++k)
        if (const Complex *parts = parts_in(k, j))
        {
          masses[k] += shares(k, j) = square_sum(parts, basis[k].n_singlets()) / total;
          moments[k] += shares(k, j) * frequencies[j];
        }
    }
    std::vector<bool> whole;
    for (int k = 0; k < n_multiplets; ++k)
      whole.push_back(masses[k] >
                        std::min(0.9 * basis[k].n_singlets(), basis[k].n_singlets() - 0.5) &&
                      std::any_of(windows.begin(), windows.end(),
                                  [&](const Interval &window)
                                  { return window.contains(moments[k] / masses[k]); }));

    const std::vector<int> chosen = assign_multiplets(shares, frequencies, basis, whole);
    std::vector<std::vector<int>> members(n_multiplets);
    for (int j = 0; j < n_modes; ++j)
      members[chosen[j] >= 0 ? chosen[j]
                             : std::max_element(shares.column(j), shares.column(j) + n_multiplets) -
                                 shares.column(j)]
        .push_back(j);

    // Within its own multiplet each mode gets an order, as a 3-D one does.
    for (int k = 0; k < n_multiplets; ++k)
    {
      const int size = basis[k].n_singlets(), n = members[k].size();
      ComplexMatrix own(size, n);
      for (int i = 0; i < n; ++i)
        for (int m = 0; m < size; ++m)
          own(m, i) =
            parts_in(k, members[k][i])[m] / std::sqrt(square_sum(parts_in(k, members[k][i]), size));
      const std::vector<ModeLabel> labels =
        n > 0 ? label_modes(own, pick(frequencies, members[k]), rotating, {basis[k]})
              : std::vector<ModeLabel>();
      for (int i = 0; i < n; ++i)
      {
        const int j = members[k][i];
        modes[j].kind = basis[k].kind;
        ModeLabel &label = modes[j].label = labels[i];
        label.radial_mode = k;
        label.purity = shares(k, j);
        for (int other = 0; other < n_multiplets; ++other)
          if (other != k && shares(other, j) > least_partner_share)
            label.partners.push_back({basis[other].label(), shares(other, j)});
        std::sort(label.partners.begin(), label.partners.end(),
                  [](const ModePartner &a, const ModePartner &b) { return a.share > b.share; });
      }
    }
  }
} // namespace globemodes::coupling
