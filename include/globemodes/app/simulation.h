#pragma once

#include <globemodes/base/log.h>
#include <globemodes/modes/mode_set.h>
#include <globemodes/planning/discretization.h>

namespace globemodes
{
  class EarlierModes;
  class FiniteElementSpace;

  /**
   * One 3-D run. It holds the chain of values from the request to the operators, each of which is
   * made from those before it. Every call that changes it is collective.
   */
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

      /// A file of 3-D modes of this input, whose mesh is to be made again.
      std::optional<std::filesystem::path> stored_modes = {};
    };

    /**
     * Reads all input, chooses band, mesh and degree, and distributes the mesh; assembles and
     * solves nothing. Whatever it throws, it throws on every rank.
     */
    Simulation(const Parameters &parameters, MPI_Comm comm, Extras extras);
    Simulation(const Parameters &parameters, MPI_Comm comm)
      : Simulation(parameters, comm, Extras())
    {
    }

    MPI_Comm comm() const { return all_ranks; }

    /// On the clock of logging::now().
    double start_time() const { return start; }

    /// The parameters, with the band filled in. After solve() it is the one that was searched.
    const Parameters &parameters() const { return used; }

    /// Null if the materials come from regions or from the mesh.
    const RadialModel *radial_model() const { return target.planet.radial_model(); }

    /// Lines on the mesh and its quality, the elements, the unknowns, the band, the memory and the
    /// time.
    std::vector<std::string> description() const;

    /// Builds or reads the undivided mesh again, on this rank alone.
    TetMesh whole_mesh() const;

    /// Stores that mesh in Mesh/Parts parts, on this rank alone. Messages call the file `shown_as`.
    void write_parts(const std::filesystem::path &file, const std::string &shown_as) const
    {
      globemodes::write_parts(request, target, discretization->plan, file, shown_as);
    }

    /// Each group has the whole body, distributed over its own ranks, and gets all the modes.
    const mpi::Groups &groups() const { return rank_groups; }

    const Planet &planet() const { return target.planet; }

    /// What it takes to make the present mesh again, as the text that stored files hold.
    std::string stored_plan() const;

    const Plan &plan() const { return discretization->plan; }
    const OperatorSettings &operator_settings() const { return discretization->settings; }

    /// A slightly different planet on the same cells.
    Body body_of(const Planet &other) const { return reshaped(request, other, *discretization); }

    /// The 1-D modes that the labels refer to, once solve() has run.
    const std::vector<RadialMode> &radial_modes() const { return radial; }

    /// Empty unless the mesh was made from a radial model.
    std::optional<ZonalField> zonal_field() const;

    bool is_corrected() const { return target.corrected; }

    const Body &body() const { return discretization->body; }
    int degree() const { return discretization->settings.degree; }
    long n_unknowns() const { return discretization->n_unknowns; }

    /// The peak memory to expect of solve(), in bytes over all ranks.
    double expected_memory() const
    {
      return discretization->plan.expected_memory(body().mesh().n_global_cells,
                                                  solver_method(used));
    }

    /// The wall time to expect of the whole run, from its start.
    double expected_seconds() const { return forecast; }

    /**
     * Finds, labels and estimates the modes. It lowers an automatic band that would miss any, and
     * refines while the estimates miss Spectrum/Accuracy, which renews body() and the rest.
     */
    ModeSet solve();

    /// Assembled at the first call.
    const ModeOperators &operators();

    /// The present discretization as deal.II's objects. They live as long as this object.
    const FiniteElementSpace &space();

    /// Adds a matrix on the present unknowns to A or M. solve() then keeps to this mesh.
    void add_block(Operator op, SparseRows matrix);

  private:
    /// What the files that a run builds on have decided for it.
    struct Inheritance
    {
      StoredPlan plan;

      /// Whether the checkpoint of this group of ranks was written under that plan.
      bool resumes = false;
    };

    /// From stored modes, else checkpoints, else a partitioned mesh. It refuses those of other
    /// input.
    Inheritance inherit(const std::optional<std::filesystem::path> &stored_modes) const;

    /// The modes of the radial model on the present mesh, which become the planet's start vectors.
    /// Null if there are none near the band.
    std::shared_ptr<const ReferenceModes> find_reference(const ModeOperators &sphere,
                                                         const Interval &band_mhz,
                                                         BandSettings &of_planet) const;

    /// In mHz: the band, with the margins that the further terms of T need.
    Interval band_to_solve() const;

    void renew_forecast();

    BandSolution find_modes(BandSettings settings);

    void set_band(const Interval &mhz);
    void find_radial_modes();

    /// Lowers an automatic band under all modes of the present mesh.
    void settle_band();

    /// On the present mesh. `earlier` may be null.
    ModeSet solve_and_analyse(const EarlierModes *earlier);

    /**
     * The same, with an allowance in the errors for a stress that was left out. If that proves to
     * matter, it is taken, and the modes are found again.
     */
    ModeSet solve_under_stress(const EarlierModes *earlier);

    /// Puts a finer discretization and its modes in the place of the present ones, or says why not.
    std::string refine(double gain, ModeSet &set);

    const double start = logging::now();
    MPI_Comm all_ranks;
    const mpi::Groups rank_groups;
    const std::optional<std::filesystem::path> checkpoint_folder;

    Request request;
    const Inheritance inherited;
    const Target target;
    std::unique_ptr<Discretization> discretization;
    Parameters used;
    std::unique_ptr<const ModeOperators> assembled;

    /// Whether its reference field has a shear stress, and its terms have none.
    bool stress_is_left_out = false;
    std::vector<std::shared_ptr<const FiniteElementSpace>> spaces;
    std::vector<RadialMode> radial;
    double forecast = 0;

    /// The stored_plan() under which the next solve resumes from its checkpoint; else empty.
    std::string plan_to_resume;
  };
} // namespace globemodes
