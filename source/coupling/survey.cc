// To second order, a multiplet q moves the mean omega^2 of a target k by
//
//   strength(k, q) / (omega_k^2 - omega_q^2).
//
// That needs no matrix of singlets. So each degree is first given a hundred static functions or so,
// and then keeps the few combinations that make nearly all of this shift.

#include "survey.h"

#include <globemodes/algebra/block.h>
#include <globemodes/base/log.h>
#include <globemodes/base/mpi.h>

#include <algorithm>
#include <numeric>

namespace globemodes::coupling
{
  namespace
  {
    /// The functions that are not kept may move a target by this share of the accuracy. That mean
    /// is added to its singlets, which miss it by the second share.
    constexpr double share_of_rest = 0.5, error_of_mean = 0.3;

    constexpr int most_kept = 16;

    /// With fewer singlets than this among the targets, more functions cost little, and are kept.
    constexpr double few_singlets = 300;

    /// Static functions reach so many degrees beyond the targets, and flows so many.
    constexpr int reach_of_relaxation = 40, reach_of_flows = 4;

    /// In a band that begins below so many times the spin, one flow drives the next, and all of the
    /// low degrees are kept.
    constexpr double slow_band = 12;
    constexpr int degree_of_slow_modes = 6;

    std::vector<double> column_squares(const Matrix &x)
    {
      return column_products(x, x, MPI_COMM_SELF);
    }

    /// The work of one rank.
    class Surveyor
    {
    public:
      Surveyor(const Assembly &assembly,
               const Pole &pole,
               const CouplingSettings &settings,
               const std::vector<RadialMode> &modes,
               const std::vector<int> &targets)
        : enrichment(assembly.radii, modes[0].model, settings.radial.G, settings.accuracy)
        , of_modes(targets.size(), modes.size())
        , shifts(targets.size(), 2)
        , assembly(assembly)
        , pole(pole)
        , settings(settings)
        , modes(modes)
      {
        own.reserve(targets.size());
        for (const RadialMode &mode : pick(modes, targets))
        {
          columns.push_back(&own.emplace_back(Assembly::Function{pole.singlets(mode)}));
          omegas.push_back(from_mhz(mode.frequency));
          highest = std::max(highest, mode.l);
        }
        const double share =
          std::min(1., singlet_starts(pick(modes, targets)).back() / few_singlets);
        tolerance = share * share * share_of_rest * settings.aim();
      }

      int last_degree() const
      {
        return highest + std::max({assembly.n_degrees() - 1, reach_of_flows,
                                   settings.degrees_at_sources - 1});
      }

      void add_degree(const int l, const bool toroidal)
      {
        const int distance = std::abs(
          (*std::min_element(columns.begin(), columns.end(),
                             [&](const auto *a, const auto *b)
                             { return std::abs(a->singlets.l - l) < std::abs(b->singlets.l - l); }))
            ->singlets.l -
          l);
        std::vector<int> indices;
        std::vector<const RadialMode *> family;
        for (std::size_t k = 0; k < modes.size(); ++k)
          if (modes[k].l == l && (modes[k].type != ModeType::spheroidal) == toroidal)
          {
            indices.push_back(k);
            family.push_back(&modes[k]);
          }
        if (distance < assembly.n_degrees())
          of_modes.set_columns(indices, strengths(pick(modes, indices), Kind::mode));
        if ((assembly.strains_solid() &&
             distance < std::min(assembly.n_degrees(), reach_of_relaxation)) ||
            (!settings.source_radii.empty() && distance < settings.degrees_at_sources))
          keep_needed(enrichment.functions(l, toroidal, Kind::relaxation, family, settings.cutoff));

        // A gas may be so stratified that its spheroidal flows are not slow.
        const double spin = to_mhz(std::abs(settings.departures.rotation_rate));
        const bool is_slow = to_mhz(omegas[0]) < slow_band * spin && l <= degree_of_slow_modes;
        if (spin == 0 || distance > (is_slow ? reach_of_flows : 1) ||
            (!toroidal && modes[0].model->is_gaseous()))
          return;
        const RadialTable flows =
          enrichment.functions(l, toroidal, Kind::flow, family, settings.cutoff);
        if (is_slow)
          keep(flows);
        else
          keep_needed(flows);
      }

      const Enrichment enrichment;
      Matrix of_modes;

      /// For each target: Survey::rest_of_shift, and the whole of what static functions do.
      Matrix shifts;

      /// For each function that is kept: l, the type, the kind, omega^2, the strengths and the
      /// values.
      std::vector<double> records;

    private:
      void for_strengths(const std::vector<RadialMode> &functions,
                         const Kind kind,
                         const std::function<void(int, const Matrix &)> &visit) const
      {
        std::vector<Assembly::Function> all;
        all.reserve(functions.size());
        Assembly::Functions rows;
        for (const RadialMode &function : functions)
          rows.push_back(&all.emplace_back(Assembly::Function{pole.singlets(function), kind}));
        if (!rows.empty())
          assembly.for_strengths(pole, rows, columns, omegas, visit);
      }

      double n_singlets(const int k) const { return 2 * own[k].singlets.l + 1; }

      Matrix strengths(const std::vector<RadialMode> &functions, const Kind kind) const
      {
        Matrix result(columns.size(), functions.size());
        for_strengths(functions, kind,
                      [&](const int k, const Matrix &x)
                      {
                        const std::vector<double> squares = column_squares(x);
                        for (int q = 0; q < result.columns(); ++q)
                          result(k, q) = squares[q] / n_singlets(k);
                      });
        return result;
      }

      Matrix keep(const RadialTable &table)
      {
        Matrix found = strengths(enrichment.as_modes(table), table.kind);
        for (int j = 0; j < found.columns(); ++j)
        {
          records.insert(records.end(), {1. * table.l, table.toroidal ? 1. : 0.,
                                         table.kind == Kind::flow ? 1. : 0., table.squares[j]});
          records.insert(records.end(), found.column(j), found.column(j) + found.rows());
          records.insert(records.end(), table.values.column(j),
                         table.values.column(j) + table.values.rows());
        }
        return found;
      }

      /// The static responses to the radial slopes at the sources. With those, whatever structure
      /// does to the strain there is right to first order.
      Matrix for_sources(const RadialTable &table, const std::vector<double> &scales) const
      {
        const std::vector<RadialMode> functions = enrichment.as_modes(table);
        const std::vector<RadialLayer> &layers = modes[0].model->layers();
        Matrix responses(functions.size(), 0), column(functions.size(), 1);
        for (const double radius : settings.source_radii)
        {
          int layer = 0;
          while (layer + 1 < static_cast<int>(layers.size()) &&
                 layers[layer].outer_radius < (1 - 1e-14) * radius)
            ++layer;
          for (const auto slope : {&RadialValues::dU, &RadialValues::dV, &RadialValues::dW})
          {
            for (int q = 0; q < column.rows(); ++q)
              column(q, 0) =
                functions[q].eigenfunction(layer, radius).*slope * scales[q] * scales[q];
            if (const double square = column_squares(column)[0]; square > 0)
              responses.append_columns(1 / std::sqrt(square) * column);
          }
        }
        return responses;
      }

      // The eigenvectors of the sum of the targets' relative shifts are the best combinations.
      void keep_needed(const RadialTable &table)
      {
        const int n = table.squares.size();
        if (n == 0)
          return;
        const double reference = std::pow(
          table.kind == Kind::flow ? omegas.front()
                                   : std::min(omegas.back(), from_mhz(settings.cutoff) / 1.5),
          2);
        std::vector<double> scales;
        for (const double square : table.squares)
          scales.push_back(1 / std::sqrt(std::max(std::abs(square - reference), 0.1 * reference)));
        std::vector<Matrix> loads;
        Matrix gram(n, n);
        for_strengths(
          enrichment.as_modes(table), table.kind,
          [&](const int k, const Matrix &x)
          {
            const std::vector<double> squares = column_squares(x);
            double shift = 0;
            for (int q = 0; q < n; ++q)
              shift += squares[q] / n_singlets(k) / (omegas[k] * omegas[k] - table.squares[q]);
            shifts(k, 0) += shift;
            shifts(k, 1) += table.kind == Kind::flow ? 0 : shift;
            Matrix &scaled = loads.emplace_back(
              std::sqrt((table.kind == Kind::flow ? reference / std::pow(omegas[k], 2) : 1) /
                        (2 * n_singlets(k))) /
              omegas[k] * x);
            scale_columns(scaled, scales);
            gram.add(1, adjoint_product(scaled, scaled));
          });
        hermitian_eigenproblem(gram);
        const int most = std::min(n, most_kept);
        const Matrix best = gram.block(0, n - most, n, most);

        // A target meets two types at each degree within its reach.
        const int n_tables = table.kind == Kind::flow
                               ? 6
                               : 4 * std::clamp(assembly.n_degrees(), 1, reach_of_relaxation);
        int needed = 0;
        for (const Matrix &x : loads)
        {
          const std::vector<double> all = column_squares(x), parts = column_squares(x * best);
          double rest = std::accumulate(all.begin(), all.end(), 0.);
          for (int j = 1; j <= most && rest > tolerance / n_tables; rest -= parts[most - j++])
            needed = std::max(needed, j);
        }
        Matrix combinations = diagonal_matrix(scales) * best.block(0, most - needed, n, needed);
        if (table.kind == Kind::relaxation && !settings.source_radii.empty())
          combinations.append_columns(for_sources(table, scales));
        const RadialTable kept = table.reduced_to(combinations);
        const Matrix found = keep(kept);
        for (int q = 0; q < found.columns(); ++q)
          for (int k = 0; k < found.rows(); ++k)
            shifts(k, 0) -= found(k, q) / (omegas[k] * omegas[k] - kept.squares[q]);
      }

      const Assembly &assembly;
      const Pole &pole;
      const CouplingSettings &settings;
      const std::vector<RadialMode> &modes;

      /// Of the targets.
      std::vector<Assembly::Function> own;
      Assembly::Functions columns;
      std::vector<double> omegas;
      int highest = 0;
      double tolerance = 0;
    };
  } // namespace

  Survey survey(const Assembly &assembly,
                const Pole &pole,
                const CouplingSettings &settings,
                const std::vector<RadialMode> &modes,
                const std::vector<int> &targets,
                MPI_Comm comm)
  {
    const logging::Phase phase("basis");
    const int n = targets.size();
    Survey result = {
      {}, {}, Matrix(n, modes.size()), std::vector<double>(n), std::vector<double>(n)};
    if (n == 0 || (assembly.n_degrees() == 0 && settings.source_radii.empty()))
      return result;
    Surveyor surveyor(assembly, pole, settings, modes, targets);
    for (int first = 0; first <= surveyor.last_degree(); first += mpi::size(comm))
    {
      logging::step();
      if (const int l = first + mpi::rank(comm); l <= surveyor.last_degree())
        for (const bool toroidal : {false, true})
          surveyor.add_degree(l, toroidal);
    }
    for (Matrix *part : {&surveyor.of_modes, &surveyor.shifts})
      mpi::sum(part->data(), part->size(), comm);
    result.strengths = surveyor.of_modes;
    for (int k = 0; k < n; ++k)
    {
      result.largest_relaxation = std::max(
        result.largest_relaxation,
        std::abs(surveyor.shifts(k, 1)) / (2 * std::pow(from_mhz(modes[targets[k]].frequency), 2)));
      result.rest_of_shift[k] = surveyor.shifts(k, 0);
      result.error_of_shift[k] =
        error_of_mean * std::abs(surveyor.shifts(k, 0)) +
        surveyor.enrichment.missed_share() * std::abs(surveyor.shifts(k, 1));
    }

    const std::vector<double> all = mpi::all_gather(surveyor.records, comm);
    const int n_values = surveyor.enrichment.n_rows();
    std::vector<const double *> records;
    for (std::size_t place = 0; place < all.size(); place += 4 + n + n_values)
      records.push_back(&all[place]);
    std::stable_sort(records.begin(), records.end(),
                     [](const double *a, const double *b) { return a[0] < b[0]; });
    for (const double *record : records)
    {
      RadialTable table = {static_cast<int>(record[0]),
                           record[1] != 0,
                           record[2] != 0 ? Kind::flow : Kind::relaxation,
                           Matrix(n_values, 1),
                           {record[3]}};
      Matrix strengths(n, 1);
      std::copy_n(record + 4, n, strengths.data());
      std::copy_n(record + 4 + n, n_values, table.values.data());
      result.functions.push_back(surveyor.enrichment.as_modes(table)[0]);
      result.squares.push_back(record[3]);
      result.strengths.append_columns(strengths);
    }
    return result;
  }
} // namespace globemodes::coupling
