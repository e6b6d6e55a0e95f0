#include "condensation.h"

#include <globemodes/base/log.h>

#include <algorithm>
#include <numeric>

// NOLINTBEGIN(readability-identifier-naming)
extern "C"
{
  void
  dsytrf_(const char *, const int *, double *, const int *, int *, double *, const int *, int *);
  void zsytrf_(const char *,
               const int *,
               std::complex<double> *,
               const int *,
               int *,
               std::complex<double> *,
               const int *,
               int *);
  void dsytrs2_(const char *,
                const int *,
                const int *,
                const double *,
                const int *,
                const int *,
                double *,
                const int *,
                double *,
                int *);
  void zsytrs2_(const char *,
                const int *,
                const int *,
                const std::complex<double> *,
                const int *,
                const int *,
                std::complex<double> *,
                const int *,
                std::complex<double> *,
                int *);
}
// NOLINTEND(readability-identifier-naming)

namespace globemodes::axial
{
  namespace
  {
    /// Bunch and Kaufman's L D L^T, in place.
    template <typename Number>
    std::vector<int> factorise(DenseMatrix<Number> &a)
    {
      const int n = a.rows(), n_work = 32 * n;
      std::vector<int> pivots(n);
      std::vector<Number> work(n_work);
      int info = 0;
      if constexpr (std::is_same_v<Number, double>)
        dsytrf_("L", &n, a.data(), &n, pivots.data(), work.data(), &n_work, &info);
      else
        zsytrf_("L", &n, a.data(), &n, pivots.data(), work.data(), &n_work, &info);
      return pivots;
    }

    template <typename Number>
    void divide(const DenseMatrix<Number> &factors,
                const std::vector<int> &pivots,
                DenseMatrix<Number> &b)
    {
      const int n = b.rows(), n_columns = b.columns();
      std::vector<Number> work(n);
      int info = 0;
      if constexpr (std::is_same_v<Number, double>)
        dsytrs2_("L", &n, &n_columns, factors.data(), &n, pivots.data(), b.data(), &n, work.data(),
                 &info);
      else
        zsytrs2_("L", &n, &n_columns, factors.data(), &n, pivots.data(), b.data(), &n, work.data(),
                 &info);
    }

    template <typename Number>
    DenseMatrix<Number> rows_of(const DenseMatrix<Number> &x, const std::vector<int> &rows)
    {
      DenseMatrix<Number> result(rows.size(), x.columns());
      for (int j = 0; j < x.columns(); ++j)
        for (int i = 0; i < result.rows(); ++i)
          result(i, j) = x(rows[i], j);
      return result;
    }

    /// c -= op(a) b
    template <typename Number>
    void subtract(DenseMatrix<Number> &c,
                  const char op,
                  const DenseMatrix<Number> &a,
                  const DenseMatrix<Number> &b)
    {
      if (c.size() > 0 && b.size() > 0)
        gemm(op, 'N', c.rows(), c.columns(), b.rows(), Number(-1), a.data(), a.rows(), b.data(),
             b.rows(), Number(1), c.data(), c.rows());
    }
  } // namespace

  template <typename Number>
  class Condensation<Number>::Builder
  {
  public:
    Builder(const Section &section,
            const Numbering &numbering,
            const Sum &sum,
            Condensation &result)
      : section(section)
      , numbering(numbering)
      , result(result)
      , blocks(section.n_cells())
      , held(section.n_cells())
      , n_holders(numbering.size)
      , places(numbering.size)
      , borders(numbering.size, numbering.size - numbering.n_nodal)
    {
      // A block goes to the cell of its rows, which so gets some unknowns of another cell.
      const int per_cell = section.row(1, 0);
      for (const auto &[factor, matrix] : sum)
      {
        for (const SectionMatrix::Block &block : matrix->cells.blocks)
        {
          const int cell = block.row / per_cell;
          blocks[cell].emplace_back(factor, &block);
          for (int b = 0; b < section.n_nodes && block.column / per_cell != cell; ++b)
            if (std::any_of(block.values.column(b), block.values.column(b + 1),
                            [](const double v) { return v != 0; }))
              held[cell].push_back(numbering.unknowns[block.column + b]);
        }
        for (const auto &[unknown, column] : matrix->borders)
          for (int i = 0; i < numbering.size; ++i)
            borders(i, unknown - numbering.n_nodal) += factor * column(i, 0);
      }
      for (int cell = 0; cell < section.n_cells(); ++cell)
      {
        std::vector<int> &own = held[cell];
        own.insert(own.end(), &numbering.unknowns[section.row(cell, 0)],
                   &numbering.unknowns[section.row(cell, 0)] + per_cell);
        for (int unknown = numbering.n_nodal; unknown < numbering.size; ++unknown)
          own.push_back(unknown);
        std::sort(own.begin(), own.end());
        own.erase(std::unique(own.begin(), own.end()), own.end());
        own.erase(own.begin(), std::lower_bound(own.begin(), own.end(), 0));
        for (const int unknown : own)
          ++n_holders[unknown];
      }
    }

    /// The cells of some rings and sectors, each from the first to before the last.
    Patch condense(const std::array<int, 2> &rings, const std::array<int, 2> &sectors)
    {
      const int depth = rings[1] - rings[0], width = sectors[1] - sectors[0];
      if (depth == 1 && width == 1)
        return of_cell(sectors[0] * (section.n_rings + 1) + rings[0]);
      const int middle = depth > width ? rings[0] + depth / 2 : sectors[0] + width / 2;
      const Patch first = depth > width ? condense({rings[0], middle}, sectors)
                                        : condense(rings, {sectors[0], middle}),
                  second = depth > width ? condense({middle, rings[1]}, sectors)
                                         : condense(rings, {middle, sectors[1]});
      return joined(first, second);
    }

  private:
    /// Puts the unknowns that no other patch has first, and returns their number.
    int arrange(Patch &patch)
    {
      std::vector<int> order(patch.unknowns.size());
      std::iota(order.begin(), order.end(), 0);
      const auto end = std::stable_partition(
        order.begin(), order.end(),
        [&](const int i) { return patch.n_holders[i] == n_holders[patch.unknowns[i]]; });
      patch = {pick(patch.unknowns, order), pick(patch.n_holders, order),
               Dense(order.size(), order.size())};
      for (std::size_t i = 0; i < order.size(); ++i)
        places[patch.unknowns[i]] = i;
      return end - order.begin();
    }

    Patch of_cell(const int cell)
    {
      Patch patch = {held[cell], std::vector<int>(held[cell].size(), 1), {}};
      const int n_inner = arrange(patch), n = section.n_nodes;
      std::vector<int> rows(n);
      for (const auto &[factor, block] : blocks[cell])
      {
        for (int a = 0; a < n; ++a)
          rows[a] = numbering.unknowns[block->row + a] < 0
                      ? -1
                      : places[numbering.unknowns[block->row + a]];
        for (int b = 0; b < n; ++b)
          if (const int unknown = numbering.unknowns[block->column + b]; unknown >= 0)
            for (int a = 0, j = places[unknown]; a < n; ++a)
              if (const double value = block->values(a, b); rows[a] >= 0 && value != 0)
              {
                patch.matrix(rows[a], j) += factor * value;
                if (block->row != block->column)
                  patch.matrix(j, rows[a]) += factor * value;
              }
      }
      return eliminate(std::move(patch), n_inner);
    }

    Patch joined(const Patch &first, const Patch &second)
    {
      Patch patch = {first.unknowns, first.n_holders, {}};
      for (std::size_t i = 0; i < first.unknowns.size(); ++i)
        places[first.unknowns[i]] = i;
      for (std::size_t i = 0; i < second.unknowns.size(); ++i)
        if (const std::size_t place = places[second.unknowns[i]];
            place < first.unknowns.size() && first.unknowns[place] == second.unknowns[i])
          patch.n_holders[place] += second.n_holders[i];
        else
        {
          patch.unknowns.push_back(second.unknowns[i]);
          patch.n_holders.push_back(second.n_holders[i]);
        }
      const int n_inner = arrange(patch);
      for (const Patch *part : {&first, &second})
      {
        const std::vector<int> rows = pick(places, part->unknowns);
        for (int j = 0; j < part->matrix.columns(); ++j)
          for (int i = 0; i < part->matrix.rows(); ++i)
            patch.matrix(rows[i], rows[j]) += part->matrix(i, j);
      }
      return eliminate(std::move(patch), n_inner);
    }

    Patch eliminate(Patch patch, const int n)
    {
      if (n == 0)
        return patch;
      for (int k = 0; k < borders.columns(); ++k)
        for (int i = 0, j = places[numbering.n_nodal + k]; i < n; ++i)
        {
          patch.matrix(i, j) += borders(patch.unknowns[i], k);
          patch.matrix(j, i) += borders(patch.unknowns[i], k);
        }

      const int n_outer = patch.matrix.rows() - n;
      const Dense coupling = patch.matrix.block(0, n, n, n_outer);
      Step &step =
        result.steps.emplace_back(Step{{patch.unknowns.begin(), patch.unknowns.begin() + n},
                                       {patch.unknowns.begin() + n, patch.unknowns.end()},
                                       {},
                                       patch.matrix.block(0, 0, n, n),
                                       coupling});
      step.pivots = factorise(step.factors);
      divide(step.factors, step.pivots, step.lift);
      Patch rest = {step.outer,
                    {patch.n_holders.begin() + n, patch.n_holders.end()},
                    patch.matrix.block(n, n, n_outer, n_outer)};
      subtract(rest.matrix, 'T', coupling, step.lift);

      // A pivot of two rows has one eigenvalue of each sign.
      for (int i = 0; i < n; i += step.pivots[i] < 0 ? 2 : 1)
        result.n_negative += step.pivots[i] < 0 || std::real(step.factors(i, i)) < 0 ? 1 : 0;
      return rest;
    }

    const Section &section;
    const Numbering &numbering;
    Condensation &result;

    /// For each cell: its blocks with their factors, and the unknowns that those touch.
    std::vector<std::vector<std::pair<Number, const SectionMatrix::Block *>>> blocks;
    std::vector<std::vector<int>> held;

    /// For each unknown: the cells that hold it, and its place in the latest patch.
    std::vector<int> n_holders, places;
    Dense borders;
  };

  template <typename Number>
  Condensation<Number>::Condensation(const Section &section,
                                     const Numbering &numbering,
                                     const Sum &sum)
  {
    const logging::Phase phase("factorisation");
    Builder(section, numbering, sum, *this)
      .condense({0, section.n_rings + 1}, {0, section.grid.n_sectors});
  }

  template <typename Number>
  DenseMatrix<Number> Condensation<Number>::solve(Dense x) const
  {
    const auto put = [&](const Dense &values, const std::vector<int> &rows)
    {
      for (int j = 0; j < x.columns(); ++j)
        for (int i = 0; i < values.rows(); ++i)
          x(rows[i], j) = values(i, j);
    };
    for (const Step &step : steps)
    {
      Dense inner = rows_of(x, step.inner), outer = rows_of(x, step.outer);
      subtract(outer, 'T', step.lift, inner);
      divide(step.factors, step.pivots, inner);
      put(outer, step.outer);
      put(inner, step.inner);
    }
    for (auto step = steps.rbegin(); step != steps.rend(); ++step)
    {
      Dense inner = rows_of(x, step->inner);
      subtract(inner, 'N', step->lift, rows_of(x, step->outer));
      put(inner, step->inner);
    }
    return x;
  }

  template class Condensation<double>;
  template class Condensation<Complex>;
} // namespace globemodes::axial
