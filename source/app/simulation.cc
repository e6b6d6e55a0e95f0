#include "resolution.h"

#include <globemodes/analysis/analyse_modes.h>
#include <globemodes/analysis/hydrostatic_balance.h>
#include <globemodes/app/simulation.h>
#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/base/text.h>
#include <globemodes/mesh/closed_surface.h>
#include <globemodes/mesh/mesh_files.h>
#include <globemodes/mesh/quality.h>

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

    bool has_solid(const RadialModel &model)
    {
      return std::any_of(model.layers().begin(), model.layers().end(),
                         [](const RadialLayer &layer) { return !layer.fluid; });
    }

    /// The radial modes between two frequencies. A fluid's gravity waves count only if there is no
    /// solid.
    std::vector<RadialMode> modes_between(const Parameters &parameters,
                                          const RadialModel &model,
                                          const Interval &band,
                                          const bool with_rigid)
    {
      RadialSettings settings = radial_settings(parameters);
      settings.lowest_frequency = std::max(band.lower, 0.);
      settings.highest_frequency = band.upper;
      settings.include_gravity_waves = !has_solid(model);
      settings.include_rigid_modes = with_rigid;
      std::vector<RadialMode> modes = radial_modes(model, settings);
      modes.erase(std::remove_if(modes.begin(), modes.end(),
                                 [](const RadialMode &mode) { return mode.n < 0; }),
                  modes.end());
      return modes;
    }

    /// By Weyl's law, from the time that a shear wave (or sound, in a fluid) takes to cross each
    /// shell.
    double rough_count(const RadialModel &model, const Interval &band)
    {
      double count = 0;
      for (int layer = 0; layer < model.n_layers(); ++layer)
      {
        const RadialLayer &shell = model.layers()[layer];
        const RadialProperties p =
          model.properties(layer, (shell.inner_radius + shell.outer_radius) / 2);
        const double slowness = std::sqrt(p.density / (shell.fluid ? p.kappa() : p.mu()));
        count += (shell.fluid ? 1 : 2) * 2 / (9 * pi) *
                 (std::pow(shell.outer_radius, 3) - std::pow(shell.inner_radius, 3)) *
                 (std::pow(from_mhz(band.upper) * slowness, 3) -
                  std::pow(from_mhz(band.lower) * slowness, 3));
      }
      return count;
    }

    /// The largest estimated relative error among the modes that Spectrum/Accuracy speaks of.
    double worst_estimate(const ModeSet &set, const bool with_gravity_waves)
    {
      double worst = 0;
      for (const Mode &mode : set.modes)
        if (mode.error_mhz && (mode.kind == ModeKind::seismic ||
                               (mode.kind == ModeKind::gravity && with_gravity_waves)))
          worst = std::max(worst, *mode.error_mhz / mode.frequency_mhz);
      return worst;
    }
  } // namespace

  struct Simulation::State
  {
    Parameters parameters;
    MPI_Comm comm = MPI_COMM_NULL;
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

    double automatic_lower_end(const RadialModel &model, const FrequencyBand &band) const
    {
      // A body that is long, or has a fluid core, rings lower than the ball.
      if (planet->radial_model() == nullptr)
        return band.lowest / 2;
      const std::vector<RadialMode> modes =
        modes_between(parameters, model, {0, band.highest}, false);
      const auto gravest = std::find_if(modes.begin(), modes.end(),
                                        [](const RadialMode &mode) { return mode.l != 1; });
      if (gravest == modes.end())
        return band.lowest;
      if (gravest->frequency < band.lowest && !parameters.spectrum.highest_frequency_mhz)
        logging::warn(format(
          "the automatic band begins at %.4g mHz, above the undertones of a strongly stratified "
          "fluid, and leaves out %s at %.4g mHz; "
          "if a steep ramp of the density stands for a jump, give it as two rows at one radius",
          band.lowest, gravest->label().c_str(), gravest->frequency));
      // The shortest waves that a mesh allows an ocean crowd just below the seismic modes.
      const auto first =
        std::find_if(modes.begin(), modes.end(),
                     [&](const RadialMode &mode) { return mode.frequency > band.lowest; });
      if (first != modes.end() && model.layers().back().fluid && has_solid(model))
        return std::max(band.lowest, 0.97 * first->frequency - to_mhz(std::abs(rotation_rate())));
      return band.lowest;
    }

    /// `model` is the planet's own, or a ball that stands in for a body without one.
    void choose_band(const RadialModel &model)
    {
      Parameters::Spectrum &spectrum = parameters.spectrum;
      if (!spectrum.lowest_frequency_mhz || !spectrum.highest_frequency_mhz)
      {
        const FrequencyBand band =
          automatic_band(model, radial_settings(parameters), rotation_rate(),
                         spectrum.lowest_frequency_mhz, spectrum.highest_frequency_mhz);
        if (!spectrum.lowest_frequency_mhz)
          spectrum.lowest_frequency_mhz = automatic_lower_end(model, band);
        spectrum.highest_frequency_mhz = band.highest;
      }
      band_mhz = {*spectrum.lowest_frequency_mhz, *spectrum.highest_frequency_mhz};

      // Each mode takes a vector of at least as many unknowns as there are modes below the band's
      // end.
      const double least_bytes =
        16 * rough_count(model, band_mhz) * 10 * rough_count(model, {0, band_mhz.upper});
      if (least_bytes > budget.memory)
        throw InputError(format("Spectrum/Highest frequency: the band holds some %.2g modes, which "
                                "need far more than the %.3g GB of memory that this run can have",
                                rough_count(model, band_mhz), budget.memory / 1e9));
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

    void make_body()
    {
      const logging::Phase phase("mesh");
      operators.reset();
      TetMesh mesh;
      std::shared_ptr<Material> material;
      mpi::together(comm,
                    [&]
                    {
                      std::vector<std::string> notes;
                      mesh = whole_mesh(notes);
                      // The degree on an imported mesh is chosen later, from its material.
                      material = planet->material(
                        mesh,
                        imported() ? parameters.discretization.polynomial_degree.value_or(3)
                                   : resolution.degree,
                        notes);
                      mesh_lines = measure(mesh).describe();
                      mesh_lines.insert(mesh_lines.end(), notes.begin(), notes.end());
                    });
      body = std::make_unique<Body>(distribute(mesh, comm), material,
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
    }

    void refuse_break_up() const
    {
      if (parameters.gravity.approximation == GravityApproximation::none ||
          !parameters.rotation.centrifugal_potential)
        return;
      double reach = 0;
      for (const Vector3 &x : body->mesh().vertices)
        reach = std::max(reach, std::hypot(x.x, x.y));
      const double limit = std::sqrt(parameters.model.gravitational_constant_si * body->mass() /
                                     std::pow(mpi::max(reach, comm), 3));
      // A flattened body pulls harder at its equator than a point mass, by at most this much in the
      // rate.
      if (std::abs(rotation_rate()) > 1.25 * limit ||
          (planet->is_round() && !imported() && std::abs(rotation_rate()) > limit))
        throw InputError(format("Rotation/Period: %g hours is past break-up; the equator would be "
                                "in orbit at about %.3g hours",
                                std::abs(parameters.rotation.period_hours), 2 * pi / limit / 3600));
    }

    ReferenceField reference_field() const
    {
      const logging::Phase phase("gravity");
      const bool centrifugal = rotation_rate() != 0 && parameters.rotation.centrifugal_potential;
      ReferenceField field;
      if (parameters.gravity.approximation == GravityApproximation::none)
        field = no_gravity();
      else if (!imported() && planet->is_spherical())
        field = radial_gravity(*planet->radial_model(), parameters.model.gravitational_constant_si,
                               body->units());
      // A file's field may hold a centrifugal part, and need not be that of the mesh's own density.
      else if (parameters.gravity.approximation == GravityApproximation::cowling && !centrifugal &&
               planet->radial_model() == nullptr && parameters.model.region_materials.empty() &&
               find_field(body->mesh(), "gravity") != nullptr)
      {
        logging::info("The reference gravity is the mesh file's own");
        field = tabulated_gravity(*body);
      }
      else
        field = computed_gravity(
          *body, std::min(resolution.degree + 1, std::clamp(resolution.geometry_degree, 4, 5)),
          parameters.gravity.fmm_accuracy);
      if (centrifugal)
        field = with_centrifugal_force(field, rotation_rate() * body->units().time);
      warn_of_imbalance(hydrostatic_imbalance(*body, field), body->units());
      return field;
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

    /// The radial modes that the 3-D ones may be named after, which reach beyond the band.
    std::vector<RadialMode> named_modes() const
    {
      const logging::Phase phase("labels");
      const double reach = to_mhz(std::abs(rotation_rate()));
      const Interval wide = {0.7 * band_mhz.lower - reach, 1.1 * band_mhz.upper + reach};
      return modes_between(parameters, *planet->radial_model(), wide,
                           wide.lower < 2 * reach + 0.05 * wide.upper);
    }
  };

  Simulation::Simulation(const Parameters &parameters, MPI_Comm comm)
    : state(std::make_unique<State>())
  {
    State &s = *state;
    s.parameters = parameters;
    s.comm = comm;
    s.budget.memory = parameters.solver.memory_limit_gb ? 1e9 * *parameters.solver.memory_limit_gb
                                                        : free_memory(comm);
    s.budget.n_ranks = mpi::size(comm);
    s.budget.rotating = s.rotation_rate() != 0;
    {
      const logging::Phase phase("model");
      mpi::together(comm,
                    [&]
                    {
                      check_parameters(parameters);
                      s.planet.emplace(parameters);
                      if (s.planet->radial_model() != nullptr)
                        s.choose_band(*s.planet->radial_model());
                    });
    }
    if (!s.imported())
      s.plan_mesh(parameters.spectrum.accuracy);
    s.make_body();
    s.refuse_break_up();
    if (s.planet->radial_model() == nullptr)
    {
      const RadialModel ball = equivalent_ball(*s.body);
      mpi::together(comm, [&] { s.choose_band(ball); });
    }
    if (s.imported())
      s.resolution.degree = choose_degree(parameters, *s.body, s.band_mhz.upper, s.budget);
    s.count_unknowns();
  }

  Simulation::~Simulation() = default;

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
    if (!s.imported() && !s.resolution.gmsh_cell_size)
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
      state->operators = std::make_unique<ModeOperators>(*state->body, state->reference_field(),
                                                         state->operator_settings());
    return *state->operators;
  }

  ModeSet Simulation::solve()
  {
    State &s = *state;
    const std::vector<RadialMode> radial =
      radial_model() != nullptr ? s.named_modes() : std::vector<RadialMode>();
    if (radial_model() != nullptr)
      if (const std::vector<std::string> unstable =
            unstable_modes(*radial_model(), radial_settings(s.parameters));
          !unstable.empty())
        logging::warn("gravity makes this model unstable: " + join(unstable, ", ") +
                      " would grow instead of ringing, and no band holds them");
    const auto solve_once = [&]
    {
      const Eigenproblem problem = operators().eigenproblem();
      return analyse_modes(operators(), solve_band(problem, s.band_settings()),
                           radial_model() != nullptr ? &radial : nullptr,
                           s.parameters.discretization.error_estimate);
    };
    const bool with_gravity_waves = radial_model() != nullptr && !has_solid(*radial_model());
    const double accuracy = s.parameters.spectrum.accuracy;
    ModeSet set = solve_once();
    double worst = worst_estimate(set, with_gravity_waves);

    const bool mesh_is_automatic = !s.imported() && !s.parameters.mesh.cell_size_km;
    if (worst > accuracy && mesh_is_automatic && set.n_unconverged == 0)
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
    if (worst > accuracy && (mesh_is_automatic || !s.parameters.discretization.polynomial_degree))
      logging::warn(format(
        "the estimated errors reach %.1e, above Spectrum/Accuracy = %g; see the column error_mHz",
        worst, accuracy));
    return set;
  }
} // namespace globemodes
