#include "naming.h"

#include <globemodes/base/assignment.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>

#include <algorithm>
#include <map>

namespace globemodes::axial
{
  namespace
  {
    using Kind = Observables::Kind;

    /// A mode is named after a radial one that holds the first share of it. Others with the second
    /// are its partners.
    constexpr double least_purity = 0.2, least_partner = 0.05;

    /// What the modes on one section are compared with.
    struct Standards
    {
      Standards(const Equations &equations,
                const Order &order,
                const std::vector<RadialMode> &radial)
        : singlets(equations.section, order, radial)
        , of_singlets(unit_momenta(equations, singlets.fields))
        , observables(equations, order)
      {
        for (const Equations::Part &part : equations.core)
          if (part.is_inertial)
            coriolis.add((part.factor(1, order.m) - part.factor(-1, order.m)).real() / 2,
                         part.matrix.at(order.m));
      }

      Singlets singlets;
      Matrix of_singlets;
      Observables observables;
      SectionMatrix coriolis;
    };

    /// x^H B x
    double energy(const SectionMatrix &matrix, const Matrix &parts)
    {
      const std::vector<double> both = column_products(parts, matrix * parts, MPI_COMM_SELF);
      return both[0] + both[1];
    }

    std::vector<double> shares_in(const Matrix &momenta, const Matrix &parts)
    {
      const Matrix overlaps = adjoint_product(parts, momenta);
      return column_products(overlaps, overlaps, MPI_COMM_SELF);
    }

    /// The name of the wobble that mostly tilts this region; empty if it has none.
    std::string name_of_wobble(const int region, const int shell, const bool is_prograde)
    {
      if (region == shell)
        return is_prograde ? "CW" : "";
      if (region == shell - 1)
        return is_prograde ? "" : "FCN";
      return region == shell - 2 ? (is_prograde ? "ICW" : "FICN") : "";
    }

    /// Makes a slow mode a wobble or an inertial mode, if it is one.
    void name_by_spin(const Settled &settled,
                      const Standards &standards,
                      const Matrix &parts,
                      Mode &mode)
    {
      const Equations &equations = *settled.equations;
      const double rate = equations.section.planet.conditions.rotation_rate,
                   omega = settled.root.core;
      const int m = mode.label.m;
      const std::vector<double> shares = shares_in(standards.observables.momenta, parts);
      double tilted = 0, most = 0, most_twisted = 0;
      int region = -1, degree = -1;
      for (std::size_t k = 0; k < shares.size(); ++k)
        if (const Observables::Entry &entry = standards.observables.entries[k];
            entry.kind == Kind::turn && m != 0)
        {
          tilted += shares[k];
          region = shares[k] > most ? entry.region : region;
          most = std::max(most, shares[k]);
        }
        else if (entry.kind == Kind::twist && shares[k] > most_twisted)
          std::tie(most_twisted, degree) = std::pair(shares[k], entry.degree);

      if (tilted > 0.5)
      {
        // In the Chandler wobble a fluid core stays behind, and may hold more than the shell.
        const bool stands_in_space = std::abs(omega - m * rate) < 1e-7 * omega;
        mode.kind = ModeKind::wobble;
        mode.label = {stands_in_space ? "TOM"
                                      : name_of_wobble(region, equations.shell, m * rate < 0),
                      1,
                      -1,
                      tilted,
                      m,
                      1,
                      true,
                      {}};
      }
      else if (omega < 2.1 * std::abs(rate) && energy(standards.coriolis, parts) > 0.5 * omega)
      {
        mode.kind = ModeKind::inertial;
        mode.label = {
          most_twisted > 0.01 ? format("I%d", degree) : "I", -1, -1, most_twisted, m, 1, true, {}};
        mode.label.family = degree == std::abs(m) && most_twisted > 0.5 ? "r" : "";
      }
    }
  } // namespace

  std::vector<Named> name_modes(const std::vector<Settled> &all,
                                const Order &order,
                                const std::vector<RadialMode> &radial)
  {
    const logging::Phase phase("labels");
    std::map<const Equations *, Standards> standards;
    std::vector<Named> named(all.size());
    std::vector<Matrix> unit_shapes;
    Matrix shares(radial.size(), all.size());
    for (std::size_t j = 0; j < all.size(); ++j)
    {
      const auto &[equations, root, error] = all[j];
      const Standards &own =
        standards.try_emplace(equations, *equations, order, radial).first->second;
      Matrix &parts = unit_shapes.emplace_back(split_parts(root.shape));
      parts.scale(1 / std::sqrt(energy(equations->mass, parts)));

      const Units &units = equations->section.planet.units;
      const Complex omega = root.omega.value_or(root.core);
      Mode &mode = named[j].mode;
      mode = {units.frequency_in_mhz(omega.real()),
              root.residual,
              units.frequency_in_mhz(error),
              root.is_certain ? ModeKind::seismic : ModeKind::gravity,
              {"", -1, -1, 0, order.m, 1, true, {}},
              2 * omega.imag() / omega.real()};
      if (const std::optional<TermMatrix> &loss = equations->first_order_loss)
        mode.inverse_q += energy(loss->at(order.m), parts) / std::norm(omega);
      if (equations->section.planet.is_slow)
        name_by_spin(all[j], own, parts, mode);
      const std::vector<double> of_singlets = shares_in(own.of_singlets, parts);
      for (std::size_t k = 0; k < of_singlets.size(); ++k)
        if (mode.kind != ModeKind::wobble && mode.kind != ModeKind::inertial &&
            of_singlets[k] > least_partner)
          shares(own.singlets.indices[k], j) = of_singlets[k];
    }

    // A multiplet has one singlet of each order.
    const std::vector<int> matches = best_assignment(shares, std::vector<int>(radial.size(), 1));
    for (int j = 0; j < shares.columns(); ++j)
    {
      ModeLabel &label = named[j].mode.label;
      if (const int k = matches[j]; k >= 0 && shares(k, j) > least_purity)
      {
        label = {radial[k].label(), radial[k].l, k,    std::min(shares(k, j), 1.),
                 order.m,           1,           true, {},
                 radial[k].family};
        named[j].mode.kind = radial[k].kind;
      }
      for (int k = 0; k < shares.rows(); ++k)
        if (shares(k, j) > 0 && k != label.radial_mode)
          label.partners.push_back({radial[k].label(), shares(k, j)});
      std::sort(label.partners.begin(), label.partners.end(),
                [](const ModePartner &a, const ModePartner &b) { return a.share > b.share; });

      const Equations &equations = *all[j].equations;
      if (equations.section.is_fluid(equations.section.n_rings - 1) && order.holds(label.l))
        named[j].moment = std::sqrt(shares_in(
          equations.mass * tidal_force(equations.section, label.l, order.m), unit_shapes[j])[0]);
    }

    // Of several wobbles that tilt one region, the name goes to the purest.
    for (Named &a : named)
      for (const Named &b : named)
        if (a.mode.kind == ModeKind::wobble && a.mode.label.label == b.mode.label.label &&
            a.mode.label.purity < b.mode.label.purity)
          a.mode.label.label.clear();
    return named;
  }
} // namespace globemodes::axial
