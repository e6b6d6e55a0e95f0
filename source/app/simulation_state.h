#pragma once

#include "resolution.h"

#include <globemodes/app/simulation.h>
#include <globemodes/base/log.h>
#include <globemodes/output/checkpoint_file.h>

namespace globemodes
{
  struct Simulation::State
  {
    Parameters parameters;
    std::optional<mpi::Groups> groups;

    /// That of all ranks, and that of this rank's group.
    MPI_Comm all_ranks = MPI_COMM_NULL, comm = MPI_COMM_NULL;
    double start_time = logging::now();
    std::optional<TetMesh> given_mesh;
    std::optional<std::filesystem::path> checkpoint_folder;
    CheckpointHeader origin;
    std::optional<Planet> planet;

    /// As OceanTreatment has them.
    std::optional<double> calm_above;
    bool calm_interfaces = false;
    Budget budget;
    Interval band_mhz;

    /// The 1-D modes of the band, by which a mesh is sized.
    std::vector<RadialMode> expected_modes;

    Resolution resolution;
    std::vector<std::string> mesh_lines;
    std::unique_ptr<Body> body;
    long n_unknowns = 0;
    std::unique_ptr<ModeOperators> operators;

    bool imported() const { return !parameters.mesh.file.empty(); }
    bool partitioned() const { return !parameters.mesh.partitioned_file.empty(); }
    double rotation_rate() const { return parameters.rotation.angular_velocity(); }

    OperatorSettings operator_settings() const;

    /// Reads the planet, and with a radial model sets the band. It uses no MPI.
    void make_planet(std::optional<RadialModel> given);

    /// `model` is the planet's own, or a ball that stands in for a body without one.
    void set_band(const RadialModel &model, bool stands_in);
    void expect_modes_of(const RadialModel &model);
    void count_unknowns();

    // The mesh, in simulation_mesh.cc.
    void plan_mesh(double accuracy);

    /// `notes` gets lines on what the mesh resolves.
    TetMesh whole_mesh(std::vector<std::string> &notes) const;

    /// It may divide the mesh into other regions.
    std::shared_ptr<Material> material_on(TetMesh &mesh, std::vector<std::string> &notes) const;

    /// The degree of the elements that 3-D structure is averaged for.
    int structure_degree() const;
    MeshPart stored_part();
    void make_body();

    // The solve, in simulation_solve.cc.
    BandSettings band_settings() const;

    /// Refuses the checkpoint of other input, and else takes up the plan of its mesh.
    void read_checkpoints(const Parameters &as_given);
    BandSolution solve_with_checkpoints(const Eigenproblem &problem) const;
  };
} // namespace globemodes
