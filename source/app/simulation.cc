#include "band_choice.h"
#include "equilibrium.h"
#include "fingerprint.h"
#include "resolution.h"

#include <globemodes/analysis/analyse_modes.h>
#include <globemodes/app/post_processor.h>
#include <globemodes/app/simulation.h>
#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/base/stop_signals.h>
#include <globemodes/base/text.h>
#include <globemodes/mesh/closed_surface.h>
#include <globemodes/mesh/mesh_files.h>
#include <globemodes/mesh/quality.h>
#include <globemodes/output/checkpoint_file.h>

#include <algorithm>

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

    std::vector<bool> fluid_regions(const TetMesh &mesh, const Material &material)
    {
      std::vector<bool> flags;
      while (flags.size() < mesh.regions.size())
        flags.push_back(material.is_fluid(flags.size()));
      return flags;
    }

    /// Whether Spectrum/Accuracy speaks of this mode, and it has an estimate.
    bool is_judged(const Mode &mode, const bool with_gravity_waves)
    {
      return mode.error_mhz && (mode.kind == ModeKind::seismic ||
                                (mode.kind == ModeKind::gravity && with_gravity_waves));
    }

    void print_resolved_band(const ModeSet &set,
                             const double accuracy,
                             const bool with_gravity_waves)
    {
      const auto first_miss = std::find_if(set.modes.begin(), set.modes.end(),
                                           [&](const Mode &mode) {
                                             return is_judged(mode, with_gravity_waves) &&
                                                    *mode.error_mhz > accuracy * mode.frequency_mhz;
                                           });
      logging::info(first_miss == set.modes.end()
                      ? format("The mesh resolves the whole band to %g", accuracy)
                      : format("The first mode that the mesh does not resolve to %g is at %.4g mHz",
                               accuracy, first_miss->frequency_mhz));
    }

    /// The largest estimated relative error among the modes that are judged.
    double worst_estimate(const ModeSet &set, const bool with_gravity_waves)
    {
      double worst = 0;
      for (const Mode &mode : set.modes)
        if (is_judged(mode, with_gravity_waves))
          worst = std::max(worst, *mode.error_mhz / mode.frequency_mhz);
      return worst;
    }
  } // namespace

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

    OperatorSettings operator_settings() const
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

    /// `model` is the planet's own, or a ball that stands in for a body without one.
    void set_band(const RadialModel &model)
    {
      band_mhz = choose_band(parameters, model, planet->radial_model() == nullptr, budget.memory);
      planet->disperse(band_mhz);
      const double reach = to_mhz(std::abs(rotation_rate()));
      expected_modes = modes_between(
        parameters, model, {band_mhz.lower - reach / 2, band_mhz.upper + reach / 2}, false);
      budget.n_modes = 1;
      for (const RadialMode &mode : expected_modes)
        budget.n_modes += mode.n_singlets();
    }

    /// `notes` gets lines on what the mesh resolves.
    TetMesh whole_mesh(std::vector<std::string> &notes) const
    {
      const double unit = parameters.mesh.length_unit == Parameters::Mesh::LengthUnit::km ? 1e3 : 1;
      const std::optional<double> &size_km = parameters.mesh.cell_size_km;
      if (given_mesh)
        return *given_mesh;
      if (is_surface_file(parameters.mesh.file))
        return mesh_closed_surface(read_closed_surface(parameters.mesh.file, unit),
                                   size_km ? std::optional(1e3 * *size_km) : std::nullopt, notes);
      if (imported())
        return read_mesh(parameters.mesh.file, unit,
                         parameters.discretization.polynomial_degree.value_or(2));
      TetMesh mesh = resolution.make_mesh();
      planet->shape(mesh, resolution.degree, notes);
      return mesh;
    }

    /// It may divide the mesh into other regions.
    std::shared_ptr<Material> material_on(TetMesh &mesh, std::vector<std::string> &notes) const
    {
      // The degree on an imported mesh is chosen later, from its material.
      return planet->material(mesh,
                              imported() ? parameters.discretization.polynomial_degree.value_or(3)
                                         : resolution.degree,
                              notes);
    }

    MeshPart stored_part()
    {
      const std::filesystem::path &file = parameters.mesh.partitioned_file;
      const PartitionHeader header = read_partition_header(file);
      if (mpi::rank(comm) == 0)
        if (const std::string change =
              first_difference(header.fingerprint, fingerprint(parameters, Product::mesh));
            !change.empty())
          throw InputError(format("Mesh/Partitioned file: %s was made from other input: %s.",
                                  file.c_str(), change.c_str()));
      resolution.degree =
        parameters.discretization.polynomial_degree.value_or(header.element_degree);
      mesh_lines = split_lines(header.description);
      MeshPart part = read_mesh_part(file, mpi::rank(comm), mpi::size(comm));
      resolution.geometry_degree = imported() ? resolution.geometry_degree : part.geometry_degree;
      return part;
    }

    void make_body()
    {
      const logging::Phase phase("mesh");
      operators.reset();
      MeshPart part;
      std::shared_ptr<Material> material;
      const auto make_part = [&]
      {
        if (partitioned())
        {
          part = stored_part();
          material = material_on(part, mesh_lines);
          return;
        }
        std::vector<std::string> notes;
        TetMesh mesh = whole_mesh(notes);
        material = material_on(mesh, notes);
        mesh_lines = measure(mesh).describe();
        mesh_lines.insert(mesh_lines.end(), notes.begin(), notes.end());
        part =
          extract_part(mesh, partition_cells(mesh, fluid_regions(mesh, *material), mpi::size(comm)),
                       mpi::rank(comm));
      };
      mpi::together(comm, make_part);
      body = std::make_unique<Body>(distribute(part, comm), material,
                                    parameters.model.gravitational_constant_si);
    }

    void count_unknowns()
    {
      const OperatorSettings settings = operator_settings();
      n_unknowns = Unknowns(*body, settings.degree, settings.pair,
                            settings.gravity != GravityApproximation::none)
                     .n_global();
    }

    void plan_mesh(const double accuracy)
    {
      const logging::Phase phase("mesh");
      mpi::together(
        comm, [&]
        { resolution = choose_resolution(parameters, *planet, expected_modes, accuracy, budget); });
      origin.planned_accuracy = accuracy;
    }

    /// Refuses the checkpoint of other input, and else takes up the plan of its mesh.
    void read_checkpoints()
    {
      mpi::on_root(comm,
                   [&]
                   {
                     origin.origin = fingerprint(parameters, Product::checkpoint);
                     const std::filesystem::path file =
                       checkpoint_path(*checkpoint_folder, groups->index());
                     const std::optional<CheckpointHeader> header = read_checkpoint_header(file);
                     if (!header)
                       return;
                     if (const std::string change = first_difference(header->origin, origin.origin);
                         !change.empty())
                       refuse_checkpoint(file, change);
                     origin.planned_accuracy = header->planned_accuracy;
                   });
    }

    BandSolution solve_with_checkpoints(const Eigenproblem &problem) const
    {
      BandSettings settings = band_settings();
      if (!checkpoint_folder)
        return solve_band(problem, settings, *groups);
      const stop_signals::Deferral deferral;
      std::optional<CheckpointFile> file;
      groups->together(
        [&]
        {
          file.emplace(checkpoint_path(*checkpoint_folder, groups->index()), origin, *operators,
                       parameters.output.checkpoint_interval_seconds);
        });
      settings.checkpoints = &*file;
      BandSolution solution = solve_band(problem, settings, *groups);
      if (mpi::max(stop_signals::requested() ? 1 : 0, all_ranks) > 0)
        throw CollectiveError(stop_signals::message());
      return solution;
    }

    BandSettings band_settings() const
    {
      const Units &units = body->units();
      BandSettings settings;
      settings.band = {units.angular_frequency(band_mhz.lower),
                       units.angular_frequency(band_mhz.upper)};
      settings.method = solver_method(parameters);
      settings.tolerance = parameters.solver.tolerance;
      settings.maximum_sweeps = parameters.solver.maximum_sweeps;
      settings.memory_limit = std::max(0., budget.memory - mpi::sum(logging::peak_memory(), comm));
      settings.expected_count = budget.n_modes;
      settings.project_only =
        parameters.rotation.method == Parameters::Rotation::Method::projection;
      settings.basis_size = parameters.rotation.basis_size;
      settings.mhz_per_unit = units.frequency_in_mhz(1);
      return settings;
    }
  };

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
                      s.planet.emplace(parameters, std::move(extras.model));
                      if (s.planet->radial_model() != nullptr)
                        s.set_band(*s.planet->radial_model());
                    });
    }
    if (s.checkpoint_folder)
    {
      // The groups may have been stopped on either side of a refinement.
      s.groups->together([&] { s.read_checkpoints(); });
      s.origin.planned_accuracy = mpi::min(s.origin.planned_accuracy, comm);
    }
    if (!s.imported() && !s.partitioned())
      s.plan_mesh(s.origin.planned_accuracy);
    s.make_body();
    refuse_break_up(parameters, *s.planet, *s.body);
    if (s.planet->radial_model() == nullptr)
    {
      const RadialModel ball = equivalent_ball(*s.body);
      mpi::together(comm, [&] { s.set_band(ball); });
    }
    if (s.imported() && !s.partitioned())
      s.resolution.degree = choose_degree(parameters, *s.body, s.band_mhz.upper, s.budget);
    s.count_unknowns();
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

  TetMesh Simulation::whole_mesh() const
  {
    std::vector<std::string> notes;
    return state->whole_mesh(notes);
  }

  void Simulation::write_parts(const std::filesystem::path &file, const std::string &shown_as) const
  {
    std::vector<std::string> notes, of_material;
    TetMesh mesh = state->whole_mesh(notes);
    const std::vector<bool> fluid = fluid_regions(mesh, *state->material_on(mesh, of_material));
    std::vector<std::string> lines = measure(mesh).describe();
    lines.insert(lines.end(), notes.begin(), notes.end());
    write_partitioned_mesh(
      mesh, fluid, parameters().mesh.parts,
      {fingerprint(parameters(), Product::mesh), join(lines, "\n") + '\n', degree()}, file,
      shown_as);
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

  ModeSet Simulation::solve()
  {
    State &s = *state;
    const std::vector<RadialMode> radial =
      radial_model() != nullptr ? modes_for_labels(s.parameters, *radial_model(), s.band_mhz)
                                : std::vector<RadialMode>();
    if (radial_model() != nullptr)
      warn_of_instability(*radial_model(), s.parameters);
    const auto solve_once = [&]
    {
      const Eigenproblem problem = operators().eigenproblem();
      return analyse_modes(operators(), s.solve_with_checkpoints(problem),
                           {radial_model() != nullptr ? &radial : nullptr,
                            s.parameters.discretization.error_estimate, s.planet->attenuation(),
                            groups().across()});
    };
    const bool with_gravity_waves = radial_model() != nullptr && !has_solid(*radial_model());
    const double accuracy = s.parameters.spectrum.accuracy;
    ModeSet set = solve_once();
    double worst = worst_estimate(set, with_gravity_waves);

    const bool mesh_is_automatic =
      !s.imported() && !s.partitioned() && !s.parameters.mesh.cell_size_km;
    const bool is_refined = s.origin.planned_accuracy < accuracy;
    if (worst > accuracy && mesh_is_automatic && !is_refined && set.n_unconverged == 0)
    {
      logging::info(format("The estimated errors reach %.1e, above the accuracy of %g: refining",
                           worst, accuracy));
      const Resolution before = s.resolution;
      try
      {
        s.plan_mesh(0.7 * std::min(before.plan.error, accuracy) * accuracy / worst);
      }
      catch (const InputError &)
      {
        logging::info("A finer mesh does not fit in memory");
      }
      if (s.resolution.plan.n_cells() > before.plan.n_cells() ||
          s.resolution.degree > before.degree)
      {
        set = {};
        s.make_body();
        s.count_unknowns();
        for (const std::string &line : description())
          logging::info(line);
        set = solve_once();
        worst = worst_estimate(set, with_gravity_waves);
      }
      else
        s.resolution = before;
    }
    if (worst > 0)
      print_resolved_band(set, accuracy, with_gravity_waves);
    if (worst > accuracy && (mesh_is_automatic || !s.parameters.discretization.polynomial_degree))
      logging::warn(format(
        "the estimated errors reach %.1e, above Spectrum/Accuracy = %g; see the column error_mHz",
        worst, accuracy));
    return set;
  }
} // namespace globemodes
