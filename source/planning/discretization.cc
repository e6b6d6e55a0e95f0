#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/fem/rigid_motions.h>
#include <globemodes/mesh/mesh_shells.h>
#include <globemodes/mesh/quality.h>
#include <globemodes/operators/weak_gravity.h>
#include <globemodes/planet/equilibrium.h>
#include <globemodes/planet/planet_on_mesh.h>
#include <globemodes/planet/principal_axes.h>
#include <globemodes/planet/radial_input.h>
#include <globemodes/planning/discretization.h>
#include <globemodes/planning/forecast.h>
#include <globemodes/planning/stored_plan.h>

namespace globemodes
{
  namespace
  {
    std::vector<bool> fluid_regions(const TetMesh &mesh, const Material &material)
    {
      std::vector<bool> flags;
      while (flags.size() < mesh.regions.size())
        flags.push_back(material.is_fluid(flags.size()));
      return flags;
    }

    /// The degree that 3-D structure is averaged for. That of an imported mesh is chosen later.
    int structure_degree(const Request &request, const Plan &plan)
    {
      return request.mesh_is_imported()
               ? request.parameters.discretization.polynomial_degree.value_or(3)
               : plan.resolution.degree;
    }

    std::vector<std::string> describe(const MeshQuality &mesh,
                                      const std::vector<std::string> &notes)
    {
      std::vector<std::string> lines = mesh.describe();
      lines.insert(lines.end(), notes.begin(), notes.end());
      return lines;
    }

    /// This rank's share of Mesh/Partitioned file, which also gives its degrees and its
    /// description.
    MeshPart stored_part(const Request &request,
                         Resolution &resolution,
                         std::vector<std::string> &lines)
    {
      const std::filesystem::path &file = request.parameters.mesh.partitioned_file;
      const PartitionHeader header = read_partition_header(file);
      resolution.degree =
        request.parameters.discretization.polynomial_degree.value_or(header.element_degree);
      lines = split_lines(header.description);
      MeshPart part = read_mesh_part(file, mpi::rank(request.comm), mpi::size(request.comm));
      if (!request.mesh_is_imported())
        resolution.geometry_degree = part.geometry_degree;
      return part;
    }

    /// Whether each rank can make its own cells alone.
    bool is_layered(const Request &request, const Plan &plan)
    {
      return !request.mesh_is_imported() && !request.mesh_is_stored() &&
             !plan.resolution.gmsh_cell_size;
    }

    /// Gives some cells of the layered mesh's skeleton the planet's shape. Collective.
    void shape_cells(const Request &request,
                     const Planet &planet,
                     const Resolution &resolution,
                     const std::vector<int> &cells,
                     TetMesh &part,
                     std::vector<std::string> &notes)
    {
      mpi::together(
        request.comm,
        [&] { curve_cells(part, cells, resolution.plan.spheres, resolution.geometry_degree); });
      PlanetOnMesh(planet, resolution.degree, notes, request.comm).shape(part);
    }

    MeshPart own_part(const TetMesh &mesh, const Material &material, MPI_Comm comm)
    {
      return extract_part(mesh,
                          partition_cells(mesh, fluid_regions(mesh, material), mpi::size(comm)),
                          mpi::rank(comm));
    }

    Body make_body(const Request &request,
                   const Planet &planet,
                   Plan &plan,
                   std::vector<std::string> &lines)
    {
      const logging::Phase phase("mesh");
      MPI_Comm comm = request.comm;
      MeshPart part;
      std::shared_ptr<Material> material;
      OceanTreatment ocean;
      const auto fill = [&](TetMesh &mesh, MPI_Comm holders)
      {
        const PlanetOnMesh laid(planet, structure_degree(request, plan), lines, holders);
        material = laid.material(mesh);
        ocean = laid.ocean(mesh);
      };
      const auto make_part = [&]
      {
        if (request.mesh_is_stored())
          part = stored_part(request, plan.resolution, lines);
        else if (is_layered(request, plan))
        {
          TetMesh skeleton = layered_skeleton(plan.resolution.plan.spheres);
          const std::shared_ptr<Material> radial =
            radial_material(*planet.material_model(), skeleton);
          skeleton.whole = {mesh_shells(skeleton), fluid_regions(skeleton, *radial)};
          part = own_part(skeleton, *radial, comm);
        }
        else
        {
          TetMesh mesh = whole_mesh(request, planet, plan, lines);
          fill(mesh, MPI_COMM_SELF);
          part = own_part(mesh, *material, comm);
        }
      };
      mpi::together(comm, make_part);
      if (is_layered(request, plan))
        shape_cells(request, planet, plan.resolution, part.global_cells, part, lines);
      if (!material)
        fill(part, comm);
      if (!request.mesh_is_stored())
        lines = describe(measure(part, comm), lines);
      Body body(distribute(part, comm), material,
                request.parameters.model.gravitational_constant_si, ocean);

      const Parameters::Rotation &rotation = request.parameters.rotation;
      if (request.mesh_is_imported() && plan.principal_axes && rotation.period_hours != 0)
        if (std::optional<TetMesh> moved = on_principal_axes(body, rotation.locked, lines))
          return body.reshaped(std::move(*moved), material, ocean);
      return body;
    }

    /// Cowling's approximation holds a body in place, and a term of the user's may. A spin without
    /// its centrifugal force, or on a truncated basis, is that of no real body.
    bool is_free(const Parameters &parameters, const Body &body)
    {
      const Parameters::Rotation &rotation = parameters.rotation;
      return !body.has_fluid() && !body.ocean() && !rotation.has_flow() &&
             parameters.gravity.approximation != GravityApproximation::cowling &&
             trim(parameters.model.terms).empty() &&
             (rotation.period_hours == 0 ||
              (rotation.centrifugal_potential &&
               rotation.method == Parameters::Rotation::Method::quadratic)) &&
             connected_parts(body, false).size() == 1;
    }

    OperatorSettings operator_settings(const Parameters &parameters,
                                       const Planet &planet,
                                       const int degree,
                                       const Body &body)
    {
      OperatorSettings settings;
      settings.degree = degree;
      settings.anelasticity = planet.anelasticity();
      if (parameters.discretization.fluid_elements ==
          Parameters::Discretization::FluidElements::equal_order)
        settings.pair = FluidPair::equal_order;
      settings.gravity = parameters.gravity.approximation;
      if (parameters.gravity.method == Parameters::Gravity::Method::n_body)
        settings.rule = PerturbationRule::n_body;
      settings.fmm_accuracy = parameters.gravity.fmm_accuracy;
      settings.rotation_rate = parameters.rotation.angular_velocity() * body.units().time;
      settings.locked = parameters.rotation.locked;
      settings.is_free = is_free(parameters, body);
      if (parameters.rotation.has_flow())
      {
        const Flow &flow = settings.flow.emplace(body, spin_of(parameters));
        settings.rotation_rate = flow.mean_rate;
        for (const Term &term : terms::wind(flow.spin))
          settings.terms.push_back(term);
      }
      for (const Term &term : own_terms(parameters))
        settings.terms.push_back(term);
      return settings;
    }

    Body undeformed(const Body &body, const Planet &sphere, const int degree)
    {
      TetMesh mesh = body.mesh();
      std::vector<std::string> unused;
      const PlanetOnMesh laid(sphere, degree, unused);
      std::shared_ptr<Material> material = laid.material(mesh);
      return body.undeformed(std::move(material), laid.ocean(mesh));
    }

    /// The forecast is a ball's. A long or rough body has more of its nodes on its surface, where
    /// the potential has a dense block.
    double seconds_of_wide_surface(const Discretization &discretization)
    {
      constexpr double seconds_per_cube = 3e-10, nodes_on_ball = 4.8;
      const LocalMesh &mesh = discretization.body.mesh();
      long n_faces = 0;
      for (int cell = 0; cell < mesh.n_owned; ++cell)
        n_faces += std::count(mesh.neighbours[cell].begin(), mesh.neighbours[cell].end(), -1);
      const double own =
                     mpi::sum(n_faces, mesh.comm) * std::pow(discretization.settings.degree, 2) / 2,
                   of_ball = nodes_on_ball * std::pow(discretization.n_unknowns / 3., 2. / 3);
      return seconds_per_cube * std::max(std::pow(own, 3) - std::pow(of_ball, 3), 0.);
    }

    /// At rest, and with the terms that the 1-D solver has.
    OperatorSettings plain(OperatorSettings settings)
    {
      settings.added_blocks.clear();
      settings.rotation_rate = 0;
      settings.locked = false;
      settings.terms = standard_terms();
      settings.flow.reset();
      return settings;
    }
  } // namespace

  Terms own_terms(const Parameters &parameters)
  {
    Terms terms;
    for (const TermPlugin *plugin : TermPlugin::find_all(parameters.model.terms, "Model/Terms"))
      terms.push_back(plugin->function);
    return terms;
  }

  TetMesh whole_mesh(const Request &request,
                     const Planet &planet,
                     const Plan &plan,
                     std::vector<std::string> &notes)
  {
    if (request.mesh_is_imported())
      return request.imported_mesh(notes, plan.resolution);
    TetMesh mesh = plan.resolution.make_mesh();
    PlanetOnMesh(planet, plan.resolution.degree, notes).shape(mesh);
    return mesh;
  }

  void write_parts(const Request &request,
                   const Target &target,
                   const Plan &plan,
                   const std::filesystem::path &file,
                   const std::string &shown_as)
  {
    std::vector<std::string> notes, of_material;
    TetMesh mesh = whole_mesh(request, target.planet, plan, notes);
    const std::vector<bool> fluid = fluid_regions(
      mesh,
      *PlanetOnMesh(target.planet, structure_degree(request, plan), of_material).material(mesh));
    write_partitioned_mesh(mesh, fluid, request.parameters.mesh.parts,
                           {fingerprint(request.parameters, Product::mesh),
                            join(describe(measure(mesh), notes), "\n") + '\n',
                            plan.resolution.degree, to_text(plan_of_mesh(target))},
                           file, shown_as);
  }

  Discretization discretize(const Request &request, const Planet &planet, Plan plan)
  {
    std::vector<std::string> lines;
    Body body = make_body(request, planet, plan, lines);
    if (const std::optional<Figure> &figure = planet.flattening();
        figure && request.parameters.rotation.locked)
    {
      const double r = planet.radial_model()->radius();
      lines.push_back(format("Semi-axes of the locked figure: %.8g, %.8g and %.8g km",
                             figure->deform({r, 0, 0}).x / 1e3, figure->deform({0, r, 0}).y / 1e3,
                             figure->deform({0, 0, r}).z / 1e3));
    }
    warn_of_off_centre_spin(request.parameters, body);
    refuse_break_up(request.parameters, planet, body);
    plan = complete_plan(request, planet, body, std::move(plan));
    OperatorSettings settings =
      operator_settings(request.parameters, planet, plan.resolution.degree, body);
    const long n_unknowns =
      Unknowns(body, settings.degree, settings.pair, settings.gravity != GravityApproximation::none)
        .n_global();
    return {std::move(body), std::move(plan), std::move(settings), n_unknowns, std::move(lines)};
  }

  Body reshaped(const Request &request, const Planet &planet, const Discretization &discretization)
  {
    const logging::Phase phase("mesh");
    const LocalMesh &local = discretization.body.mesh();
    const int degree = structure_degree(request, discretization.plan);
    std::vector<std::string> unused;
    const Plan &plan = discretization.plan;
    std::vector<int> vertices;
    TetMesh mesh = local;
    if (!request.mesh_is_stored())
      mpi::together(request.comm,
                    [&]
                    {
                      mesh = is_layered(request, plan)
                               ? select_cells(layered_skeleton(plan.resolution.plan.spheres),
                                              local.global_cells, vertices)
                               : whole_mesh(request, planet, plan, unused);
                    });
    const bool is_whole = !request.mesh_is_stored() && !is_layered(request, plan);
    if (is_layered(request, plan))
    {
      mesh.whole = local.whole;
      shape_cells(request, planet, plan.resolution, local.global_cells, mesh, unused);
    }
    const PlanetOnMesh laid(planet, degree, unused, request.comm);
    const std::shared_ptr<Material> material = laid.material(mesh);
    const OceanTreatment ocean = laid.ocean(mesh);
    if (is_whole)
      mesh = select_cells(mesh, local.global_cells, vertices);
    // An imported mesh has one shape, but may have been moved to its principal axes.
    if (request.mesh_is_imported())
    {
      mesh.vertices = local.vertices;
      mesh.cells = local.cells;
      mesh.nodes = local.nodes;
      mesh.reference_nodes = local.reference_nodes;
    }
    return discretization.body.reshaped(std::move(mesh), material, ocean);
  }

  MeshedSphere::MeshedSphere(const Parameters &parameters,
                             const Planet &planet,
                             const Discretization &discretization)
    : body(undeformed(discretization.body, planet.sphere(), discretization.settings.degree))
    , operators(
        body,
        own_gravity(parameters, planet, body, discretization.plan.resolution.gravity_degree()),
        plain(discretization.settings))
  {
  }

  double Discretization::expected_seconds(const Parameters &parameters) const
  {
    const double n_cells = body.mesh().n_global_cells;
    Budget of_group = plan.budget;
    of_group.n_modes /= parameters.solver.groups;
    of_group.n_reference_modes /= parameters.solver.groups;
    const Workload work = {n_cells,
                           1. * n_unknowns,
                           settings.degree,
                           mean_radial_points(body, settings.degree),
                           highest_frequency(body, settings.degree) / plan.band.mhz.upper,
                           of_group};
    const SolverMethod method = solver_method(parameters);
    const bool fits =
      plan.budget.expected_memory(n_cells, settings.degree, true) < plan.budget.memory;
    const bool factorised =
      method == SolverMethod::shift_invert ||
      (method == SolverMethod::automatic && fits && work.favours_factors(parameters));
    const double top = body.units().angular_frequency(plan.band.mhz.upper);
    const bool has_dense_block =
      factorised && settings.gravity == GravityApproximation::full &&
      (body.has_fluid() || 4 * pi * Units::G > unseen_by_factors * top * top);
    return (work.core_seconds(parameters, factorised) +
            (has_dense_block ? seconds_of_wide_surface(*this) : 0)) /
           standard_cores(body.comm());
  }

  std::vector<std::string> Discretization::mesh_description() const
  {
    const Resolution &resolution = plan.resolution;
    const Budget &budget = plan.budget;
    std::vector<std::string> lines = mesh_lines;
    if (!resolution.plan.spheres.empty() && !resolution.gmsh_cell_size)
    {
      lines.emplace_back("Spheres of the mesh, in km, with their triangles:");
      for (const MeshSphere &sphere : resolution.plan.spheres)
        lines.back() +=
          format(" %.6g (%d)", sphere.radius / 1e3, 20 * sphere.subdivisions * sphere.subdivisions);
    }
    lines.push_back(format("Mass on the mesh: %.7e kg", body.mass()));
    lines.push_back(format("Elements of degree %d: %ld unknowns on %d rank%s", settings.degree,
                           n_unknowns, budget.n_ranks, budget.n_ranks > 1 ? "s" : ""));
    return lines;
  }

  std::vector<std::string> Discretization::description(const SolverMethod method) const
  {
    const Band &band = plan.band;
    const Budget &budget = plan.budget;
    std::vector<std::string> lines = mesh_description();
    lines.push_back(format("Band: %.6g to %.6g mHz, about %.0f modes, %s", band.mhz.lower,
                           band.mhz.upper, budget.n_modes - 1,
                           settings.gravity == GravityApproximation::full ? "with full gravity"
                           : settings.gravity == GravityApproximation::cowling
                             ? "in the Cowling approximation"
                             : "without gravity"));
    if (budget.corrected)
      lines.emplace_back("The error of the mesh on the radial model will be taken away");
    lines.push_back(format("Memory: about %.2g GB of %.3g GB",
                           plan.expected_memory(body.mesh().n_global_cells, method) / 1e9,
                           budget.memory / 1e9));
    return lines;
  }
} // namespace globemodes
