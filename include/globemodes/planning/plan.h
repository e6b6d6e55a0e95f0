#pragma once

#include <globemodes/planning/resolution.h>

// The first steps of a 3-D run. Each value is made from those before it, and is never changed.
namespace globemodes
{
  /// Solver/Memory limit, or else the bytes that the machines of all ranks can still give.
  /// Collective.
  double memory_limit(const Parameters &parameters, MPI_Comm comm);

  /// What a run is asked, and what it has to do it with.
  struct Request
  {
    Parameters parameters;

    /// They take the place of the files that the parameters name.
    std::optional<RadialModel> model;
    std::optional<TetMesh> mesh;

    /// The ranks that share one mesh, and the bytes that they have together.
    MPI_Comm comm = MPI_COMM_NULL;
    double memory = 0;

    bool mesh_is_imported() const { return !parameters.mesh.file.empty(); }
    bool mesh_is_stored() const { return !parameters.mesh.partitioned_file.empty(); }

    /// Whether this run chooses the mesh.
    bool mesh_is_automatic() const
    {
      return !mesh_is_imported() && !mesh_is_stored() && !parameters.mesh.cell_size_km;
    }

    /// The mesh of Mesh/File. It adds lines for the user to `notes`.
    TetMesh imported_mesh(std::vector<std::string> &notes) const;
  };

  struct Band
  {
    Interval mhz;

    /// The 1-D modes that rotation may move into it, by which a mesh is sized.
    std::vector<RadialMode> modes;
  };

  /// What a stored mesh, or a checkpoint, says of the planet that it was made for.
  struct StoredPlanet
  {
    /// Files that do not say are from before any model was simplified.
    std::optional<bool> ocean_is_load;

    /// Files that do not say are from before the correction, and before degrees 5 and 6.
    std::optional<bool> corrected;
  };

  /// The planet as it is to be solved, and its band. Without a radial model that is not yet known.
  struct Target
  {
    Planet planet;
    Band band;

    /// What the files of this run are to say.
    StoredPlanet stored;

    /// Whether the reference correction applies.
    bool corrected = false;
  };

  /// Reads the planet, which stays as it was if there are stored files. It uses no MPI.
  Target choose_target(const Request &request, const std::optional<StoredPlanet> &stored);

  struct Plan
  {
    Band band;
    Budget budget;

    /// The accuracy that a generated mesh is sized for.
    double accuracy = 0;
    Resolution resolution;

    /// The peak memory to expect of a solve on so many cells, in bytes over all ranks.
    double expected_memory(double n_cells, SolverMethod method) const;
  };

  /// All that can be planned before there is a mesh. Collective.
  Plan make_plan(const Request &request, const Target &target, double accuracy);

  /// Adds what only the mesh tells: the band of a body without a radial model, and the degree on an
  /// imported mesh. Collective.
  Plan complete_plan(const Request &request, const Planet &planet, const Body &body, Plan plan);
} // namespace globemodes
