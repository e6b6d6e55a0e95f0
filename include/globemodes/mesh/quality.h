#pragma once

#include <globemodes/base/mpi.h>
#include <globemodes/mesh/partition.h>

#include <string>
#include <vector>

namespace globemodes
{
  /// The size of a mesh and its worst cells, in SI.
  struct MeshQuality
  {
    struct Region
    {
      /// The name, or else "region" and the tag.
      std::string name;
      int n_cells = 0;
      double volume = 0;
    };

    int n_cells = 0, n_vertices = 0, geometry_degree = 1;

    /// In the order of the mesh's regions. Volumes are those of the curved cells.
    std::vector<Region> regions;
    double volume = 0;

    /// These four are of the straight cells. The shape is shape_quality(): 1 at best, 0 if flat.
    double shortest_edge = 0, longest_edge = 0, smallest_inscribed_radius = 0, worst_shape = 0;
    Vector3 worst_shape_position;

    /// The least Jacobian in a cell over its mean there, at most 0.02 too low; 1 if straight.
    double worst_jacobian_ratio = 0;

    /// Lines for the user, in km.
    std::vector<std::string> describe() const;
  };

  MeshQuality measure(const TetMesh &mesh);

  /// The same for a mesh of which each rank has its part. Collective.
  MeshQuality measure(const MeshPart &part, MPI_Comm comm);
} // namespace globemodes
