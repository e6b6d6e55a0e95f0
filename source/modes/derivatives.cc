// y^H T x is stationary in the displacement, the pressure and the potential. So with all three
// held,
//
//   2 omega d omega = y^H dT(omega) x,   dT = sum of c_k(omega) dB_k,
//
// where the left eigenvector y is scaled so that y^H T'(omega) x = -2 omega.

#include <globemodes/modes/real_modes.h>

#include <globemodes/base/disjoint_sets.h>
#include <globemodes/base/log.h>
#include <globemodes/modes/derivatives.h>
#include <globemodes/modes/describe.h>

#include <numeric>

namespace globemodes
{
  namespace
  {
    /// Frequencies that are nearer than this, relatively, cannot be told apart.
    constexpr double least_gap = 1e-7;

    /// Some modes, and the change of their matrix of omega.
    struct Cluster
    {
      std::vector<int> members;
      ComplexMatrix change;
    };

    /// Adds y_i^H B x_j for the members of each cluster, times each entry's own factor.
    void add(const LocalMatrix &local,
             const std::vector<ComplexMatrix> &factors,
             const Eigenvectors &vectors,
             std::vector<Cluster> &clusters)
    {
      const ByField<Matrix> x = vectors.fields.at(local.rows);
      for (const Field test : unknown_fields)
      {
        Matrix forces(x[test].rows(), x[test].columns());
        for (const Field trial : unknown_fields)
          if (local.blocks[test][trial].size() > 0)
            add_product(forces, 1, local.blocks[test][trial], x[trial]);
        const auto form = [&](const int i, const int j)
        {
          return std::max(i, j) < forces.columns()
                   ? std::inner_product(forces.column(j), forces.column(j + 1), x[test].column(i),
                                        0.)
                   : 0.;
        };
        for (std::size_t c = 0; c < clusters.size(); ++c)
          for (int k = 0; k < static_cast<int>(clusters[c].change.size()); ++k)
          {
            const std::vector<int> &members = clusters[c].members;
            const auto [a, b] = vectors.left(members[k % members.size()]);
            const auto [u, v] = vectors.right(members[k / members.size()]);
            clusters[c].change.data()[k] +=
              factors[c].data()[k] * Complex(form(a, u) + form(b, v), form(a, v) - form(b, u));
          }
      }
    }

    bool has_moved(const CellPoints &from, const CellPoints &to)
    {
      return !std::equal(from.position.begin(), from.position.end(), to.position.begin(),
                         [](const Vector3 &a, const Vector3 &b) { return norm(a - b) == 0; });
    }

    /// A cell with the rule of the potential's own matrix, which holds no material.
    Site site_of_potential(const WeakForm &form, const Patch &cell)
    {
      Site site = {
        cell,
        {form.space().body().cell_geometry(cell.cells[0], form.space().unknowns().degree()), {}},
        {},
        {}};
      site.sides[0].material.resize(site.size());
      site.gravity.resize(site.size());
      return site;
    }
  } // namespace

  bool has_sensitivity(const Mode &mode)
  {
    return (mode.kind == ModeKind::seismic || mode.kind == ModeKind::gravity) &&
           mode.frequency_mhz > 0;
  }

  std::vector<std::vector<int>> degenerate_sets(const std::vector<Mode> &modes,
                                                const Degeneracy degeneracy)
  {
    DisjointSets sets(modes.size());
    for (std::size_t i = 0; i < modes.size(); ++i)
      for (std::size_t j = 0; j < i; ++j)
      {
        const Mode &a = modes[i], &b = modes[j];
        const double gap = std::abs(a.frequency_mhz - b.frequency_mhz);
        const bool is_same = !a.label.label.empty() && a.label.label == b.label.label;
        if (gap < least_gap * a.frequency_mhz ||
            (is_same && degeneracy == Degeneracy::multiplets) ||
            (is_same && degeneracy == Degeneracy::within_errors &&
             gap < a.error_mhz.value_or(0) + b.error_mhz.value_or(0)))
          sets.join(i, j);
      }
    std::vector<std::vector<int>> all(modes.size());
    for (std::size_t i = 0; i < modes.size(); ++i)
      if (has_sensitivity(modes[i]))
        all[sets.find(i)].push_back(i);
    all.erase(std::remove(all.begin(), all.end(), std::vector<int>()), all.end());
    return all;
  }

  std::vector<double> degenerate_changes(const int n_modes,
                                         const std::vector<std::vector<int>> &sets,
                                         std::vector<ComplexMatrix> matrices,
                                         const bool is_damped)
  {
    std::vector<double> changes(n_modes);
    for (std::size_t c = 0; c < sets.size(); ++c)
    {
      std::vector<double> own;
      if (is_damped)
        for (const Complex eigenvalue : general_eigenproblem(matrices[c]))
          own.push_back(eigenvalue.real());
      else
        own = hermitian_eigenproblem(matrices[c] = hermitian_part(matrices[c]));
      std::sort(own.begin(), own.end());
      for (std::size_t k = 0; k < own.size(); ++k)
        changes[sets[c][k]] = own[k];
    }
    return changes;
  }

  Eigenvectors eigenvectors(const ModeOperators &operators,
                            const MixedSpace &space,
                            const ModeSet &set,
                            const std::vector<int> &modes)
  {
    SplitVectors vectors = set.shapes.select_columns(modes);
    if (set.duals.size() > 0)
      vectors.append_columns(set.shapes.times(set.duals.adjoint().select_columns(modes)));
    return {RealModes(operators, vectors).on(space, operators), static_cast<int>(modes.size()),
            set.duals.size() > 0};
  }

  Eigenvectors eigenvectors(const MixedSpace &space,
                            ByField<Matrix> parts,
                            const int n_modes,
                            const ComplexMatrix &duals)
  {
    for (const Field field : unknown_fields)
      if (duals.size() > 0 && parts[field].columns() > 0)
      {
        ComplexMatrix vectors = join_parts(parts[field]);
        vectors.append_columns(vectors * duals.adjoint());
        parts[field] = split_parts(vectors);
      }
    return {{space, parts[Field::displacement], parts[Field::pressure], parts[Field::potential]},
            n_modes,
            duals.size() > 0};
  }

  TermLists::TermLists(const Body &body,
                       const OperatorSettings &settings,
                       const std::vector<Mode> &modes)
    : units(body.units())
  {
    for (const Operator op : {Operator::stiffness, Operator::mass, Operator::coriolis})
      lists.push_back(physical(settings.terms, op));
    if (settings.gravity == GravityApproximation::full)
      lists[0].insert(lists[0].end(), {terms::attraction, terms::field_energy});
    if (const std::optional<Interval> range = range_of(modes, body.units()))
    {
      const Physics physics = settings.physics(body, *range);
      frame_shift = physics.frame_shift;
      for (const Term &term : physics.further_terms())
        lists.push_back({term});
    }
  }

  Complex TermLists::omega(const Mode &mode, const Eigenvectors &vectors) const
  {
    return (units.angular_frequency(mode.frequency_mhz) - mode.label.m * frame_shift) *
           Complex(1, vectors.has_left ? mode.inverse_q / 2 : 0);
  }

  ComplexMatrix TermLists::factors(const std::size_t list,
                                   const std::vector<Mode> &modes,
                                   const Eigenvectors &vectors) const
  {
    const int n = modes.size();
    ComplexMatrix result(n, n);
    std::vector<Complex> omegas, own;
    for (const Mode &mode : modes)
      own.push_back(
        lists[list].at(0).factor_at(omegas.emplace_back(omega(mode, vectors)), mode.label.m));
    for (int j = 0; j < n; ++j)
      for (int i = 0; i < n; ++i)
        result(i, j) = (own[i] + own[j]) / (2. * (omegas[i] + omegas[j]));
    return result;
  }

  std::vector<ComplexMatrix> matrix_changes(const WeakForm &before,
                                            const WeakForm &after,
                                            const TermLists &all,
                                            const Eigenvectors &vectors,
                                            const std::vector<Mode> &modes,
                                            const std::vector<std::vector<int>> &sets)
  {
    const logging::Phase phase("derivatives");
    std::vector<Cluster> clusters;
    std::vector<std::vector<ComplexMatrix>> factors(all.lists.size());
    for (const std::vector<int> &members : sets)
    {
      clusters.push_back({members, ComplexMatrix(members.size(), members.size())});
      for (std::size_t k = 0; k < factors.size(); ++k)
        factors[k].push_back(all.factors(k, pick(modes, members), vectors));
    }
    const bool has_potential = before.space().nodes(Field::potential) != nullptr;
    std::vector<Terms> terms = all.lists;
    if (has_potential)
      terms[0].pop_back();

    // A change of the material is needed to fewer digits than the energy itself, so a coarser rule
    // does. Where cells move, large changes nearly cancel, and only the matrices' own rules do.
    const int degree = std::max(before.space().unknowns().degree() - 1, 2);
    for (const std::vector<Patch> *patches : {&before.cells(), &before.faces()})
      for (const Patch &patch : *patches)
      {
        Site from = before.site(patch, degree), to = after.site(patch, degree);
        if (has_moved(from.sides[0], to.sides[0]))
        {
          from = before.site(patch);
          to = after.site(patch);
          if (has_potential && patch.faces[0] < 0)
          {
            const Site cell = site_of_potential(before, patch);
            add(before.matrix(cell, Integrand::change(cell, site_of_potential(after, patch),
                                                      {terms::field_energy}, 1)),
                factors[0], vectors, clusters);
          }
        }
        for (std::size_t k = 0; k < terms.size(); ++k)
          if (any_applies(terms[k], patch))
            add(before.matrix(from, Integrand::change(from, to, terms[k], 1)), factors[k], vectors,
                clusters);
        if (!has_potential || patch.faces[0] < 0 || patch.cells[1] >= 0)
          continue;
        std::vector<Vector3> shifts = to.sides[0].position;
        for (int q = 0; q < from.size(); ++q)
          shifts[q] -= from.sides[0].position[q];
        add(before.matrix(from, terms::outer_field_change(from, shifts)), factors[0], vectors,
            clusters);
      }

    std::vector<ComplexMatrix> changes;
    const Body &body = before.space().body();
    for (Cluster &cluster : clusters)
    {
      mpi::sum(cluster.change.data(), cluster.change.size(), body.comm());
      changes.push_back(body.units().frequency_in_mhz(1) * cluster.change);
    }
    return changes;
  }
} // namespace globemodes
