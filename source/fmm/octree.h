#pragma once

#include <globemodes/base/vector3.h>

#include <mpi.h>

#include <array>
#include <vector>

namespace globemodes::fmm
{
  /// A cube of the octree that holds points.
  struct Box
  {
    int level = 0;
    /// Its place among the 2^level cubes along each axis.
    std::array<int, 3> cell{};
    bool is_leaf = false;
    int first_child = 0, n_children = 0;
    /// The points of a leaf, in the numbering of the rank that holds them.
    int first_point = 0, n_points = 0;
    /// That rank, and the box's index there.
    int rank = 0, index = 0;
  };

  /// Whether two boxes share at least a corner.
  bool touch(const Box &a, const Box &b);

  /**
   * One rank's locally essential part of an adaptive octree. p4est refines the tree until no leaf
   * has more than a given number of points, which makes it independent of the ranks, and then
   * deals the leaves out in Morton order.
   *
   * A box above the leaves may span ranks. Each of them then has its own copy, which stands for
   * its own points alone: the sums are linear, so the parts never have to be joined.
   */
  struct Octree
  {
    /// The deepest level that every version of p4est has.
    static constexpr int max_level = 18;

    Octree(const std::vector<Vector3> &points, int leaf_capacity, MPI_Comm comm);

    double width(const Box &box) const { return root_width / (1 << box.level); }

    /// The lowest corner of the root, and its width.
    Vector3 origin;
    double root_width = 1;

    /// For each rank, those of the caller's points that lie in its leaves.
    std::vector<std::vector<int>> outgoing_points;
    /// The number, in the order of the leaves, of each point that arrives here.
    std::vector<int> arrival_rows;

    /**
     * This rank's leaves and their ancestors, level by level, then the boxes of other ranks whose
     * parents may touch them.
     */
    std::vector<Box> boxes;
    int n_local_boxes = 0;
    /// The root of each rank that has points.
    std::vector<int> roots;
  };
} // namespace globemodes::fmm
