// The modes of a multiplet give back its matrix of complex frequencies H, on the basis that is
// nearest to the singlets. Its first order in the Coriolis force is antisymmetric there, and its
// second order is half the derivative of H by the logarithm of the spin, which is i y^H R x. So the
// symmetric part of H less half that is the matrix at rest, to fourth order. Its real part is the
// elastic splitting, and its imaginary part the anelastic one.

#include "matrices.h"
#include "splitting_parts.h"

#include <globemodes/base/disjoint_sets.h>
#include <globemodes/base/log.h>
#include <globemodes/base/submatrix.h>
#include <globemodes/base/text.h>
#include <globemodes/base/wigner.h>

#include <globemodes/modes/reference_modes.h>

#include <algorithm>
#include <numeric>
#include <set>

namespace globemodes
{
  namespace
  {
    /// A multiplet is strongly mixed with one that holds this share of any of its singlets.
    constexpr double strong_share = 0.1;

    /// Modes that hold less than this of some combination of the singlets do not span them.
    constexpr double least_overlap = 0.05;

    /// A cluster of more singlets is taken one multiplet at a time.
    constexpr std::size_t largest_cluster = 600;

    /// Of a matrix that is nearly Hermitian and positive, by the iteration of Denman and Beavers.
    ComplexMatrix inverse_root(ComplexMatrix root)
    {
      constexpr int n_steps = 8;
      ComplexMatrix result = ComplexMatrix::identity(root.rows());
      for (int step = 0; step < n_steps; ++step)
      {
        const ComplexMatrix next = 0.5 * (inverse(result) + root);
        result = 0.5 * (inverse(root) + result);
        root = next;
      }
      return result;
    }

    /// S = (P L^H)^(-1/2), with the parts P and L of the right and the left vectors; empty if the
    /// modes do not span the singlets.
    ComplexMatrix nearest_basis(const Projection &modes)
    {
      const ComplexMatrix overlaps = modes.right * modes.left.adjoint();
      ComplexMatrix hermitian = hermitian_part(overlaps);
      const std::vector<double> sizes = hermitian_eigenproblem(hermitian);
      if (sizes.front() < least_overlap * sizes.back())
        return {};
      return 1 / std::sqrt(sizes.back()) * inverse_root(1 / sizes.back() * overlaps);
    }

    /// In mHz, on the real singlets: S P (Omega - turning/2) L^H S. It is empty if S is.
    ComplexMatrix frequency_matrix(const Projection &modes, const std::vector<Complex> &frequencies)
    {
      const ComplexMatrix s = nearest_basis(modes);
      return s.size() == 0
               ? s
               : s * modes.right * (diagonal_matrix(frequencies) - to_mhz(0.5) * modes.turning) *
                   modes.left.adjoint() * s;
    }

    /// The real and the imaginary part of the symmetric part.
    std::array<Matrix, 2> symmetric_parts(const ComplexMatrix &h)
    {
      return {hermitian_part(real_part(h)), hermitian_part(real_part(Complex(0, -1) * h))};
    }

    /// Takes the multiplets' own frequencies and decay rates off the two parts of the matrix, and
    /// the first order of `known`.
    void subtract_known(const std::vector<RadialMode> &basis,
                        coupling::Assembly &known,
                        Matrix &h,
                        Matrix &decay)
    {
      const coupling::Matrices more = known(basis);
      std::vector<double> omegas;
      for (const RadialMode &multiplet : basis)
        for (int m = 0; m < multiplet.n_singlets(); ++m)
        {
          h(omegas.size(), omegas.size()) -= multiplet.frequency;
          decay(omegas.size(), omegas.size()) -= multiplet.frequency * multiplet.inverse_q / 2;
          omegas.push_back(from_mhz(multiplet.frequency));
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

    /// Makes the functions of multiplets that are mixed with each other.
    class Splitter
    {
    public:
      Splitter(const ModeSet &set,
               const std::vector<RadialMode> &radial,
               const RadialSettings &settings,
               const Departures &known,
               const Projector &project)
        : set(set)
        , radial(radial)
        , settings(settings)
        , known(known)
        , project(project)
      {
      }

      /// Adds those of a whole cluster, from its own modes. Returns whether they span its singlets.
      bool add_cluster(const std::vector<Multiplet> &cluster)
      {
        std::vector<int> members;
        for (const Multiplet &multiplet : cluster)
          members.insert(members.end(), multiplet.members.begin(), multiplet.members.end());
        return members.size() <= largest_cluster && add(cluster, members, cluster.size());
      }

      /// Adds those of one multiplet, from all modes with a part in it or in its partners.
      void add_alone(const Multiplet &multiplet, const std::vector<Multiplet> &cluster)
      {
        std::vector<Multiplet> group = {multiplet};
        for (const Multiplet &other : cluster)
          if (other.label != multiplet.label && are_mixed(multiplet, other))
            group.push_back(other);
        if (!add(group, modes_with_parts_in(group), 1))
          add({multiplet}, modes_with_parts_in({multiplet}), 1);
      }

      std::vector<SplittingFunction> functions;

    private:
      bool are_mixed(const Multiplet &a, const Multiplet &b) const
      {
        const auto names = [&](const Multiplet &one, const Multiplet &other)
        {
          const std::vector<std::string> partners = strong_partners(set, one);
          return std::count(partners.begin(), partners.end(), other.label) > 0;
        };
        return names(a, b) || names(b, a);
      }

      std::vector<int> modes_with_parts_in(const std::vector<Multiplet> &group) const
      {
        const auto is_among = [&](const auto &named)
        {
          return std::any_of(group.begin(), group.end(),
                             [&](const Multiplet &one) { return one.label == named.label; });
        };
        std::vector<int> members;
        for (std::size_t j = 0; j < set.modes.size(); ++j)
          if (const ModeLabel &label = set.modes[j].label;
              is_among(label) ||
              std::any_of(label.partners.begin(), label.partners.end(), is_among))
            members.push_back(j);
        return members;
      }

      /// For the first `n_wanted` of a group.
      bool add(const std::vector<Multiplet> &group,
               const std::vector<int> &members,
               const std::size_t n_wanted)
      {
        std::vector<int> multiplets;
        for (const Multiplet &multiplet : group)
          multiplets.push_back(multiplet.radial_mode);
        std::vector<Complex> frequencies;
        for (const int j : members)
          frequencies.push_back(set.modes[j].frequency_mhz *
                                Complex(1, set.modes[j].inverse_q / 2));
        const ComplexMatrix whole = frequency_matrix(project(members, multiplets), frequencies);
        if (whole.size() == 0)
          return false;
        std::array<Matrix, 2> h = symmetric_parts(whole);
        const std::vector<RadialMode> basis = pick(radial, multiplets);
        if (!assembly)
          assembly.emplace(*basis[0].model, settings, known, radial);
        subtract_known(basis, *assembly, h[0], h[1]);

        const std::vector<int> starts = singlet_starts(basis);
        const auto of_pair = [&](const std::size_t a, const std::size_t b)
        {
          const auto of_part = [&](const Matrix &part)
          {
            return coupling::coefficients_of(
              part.block(starts[a], starts[b], basis[a].n_singlets(), basis[b].n_singlets()),
              (basis[a].type == ModeType::spheroidal) != (basis[b].type == ModeType::spheroidal));
          };
          std::vector<SplittingFunction::Coefficient> both = of_part(h[0]);
          const std::vector<SplittingFunction::Coefficient> anelastic = of_part(h[1]);
          for (std::size_t k = 0; k < both.size(); ++k)
            both[k].anelastic = anelastic[k].value;
          return both;
        };
        for (std::size_t a = 0; a < n_wanted; ++a)
        {
          SplittingFunction own = {group[a].label, "", strong_partners(set, group[a]),
                                   of_pair(a, a)};
          own.coefficients[0].value.imag(own.coefficients[0].anelastic.real());
          for (std::size_t b = 0; b < group.size(); ++b)
            if (b != a && are_mixed(group[a], group[b]))
            {
              if (std::count(own.mixed_with.begin(), own.mixed_with.end(), group[b].label) == 0)
                own.mixed_with.push_back(group[b].label);
              if (group[b].centre > group[a].centre)
                functions.push_back({own.label, group[b].label, {}, of_pair(a, b)});
            }
          functions.push_back(std::move(own));
        }
        return true;
      }

      const ModeSet &set;
      const std::vector<RadialMode> &radial;
      const RadialSettings &settings;
      const Departures &known;
      const Projector &project;
      std::optional<coupling::Assembly> assembly;
    };

    /// Of the whole multiplets that are wanted, and of their pairs.
    std::vector<SplittingFunction> functions_of(
      Splitter splitter,
      const std::vector<std::vector<Multiplet>> &clusters,
      const std::function<bool(const std::string &)> &is_wanted)
    {
      const logging::Phase phase("splitting");
      const auto wanted = [&](const Multiplet &multiplet) { return is_wanted(multiplet.label); };
      for (const std::vector<Multiplet> &cluster : clusters)
        if (std::any_of(cluster.begin(), cluster.end(), wanted) && !splitter.add_cluster(cluster))
          for (const Multiplet &multiplet : cluster)
            if (wanted(multiplet))
              splitter.add_alone(multiplet, cluster);
      std::vector<SplittingFunction> &functions = splitter.functions;
      functions.erase(std::remove_if(functions.begin(), functions.end(),
                                     [&](const SplittingFunction &f)
                                     { return !is_wanted(f.label) && !is_wanted(f.partner); }),
                      functions.end());
      std::vector<std::string> missing;
      for (const std::vector<Multiplet> &cluster : clusters)
        for (const Multiplet &multiplet : cluster)
          if (wanted(multiplet) &&
              std::none_of(functions.begin(), functions.end(),
                           [&](const SplittingFunction &f)
                           { return f.label == multiplet.label && f.partner.empty(); }))
            missing.push_back(multiplet.label);
      if (!missing.empty())
        logging::warn("There is no splitting function of " + join(missing, ", ") +
                      ": too much of some singlet lies in modes outside the band.");
      return std::move(functions);
    }
  } // namespace

  std::vector<SplittingFunction::Coefficient> coupling::coefficients_of(const Matrix &block,
                                                                        const bool odd)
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

  ComplexMatrix coupling::to_singlets(const Projection &modes)
  {
    const ComplexMatrix s = nearest_basis(modes);
    return s.size() == 0 ? s : s * modes.right;
  }

  std::array<Matrix, 2> coupling::blocks_of(const SplittingFunction &function, const int l)
  {
    const std::vector<double> at_pole = wigner_3j(l, l, 0, 0);
    Matrix factors((2 * l + 1) * (2 * l + 1), 2);
    for (const SplittingFunction::Coefficient &c : function.coefficients)
      for (int part = 0; part < 2 && c.s <= 2 * l; ++part)
      {
        const Complex given = part == 0  ? c.value
                              : c.s == 0 ? c.value.imag()
                                         : c.anelastic,
                      value = 1e-3 * (2 * l + 1) * std::sqrt((2 * c.s + 1) / (4 * pi)) *
                              at_pole[c.s] * (c.t == 0 ? 1 : parity(c.t) * std::sqrt(2.)) * given;
        factors(c.s * (c.s + 1) - c.t, part) = -value.imag();
        factors(c.s * (c.s + 1) + c.t, part) = value.real();
      }
    std::array<Matrix, 2> blocks;
    blocks.fill(Matrix(2 * l + 1, 2 * l + 1));
    AngularTable(l, l, 2 * l + 1)
      .fill(factors, {{blocks[0].data(), 2 * l + 1}, {blocks[1].data(), 2 * l + 1}});
    return blocks;
  }

  std::vector<std::vector<Multiplet>> coupling::clusters_of(const ModeSet &set,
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

  ModeSet coupling::with_those_beside(const CoupledModes &modes)
  {
    ModeSet all = modes.set;
    all.modes.insert(all.modes.end(), modes.beside.begin(), modes.beside.end());
    std::vector<ModeLabel> labels;
    std::vector<double> frequencies;
    for (const Mode &mode : all.modes)
    {
      labels.push_back(mode.label);
      frequencies.push_back(mode.frequency_mhz);
    }
    all.multiplets = group_multiplets(labels, frequencies, false, &modes.basis);
    return all;
  }

  Projector projector(const CoupledModes &modes)
  {
    return [&modes, starts = singlet_starts(modes.basis)](const std::vector<int> &members,
                                                          const std::vector<int> &multiplets)
    {
      const int n = members.size(), n_wanted = modes.expansions.size();
      std::vector<const CoupledModes::Expansion *> all;
      int first = starts.back(), end = 0;
      for (const int j : members)
      {
        all.push_back(j < n_wanted ? &modes.expansions[j] : &modes.expansions_beside[j - n_wanted]);
        first = std::min(first, all.back()->first);
        end = std::max(end, all.back()->first + all.back()->parts.rows());
      }
      ComplexMatrix right(end - first, n), left = right, coriolis = right;
      for (int j = 0; j < n; ++j)
      {
        const CoupledModes::Expansion &mode = *all[j];
        right.set_block(mode.first - first, j, mode.parts);
        left.set_block(mode.first - first, j, mode.left.size() > 0 ? mode.left : mode.parts);
        coriolis.set_block(mode.first - first, j, mode.coriolis);
      }
      std::vector<int> rows, columns(n);
      std::iota(columns.begin(), columns.end(), 0);
      for (const int k : multiplets)
        for (int row = starts[k]; row < starts[k + 1]; ++row)
          rows.push_back(row - first);
      return Projection{submatrix(right, rows, columns), submatrix(left, rows, columns),
                        Complex(0, 1) * adjoint_product(left, coriolis)};
    };
  }

  Projector projector(const ModeOperators &operators,
                      const ModeSet &set,
                      const std::vector<RadialMode> &radial)
  {
    // A mode with less part in the duals of a multiplet is also far from its singlets.
    constexpr double least_dual = 1e-4;
    return [&, nodes = label_nodes(operators), all_duals = set.duals.adjoint()](
             const std::vector<int> &members, const std::vector<int> &multiplets)
    {
      MPI_Comm comm = operators.body().comm();
      const SplitVectors x = set.shapes.select_columns(members),
                         y = set.duals.size() > 0
                               ? set.shapes.times(all_duals.select_columns(members), least_dual)
                               : x,
                         momenta = operators.mass(singlets_at(nodes, pick(radial, multiplets)));
      const BlockOperator coriolis = [&](const Matrix &u) { return operators.coriolis(u); };
      return Projection{inner_products(momenta, x, comm), inner_products(momenta, y, comm),
                        set.rotating ? Complex(0, 1 / operators.body().units().time) *
                                         inner_products(y, apply_to(coriolis, x), comm)
                                     : ComplexMatrix(x.columns(), x.columns())};
    };
  }

  std::vector<SplittingFunction> splitting_functions(const ModeSet &set,
                                                     const std::vector<RadialMode> &radial,
                                                     const RadialSettings &settings,
                                                     const Departures &known,
                                                     const Projector &project)
  {
    return functions_of({set, radial, settings, known, project}, coupling::clusters_of(set, radial),
                        [](const std::string & /*label*/) { return true; });
  }

  std::vector<SplittingFunction> splitting_functions(const CoupledModes &modes,
                                                     const CouplingSettings &settings)
  {
    const ModeSet all = coupling::with_those_beside(modes);
    std::set<std::string> wanted;
    for (const Multiplet &multiplet : modes.set.multiplets)
      wanted.insert(multiplet.label);
    const Projector project = projector(modes);
    return functions_of({all, modes.basis, settings.radial, settings.known, project},
                        coupling::clusters_of(all, modes.basis),
                        [&](const std::string &label) { return wanted.count(label) > 0; });
  }
} // namespace globemodes
