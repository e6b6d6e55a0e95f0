#include "point_kernels.h"

#include <algorithm>

namespace globemodes::fmm
{
  namespace
  {
    /// A table of this many rows and columns fits the second-level cache.
    constexpr int tile_size = 192;

    /// Up to this many columns, evaluating the kernel anew for each beats a table and GEMM.
    constexpr int few_columns = 2;

    template <typename Visitor>
    void for_each_tile(const Range range, const Visitor &visit)
    {
      const int size = pack_size * n_packs(group_width(range.size, tile_size));
      for (int done = 0; done < range.size; done += size)
        visit(Range{range.first + done, std::min(size, range.size - done)});
    }

    int padded_size(const Range tile)
    {
      return pack_size * n_packs(tile.size);
    }

    PackedVector separation(const PackedVector &x, const Matrix &points, const int source)
    {
      return {x[0] - points(source, 0), x[1] - points(source, 1), x[2] - points(source, 2)};
    }
  } // namespace

  PointKernels::PointKernels(const Matrix &points,
                             const Octree &tree,
                             const Translations &translations)
    : points(points)
    , tree(tree)
    , translations(translations)
    , table(n_packs(tile_size) * std::max(tile_size, n_terms(translations.order())))
  {
  }

  PackedVector PointKernels::packed_points(const int first) const
  {
    return {load_pack(&points(first, 0)), load_pack(&points(first, 1)),
            load_pack(&points(first, 2))};
  }

  void PointKernels::add_direct_to_column(const Range targets,
                                          const std::vector<Range> &sources,
                                          const double *charges,
                                          double *result) const
  {
    for (int done = 0; done < targets.size; done += pack_size)
    {
      const PackedVector x = packed_points(targets.first + done);
      Pack sum{};
      for (const Range &range : sources)
        for (int j = range.first; j < range.first + range.size; ++j)
          sum += charges[j] * inverse_root(squared_norm(separation(x, points, j)));
      for (int lane = 0; lane < std::min(pack_size, targets.size - done); ++lane)
        result[targets.first + done + lane] += sum[lane];
    }
  }

  void PointKernels::tabulate_direct(const Range targets, const Range sources, const int derivative)
  {
    const int n = n_packs(targets.size);
    Pack *entry = table.data();
    for (int j = sources.first; j < sources.first + sources.size; ++j)
    {
      const PackedVector y{Pack{} + points(j, 0), Pack{} + points(j, 1), Pack{} + points(j, 2)};
      for (int i = 0; i < n; ++i)
      {
        const PackedVector x = packed_points(targets.first + i * pack_size);
        const PackedVector r{x[0] - y[0], x[1] - y[1], x[2] - y[2]};
        const Pack kernel = inverse_root(squared_norm(r));
        if (derivative == no_derivative)
          *entry++ = kernel;
        else
          *entry++ = -(derivative == 0   ? r[0]
                       : derivative == 1 ? r[1]
                                         : r[2]) *
                     kernel * kernel * kernel;
      }
    }
  }

  void PointKernels::add_direct(const Range targets,
                                const std::vector<Range> &sources,
                                const int derivative,
                                const Matrix &charges,
                                Matrix &result)
  {
    if (charges.columns() <= few_columns && derivative == no_derivative)
    {
      for (int j = 0; j < charges.columns(); ++j)
        add_direct_to_column(targets, sources, charges.column(j), result.column(j));
      return;
    }
    const auto add_tile = [&](const Range rows, const Range columns)
    {
      tabulate_direct(rows, columns, derivative);
      gemm('N', 'N', rows.size, charges.columns(), columns.size, 1., table_data(),
           padded_size(rows), &charges(columns.first, 0), charges.rows(), 1.,
           &result(rows.first, 0), result.rows());
    };
    for_each_tile(targets,
                  [&](const Range rows)
                  {
                    for (const Range &range : sources)
                      for_each_tile(range, [&](const Range columns) { add_tile(rows, columns); });
                  });
  }

  void PointKernels::tabulate_harmonics(const SolidHarmonics::Kind kind,
                                        const PointsAndSeries &pair,
                                        const Range tile,
                                        const int derivative)
  {
    const Box &box = tree.boxes[pair.box];
    const double inverse_width = 1 / tree.width(box);
    const int n = n_packs(tile.size);
    for (int i = 0; i < n; ++i)
    {
      PackedVector x = packed_points(tile.first + i * pack_size);
      for (int d = 0; d < 3; ++d)
        x[d] = (x[d] - tree.origin[d]) * inverse_width - (box.cell[d] + 0.5);
      translations.harmonics().evaluate(kind, pair.order, derivative, x, &table[i], n);
    }
  }

  void PointKernels::add_to_series(const SolidHarmonics::Kind kind,
                                   const PointsAndSeries &pair,
                                   const Matrix &charges,
                                   Matrix &series)
  {
    const double scale =
      kind == SolidHarmonics::Kind::regular ? 1 : 1 << tree.boxes[pair.box].level;
    for_each_tile(pair.points,
                  [&](const Range tile)
                  {
                    tabulate_harmonics(kind, pair, tile, no_derivative);
                    gemm('T', 'N', n_terms(pair.order), charges.columns(), tile.size, scale,
                         table_data(), padded_size(tile), &charges(tile.first, 0), charges.rows(),
                         1., series.column(pair.column), n_terms(translations.order()));
                  });
  }

  void PointKernels::add_from_series(const SolidHarmonics::Kind kind,
                                     const PointsAndSeries &pair,
                                     const int derivative,
                                     const Matrix &series,
                                     Matrix &result)
  {
    const double width = tree.width(tree.boxes[pair.box]);
    const double scale = 1 / (kind == SolidHarmonics::Kind::regular ? tree.root_width : width) /
                         (derivative == no_derivative ? 1 : width);
    for_each_tile(pair.points,
                  [&](const Range tile)
                  {
                    tabulate_harmonics(kind, pair, tile, derivative);
                    gemm('N', 'N', tile.size, result.columns(), n_terms(pair.order), scale,
                         table_data(), padded_size(tile), series.column(pair.column),
                         n_terms(translations.order()), 1., &result(tile.first, 0), result.rows());
                  });
  }
} // namespace globemodes::fmm
