// A set of modes whose matrix of frequencies changes by W changes that of their multiplets by
// U W U^-1, where U takes the modes to the nearest basis of singlets: see splitting.cc.

#include "blocks.h"
#include "splitting_parts.h"

#include <globemodes/base/log.h>
#include <globemodes/base/text.h>
#include <globemodes/coupling/mode_jacobian.h>
#include <globemodes/modes/derivatives.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    using namespace coupling;

    /// Modes that belong to no whole multiplet are taken so many at a time.
    constexpr std::size_t other_modes_at_once = 8;

    /// In singlets. A larger cluster has no one matrix: see splitting.cc.
    constexpr std::size_t largest_cluster = 600;

    /// The blocks of so many parameters are taken to their coefficients together.
    constexpr int parameters_at_once = 32;

    /// The coefficients of two multiplets, each a multiple of their block's moment with one
    /// harmonic.
    struct Function
    {
      int la, lb, row, column, first_datum;
      std::vector<std::pair<int, double>> moments = {};
    };

    struct Cluster
    {
      ComplexMatrix to_singlets, from_singlets;
      std::vector<Function> functions;
    };

    // The blocks of the harmonics are orthogonal, with the squares 1/(2s + 1). The real parts of
    // all coefficients come from the cosines, and the imaginary parts from the sines.
    void add_coefficients(const RadialMode &a,
                          const RadialMode &b,
                          const bool is_cross,
                          Function &function,
                          ModeJacobian &jacobian)
    {
      const int least = std::abs(a.l - b.l), end = a.l + b.l + 1;
      Matrix ones(end * end - least * least, 1), block(a.n_singlets(), b.n_singlets());
      std::fill_n(ones.data(), ones.size(), 1.);
      AngularTable(a.l, b.l, end).fill(ones, {{block.data(), block.rows()}});
      for (const SplittingFunction::Coefficient &c : coefficients_of(
             block, (a.type == ModeType::spheroidal) != (b.type == ModeType::spheroidal)))
        for (int part = 0; part < (c.t > 0 ? 2 : 1); ++part)
        {
          jacobian.coefficients.push_back(
            {a.label(), is_cross ? b.label() : "", c.s, c.t, part == 1});
          function.moments.emplace_back(c.s * (c.s + 1) - least * least + (part == 0 ? c.t : -c.t),
                                        (2 * c.s + 1) *
                                          (part == 0 ? c.value.real() : c.value.imag()));
        }
    }

    /// Its elastic part is the real part of the symmetric part, and its anelastic one the
    /// imaginary.
    void add_splitting(const Cluster &cluster, const ComplexMatrix &changes, ModeJacobian &jacobian)
    {
      const int n = changes.rows(), n_parameters = jacobian.splitting.rows(),
                n_parts = jacobian.anelastic.size() > 0 ? 2 : 1;
      std::vector<AngularTable> tables;
      tables.reserve(cluster.functions.size());
      for (const Function &function : cluster.functions)
        tables.emplace_back(function.la, function.lb, function.la + function.lb + 1);
      for (int first = 0; first < n_parameters; first += parameters_at_once)
      {
        const int count = std::min(parameters_at_once, n_parameters - first);
        const ComplexMatrix half = cluster.to_singlets * changes.block(0, n * first, n, n * count);
        Matrix parts(n, n * n_parts * count);
        for (int p = 0; p < count; ++p)
        {
          const ComplexMatrix h = half.block(0, n * p, n, n) * cluster.from_singlets;
          for (int j = 0; j < n; ++j)
            for (int i = 0; i < n; ++i)
              for (int part = 0; part < n_parts; ++part)
                parts(i, n * (n_parts * p + part) + j) =
                  part == 0 ? (h(i, j) + h(j, i)).real() / 2 : (h(i, j) + h(j, i)).imag() / 2;
        }
        for (std::size_t f = 0; f < tables.size(); ++f)
        {
          const Function &function = cluster.functions[f];
          std::vector<AngularTable::Target> blocks;
          blocks.reserve(parts.columns() / n);
          for (int k = 0; k < n_parts * count; ++k)
            blocks.push_back({&parts(function.row, n * k + function.column), n});
          const Matrix moments = tables[f].moments(blocks);
          for (std::size_t i = 0; i < function.moments.size(); ++i)
            for (int k = 0; k < n_parts * count; ++k)
              (k % n_parts == 0 ? jacobian.splitting : jacobian.anelastic)(
                first + k / n_parts, function.first_datum + i) =
                function.moments[i].second * moments(function.moments[i].first, k);
        }
      }
    }

    // Q is Re omega / (2 Im omega).
    void add_frequencies(const ModeSet &set,
                         const std::vector<int> &members,
                         const ComplexMatrix &changes,
                         ModeJacobian &jacobian)
    {
      const int n = members.size();
      for (int i = 0; i < n; ++i)
        for (int p = 0; p < jacobian.frequency.rows() && members[i] < jacobian.frequency.columns();
             ++p)
        {
          const Complex change = changes(i, n * p + i);
          const Mode &mode = set.modes[members[i]];
          jacobian.frequency(p, members[i]) = change.real();
          if (jacobian.q.size() > 0 && mode.inverse_q > 0)
            jacobian.q(p, members[i]) = (change.real() - 2 * change.imag() / mode.inverse_q) /
                                        (mode.frequency_mhz * mode.inverse_q);
        }
    }
  } // namespace

  ModeJacobian mode_jacobian(const ModeSet &set,
                             const int n_wanted,
                             const std::vector<RadialMode> &radial,
                             const Projector &project,
                             const int n_parameters,
                             const SetSensitivities &sensitivities)
  {
    const logging::Phase phase("derivatives");
    ModeJacobian jacobian;
    std::vector<std::vector<int>> sets;
    std::vector<Cluster> clusters;
    std::vector<bool> is_taken(set.modes.size());
    std::vector<std::string> missing;
    const auto is_wanted = [&](const Multiplet &multiplet)
    { return *std::max_element(multiplet.members.begin(), multiplet.members.end()) < n_wanted; };
    for (const std::vector<Multiplet> &whole :
         radial.empty() ? std::vector<std::vector<Multiplet>>() : clusters_of(set, radial))
    {
      std::vector<int> members, multiplets;
      for (const Multiplet &multiplet : whole)
      {
        multiplets.push_back(multiplet.radial_mode);
        members.insert(members.end(), multiplet.members.begin(), multiplet.members.end());
      }
      if (std::none_of(whole.begin(), whole.end(), is_wanted))
        continue;
      const ComplexMatrix u = members.size() > largest_cluster
                                ? ComplexMatrix()
                                : to_singlets(project(members, multiplets));
      if (u.size() == 0)
      {
        for (const Multiplet &multiplet : whole)
          if (is_wanted(multiplet))
            missing.push_back(multiplet.label);
        continue;
      }
      Cluster &cluster = clusters.emplace_back(Cluster{u, inverse(u), {}});
      const std::vector<RadialMode> basis = pick(radial, multiplets);
      const std::vector<int> starts = singlet_starts(basis);
      for (std::size_t a = 0; a < basis.size(); ++a)
        for (std::size_t b = a; b < basis.size(); ++b)
          if (is_wanted(whole[a]) || is_wanted(whole[b]))
            add_coefficients(basis[a], basis[b], b > a,
                             cluster.functions.emplace_back(
                               Function{basis[a].l, basis[b].l, starts[a], starts[b],
                                        static_cast<int>(jacobian.coefficients.size())}),
                             jacobian);
      for (const int member : sets.emplace_back(members))
        is_taken[member] = true;
    }
    if (!missing.empty())
      logging::warn(
        "The splitting functions of " + join(missing, ", ") +
        " have no Jacobian: they are mixed with too many modes, or with some outside the band.");
    for (int i = 0; i < n_wanted; ++i)
      if (!is_taken[i] && has_sensitivity(set.modes[i]))
        (sets.size() == clusters.size() || sets.back().size() == other_modes_at_once
           ? sets.emplace_back()
           : sets.back())
          .push_back(i);

    jacobian.frequency = Matrix(n_parameters, n_wanted);
    jacobian.splitting = Matrix(n_parameters, jacobian.coefficients.size());
    if (set.damped)
    {
      jacobian.q = jacobian.frequency;
      jacobian.anelastic = jacobian.splitting;
    }
    sensitivities(sets,
                  [&](const std::size_t k, const ComplexMatrix &changes)
                  {
                    add_frequencies(set, sets[k], changes, jacobian);
                    if (k < clusters.size())
                      add_splitting(clusters[k], changes, jacobian);
                  });
    return jacobian;
  }
} // namespace globemodes
