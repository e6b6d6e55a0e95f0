#pragma once

#include "exchange.h"
#include "octree.h"
#include "translations.h"

#include <vector>

namespace globemodes::fmm
{
  /// Consecutive rows of the points and charges.
  struct Range
  {
    int first = 0, size = 0;
  };

  /// The points of a leaf and the series of a smaller box, which does not touch it.
  struct PointsAndSeries
  {
    Range points;
    /// The box in the tree, and the column of its series.
    int box = 0, column = 0;
    int order = 0;
  };

  /**
   * All that acts on one rank's points, and the messages that bring the sources of other ranks.
   * These follow the local ones, in the rows of the points and in the columns of the series.
   *
   * How two boxes interact depends only on their places and on the populations of leaves, and
   * not on which of them is the source. That keeps the sum symmetric and independent of the ranks.
   */
  struct Interactions
  {
    Interactions(const Octree &tree, const Translations &translations, MPI_Comm comm);

    /// For each local box, if it is a leaf, the sources that are summed directly.
    std::vector<std::vector<Range>> direct;
    /// For each level, the translations from its boxes to their parents.
    std::vector<std::vector<Translation>> upward;
    std::vector<Translation> multipole_to_local;
    std::vector<PointsAndSeries> multipole_to_points, points_to_local;

    Exchange ghost_points, ghost_multipoles;
  };

  /// All boxes above this level touch each other, and need no series.
  constexpr int first_level_with_series = 2;
} // namespace globemodes::fmm
