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

    /// Whether this run fills the surface of Mesh/File with cells; and with cells of its choice.
    bool fills_surface() const;
    bool surface_cells_are_automatic() const
    {
      return fills_surface() && !parameters.mesh.cell_size_km;
    }

    /// The mesh of Mesh/File; a surface gets the cells of a resolution. It adds lines for the user
    /// to `notes`.
    TetMesh imported_mesh(std::vector<std::string> &notes, const Resolution &resolution = {}) const;
  };

  struct Band
  {
    Interval mhz;

    /// The 1-D modes that rotation may move into it, by which a mesh is sized.
    std::vector<RadialMode> modes;
  };

  /// What is decided of a planet before it is meshed. What is empty here is still to be decided.
  struct PlanetChoices
  {
    std::optional<bool> ocean_is_load = {}, corrected = {};
    std::optional<bool> simplified = {}, calm_ocean = {}, calm_interfaces = {},
                        scales_pressure = {};
    std::optional<Parameters::Rotation::Figure> figure = {};

    /// The band whose moduli a model with dispersion gets.
    std::optional<Interval> band_mhz = {};
  };

  /// What a stored file says of the plan of its run, so that the same mesh is made again however
  /// the planner has changed. What is empty here is planned anew.
  struct StoredPlan
  {
    PlanetChoices planet;
    std::optional<double> accuracy = {};
    std::optional<Interval> band_mhz = {};
    std::optional<Resolution> resolution = {};

    /// As Plan has them. A plan with a resolution and without these had no stress and no move.
    std::optional<Parameters::Model::Prestress> prestress = {};
    std::optional<bool> principal_axes = {};
  };

  /// The planet as it is to be solved, and its band. Without a radial model that is not yet known.
  struct Target
  {
    Planet planet;
    Band band;

    PlanetChoices choices;

    /// Whether the reference correction applies.
    bool corrected = false;
  };

  /// How far a planet is from its radial model at rest, for the modes of a band.
  double departure(const Parameters &parameters, const Planet &planet, const Interval &band_mhz);

  /// Reads the planet, and decides what `given` leaves open. It uses no MPI.
  Target choose_target(const Request &request, const PlanetChoices &given);

  struct Plan
  {
    Band band;
    Budget budget;

    /// The accuracy that a generated mesh is sized for.
    double accuracy = 0;
    Resolution resolution;

    /// Whether a stored plan gave the band, and the degree. Else an imported mesh may settle them.
    bool band_is_stored = false, degree_is_stored = false;

    /// Model/Prestress, until `auto` finds that the stress matters; and Rotation/Principal axes.
    Parameters::Model::Prestress prestress = Parameters::Model::Prestress::automatic;
    bool principal_axes = true;

    /// The peak memory to expect of a solve on so many cells, in bytes over all ranks.
    double expected_memory(double n_cells, SolverMethod method) const;
  };

  /// All that can be planned before there is a mesh. Collective.
  Plan make_plan(const Request &request,
                 const Target &target,
                 double accuracy,
                 const MeshRules &rules = {});

  /// The stored plan, with whatever it leaves open planned anew. Collective.
  Plan restore_plan(const Request &request, const Target &target, const StoredPlan &stored);

  /// Adds what only the mesh tells: the band of a body without a radial model, and the degree on an
  /// imported mesh. Collective.
  Plan complete_plan(const Request &request, const Planet &planet, const Body &body, Plan plan);
} // namespace globemodes
