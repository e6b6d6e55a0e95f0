#include "band_choice.h"
#include "equilibrium.h"
#include "fingerprint.h"
#include "ocean_choice.h"
#include "simulation_state.h"

#include <globemodes/app/post_processor.h>
#include <globemodes/base/error.h>
#include <globemodes/base/format.h>

namespace globemodes
{
  namespace
  {
    /// The memory that the machines of all ranks can still give, together.
    double free_memory(MPI_Comm comm)
    {
      MPI_Comm machine = MPI_COMM_NULL;
      MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
      const double share = logging::available_memory() / mpi::size(machine);
      MPI_Comm_free(&machine);
      return 0.9 * mpi::min(share, comm) * mpi::size(comm);
    }
  } // namespace

  OperatorSettings Simulation::State::operator_settings() const
  {
    OperatorSettings settings;
    settings.degree = resolution.degree;
    if (parameters.discretization.fluid_elements ==
        Parameters::Discretization::FluidElements::equal_order)
      settings.pair = FluidPair::equal_order;
    settings.gravity = parameters.gravity.approximation;
    if (parameters.gravity.method == Parameters::Gravity::Method::n_body)
      settings.rule = PerturbationRule::n_body;
    settings.fmm_accuracy = parameters.gravity.fmm_accuracy;
    settings.rotation_rate = rotation_rate() * body->units().time;
    return settings;
  }

  // A stored mesh, and the mesh of a checkpoint, stay what they were.
  void Simulation::State::make_planet(std::optional<RadialModel> given)
  {
    std::optional<CheckpointHeader> stored;
    if (partitioned())
      stored.emplace().ocean_is_load =
        read_partition_header(parameters.mesh.partitioned_file).ocean_is_load;
    else if (checkpoint_folder)
      stored = read_checkpoint_header(checkpoint_path(*checkpoint_folder, 0));
    const bool keeps_all = stored && !stored->ocean_is_load;
    Parameters::Model keys = parameters.model;
    keys.simplify = keys.simplify && !keeps_all;

    const std::optional<RadialModel> model = read_model(keys, std::move(given));
    bool is_load = false;
    if (model)
    {
      set_band(*model, false);
      std::vector<std::string> unused;
      is_load = stored ? stored->ocean_is_load.value_or(false)
                       : ocean_is_load(parameters, *model, expected_modes,
                                       [&] { return whole_mesh(unused); });
    }
    if (const std::optional<Ocean> ocean = model ? Ocean::of(*model) : std::nullopt;
        ocean && !is_load && !keeps_all && ocean_is_slight(parameters, *model, expected_modes))
      calm_above = ocean->floor_radius;
    calm_interfaces = model && !keeps_all && interfaces_crowd(parameters, *model, band_mhz);
    planet.emplace(parameters, model, is_load);
    planet->disperse(band_mhz);
    if (planet->ocean_is_load())
      expect_modes_of(*planet->meshed_model());
    if (!keeps_all)
      origin.ocean_is_load = planet->ocean_is_load();
  }

  void Simulation::State::set_band(const RadialModel &model, const bool stands_in)
  {
    band_mhz = choose_band(parameters, model, stands_in, budget.memory);
    expect_modes_of(model);
  }

  void Simulation::State::expect_modes_of(const RadialModel &model)
  {
    const double reach = to_mhz(std::abs(rotation_rate()));
    expected_modes = modes_between(parameters, model,
                                   {band_mhz.lower - reach / 2, band_mhz.upper + reach / 2}, false);
    budget.n_modes = 1;
    for (const RadialMode &mode : expected_modes)
      budget.n_modes += mode.n_singlets();
  }

  void Simulation::State::count_unknowns()
  {
    const OperatorSettings settings = operator_settings();
    n_unknowns = Unknowns(*body, settings.degree, settings.pair,
                          settings.gravity != GravityApproximation::none)
                   .n_global();
  }

  Simulation::Simulation(const Parameters &parameters, MPI_Comm comm, Extras extras)
    : state(std::make_unique<State>())
  {
    State &s = *state;
    s.parameters = parameters;
    s.all_ranks = comm;
    s.given_mesh = std::move(extras.mesh);
    s.checkpoint_folder = std::move(extras.checkpoints);
    const int n_groups = parameters.solver.groups;
    if (n_groups < 1 || mpi::size(comm) % n_groups != 0)
      throw InputError(format("Solver/Groups: %d ranks cannot form %d groups of equal size",
                              mpi::size(comm), n_groups));
    s.comm = s.groups.emplace(comm, n_groups).own();
    s.budget.memory = (parameters.solver.memory_limit_gb ? 1e9 * *parameters.solver.memory_limit_gb
                                                         : free_memory(comm)) /
                      n_groups;
    s.budget.n_ranks = mpi::size(s.comm);
    s.budget.rotating = s.rotation_rate() != 0;
    s.origin.planned_accuracy = parameters.spectrum.accuracy;
    {
      const logging::Phase phase("model");
      mpi::together(comm,
                    [&]
                    {
                      check_parameters(parameters);
                      find_post_processors(parameters.output.post_processors);
                      s.make_planet(std::move(extras.model));
                    });
    }
    if (s.checkpoint_folder)
    {
      // The groups may have been stopped on either side of a refinement.
      s.groups->together([&] { s.read_checkpoints(parameters); });
      s.origin.planned_accuracy = mpi::min(s.origin.planned_accuracy, comm);
    }
    if (!s.imported() && !s.partitioned())
      s.plan_mesh(s.origin.planned_accuracy);
    s.make_body();
    warn_of_off_centre_spin(parameters, *s.body);
    refuse_break_up(parameters, *s.planet, *s.body);
    if (s.planet->radial_model() == nullptr)
    {
      const RadialModel ball = equivalent_ball(*s.body);
      mpi::together(comm, [&] { s.set_band(ball, true); });
    }
    if (s.imported() && !s.partitioned())
      s.resolution.degree = choose_degree(parameters, *s.body, s.band_mhz.upper, s.budget);
    s.count_unknowns();
    // This reads every input file to its end, so it waits until their sizes have passed.
    if (s.checkpoint_folder && mpi::rank(s.comm) == 0)
      s.origin.origin = fingerprint(parameters, Product::checkpoint);
  }

  Simulation::~Simulation() = default;

  MPI_Comm Simulation::comm() const
  {
    return state->all_ranks;
  }

  double Simulation::start_time() const
  {
    return state->start_time;
  }

  const Parameters &Simulation::parameters() const
  {
    return state->parameters;
  }

  const RadialModel *Simulation::radial_model() const
  {
    return state->planet->radial_model();
  }

  const mpi::Groups &Simulation::groups() const
  {
    return *state->groups;
  }

  const Body &Simulation::body() const
  {
    return *state->body;
  }

  int Simulation::degree() const
  {
    return state->resolution.degree;
  }

  long Simulation::n_unknowns() const
  {
    return state->n_unknowns;
  }

  double Simulation::expected_memory() const
  {
    const auto bytes = [&](const bool factorised)
    { return state->budget.expected_memory(body().mesh().n_global_cells, degree(), factorised); };
    const SolverMethod method = solver_method(state->parameters);
    return bytes(method == SolverMethod::shift_invert ||
                 (method == SolverMethod::automatic && bytes(true) < state->budget.memory));
  }

  std::vector<std::string> Simulation::description() const
  {
    const State &s = *state;
    std::vector<std::string> lines = s.mesh_lines;
    if (!s.resolution.plan.spheres.empty() && !s.resolution.gmsh_cell_size)
    {
      std::string spheres = "Spheres of the mesh, in km, with their triangles:";
      for (const MeshSphere &sphere : s.resolution.plan.spheres)
        spheres +=
          format(" %.6g (%d)", sphere.radius / 1e3, 20 * sphere.subdivisions * sphere.subdivisions);
      lines.push_back(spheres);
    }
    lines.push_back(format("Mass on the mesh: %.7e kg", body().mass()));
    lines.push_back(format("Elements of degree %d: %ld unknowns on %d rank%s", degree(),
                           n_unknowns(), s.budget.n_ranks, s.budget.n_ranks > 1 ? "s" : ""));
    const GravityApproximation gravity = s.parameters.gravity.approximation;
    lines.push_back(format("Band: %.6g to %.6g mHz, about %.0f modes, %s", s.band_mhz.lower,
                           s.band_mhz.upper, s.budget.n_modes - 1,
                           gravity == GravityApproximation::full ? "with full gravity"
                           : gravity == GravityApproximation::cowling
                             ? "in the Cowling approximation"
                             : "without gravity"));
    lines.push_back(
      format("Memory: about %.2g GB of %.3g GB", expected_memory() / 1e9, s.budget.memory / 1e9));
    return lines;
  }

  const ModeOperators &Simulation::operators()
  {
    if (!state->operators)
      state->operators = std::make_unique<ModeOperators>(
        *state->body,
        reference_field(state->parameters, *state->planet, *state->body, state->resolution),
        state->operator_settings());
    return *state->operators;
  }
} // namespace globemodes
