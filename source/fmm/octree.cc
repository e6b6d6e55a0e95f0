#include "octree.h"

#include <globemodes/base/mpi.h>

#include <p8est_extended.h>

#include <algorithm>
#include <cstdint>
#include <limits>
#include <map>
#include <memory>

namespace globemodes::fmm
{
  namespace
  {
    /// A cell of the deepest level, by its place on the Morton curve.
    using Key = std::int64_t;

    /// The keys in a box of this level.
    Key n_keys(const int level)
    {
      return Key(1) << 3 * (Octree::max_level - level);
    }

    Key first_key(const std::array<int, 3> &cell, const int level)
    {
      Key key = 0;
      for (int bit = 0; bit < level; ++bit)
        for (int d = 0; d < 3; ++d)
          key |= Key(cell[d] >> bit & 1) << (3 * bit + d);
      return key * n_keys(level);
    }

    Key first_key(const p8est_quadrant_t &quadrant)
    {
      const int shift = P8EST_MAXLEVEL - Octree::max_level;
      return first_key({quadrant.x >> shift, quadrant.y >> shift, quadrant.z >> shift},
                       Octree::max_level);
    }

    /// The number of points, on all ranks, in a quadrant.
    long &population(const p8est_quadrant_t *quadrant)
    {
      return *static_cast<long *>(quadrant->p.user_data);
    }

    /// A p4est forest of one tree. Only counts travel while it grows; the points stay put.
    class Forest
    {
    public:
      Forest(std::vector<Key> keys, const int leaf_capacity, MPI_Comm comm)
        : leaf_capacity(leaf_capacity)
        , comm(comm)
      {
        if (p4est_package_id < 0)
          p4est_init(nullptr, SC_LP_SILENT);
        connectivity.reset(p8est_connectivity_new_unitcube());
        forest.reset(p8est_new(comm, connectivity.get(), sizeof(long), clear, this));

        std::sort(keys.begin(), keys.end());
        for (int level = 0;; ++level)
        {
          keys = count(keys, level);
          const p4est_gloidx_t n_before = forest->global_num_quadrants;
          p8est_refine(forest.get(), 0, record_and_decide, clear);
          if (forest->global_num_quadrants == n_before)
            break;
          p8est_partition(forest.get(), 0, nullptr);
        }
        p8est_partition(forest.get(), 0, work);
      }

      /// Rank r has the keys from entry r up to entry r + 1.
      std::vector<Key> partition() const
      {
        std::vector<Key> starts;
        for (int r = 0; r <= forest->mpisize; ++r)
        {
          const p8est_quadrant_t &first = forest->global_first_position[r];
          starts.push_back(first.p.which_tree == 0 ? first_key(first) : n_keys(0));
        }
        return starts;
      }

      /// The level of each local leaf that has points, by its first key.
      std::map<Key, int> leaves() const
      {
        std::map<Key, int> levels;
        sc_array_t &quadrants = p8est_tree_array_index(forest->trees, 0)->quadrants;
        for (std::size_t i = 0; i < quadrants.elem_count; ++i)
          if (const p8est_quadrant_t *q = p8est_quadrant_array_index(&quadrants, i);
              population(q) > 0)
            levels[first_key(*q)] = static_cast<unsigned char>(q->level);
        return levels;
      }

      static int owner(const std::vector<Key> &partition, const Key key)
      {
        return std::upper_bound(partition.begin(), partition.end(), key) - partition.begin() - 1;
      }

    private:
      struct Tally
      {
        Key box;
        long n_points;
      };

      /**
       * Tells the owners of the boxes of this level how many of the sorted `keys` lie in each, and
       * returns the keys whose boxes turn out to be overfull.
       */
      std::vector<Key> count(const std::vector<Key> &keys, const int level)
      {
        const std::vector<Key> starts = partition();
        std::vector<std::vector<Tally>> tallies(forest->mpisize);
        for (auto first = keys.begin(); first != keys.end();)
        {
          const Key box = *first - *first % n_keys(level);
          const auto last = std::lower_bound(first, keys.end(), box + n_keys(level));
          tallies[owner(starts, box)].push_back({box, last - first});
          first = last;
        }

        tallies = mpi::exchange(tallies, comm);
        totals.clear();
        for (const std::vector<Tally> &from_rank : tallies)
          for (const Tally &tally : from_rank)
            totals[tally.box] += tally.n_points;
        for (std::vector<Tally> &from_rank : tallies)
          for (Tally &tally : from_rank)
            tally.n_points = totals[tally.box];

        std::vector<Key> remaining;
        for (const std::vector<Tally> &from_rank : mpi::exchange(tallies, comm))
          for (const Tally &total : from_rank)
            if (total.n_points > leaf_capacity)
              remaining.insert(
                remaining.end(), std::lower_bound(keys.begin(), keys.end(), total.box),
                std::lower_bound(keys.begin(), keys.end(), total.box + n_keys(level)));
        return remaining;
      }

      static void clear(p8est_t *, p4est_topidx_t, p8est_quadrant_t *quadrant)
      {
        population(quadrant) = 0;
      }

      static int record_and_decide(p8est_t *forest, p4est_topidx_t, p8est_quadrant_t *quadrant)
      {
        const auto &self = *static_cast<const Forest *>(forest->user_pointer);
        if (const auto total = self.totals.find(first_key(*quadrant)); total != self.totals.end())
          population(quadrant) = total->second;
        return population(quadrant) > self.leaf_capacity && quadrant->level < Octree::max_level;
      }

      /// The near field's work grows with a leaf's points; that of the translations does not.
      static int work(p8est_t *forest, p4est_topidx_t, p8est_quadrant_t *quadrant)
      {
        const auto &self = *static_cast<const Forest *>(forest->user_pointer);
        return population(quadrant) == 0 ? 0 : population(quadrant) + self.leaf_capacity / 8;
      }

      int leaf_capacity;
      MPI_Comm comm;
      std::map<Key, long> totals;
      std::unique_ptr<p8est_connectivity_t, void (*)(p8est_connectivity_t *)> connectivity{
        nullptr, p8est_connectivity_destroy};
      std::unique_ptr<p8est_t, void (*)(p8est_t *)> forest{nullptr, p8est_destroy};
    };

    /// Fits the root to the points of all ranks, and returns the key of each local point.
    std::vector<Key> enclose(const std::vector<Vector3> &points, Octree &tree, MPI_Comm comm)
    {
      std::array<double, 6> bounds;
      bounds.fill(std::numeric_limits<double>::lowest());
      for (const Vector3 &point : points)
        for (int d = 0; d < 3; ++d)
        {
          bounds[d] = std::max(bounds[d], point[d]);
          bounds[3 + d] = std::max(bounds[3 + d], -point[d]);
        }
      MPI_Allreduce(MPI_IN_PLACE, bounds.data(), bounds.size(), MPI_DOUBLE, MPI_MAX, comm);
      const double extent =
        std::max({bounds[0] + bounds[3], bounds[1] + bounds[4], bounds[2] + bounds[5]});

      // The series converge slowest on the faces and corners of boxes. An uneven margin keeps
      // lattices and the flat sides of a body from lying there on every level.
      const Vector3 margin{0.0113, 0.0171, 0.0207};
      tree.root_width = extent > 0 ? 1.0331 * extent : 1;
      tree.origin = -Vector3{bounds[3], bounds[4], bounds[5]} - std::max(extent, 0.) * margin;

      const int n_cells = 1 << Octree::max_level;
      std::vector<Key> keys;
      for (const Vector3 &point : points)
      {
        std::array<int, 3> cell{};
        for (int d = 0; d < 3; ++d)
          cell[d] =
            std::clamp(static_cast<int>((point[d] - tree.origin[d]) / tree.root_width * n_cells), 0,
                       n_cells - 1);
        keys.push_back(first_key(cell, Octree::max_level));
      }
      return keys;
    }

    /// Decides where each point goes, and returns the sorted keys of those that come here.
    std::vector<Key> deal_points(const std::vector<Key> &keys,
                                 const std::vector<Key> &partition,
                                 Octree &tree,
                                 MPI_Comm comm)
    {
      tree.outgoing_points.resize(mpi::size(comm));
      std::vector<std::vector<Key>> outgoing(mpi::size(comm));
      for (std::size_t i = 0; i < keys.size(); ++i)
      {
        const int owner = Forest::owner(partition, keys[i]);
        tree.outgoing_points[owner].push_back(i);
        outgoing[owner].push_back(keys[i]);
      }

      std::vector<std::pair<Key, int>> arrivals;
      for (const std::vector<Key> &from_rank : mpi::exchange(outgoing, comm))
        for (const Key key : from_rank)
          arrivals.emplace_back(key, arrivals.size());
      std::sort(arrivals.begin(), arrivals.end());

      std::vector<Key> sorted;
      tree.arrival_rows.resize(arrivals.size());
      for (const auto &[key, arrival] : arrivals)
      {
        tree.arrival_rows[arrival] = sorted.size();
        sorted.push_back(key);
      }
      return sorted;
    }

    /// The leaves with these sorted keys in them, and their ancestors, level by level.
    std::vector<Box> local_boxes(const std::vector<Key> &keys,
                                 const std::map<Key, int> &leaves,
                                 const int rank)
    {
      std::vector<Box> boxes;
      const auto add_if_occupied = [&](const std::array<int, 3> &cell, const int level)
      {
        const Key key = first_key(cell, level);
        const auto first = std::lower_bound(keys.begin(), keys.end(), key);
        Box box{level, cell};
        box.first_point = first - keys.begin();
        box.n_points = std::lower_bound(first, keys.end(), key + n_keys(level)) - first;
        const auto leaf = leaves.find(key);
        box.is_leaf = leaf != leaves.end() && leaf->second == level;
        box.rank = rank;
        box.index = boxes.size();
        if (box.n_points > 0)
          boxes.push_back(box);
      };

      add_if_occupied({0, 0, 0}, 0);
      for (std::size_t b = 0; b < boxes.size(); ++b)
        if (!boxes[b].is_leaf)
        {
          const auto [i, j, k] = boxes[b].cell;
          boxes[b].first_child = boxes.size();
          for (int c = 0; c < 8; ++c)
            add_if_occupied({2 * i + c % 2, 2 * j + c / 2 % 2, 2 * k + c / 4}, boxes[b].level + 1);
          boxes[b].n_children = boxes.size() - boxes[b].first_child;
        }
      return boxes;
    }

    /// Whether the box, or one of its 26 neighbours, has keys from `first` up to `last`.
    bool borders(const Box &box, const Key first, const Key last)
    {
      for (int n = 0; n < 27; ++n)
      {
        const std::array<int, 3> cell{box.cell[0] + n % 3 - 1, box.cell[1] + n / 3 % 3 - 1,
                                      box.cell[2] + n / 9 - 1};
        const auto [lowest, highest] = std::minmax_element(cell.begin(), cell.end());
        if (*lowest < 0 || *highest >= 1 << box.level)
          continue;
        const Key key = first_key(cell, box.level);
        if (key < last && first < key + n_keys(box.level))
          return true;
      }
      return false;
    }

    /// The part of the local tree that the rank with the keys from `first` up to `last` may open.
    std::vector<Box> essential_boxes(const std::vector<Box> &boxes, const Key first, const Key last)
    {
      if (boxes.empty() || first == last)
        return {};
      std::vector<Box> part{boxes.front()};
      for (std::size_t b = 0; b < part.size(); ++b)
      {
        const auto children = boxes.begin() + part[b].first_child;
        if (!borders(part[b], first, last))
          part[b].n_children = 0;
        part[b].first_child = part.size();
        part.insert(part.end(), children, children + part[b].n_children);
      }
      return part;
    }
  } // namespace

  bool touch(const Box &a, const Box &b)
  {
    const int level = std::max(a.level, b.level);
    const int width_a = 1 << (level - a.level), width_b = 1 << (level - b.level);
    for (int d = 0; d < 3; ++d)
      if (a.cell[d] * width_a > (b.cell[d] + 1) * width_b ||
          b.cell[d] * width_b > (a.cell[d] + 1) * width_a)
        return false;
    return true;
  }

  Octree::Octree(const std::vector<Vector3> &points, const int leaf_capacity, MPI_Comm comm)
  {
    const int rank = mpi::rank(comm), n_ranks = mpi::size(comm);
    const std::vector<Key> keys = enclose(points, *this, comm);
    const Forest forest(keys, leaf_capacity, comm);
    const std::vector<Key> partition = forest.partition();
    boxes = local_boxes(deal_points(keys, partition, *this, comm), forest.leaves(), rank);
    n_local_boxes = boxes.size();
    if (n_local_boxes > 0)
      roots.push_back(0);

    std::vector<std::vector<Box>> outgoing(n_ranks);
    for (int r = 0; r < n_ranks; ++r)
      if (r != rank)
        outgoing[r] = essential_boxes(boxes, partition[r], partition[r + 1]);
    for (const std::vector<Box> &part : mpi::exchange(outgoing, comm))
    {
      const int root = boxes.size();
      if (!part.empty())
        roots.push_back(root);
      for (Box box : part)
      {
        box.first_child += root;
        boxes.push_back(box);
      }
    }
  }
} // namespace globemodes::fmm
