#pragma once

#include <globemodes/mesh/partition.h>

#include <mpi.h>

#include <memory>

namespace dealii
{
  template <int dim, int spacedim>
  class Triangulation;
}

namespace globemodes
{
  /**
   * One rank's share of a mesh: its own cells, in an order that keeps neighbours close in memory,
   * and after them the other ranks' cells that share a face with one of its own.
   */
  struct LocalMesh : TetMesh
  {
    MPI_Comm comm = MPI_COMM_NULL;
    int n_owned = 0;
    long n_global_cells = 0;

    /// The numbers that the cells and vertices have in the whole mesh.
    std::vector<int> global_cells, global_vertices;

    /// For each owned cell, the cell across the face opposite each vertex, or -1 on the surface.
    std::vector<std::array<int, 4>> neighbours;

    /// deal.II's fully distributed triangulation. A cell's user index is its number here.
    std::shared_ptr<dealii::Triangulation<3, 3>> triangulation;

    std::array<int, 4> global_vertices_of(const int cell) const
    {
      const std::array<int, 4> &v = cells[cell];
      return {global_vertices[v[0]], global_vertices[v[1]], global_vertices[v[2]],
              global_vertices[v[3]]};
    }

    /// Whether this is the one side, over all ranks, from which a face is visited.
    bool leads_face(const int cell, const int face) const
    {
      const int other = neighbours[cell][face];
      return other < 0 || global_cells[cell] < global_cells[other];
    }

    /// The number that an inner face has in the cell on its other side.
    int face_in_neighbour(int cell, int face) const;

    /// The vertices (0 to 3) of a face, in an order on which both of its sides agree.
    std::array<int, 3> face_corners(int cell, int face) const;
  };

  /// Joins the ranks' parts to one distributed mesh. Collective.
  LocalMesh distribute(const MeshPart &part, MPI_Comm comm);

  /// The same for a whole mesh that every rank holds, as partition_cells() divides it.
  LocalMesh distribute(const TetMesh &mesh,
                       MPI_Comm comm,
                       const std::vector<bool> &fluid_regions = {});
} // namespace globemodes
