// The modes of a multiplet give back its matrix of frequencies H, on the orthonormal basis that is
// nearest to the singlets. Its first order in the Coriolis force is imaginary there, and its second
// order is half the derivative of H by the logarithm of the spin, which is i u^H R u. So the real
// part of H less half that is the matrix at rest, to fourth order.

#include "matrices.h"

#include <globemodes/base/disjoint_sets.h>
#include <globemodes/base/log.h>
#include <globemodes/base/wigner.h>
#include <globemodes/coupling/splitting.h>
#include <globemodes/modes/reference_modes.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// A multiplet is strongly mixed with one that holds this share of any of its singlets.
    constexpr double strong_share = 0.1;

    /// Modes that hold less than this of some combination of the singlets do not span them.
    constexpr double least_overlap = 0.05;

    /// In mHz, on the real singlets; empty if the modes do not span those.
    Matrix frequency_matrix(const Projection &modes, const std::vector<double> &frequencies)
    {
      ComplexMatrix gram = adjoint_product(modes.parts, modes.parts), h = modes.turning;
      std::vector<double> factors = hermitian_eigenproblem(gram);
      if (factors.front() < least_overlap * factors.back())
        return {};
      for (double &factor : factors)
        factor = std::pow(factor, -0.25);
      scale_columns(gram, factors);
      const ComplexMatrix polar = product(modes.parts, product(gram, gram.adjoint()));
      h.scale(-to_mhz(0.5));
      for (int i = 0; i < h.rows(); ++i)
        h(i, i) += frequencies[i];
      return split_parts(product(polar, product(h, polar.adjoint())))
        .block(0, 0, h.rows(), h.rows());
    }

    /// From a block of that matrix. The degrees are those whose sum with la and lb has this parity.
    std::vector<SplittingFunction::Coefficient> coefficients_of(const Matrix &block, const bool odd)
    {
      const int la = block.rows() / 2, lb = block.columns() / 2, order = odd ? 1 : 0;
      const ComplexMatrix h =
        adjoint_product(complex_harmonics(la), product(to_complex(block), complex_harmonics(lb)));
      ComplexMatrix sums(la + lb + 1, la + lb + 1);
      for (int m = -la; m <= la; ++m)
        for (int n = -lb; n <= std::min(lb, m); ++n)
        {
          const std::vector<double> symbols = wigner_3j(lb, la, n, -m);
          for (int s = 0; s <= la + lb; ++s)
            sums(s, m - n) += parity(m) * symbols[s] * h(la + m, lb + n);
        }
      const std::vector<double> at_pole = wigner_3j(lb, la, order, -order);
      std::vector<SplittingFunction::Coefficient> coefficients;
      for (int s = std::abs(la - lb) + order; s <= la + lb && at_pole[s] != 0; s += 2)
        for (int t = 0; t <= s; ++t)
        {
          const Complex value = 1e3 * sums(s, t) / (odd ? Complex(0, at_pole[s]) : at_pole[s]) *
                                std::sqrt(4 * pi * (2 * s + 1) / (2 * la + 1) / (2 * lb + 1));
          coefficients.push_back({s, t, t == 0 ? value.real() : value});
        }
      return coefficients;
    }

    /// Takes the multiplets' own frequencies off the matrix, and the first order of `known`.
    void subtract_known(const std::vector<RadialMode> &basis, coupling::Assembly &known, Matrix &h)
    {
      const coupling::Matrices more = known(basis);
      std::vector<double> omegas;
      for (const RadialMode &multiplet : basis)
        for (int m = 0; m < multiplet.n_singlets(); ++m)
        {
          h(omegas.size(), omegas.size()) -= multiplet.frequency;
          omegas.push_back(from_mhz(multiplet.elastic_frequency.value_or(multiplet.frequency)));
        }
      for (int j = 0; j < h.columns(); ++j)
        for (int i = 0; i < h.rows(); ++i)
          h(i, j) -= to_mhz((more.stiffness(i, j) - omegas[i] * omegas[j] * more.mass(i, j)) /
                            (omegas[i] + omegas[j]));
    }

    std::vector<std::string> strong_partners(const ModeSet &set, const Multiplet &multiplet)
    {
      std::vector<std::string> labels;
      for (const int member : multiplet.members)
        for (const ModePartner &partner : set.modes[member].label.partners)
          if (partner.share >= strong_share &&
              std::count(labels.begin(), labels.end(), partner.label) == 0)
            labels.push_back(partner.label);
      return labels;
    }

    /// f/(2Q), less that of the radial mode, in the units of c_00.
    double damping_of(const ModeSet &set, const Multiplet &multiplet, const RadialMode &radial)
    {
      double sum = -radial.frequency * radial.inverse_q;
      for (const int member : multiplet.members)
        sum += set.modes[member].frequency_mhz * set.modes[member].inverse_q / multiplet.count();
      return 500 * std::sqrt(4 * pi) * sum;
    }

    /// The whole multiplets, in groups that are mixed with each other.
    std::vector<std::vector<Multiplet>> clusters_of(const ModeSet &set,
                                                    const std::vector<RadialMode> &radial)
    {
      std::vector<Multiplet> whole;
      for (const Multiplet &multiplet : set.multiplets)
        if (multiplet.complete() && multiplet.radial_mode >= 0 &&
            radial[multiplet.radial_mode].kind != ModeKind::rigid)
          whole.push_back(multiplet);
      DisjointSets sets(whole.size());
      for (std::size_t a = 0; a < whole.size(); ++a)
        for (const std::string &partner : strong_partners(set, whole[a]))
          for (std::size_t b = 0; b < whole.size(); ++b)
            if (whole[b].label == partner)
              sets.join(a, b);
      std::vector<std::vector<Multiplet>> clusters(whole.size());
      for (std::size_t a = 0; a < whole.size(); ++a)
        clusters[sets.find(a)].push_back(whole[a]);
      return clusters;
    }
  } // namespace

  Projector projector(const CoupledModes &modes)
  {
    return [&modes, starts = singlet_starts(modes.basis)](const std::vector<int> &members,
                                                          const std::vector<int> &multiplets)
    {
      const int n = members.size();
      ComplexMatrix parts, coriolis;
      for (const CoupledModes::Expansion &mode : pick(modes.expansions, members))
      {
        parts.append_columns(mode.parts);
        coriolis.append_columns(mode.coriolis);
      }
      coriolis.scale({0, 1});
      Projection result = {ComplexMatrix(n, n), adjoint_product(parts, coriolis)};
      int row = 0;
      for (const int k : multiplets)
      {
        const int size = starts[k + 1] - starts[k];
        result.parts.set_block(
          row, 0, parts.block(starts[k] - modes.expansions[members[0]].first, 0, size, n));
        row += size;
      }
      return result;
    };
  }

  Projector projector(const ModeOperators &operators,
                      const ModeSet &set,
                      const std::vector<RadialMode> &radial)
  {
    return [&, nodes = label_nodes(operators)](const std::vector<int> &members,
                                               const std::vector<int> &multiplets)
    {
      MPI_Comm comm = operators.body().comm();
      const ComplexMatrix u = set.shapes.select_columns(members);
      Projection result = {
        inner_products(to_complex(operators.mass(singlets_at(nodes, pick(radial, multiplets)))), u,
                       comm),
        ComplexMatrix(u.columns(), u.columns())};
      if (set.rotating)
        result.turning = inner_products(u, join_parts(operators.coriolis(split_parts(u))), comm);
      result.turning.scale({0, 1 / operators.body().units().time});
      return result;
    };
  }

  std::vector<SplittingFunction> splitting_functions(const ModeSet &set,
                                                     const std::vector<RadialMode> &radial,
                                                     const RadialSettings &settings,
                                                     const Departures &known,
                                                     const Projector &project)
  {
    const logging::Phase phase("splitting");
    std::vector<SplittingFunction> functions;
    std::optional<coupling::Assembly> assembly;
    for (const std::vector<Multiplet> &cluster : clusters_of(set, radial))
    {
      std::vector<int> members, multiplets;
      std::vector<double> frequencies;
      for (const Multiplet &multiplet : cluster)
      {
        multiplets.push_back(multiplet.radial_mode);
        members.insert(members.end(), multiplet.members.begin(), multiplet.members.end());
      }
      for (const int member : members)
        frequencies.push_back(set.modes[member].frequency_mhz);
      Matrix h =
        cluster.empty() ? Matrix() : frequency_matrix(project(members, multiplets), frequencies);
      if (h.size() == 0)
        continue;
      const std::vector<RadialMode> basis = pick(radial, multiplets);
      if (!assembly)
        assembly.emplace(*radial[multiplets[0]].model, settings, known, radial);
      subtract_known(basis, *assembly, h);

      const std::vector<int> starts = singlet_starts(basis);
      for (std::size_t a = 0; a < basis.size(); ++a)
      {
        const auto of_pair = [&](const std::size_t b)
        {
          return coefficients_of(
            h.block(starts[a], starts[b], basis[a].n_singlets(), basis[b].n_singlets()),
            (basis[a].type == ModeType::spheroidal) != (basis[b].type == ModeType::spheroidal));
        };
        SplittingFunction own = {cluster[a].label, "", strong_partners(set, cluster[a]),
                                 of_pair(a)};
        own.coefficients[0].value.imag(damping_of(set, cluster[a], basis[a]));
        for (std::size_t b = 0; b < basis.size(); ++b)
        {
          const std::vector<std::string> theirs = strong_partners(set, cluster[b]);
          const bool is_named =
            std::count(own.mixed_with.begin(), own.mixed_with.end(), cluster[b].label) > 0;
          if (!is_named && std::count(theirs.begin(), theirs.end(), own.label) == 0)
            continue;
          if (!is_named)
            own.mixed_with.push_back(cluster[b].label);
          if (b > a)
            functions.push_back({own.label, cluster[b].label, {}, of_pair(b)});
        }
        functions.push_back(std::move(own));
      }
    }
    return functions;
  }
} // namespace globemodes
