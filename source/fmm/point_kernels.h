#pragma once

#include "harmonics.h"
#include "interactions.h"
#include "octree.h"

#include <vector>

namespace globemodes::fmm
{
  /**
   * The steps of the sum that involve points. Each tabulates its kernel for a tile of points and
   * hands all right-hand sides to one GEMM. Local series hold the potential times the width of the
   * root, so that translations need not know that width.
   */
  class PointKernels
  {
  public:
    /// `points` has three columns, and pack_size spare rows at its end.
    PointKernels(const Matrix &points, const Octree &tree, const Translations &translations);

    /// result(targets) += sum over the sources of charge / distance, or of its derivative.
    void add_direct(Range targets,
                    const std::vector<Range> &sources,
                    int derivative,
                    const Matrix &charges,
                    Matrix &result);

    /**
     * Adds charges to a box's series: to its multipoles by the regular harmonics, or to its local
     * series by the irregular ones.
     */
    void add_to_series(SolidHarmonics::Kind kind,
                       const PointsAndSeries &pair,
                       const Matrix &charges,
                       Matrix &series);

    /// The transpose of add_to_series(), or its derivative at the points.
    void add_from_series(SolidHarmonics::Kind kind,
                         const PointsAndSeries &pair,
                         int derivative,
                         const Matrix &series,
                         Matrix &result);

  private:
    PackedVector packed_points(int first) const;
    void add_direct_to_column(Range targets,
                              const std::vector<Range> &sources,
                              const double *charges,
                              double *result) const;
    void tabulate_direct(Range targets, Range sources, int derivative);
    void tabulate_harmonics(SolidHarmonics::Kind kind,
                            const PointsAndSeries &pair,
                            Range tile,
                            int derivative);
    const double *table_data() const { return reinterpret_cast<const double *>(table.data()); }

    const Matrix &points;
    const Octree &tree;
    const Translations &translations;
    /// Column-major, with a whole number of packs in each column.
    std::vector<Pack> table;
  };
} // namespace globemodes::fmm
