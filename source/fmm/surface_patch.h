#pragma once

#include <globemodes/fmm/single_layer.h>

#include <vector>

namespace globemodes::fmm
{
  /// One rank's triangles, and those of other ranks that may be near them.
  struct SurfacePatch
  {
    /**
     * Two triangles are near if the centres of their bounding spheres are closer than the smaller
     * radius plus `reach` times the larger. Each triangle has `n_nodes` nodes.
     */
    SurfacePatch(const std::vector<SurfaceTriangle> &local_triangles,
                 int n_nodes,
                 double reach,
                 MPI_Comm comm);

    /// The local triangles, then the ghosts.
    std::vector<SurfaceTriangle> triangles;
    int n_local = 0;
    /// For each rank, the local triangles that are ghosts there.
    std::vector<std::vector<int>> outgoing;
    /// For each local triangle, the triangles near it, itself included, in ascending order.
    std::vector<std::vector<int>> neighbours;
  };
} // namespace globemodes::fmm
