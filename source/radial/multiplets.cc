#include <globemodes/radial/labels.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

namespace globemodes
{
  namespace
  {
    // Least squares for omega_m/omega_0 - 1 = a + b m + c m^2.
    std::optional<SplittingParameters> fit_splitting(const Multiplet &multiplet,
                                                     const std::vector<ModeLabel> &labels,
                                                     const std::vector<double> &frequencies,
                                                     const double reference)
    {
      const int n_terms = multiplet.l == 0 ? 1 : 3;
      Matrix powers(multiplet.count(), n_terms), shifts(multiplet.count(), 1);
      std::set<int> orders;
      for (int i = 0; i < multiplet.count(); ++i)
        if (const std::optional<int> m = labels[multiplet.members[i]].meaningful_m())
        {
          orders.insert(*m);
          for (int k = 0; k < n_terms; ++k)
            powers(i, k) = std::pow(*m, k);
          shifts(i, 0) = frequencies[multiplet.members[i]] / reference - 1;
        }
      if (static_cast<int>(orders.size()) < n_terms)
        return {};
      const Matrix x = solve(adjoint_product(powers, powers), adjoint_product(powers, shifts));
      return n_terms == 1 ? SplittingParameters{x(0, 0), 0, 0}
                          : SplittingParameters{x(0, 0), x(1, 0), x(2, 0)};
    }
  } // namespace

  std::vector<Multiplet> group_multiplets(const std::vector<ModeLabel> &labels,
                                          const std::vector<double> &frequencies,
                                          const bool rotating,
                                          const std::vector<RadialMode> *radial)
  {
    std::vector<int> order(labels.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](const int i, const int j) { return frequencies[i] < frequencies[j]; });

    std::vector<Multiplet> multiplets;
    std::map<std::string, std::size_t> latest;
    for (const int i : order)
    {
      const ModeLabel &label = labels[i];
      if (label.label.empty())
        continue;
      const auto [entry, is_new] = latest.try_emplace(label.label);
      if (is_new || (label.radial_mode < 0 && multiplets[entry->second].complete()))
      {
        entry->second = multiplets.size();
        multiplets.push_back({label.label, label.l, label.radial_mode, {}, 0, 0, label.purity, {}});
      }
      multiplets[entry->second].members.push_back(i);
    }

    for (Multiplet &multiplet : multiplets)
    {
      for (const int i : multiplet.members)
      {
        multiplet.centre += frequencies[i] / multiplet.count();
        multiplet.lowest_purity = std::min(multiplet.lowest_purity, labels[i].purity);
      }
      multiplet.width = frequencies[multiplet.members.back()] - frequencies[multiplet.members[0]];
      if (rotating && radial && multiplet.radial_mode >= 0)
        if (const double reference = radial->at(multiplet.radial_mode).frequency; reference > 0)
          multiplet.splitting = fit_splitting(multiplet, labels, frequencies, reference);
    }
    std::stable_sort(multiplets.begin(), multiplets.end(),
                     [](const Multiplet &a, const Multiplet &b) { return a.centre < b.centre; });
    return multiplets;
  }
} // namespace globemodes
