#include "matrices.h"

#include <algorithm>

namespace globemodes::coupling
{
  namespace
  {
    /// The energies of so many bytes are taken together, and tables of so many are kept.
    constexpr double bytes_at_once = 2e6, most_table_bytes = 2e8;

    /// The functions of one type, degree and kind, and where the singlets of each begin.
    struct Group
    {
      Assembly::Functions functions;
      std::vector<int> indices, starts;

      const Assembly::Function &front() const { return *functions[0]; }
    };

    /// By ascending degree. It gives the number of singlets too.
    std::vector<Group> groups_of(const Assembly::Functions &functions, int &n_singlets)
    {
      std::map<std::tuple<int, bool, Kind>, Group> groups;
      n_singlets = 0;
      for (std::size_t k = 0; k < functions.size(); ++k)
      {
        const auto &[singlets, kind] = *functions[k];
        Group &group = groups[{singlets.l, singlets.toroidal, kind}];
        group.functions.push_back(functions[k]);
        group.indices.push_back(k);
        group.starts.push_back(n_singlets);
        n_singlets += 2 * singlets.l + 1;
      }
      std::vector<Group> all;
      for (auto &entry : groups)
        all.push_back(std::move(entry.second));
      return all;
    }

    bool is_spin(const Profile profile)
    {
      return profile >= spin_up && profile <= spin_across;
    }

    std::vector<Pole::Loads> loads_of(const Pole &pole,
                                      const Group &group,
                                      const Kind kind,
                                      const Assembly::Parts parts)
    {
      using Parts = Assembly::Parts;
      std::vector<int> channels;
      for (std::size_t c = 0; c < pole.channels().size(); ++c)
        if (const Pole::Channel &channel = pole.channels()[c];
            couples(channel.profile, kind) && (parts != Parts::core || channel.matrix < 3) &&
            (parts == Parts::whole || (channel.profile == unity) == (parts == Parts::sphere)))
          channels.push_back(c);
      std::vector<Pole::Loads> loads;
      for (const Assembly::Function *function : group.functions)
        loads.push_back(pole.loads(function->singlets, channels));
      return loads;
    }
  } // namespace

  bool couples(const Profile profile, const Kind kind)
  {
    return kind == Kind::mode || is_spin(profile) ||
           (kind == Kind::relaxation && (profile <= bulk || profile > spin_across));
  }

  int highest_degree(const std::vector<RadialMode> &modes)
  {
    int degree = 0;
    for (const RadialMode &mode : modes)
      degree = std::max(degree, mode.l);
    return degree;
  }

  Radii radii_for(const RadialModel &model,
                  const RadialSettings &settings,
                  const std::vector<RadialMode> &modes,
                  const std::vector<double> &cuts)
  {
    double highest = 0;
    for (const RadialMode &mode : modes)
      highest = std::max(highest, mode.frequency);
    return {model, settings, 1.5 * highest, std::max(12, highest_degree(modes)), cuts};
  }

  // Two modes do not feel structure above the sum of their degrees.
  Assembly::Assembly(const RadialModel &model,
                     const RadialSettings &settings,
                     const Departures &departures,
                     const std::vector<RadialMode> &modes,
                     const bool with_further_terms,
                     const std::optional<Truncation> &truncation)
    : radii(radii_for(model, settings, modes, cuts_of(departures, model.radius())))
    , rotation_rate(departures.rotation_rate)
  {
    std::vector<Matrix> all =
      expand(departures, radii, truncation ? truncation->highest_degree : 2 * highest_degree(modes),
             with_further_terms, &roughness);
    if (truncation)
      truncate(radii, *truncation, all, roughness);
    for (Matrix &of_degree : all)
    {
      std::array<Packed, n_profiles> &packed = profiles.emplace_back();
      for (int profile = 0; profile < of_degree.rows() / radii.size(); ++profile)
      {
        int first = radii.size(), end = 0;
        for (int j = 0; j < of_degree.columns(); ++j)
          for (int q = 0; q < radii.size(); ++q)
            if (of_degree(radii.row(Profile(profile), q), j) != 0)
            {
              first = std::min(first, q);
              end = std::max(end, q + 1);
            }
        if (end > first)
          packed[profile] = {first, of_degree.block(radii.row(Profile(profile), first), 0,
                                                    end - first, of_degree.columns())};
        wanted[profile] |= end > first;
      }
      of_degree = {};
    }
  }

  bool Assembly::strains_solid() const
  {
    for (int profile = 0; profile < n_profiles; ++profile)
      if (wanted[profile] && (profile <= bulk || profile >= tensor || is_spin(Profile(profile))))
        return true;
    return false;
  }

  const Pole &Assembly::pole(const std::shared_ptr<const RadialModel> &model, const Terms &further)
  {
    return poles.try_emplace(model, radii, *model, rotation_rate, wanted, further).first->second;
  }

  const AngularTable &Assembly::table(const int la, const int lb)
  {
    if (table_bytes > most_table_bytes && tables.count({la, lb}) == 0)
    {
      tables.clear();
      table_bytes = 0;
    }
    const auto [entry, is_new] =
      tables.try_emplace({la, lb}, la, lb, std::min(la + lb + 1, n_degrees()));
    table_bytes += is_new ? entry->second.bytes() : 0;
    return entry->second;
  }

  // A kernel's integrals with all the harmonics of its profile, for many pairs, are one product of
  // matrices.
  std::vector<Matrix> Assembly::factors(const Pole &pole,
                                        const Functions &tests,
                                        const std::vector<Pole::Loads> &loads) const
  {
    const std::vector<int> &channels = loads[0].channels;
    const int la = tests[0]->singlets.l, lb = loads[0].l, least = std::abs(la - lb),
              end = std::min(la + lb + 1, n_degrees()), n_channels = channels.size(),
              n_pairs = tests.size() * loads.size(), length = n_channels * radii.size();
    std::vector<Matrix> result(pole.n_matrices());
    if (end <= least || channels.empty())
      return result;
    const Matrix weights = pole.weights(tests[0]->singlets, loads[0], end);
    const int at_once = std::clamp<int>(bytes_at_once / sizeof(double) / length, 1, n_pairs);
    Matrix energies(length, at_once);
    for (int done = 0; done < n_pairs; done += at_once)
    {
      const int n = std::min(at_once, n_pairs - done);
      for (int j = 0; j < n; ++j)
        pole.energies(tests[(done + j) % tests.size()]->singlets, loads[(done + j) / tests.size()],
                      energies.column(j));
      pole.for_kernels(
        channels, weights, energies, n,
        [&](const Profile profile, const int s)
        {
          return std::pair(profiles[s][profile].first,
                           s < least ? 0 : profiles[s][profile].values.rows());
        },
        [&](const Pole::Channel &head, const int s, const Matrix &kernels)
        {
          const Matrix &values = profiles[s][head.profile].values;
          Matrix &sums = result[head.matrix];
          if (sums.size() == 0)
            sums = Matrix(end * end - least * least, n_pairs);
          gemm('T', 'N', 2 * s + 1, n, values.rows(), pole.to_si(head), values.data(),
               values.rows(), kernels.data(), kernels.rows(), 1.,
               &sums(s * s - least * least, done), sums.rows());
        });
    }
    return result;
  }

  std::vector<Matrix> Assembly::block(const Pole &pole,
                                      const Functions &rows,
                                      const Functions &columns,
                                      const Parts parts)
  {
    int n_rows = 0, n_columns = 0;
    const std::vector<Group> of_rows = groups_of(rows, n_rows),
                             of_columns = groups_of(columns, n_columns);
    std::vector<Matrix> sums(parts == Parts::core ? 3 : pole.n_matrices());
    for (Matrix &sum : sums)
      sum = Matrix(n_rows, n_columns);
    const bool is_square = rows == columns;
    for (std::size_t j = 0; j < of_columns.size(); ++j)
    {
      const Group &b = of_columns[j];
      std::map<Kind, std::vector<Pole::Loads>> loads;
      for (std::size_t i = 0; i < (is_square ? j + 1 : of_rows.size()); ++i)
      {
        const Group &a = of_rows[i];
        const int la = a.front().singlets.l, lb = b.front().singlets.l;
        if (std::abs(la - lb) >= (parts == Parts::sphere ? 1 : n_degrees()))
          continue;
        const Kind kind = std::max(a.front().kind, b.front().kind);
        if (loads.count(kind) == 0)
          loads[kind] = loads_of(pole, b, kind, parts);
        const std::vector<Matrix> found = factors(pole, a.functions, loads[kind]);
        Matrix all;
        std::vector<AngularTable::Target> targets;
        for (std::size_t k = 0; k < sums.size(); ++k)
          for (int pair = 0; pair < found[k].columns(); ++pair)
          {
            if (pair == 0)
              all.append_columns(found[k]);
            targets.push_back(
              {&sums[k](a.starts[pair % a.starts.size()], b.starts[pair / a.starts.size()]),
               n_rows});
          }
        if (!targets.empty())
          table(la, lb).fill(all, targets);
        for (std::size_t k = 0; k < sums.size() && is_square && i < j; ++k)
          for (int pair = 0; pair < found[k].columns(); ++pair)
          {
            const int row = a.starts[pair % a.starts.size()],
                      column = b.starts[pair / a.starts.size()];
            sums[k].set_block(column, row,
                              (k == 2 ? -1. : 1.) *
                                sums[k].block(row, column, 2 * la + 1, 2 * lb + 1).adjoint());
          }
      }
    }
    return sums;
  }

  // The squares of the 3-j symbols of one harmonic add up to 1/(2s + 1).
  void Assembly::for_strengths(const Pole &pole,
                               const Functions &rows,
                               const Functions &columns,
                               const std::vector<double> &omegas,
                               const std::function<void(int, const Matrix &)> &visit) const
  {
    int n_columns = 0;
    for (const Group &b : groups_of(columns, n_columns))
    {
      const int n = rows.size(), least = std::abs(rows[0]->singlets.l - b.front().singlets.l);
      if (least >= n_degrees())
        continue;
      const std::vector<Matrix> found =
        factors(pole, rows, loads_of(pole, b, rows[0]->kind, Parts::core));
      const int n_harmonics = std::max({found[0].rows(), found[1].rows(), found[2].rows()});
      for (std::size_t k = 0; k < b.indices.size() && n_harmonics > 0; ++k)
      {
        const double omega = omegas[b.indices[k]];
        const std::array<double, 3> of_matrix = {1, -omega * omega, 2 * omega};
        Matrix strengths((found[2].size() > 0 ? 2 : 1) * n_harmonics, n);
        for (int op = 0; op < 3; ++op)
          for (int j = 0; j < n && found[op].size() > 0; ++j)
            for (int s = least, i = 0; i < n_harmonics; ++s)
            {
              const double factor = of_matrix[op] / std::sqrt(2 * s + 1.);
              for (const int end = i + 2 * s + 1; i < end; ++i)
                strengths(op / 2 * n_harmonics + i, j) += factor * found[op](i, k * n + j);
            }
        visit(b.indices[k], strengths);
      }
    }
  }

  Matrices Assembly::operator()(const std::vector<RadialMode> &basis, const Terms &further)
  {
    const Pole &own = pole(basis.front().model, further);
    std::vector<Function> functions;
    functions.reserve(basis.size());
    Functions all;
    for (const RadialMode &mode : basis)
      all.push_back(&functions.emplace_back(Function{own.singlets(mode)}));
    std::vector<Matrix> sums = block(own, all, all, Parts::whole);
    return {
      std::move(sums[0]), std::move(sums[1]), std::move(sums[2]), {sums.begin() + 3, sums.end()}};
  }
} // namespace globemodes::coupling
