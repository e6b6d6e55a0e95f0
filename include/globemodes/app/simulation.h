#pragma once

#include <globemodes/analysis/mode_set.h>
#include <globemodes/app/parameters.h>
#include <globemodes/operators/mode_operators.h>

namespace globemodes
{
  /// One 3-D run, from its parameters to its modes. Every call that changes it is collective.
  class Simulation
  {
  public:
    /// What is not among the parameters.
    struct Extras
    {
      /// They take the place of the files that the parameters name.
      std::optional<RadialModel> model;
      std::optional<TetMesh> mesh;

      /// The folder of the checkpoints; without it there are none.
      std::optional<std::filesystem::path> checkpoints;
    };

    /**
     * Reads all input, chooses band, mesh and degree, and distributes the mesh; assembles and
     * solves nothing. Whatever it throws, it throws on every rank.
     */
    Simulation(const Parameters &parameters, MPI_Comm comm, Extras extras = {});
    ~Simulation();

    MPI_Comm comm() const;

    /// On the clock of logging::now().
    double start_time() const;

    /// The parameters, with the band filled in.
    const Parameters &parameters() const;

    /// Null if the materials come from regions or from the mesh.
    const RadialModel *radial_model() const;

    /// Lines on the mesh and its quality, the elements, the unknowns, the band and the memory.
    std::vector<std::string> description() const;

    /// Builds or reads the undivided mesh again, on this rank alone.
    TetMesh whole_mesh() const;

    /// Stores that mesh in Mesh/Parts parts, on this rank alone. Messages call the file `shown_as`.
    void write_parts(const std::filesystem::path &file, const std::string &shown_as) const;

    /// Each group has the whole body, distributed over its own ranks, and gets all the modes.
    const mpi::Groups &groups() const;

    const Body &body() const;
    int degree() const;
    long n_unknowns() const;

    /// The peak memory to expect of solve(), in bytes over all ranks.
    double expected_memory() const;

    /**
     * Finds, labels and estimates the modes. If mesh and degree are automatic and the estimates
     * miss Spectrum/Accuracy, it refines once and solves again, which renews body() and the rest.
     */
    ModeSet solve();

    /// Assembled at the first call.
    const ModeOperators &operators();

  private:
    struct State;
    std::unique_ptr<State> state;
  };
} // namespace globemodes
