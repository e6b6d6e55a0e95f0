#include "surface_cells.h"
#include "tuning.h"

#include <globemodes/base/error.h>
#include <globemodes/base/log.h>
#include <globemodes/base/memory.h>
#include <globemodes/mesh/closed_surface.h>
#include <globemodes/mesh/mesh_files.h>
#include <globemodes/mesh/quality.h>
#include <globemodes/mesh/roundness.h>
#include <globemodes/mesh/topology.h>
#include <globemodes/parameters/fingerprint.h>
#include <globemodes/planet/mesh_needs.h>
#include <globemodes/planet/radial_input.h>
#include <globemodes/planning/band_choice.h>
#include <globemodes/planning/ocean_choice.h>
#include <globemodes/planning/plan.h>

namespace globemodes
{
  namespace
  {
    /// The relative error that Q may have if it is taken as weak.
    constexpr double weak_q_error = 1e-3;

    /// A mesh that loses less of a surface than this has the flat faces of a polyhedron.
    constexpr double rounding_of_shape = 1e-10;

    /// A ball whose facets cut off more than this has modes that are not the sphere's.
    constexpr double most_lost_volume = 0.04;

    /// Rotation moves a singlet by up to l chi Omega, which is the whole of Omega for an f mode.
    Band with_modes(const Parameters &parameters, const RadialModel &model, const Interval &mhz)
    {
      const double spin = to_mhz(std::abs(parameters.rotation.angular_velocity())),
                   top = mhz.upper * (1 + flattening_shift(parameters, model));
      std::vector<RadialMode> modes =
        modes_between(parameters, model, {mhz.lower - spin / 2, top + spin}, false);
      const auto stays_above = [&](const RadialMode &mode)
      { return mode.frequency > top + std::max(0.5, mode.l * std::abs(mode.chi)) * spin; };
      modes.erase(std::remove_if(modes.begin(), modes.end(), stays_above), modes.end());
      return {mhz, std::move(modes)};
    }

    /**
     * Whether Mesh/File holds the model's sphere, and the correction is of use on it. Whoever sets
     * the degree too for a sphere at rest is studying the mesh's own error.
     */
    bool corrects_import(const Request &request, const RadialModel &model)
    {
      Parameters generated = request.parameters;
      generated.mesh.file.clear();
      if (!request.mesh_is_imported() || request.mesh_is_stored() || request.fills_surface() ||
          (generated.discretization.polynomial_degree && is_spherical_and_at_rest(generated)))
        return false;
      std::vector<std::string> unused;
      const TetMesh mesh = request.imported_mesh(unused);
      return is_round(mesh, face_neighbours(mesh), model.radius()) &&
             measure(mesh).volume >
               (1 - most_lost_volume) * 4 * pi / 3 * std::pow(model.radius(), 3);
    }

    bool is_corrected(const Request &request,
                      const std::optional<RadialModel> &model,
                      const std::optional<bool> &stored)
    {
      const bool has_model = model.has_value();
      const std::optional<bool> given = request.parameters.discretization.reference_correction;
      if (given.value_or(false) && !has_model)
        throw InputError("Discretization/Reference correction needs a Model/Radial model, whose "
                         "exact modes show the error of the mesh.");
      if (given || stored || !has_model || model->is_gaseous())
        return given.value_or(stored.value_or(false));
      return request.mesh_is_automatic()
               ? !is_spherical_and_at_rest(request.parameters) || model->source().incompressible ||
                   (request.parameters.model.attenuation && model->has_attenuation())
               : corrects_import(request, *model);
    }

    /**
     * Whether the band's own modes, with the correction, show all that Q does. They miss about
     * departure/Q^2 of a frequency, and departure/Q of its Q.
     */
    bool q_is_weak(const std::vector<RadialMode> &modes,
                   const double departure,
                   const double accuracy)
    {
      return std::all_of(modes.begin(), modes.end(),
                         [&](const RadialMode &mode)
                         {
                           const double of_q = departure * mode.inverse_q;
                           return of_q < weak_q_error && of_q * mode.inverse_q < accuracy / 2;
                         });
    }

    /// The share of the mesh's error that the reference correction should leave.
    double remainder(const Parameters &parameters, const Target &target, const MeshRules &rules)
    {
      const double d = departure(parameters, target.planet, target.band.mhz);
      return std::clamp(rules.remainder_factor * d * d,
                        target.planet.anelasticity().is_strong() ? rules.damped_remainder
                                                                 : rules.least_remainder,
                        1.);
    }

    /// The margins of a narrow band may hold many times its own modes.
    double count_reference_modes(const Request &request, const Target &target, const double n_modes)
    {
      const Interval &band = target.band.mhz;
      return band.lower < band.upper / 2
               ? 1.25 * n_modes
               : reference_band(request.parameters, target.planet, band).n_singlets;
    }

    Budget budget_for(const Request &request, const Band &band)
    {
      Budget budget = {request.memory, mpi::size(request.comm), 1,
                       request.parameters.rotation.period_hours != 0};
      for (const RadialMode &mode : band.modes)
        budget.n_modes += mode.n_singlets();
      return budget;
    }

    /// All of a plan but its resolution.
    Plan unmeshed_plan(const Request &request, const Target &target, const double accuracy)
    {
      Plan plan = {target.band, budget_for(request, target.band), accuracy, {}};
      plan.prestress = request.parameters.model.prestress;
      plan.principal_axes = request.parameters.rotation.principal_axes;
      plan.budget.corrected = target.corrected;
      plan.budget.creeps = target.planet.anelasticity().is_strong();
      if (target.corrected)
        plan.budget.n_reference_modes = count_reference_modes(request, target, plan.budget.n_modes);
      return plan;
    }
  } // namespace

  double departure(const Parameters &parameters, const Planet &planet, const Interval &band_mhz)
  {
    return std::hypot(departure(planet),
                      to_mhz(parameters.rotation.angular_velocity()) / band_mhz.upper);
  }

  double memory_limit(const Parameters &parameters, MPI_Comm comm)
  {
    if (parameters.solver.memory_limit_gb)
      return 1e9 * *parameters.solver.memory_limit_gb;
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    const double share = std::min(machine_memory() / mpi::size(machine), process_memory());
    MPI_Comm_free(&machine);
    return 0.9 * mpi::min(share, comm) * mpi::size(comm);
  }

  bool Request::fills_surface() const
  {
    return mesh_is_imported() && !mesh && !mesh_is_stored() &&
           is_surface_file(parameters.mesh.file);
  }

  TetMesh Request::imported_mesh(std::vector<std::string> &notes,
                                 const Resolution &resolution) const
  {
    const Parameters::Mesh &keys = parameters.mesh;
    const double unit = keys.length_unit == Parameters::Mesh::LengthUnit::km ? 1e3 : 1;
    if (mesh)
      return *mesh;
    if (is_surface_file(keys.file))
      return mesh_closed_surface(read_closed_surface(keys.file, unit),
                                 keys.cell_size_km ? std::optional(1e3 * *keys.cell_size_km)
                                                   : resolution.gmsh_cell_size,
                                 notes, resolution.geometry_degree);
    return read_mesh(keys.file, unit, parameters.discretization.polynomial_degree.value_or(2));
  }

  Target choose_target(const Request &request, const PlanetChoices &given)
  {
    Parameters parameters = request.parameters;
    parameters.model.simplify = given.simplified.value_or(parameters.model.simplify);
    parameters.rotation.figure = given.figure.value_or(parameters.rotation.figure);
    const std::optional<RadialModel> model = read_model(parameters.model, request.model);

    const bool corrected = is_corrected(request, model, given.corrected);
    Band band;
    FluidChoices fluids;
    if (model)
    {
      band = with_modes(parameters, *model,
                        given.band_mhz ? *given.band_mhz
                                       : choose_band(parameters, *model, false, request.memory));
      std::vector<std::string> unused;
      Parameters lenient = parameters;
      lenient.spectrum.accuracy /= corrected ? tuning::planning::load_remainder : 1;
      fluids.ocean_is_load = given.ocean_is_load
                               ? *given.ocean_is_load
                               : ocean_is_load(lenient, *model, band.modes,
                                               [&] { return request.imported_mesh(unused); });
      fluids.calm_ocean = given.calm_ocean.value_or(!fluids.ocean_is_load &&
                                                    ocean_is_slight(lenient, *model, band.modes));
      fluids.calm_interfaces =
        given.calm_interfaces.value_or(interfaces_crowd(parameters, *model, band.mhz));
      fluids.scales_pressure = given.scales_pressure.value_or(
        model->is_gaseous() && parameters.discretization.fluid_elements ==
                                 Parameters::Discretization::FluidElements::stable);
    }
    Planet planet(parameters, model, band.mhz, fluids);
    if (planet.anelasticity().q &&
        !(corrected && q_is_weak(band.modes, departure(parameters, planet, band.mhz),
                                 parameters.spectrum.accuracy)))
      planet.make_q_strong();
    if (planet.material_model() != planet.radial_model())
      band = with_modes(elastic(parameters), *planet.material_model(), band.mhz);
    const PlanetChoices made = {
      planet.ocean_is_load(),     corrected,
      parameters.model.simplify,  fluids.calm_ocean,
      fluids.calm_interfaces,     fluids.scales_pressure,
      parameters.rotation.figure, model ? std::optional(band.mhz) : std::nullopt};
    return {std::move(planet), std::move(band), made, corrected};
  }

  double Plan::expected_memory(const double n_cells, const SolverMethod method) const
  {
    const double with_factors = budget.expected_memory(n_cells, resolution.degree, true);
    return method == SolverMethod::shift_invert ||
               (method == SolverMethod::automatic && with_factors < budget.memory)
             ? with_factors
             : budget.expected_memory(n_cells, resolution.degree, false);
  }

  Plan make_plan(const Request &request,
                 const Target &target,
                 const double accuracy,
                 const MeshRules &rules)
  {
    const logging::Phase phase("mesh");
    Plan plan = unmeshed_plan(request, target, accuracy);
    const bool is_gaseous =
      target.planet.radial_model() != nullptr && target.planet.radial_model()->is_gaseous();
    const Aim aim = {accuracy,
                     target.corrected ? remainder(request.parameters, target, rules)
                     : is_gaseous     ? rules.gas_remainder
                                      : 1,
                     rules};
    if (!request.mesh_is_imported() && !request.mesh_is_stored())
      mpi::together(request.comm,
                    [&]
                    {
                      plan.resolution = choose_resolution(request.parameters, target.planet,
                                                          plan.band.modes, aim, plan.budget);
                    });
    else if (request.fills_surface())
      mpi::together(request.comm,
                    [&] { plan.resolution = surface_resolution(request, accuracy, plan.budget); });
    return plan;
  }

  Plan restore_plan(const Request &request, const Target &target, const StoredPlan &stored)
  {
    const double accuracy = stored.accuracy.value_or(request.parameters.spectrum.accuracy);
    Plan plan = stored.resolution ? unmeshed_plan(request, target, accuracy)
                                  : make_plan(request, target, accuracy);
    plan.resolution = stored.resolution.value_or(plan.resolution);
    plan.degree_is_stored = stored.resolution.has_value();
    plan.band.mhz = stored.band_mhz.value_or(plan.band.mhz);
    plan.band_is_stored = stored.band_mhz.has_value();
    if (stored.resolution)
    {
      plan.prestress = stored.prestress.value_or(Parameters::Model::Prestress::hydrostatic);
      plan.principal_axes = stored.principal_axes.value_or(false);
    }
    return plan;
  }

  Plan complete_plan(const Request &request, const Planet &planet, const Body &body, Plan plan)
  {
    const Parameters &parameters = request.parameters;
    if (planet.radial_model() == nullptr)
    {
      const RadialModel ball = equivalent_ball(body);
      mpi::together(request.comm,
                    [&]
                    {
                      plan.band = with_modes(
                        parameters, ball,
                        plan.band_is_stored ? plan.band.mhz
                                            : choose_band(parameters, ball, true, request.memory));
                    });
      plan.budget = budget_for(request, plan.band);
      plan.budget.creeps = planet.anelasticity().is_strong();
    }
    if (request.mesh_is_imported() && !request.mesh_is_stored() && !plan.degree_is_stored)
    {
      // Elements of a lower degree than a curved surface's cannot turn its cells without strain.
      const LocalMesh &mesh = body.mesh();
      const bool is_curved = error_of_shape(mesh, mesh.n_owned, mesh.comm) > rounding_of_shape;
      plan.resolution.degree = choose_degree(parameters, body, plan.band.mhz.upper, plan.budget,
                                             is_curved ? mesh.geometry_degree : 1);
    }
    return plan;
  }
} // namespace globemodes
