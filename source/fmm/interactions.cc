#include "interactions.h"

#include <globemodes/base/mpi.h>

#include <algorithm>

namespace globemodes::fmm
{
  namespace
  {
    /// Walks down the local tree and the tree of each rank together.
    class Traversal
    {
    public:
      Traversal(const Octree &tree,
                const Translations &translations,
                Interactions &lists,
                const int n_ranks)
        : wanted_points(n_ranks)
        , wanted_multipoles(n_ranks)
        , tree(tree)
        , translations(translations)
        , lists(lists)
        , first_rows(tree.boxes.size(), -1)
        , columns(tree.boxes.size(), -1)
        , n_rows(tree.arrival_rows.size())
        , n_columns(tree.n_local_boxes)
      {
        for (int b = 0; b < tree.n_local_boxes; ++b)
        {
          first_rows[b] = tree.boxes[b].first_point;
          columns[b] = b;
        }
        // The roots come in the order of their ranks, and so will the ghosts.
        if (tree.n_local_boxes > 0)
          for (const int root : tree.roots)
            visit(0, root);
      }

      /// For each rank, the points and boxes of its own that are needed here.
      std::vector<std::vector<int>> wanted_points, wanted_multipoles;

    private:
      void visit(const int target, const int source)
      {
        const Box &a = tree.boxes[target], &b = tree.boxes[source];
        if (!touch(a, b))
          separate(target, source);
        else if (a.is_leaf && b.is_leaf)
          lists.direct[target].push_back(points(source));
        else
        {
          const Range targets = a.is_leaf ? Range{target, 1} : Range{a.first_child, a.n_children};
          const Range sources = b.is_leaf ? Range{source, 1} : Range{b.first_child, b.n_children};
          for (int i = 0; i < targets.size; ++i)
            for (int j = 0; j < sources.size; ++j)
              visit(targets.first + i, sources.first + j);
        }
      }

      /// Boxes that do not touch use series, unless they are leaves with too few points to gain.
      void separate(const int target, const int source)
      {
        const Box &a = tree.boxes[target], &b = tree.boxes[source];
        const auto is_cheaper_directly = [&](const long cost)
        { return a.is_leaf && b.is_leaf && static_cast<long>(a.n_points) * b.n_points < cost; };

        if (a.level == b.level)
        {
          Translation translation = Translations::across(
            source, target, {a.cell[0] - b.cell[0], a.cell[1] - b.cell[1], a.cell[2] - b.cell[2]},
            a.level);
          if (is_cheaper_directly(translations.cost(translation) / 2))
            lists.direct[target].push_back(points(source));
          else
          {
            translation.source = multipole(source);
            lists.multipole_to_local.push_back(translation);
          }
          return;
        }

        const Box &large = a.level < b.level ? a : b, &small = a.level < b.level ? b : a;
        const int order = translations.order_at(distance(large, small) + 0.5);
        if (is_cheaper_directly(static_cast<long>(large.n_points) * n_terms(order)))
          lists.direct[target].push_back(points(source));
        else if (a.level < b.level)
          lists.multipole_to_points.push_back({points(target), source, multipole(source), order});
        else
          lists.points_to_local.push_back({points(source), target, target, order});
      }

      /// From the centre of the small box to the large box, in widths of the small one.
      static double distance(const Box &large, const Box &small)
      {
        const double width = 1 << (small.level - large.level);
        Vector3 gap;
        for (int d = 0; d < 3; ++d)
          gap[d] =
            std::max(0., std::abs(small.cell[d] + 0.5 - (large.cell[d] + 0.5) * width) - width / 2);
        return norm(gap);
      }

      Range points(const int leaf)
      {
        const Box &box = tree.boxes[leaf];
        if (first_rows[leaf] < 0)
        {
          first_rows[leaf] = n_rows;
          n_rows += box.n_points;
          for (int i = 0; i < box.n_points; ++i)
            wanted_points[box.rank].push_back(box.first_point + i);
        }
        return {first_rows[leaf], box.n_points};
      }

      int multipole(const int box)
      {
        if (columns[box] < 0)
        {
          columns[box] = n_columns++;
          wanted_multipoles[tree.boxes[box].rank].push_back(tree.boxes[box].index);
        }
        return columns[box];
      }

      const Octree &tree;
      const Translations &translations;
      Interactions &lists;
      std::vector<int> first_rows, columns;
      int n_rows, n_columns;
    };

    /// Joins the ranges that follow each other, for larger GEMMs.
    std::vector<Range> join(std::vector<Range> ranges)
    {
      std::sort(ranges.begin(), ranges.end(),
                [](const Range &a, const Range &b) { return a.first < b.first; });
      std::vector<Range> joined;
      for (const Range &range : ranges)
        if (!joined.empty() && joined.back().first + joined.back().size == range.first)
          joined.back().size += range.size;
        else
          joined.push_back(range);
      return joined;
    }
  } // namespace

  Interactions::Interactions(const Octree &tree, const Translations &translations, MPI_Comm comm)
    : direct(tree.n_local_boxes)
    , upward(Octree::max_level + 1)
  {
    const Traversal traversal(tree, translations, *this, mpi::size(comm));
    ghost_points = Exchange(mpi::exchange(traversal.wanted_points, comm), comm);
    ghost_multipoles = Exchange(mpi::exchange(traversal.wanted_multipoles, comm), comm);
    Translations::sort(multipole_to_local);

    for (int b = 0; b < tree.n_local_boxes; ++b)
    {
      direct[b] = join(direct[b]);
      const Box &box = tree.boxes[b];
      if (box.level >= first_level_with_series)
        for (int c = box.first_child; c < box.first_child + box.n_children; ++c)
          upward[box.level + 1].push_back(Translations::upward(c, b, tree.boxes[c].cell));
    }
  }
} // namespace globemodes::fmm
