// A function that is far from a mode's frequency holds -(dT x)/(omega_k^2 - omega^2) of it. That is
// little of the motion, but it is the strain by which the mode relaxes in the structure, and so
// changes a sensitivity by as much as the structure does.

#include "splitting_parts.h"

#include <globemodes/base/log.h>
#include <globemodes/coupling/mode_jacobian.h>
#include <globemodes/modes/derivatives.h>

#include <algorithm>
#include <map>
#include <numeric>

namespace globemodes
{
  namespace
  {
    /// Modes within this share beyond the band's ends are near.
    constexpr double near_margin = 0.08;

    /// So many modes are multiplied with a matrix together.
    constexpr int modes_at_once = 128;

    /// omega_k^2 - omega^2; or infinity where that is too small for the first order.
    Complex far_gap(const double square, const Complex omega)
    {
      const Complex gap = square - omega * omega;
      return std::abs(gap) > near_margin * std::norm(omega) ? gap : HUGE_VAL;
    }

    std::vector<Complex> roots_of(const ModeSet &set, const std::vector<int> &members)
    {
      std::vector<Complex> roots;
      for (const Mode &mode : pick(set.modes, members))
        roots.push_back(from_mhz(mode.frequency_mhz) *
                        Complex(1, set.damped ? mode.inverse_q / 2 : 0));
      return roots;
    }

    /// The band, with all the multiplets that its modes are named for.
    Interval near_band(const CoupledModes &modes)
    {
      Interval band = {HUGE_VAL, 0};
      for (const Mode &mode : modes.set.modes)
        for (const double f :
             {mode.frequency_mhz,
              mode.label.radial_mode < 0 ? 0 : modes.basis[mode.label.radial_mode].frequency})
          if (f > 0)
            band = {std::min(band.lower, (1 - near_margin) * f),
                    std::max(band.upper, (1 + near_margin) * f)};
      return band;
    }
  } // namespace

  WholeCoupledModes::WholeCoupledModes(const RadialModel &model,
                                       const CouplingSettings &settings,
                                       const CoupledModes &modes)
    : modes(modes)
    , all(coupling::with_those_beside(modes))
    , on_basis(model, settings)
    , pattern(on_basis, near_band(modes), settings.self_coupling)
    , planet{model, settings, on_basis, pattern}
  {
    std::map<std::string, int> starts;
    for (int k = 0; k < on_basis.n_modes(); ++k)
      starts[on_basis.basis()[k].label()] = pattern.starts[k];
    for (const RadialMode &multiplet : modes.basis)
      for (int m = 0, first = starts.at(multiplet.label()); m < multiplet.n_singlets(); ++m)
        rows.push_back(first + m);
    if (settings.self_coupling)
      return;
    const DepartureMatrix departure(pattern, terms_of(on_basis), MPI_COMM_SELF);
    whole.left = whole.right = ComplexMatrix(pattern.n_singlets, all.modes.size());
    for (const std::vector<int> &run : runs_of(all.modes.size(), modes_at_once))
      complete(departure, run);
    add_lag();
    is_complete = true;
  }

  BilinearForm WholeCoupledModes::vectors(const std::vector<int> &members) const
  {
    BilinearForm form = {roots_of(all, members), {}, {}};
    if (is_complete)
      return {form.omegas, whole.left.select_columns(members), whole.right.select_columns(members)};
    form.left = form.right = ComplexMatrix(pattern.n_singlets, members.size());
    for (std::size_t j = 0; j < members.size(); ++j)
    {
      const int k = members[j], n = modes.expansions.size();
      const CoupledModes::Expansion &mode =
        k < n ? modes.expansions[k] : modes.expansions_beside[k - n];
      for (int i = 0; i < mode.parts.rows(); ++i)
      {
        form.right(rows[mode.first + i], j) = mode.parts(i, 0);
        form.left(rows[mode.first + i], j) =
          std::conj((mode.left.size() > 0 ? mode.left : mode.parts)(i, 0));
      }
    }
    return form;
  }

  void WholeCoupledModes::complete(const DepartureMatrix &departure,
                                   const std::vector<int> &members)
  {
    logging::step();
    BilinearForm form = vectors(members);
    for (const bool is_left : {false, true})
    {
      ComplexMatrix &x = is_left ? form.left : form.right;
      const ComplexMatrix forces = departure(form.omegas, x, is_left);
      for (int j = 0; j < x.columns(); ++j)
        for (std::size_t k = 0; k < pattern.starts.size() && has_sensitivity(all.modes[members[j]]);
             ++k)
        {
          const Complex factor = -1. / far_gap(on_basis.square(k), form.omegas[j]);
          for (int i = pattern.starts[k], end = i + on_basis.basis()[k].n_singlets(); i < end; ++i)
            if (x(i, j) == 0.)
              x(i, j) = factor * forces(i, j);
        }
      (is_left ? whole.left : whole.right).set_columns(members, x);
    }
  }

  // The radial model's own loss joins each multiplet to the others of its type and degree. `couple`
  // has that only among the modes of the band.
  void WholeCoupledModes::add_lag()
  {
    const std::vector<Factor> factors = on_basis.factors();
    const std::vector<RadialMode> &basis = on_basis.basis();
    std::map<std::pair<int, bool>, std::vector<int>> families;
    for (std::size_t k = 0; k < basis.size() && factors.size() > 3; ++k)
      if (!on_basis.is_flow(k) && basis[k].frequency > 0)
        families[{basis[k].l, basis[k].type == ModeType::spheroidal}].push_back(k);
    std::vector<int> members(all.modes.size());
    std::iota(members.begin(), members.end(), 0);
    const std::vector<Complex> omegas = roots_of(all, members);
    for (const auto &[key, family] : families)
    {
      if (std::none_of(family.begin(), family.end(),
                       [&](const int k) { return pattern.is_near[k]; }))
        continue;
      const std::vector<Matrix> losses = on_basis.of_sphere(family);
      const int size = 2 * key.first + 1, n = family.size();
      for (int pair = 0; pair < n * n; ++pair)
        if (const int far = family[pair % n], near = family[pair / n];
            pattern.is_near[near] && !pattern.is_near[far])
          for (int j = 0; j < static_cast<int>(omegas.size()); ++j)
          {
            Complex share = 0;
            for (std::size_t k = 3; k < factors.size() && has_sensitivity(all.modes[j]); ++k)
              share -= factors[k](omegas[j], 0) *
                       losses[k - 3](size * (pair % n), size * (pair / n)) /
                       far_gap(on_basis.square(far), omegas[j]);
            for (ComplexMatrix *x : {&whole.right, &whole.left})
              for (int m = 0; m < size; ++m)
                (*x)(pattern.starts[far] + m, j) += share * (*x)(pattern.starts[near] + m, j);
          }
    }
  }

  std::vector<double> WholeCoupledModes::derivatives(const DepartureChange &direction) const
  {
    const DepartureMatrix change = change_of_matrix(planet, direction, MPI_COMM_SELF);
    const logging::Phase phase("derivatives");
    const std::vector<std::vector<int>> sets = degenerate_sets(modes.set.modes, Degeneracy::exact);
    std::vector<ComplexMatrix> matrices;
    for (std::size_t next = 0; next < sets.size();)
    {
      logging::step();
      std::vector<int> members;
      for (; next < sets.size() && members.size() < modes_at_once; ++next)
        members.insert(members.end(), sets[next].begin(), sets[next].end());
      const BilinearForm form = vectors(members);
      const ComplexMatrix forces = change(form.omegas, form.right);
      for (int first = 0; matrices.size() < next;)
      {
        const int n = sets[matrices.size()].size();
        gemm<Complex>('T', 'N', n, n, forces.rows(), to_mhz(0.5) / form.omegas[first],
                      form.left.column(first), forces.rows(), forces.column(first), forces.rows(),
                      0, matrices.emplace_back(n, n).data(), n);
        first += n;
      }
    }
    return degenerate_changes(modes.set.modes.size(), sets, std::move(matrices), modes.set.damped);
  }

  ModeJacobian WholeCoupledModes::jacobian(const std::vector<Variation> &variations) const
  {
    ModeSensitivities sensitivities(planet, variations);
    return mode_jacobian(all, modes.set.modes.size(), modes.basis, projector(modes),
                         sensitivities.n_parameters(),
                         [&](const std::vector<std::vector<int>> &sets, const auto &take)
                         {
                           for (std::size_t k = 0; k < sets.size(); ++k)
                           {
                             logging::step();
                             take(k, to_mhz(1) * sensitivities(vectors(sets[k])));
                           }
                         });
  }
} // namespace globemodes
