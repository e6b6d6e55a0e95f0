// The error of a 3-D answer L has three parts.
//
// 1. That of the mesh on the radial model. Its answer S on the same cells is held against the 1-D
//    solver's, which shows what elements of another degree cannot: the error of the curved faces,
//    and of jumps inside cells.
// 2. That of the mesh on the rest, L - S. It is judged by its change with one degree less.
// 3. What the method leaves out on any mesh: see StandIn and FluidTreatment.
//
// A planet that departs from no sphere has S = 0.

#include "love_in_3d.h"

#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/parameters/fingerprint.h>
#include <globemodes/physics/terms.h>
#include <globemodes/planet/equilibrium.h>
#include <globemodes/planet/radial_input.h>
#include <globemodes/planning/forced_plan.h>
#include <globemodes/response/forced_body.h>

namespace globemodes
{
  namespace
  {
    /// The sphere's error stands for the planet's with this margin, and more as their answers
    /// differ.
    constexpr double sphere_margin = 1.25;

    /// A doubt is that of k, and h changes about twice as much.
    constexpr double error_per_doubt = 2;

    using Responses = std::vector<Response>;

    /// Whether the cells are those of the radial model's sphere, or were made from them.
    bool has_sphere(const LoveTask &task, const LoveMesh &mesh)
    {
      if (!task.solved || !mesh.request.mesh_is_imported())
        return task.solved.has_value();
      return fills_sphere(mesh.on->body, *task.solved);
    }

    /// The request for the radial model alone, at rest. Laws that vary laterally are left out.
    Request of_sphere(Request request)
    {
      Parameters &keys = request.parameters;
      keys.rotation = {};
      keys.model.perturbation = {};
      keys.model.crust = {};
      keys.model.topography.clear();
      keys.model.terms.clear();
      if (is_lateral_rheology(keys.model.rheology))
        keys.model.rheology.clear();
      return request;
    }

    /// The solves that the estimate needs beside the planet's own.
    struct Checks
    {
      Checks(const LoveTask &task, const LoveMesh &mesh)
      {
        Parameters lateral = task.parameters;
        lateral.mesh.file.clear();
        by_radial_solver = has_sphere(task, mesh);
        by_lower_degree = !by_radial_solver || !is_spherical_and_at_rest(lateral);
        estimates = task.parameters.discretization.error_estimate &&
                    (!by_lower_degree || mesh.on->settings.degree > 1);
      }

      bool estimates, by_radial_solver, by_lower_degree;
    };

    void say_treatment(const Forcing &forcing, const FluidTreatment &fluids)
    {
      if (forcing.omega > 0 && (fluids.is_neutral || fluids.lacks_coriolis))
        logging::info(format("At %.7g hours the fluid is taken without %s",
                             2 * pi / forcing.omega / 3600,
                             !fluids.is_neutral      ? "the Coriolis force"
                             : fluids.lacks_coriolis ? "buoyancy and the Coriolis force"
                                                     : "buoyancy"));
    }

    struct Solution
    {
      /// Period by period, with ascending degrees.
      Responses responses;
      /// One for each period.
      std::vector<FluidTreatment> fluids;
    };

    Solution solve_with(const LoveTask &task, const LoveMesh &mesh, const int degree)
    {
      const Discretization &on = *mesh.on;
      Resolution resolution = on.plan.resolution;
      resolution.degree = degree;
      ReferenceField gravity = reference_field(mesh.request.parameters, mesh.target->planet,
                                               on.body, resolution.gravity_degree());
      OperatorSettings settings = on.settings;
      settings.degree = degree;
      if (const std::optional<Prestress> stress =
            mesh.request.parameters.model.prestress == Parameters::Model::Prestress::hydrostatic
              ? std::nullopt
              : prestress_of(mesh.request.parameters, mesh.target->planet, on.body, gravity, degree,
                             mesh.request.memory))
      {
        gravity = stress->field;
        settings.terms.push_back(terms::shear_stress);
      }
      const Parameters::Solver &keys = task.parameters.solver;
      Solution solution;
      for (const Forcing &forcing : task.forcings)
      {
        const ForcedBody body(on.body, gravity, settings, forcing);
        solution.fluids.push_back(body.fluids());
        for (const int n : task.degrees)
        {
          solution.responses.push_back(
            body.respond(n, LoveTask::listed_reach,
                         {keys.tolerance.value_or(keys.strict_tolerance), keys.maximum_sweeps}));
          if (solution.responses.size() > 1)
            solution.responses.back().motion = nullptr;
          if (std::optional<Libration> &libration = solution.responses.back().libration;
              libration && solution.responses.size() > 1)
            libration->motion = nullptr;
        }
      }
      return solution;
    }

    /// With elements of this degree. An incompressible planet is the limit of two stiff ones.
    Solution solve(const LoveTask &task, const LoveMesh &mesh, const int degree)
    {
      Solution solution = solve_with(task, mesh, degree);
      if (task.is_incompressible())
      {
        const Solution softer = solve_with(
          task, mesh_like(task, mesh.request, mesh.on->plan, meshed_bulk_factor), degree);
        for (std::size_t i = 0; i < softer.responses.size(); ++i)
          solution.responses[i].extrapolate(softer.responses[i]);
      }
      return solution;
    }

    /// What the answers lose with one degree less: in the elements, in the reference gravity, and
    /// on a generated mesh in the structure that it carries.
    Responses change_with_degree(const LoveTask &task,
                                 const LoveMesh &mesh,
                                 const Responses &answers)
    {
      Plan lower = mesh.on->plan;
      const int degree = --lower.resolution.degree;
      Responses changes = solve(task,
                                mesh.request.mesh_is_imported()
                                  ? mesh
                                  : mesh_like(task, mesh.request, lower, 2 * meshed_bulk_factor),
                                degree)
                            .responses;
      for (std::size_t i = 0; i < changes.size(); ++i)
      {
        for (std::size_t j = 0; j < changes[i].rows.size(); ++j)
          changes[i].rows[j].love =
            answers[i].rows[j].love.combined(1, -1, changes[i].rows[j].love);
        changes[i].heat = answers[i].heat - changes[i].heat;
        if (std::optional<Libration> &change = changes[i].libration; change && answers[i].libration)
        {
          change->turns = answers[i].libration->turns - change->turns;
          change->heat = answers[i].libration->heat - change->heat;
        }
      }
      return changes;
    }

    /// The largest share by which an entry of a diagonal changes.
    double relative_change(const ComplexMatrix &change, const ComplexMatrix &heat)
    {
      double largest = 0;
      for (int i = 0; i < heat.rows(); ++i)
        if (heat(i, i) != 0.)
          largest = std::max(largest, std::abs(change(i, i) / heat(i, i)));
      return largest;
    }

    /// The error of the outermost solid's libration over its size, or over a small one.
    double relative_error(const Libration &libration, const double omega)
    {
      // A tide with this W, over (omega R)^2, turns a moon with a figure of 0.3% by one radian.
      constexpr double weakest_tide = 300;
      double size = 1 / (weakest_tide * std::pow(omega * libration.radii.at(0), 2)), error = 0;
      for (int j = 0; j < libration.turns.columns(); ++j)
      {
        size = std::max(size, std::abs(libration.turns(0, j)));
        error = std::max(error, libration.errors(0, j));
      }
      return error / size;
    }

    /// Gives a response's heat and libration their changes with the degree as errors.
    void add_changes(const Response &change, Response &response)
    {
      double of_heat = relative_change(change.heat, response.heat);
      if (std::optional<Libration> &libration = response.libration; libration && change.libration)
      {
        of_heat = std::max(of_heat, relative_change(change.libration->heat, libration->heat));
        for (std::size_t k = 0; k < libration->errors.size(); ++k)
          libration->errors.data()[k] += std::abs(change.libration->turns.data()[k]);
      }
      response.heat_error = of_heat;
    }

    StandIn stand_in_of(const FluidTreatment &fluids)
    {
      return {fluids.is_neutral, ForcedBody::nearly_static, meshed_bulk_factor};
    }

    /// The radial model by the 1-D solver.
    class RadialCheck
    {
    public:
      RadialCheck(const RadialModel &model,
                  const RadialModel &solved,
                  const Parameters::Model &keys)
        : model(solved)
        , rheology(read_rheology(keys, model))
        , G(keys.gravitational_constant_si)
      {
      }

      /// The numbers that the 3-D solver would find, if its mesh made no error.
      LoveNumbers limit(const Response &of, const FluidTreatment &fluids) const
      {
        return numbers_of(stand_in_of(fluids), model, rheology, G, of.forcing, of.degree);
      }

      /// How far those are from the true ones.
      double left_out(const Response &of, const FluidTreatment &fluids) const
      {
        const RadialResponse exact =
          radial_responses(model, rheology, G, of.forcing, {of.degree})[0];
        return limit(of, fluids).distance(exact.love) + exact.error;
      }

    private:
      const RadialModel &model;
      Rheology rheology;
      double G;
    };

    double size_of(const Response &response)
    {
      double size = 0;
      for (const LoveRow &row : response.rows)
        size = std::max(size, row.love.distance({}));
      return size;
    }

    /// The largest difference of two responses, over the size of the second.
    double departure(const Response &planet, const Response &sphere)
    {
      double difference = 0;
      for (std::size_t j = 0; j < planet.rows.size(); ++j)
        difference = std::max(difference, planet.rows[j].love.distance(sphere.rows[j].love));
      return difference / size_of(sphere);
    }

    /// For each response and each of its rows, the first two parts of the error. The heats and the
    /// librations get the second.
    std::vector<std::vector<double>> errors_of_mesh(const LoveTask &task,
                                                    const LoveMesh &mesh,
                                                    const Checks &checks,
                                                    Solution &planet,
                                                    const std::optional<RadialCheck> &radial)
    {
      Responses changes, of_sphere_alone;
      Solution sphere;
      if (checks.by_lower_degree)
        changes = change_with_degree(task, mesh, planet.responses);
      if (checks.by_radial_solver && checks.by_lower_degree)
      {
        const LoveMesh round =
          mesh_like(task, of_sphere(mesh.request), mesh.on->plan, 2 * meshed_bulk_factor);
        sphere = solve(task, round, mesh.on->settings.degree);
        of_sphere_alone = change_with_degree(task, round, sphere.responses);
      }
      else if (checks.by_radial_solver)
        sphere = planet;

      std::vector<std::vector<double>> errors;
      for (std::size_t i = 0; i < planet.responses.size(); ++i)
      {
        Response &response = planet.responses[i];
        if (checks.by_lower_degree)
          add_changes(changes[i], response);
        const LoveNumbers exact =
          radial && checks.by_radial_solver
            ? radial->limit(response, sphere.fluids[i / task.degrees.size()])
            : LoveNumbers();
        const double margin = checks.by_radial_solver
                                ? sphere_margin * (1 + departure(response, sphere.responses[i]))
                                : 0;
        std::vector<double> &of_rows = errors.emplace_back(response.rows.size());
        for (std::size_t j = 0; j < of_rows.size(); ++j)
        {
          const LoveRow &row = response.rows[j];
          const bool is_own =
            row.response_degree == response.degree && row.response_order == row.order;
          if (checks.by_radial_solver)
            of_rows[j] +=
              margin * sphere.responses[i].rows[j].love.distance(is_own ? exact : LoveNumbers());
          if (checks.by_lower_degree)
            of_rows[j] += changes[i].rows[j].love.distance(
              checks.by_radial_solver ? of_sphere_alone[i].rows[j].love : LoveNumbers());
        }
      }
      return errors;
    }

    /// The third part.
    double error_of_method(const Response &response,
                           const FluidTreatment &fluids,
                           const std::optional<RadialCheck> &radial)
    {
      return radial ? radial->left_out(response, fluids) + error_per_doubt * response.spin_doubt
                    : error_per_doubt *
                        (std::max(response.doubt, response.spin_doubt) + response.inertia_doubt);
    }
  } // namespace

  MeshedAnswer solve_on_mesh(const LoveTask &task, const LoveMesh &mesh)
  {
    Solution planet = solve(task, mesh, mesh.on->settings.degree);
    for (std::size_t k = 0; k < task.forcings.size() && mesh.on->body.has_fluid(); ++k)
      say_treatment(task.forcings[k], planet.fluids[k]);

    const Checks checks(task, mesh);
    if (!checks.estimates)
    {
      for (Response &response : planet.responses)
      {
        for (LoveRow &row : response.rows)
          row.error = NAN;
        if (response.libration)
          response.libration->errors.scale(NAN);
      }
      return {std::move(planet.responses)};
    }

    const auto libration_errors = [&]
    {
      double largest = 0;
      for (const Response &response : planet.responses)
        if (response.libration && task.parameters.forcing.eccentricity > 0)
          largest = std::max(largest, relative_error(*response.libration, response.forcing.omega));
      return largest;
    };
    const double of_fluid = libration_errors();

    std::optional<RadialCheck> radial;
    if (task.model && task.solved)
      radial.emplace(*task.model, *task.solved, of_sphere(mesh.request).parameters.model);
    const std::vector<std::vector<double>> errors =
      errors_of_mesh(task, mesh, checks, planet, radial);

    const double of_libration = libration_errors() - of_fluid;
    MeshedAnswer answer = {std::move(planet.responses), of_libration, of_libration};
    for (std::size_t i = 0; i < errors.size(); ++i)
    {
      // One row's estimate may vanish by chance, so all rows of a degree get the largest.
      Response &response = answer.responses[i];
      std::vector<double> by_degree(response.degree + LoveTask::listed_reach + 1);
      for (std::size_t j = 0; j < errors[i].size(); ++j)
      {
        double &largest = by_degree[response.rows[j].response_degree];
        largest = std::max(largest, errors[i][j]);
      }

      const double of_method =
        error_of_method(response, planet.fluids[i / task.degrees.size()], radial);
      // The heat goes as the square of the motion.
      if (response.heat_error)
        *response.heat_error += 2 * of_method / size_of(response);
      answer.of_mesh = std::max(answer.of_mesh, by_degree[response.degree]);
      answer.of_method = std::max(answer.of_method, of_method);
      for (LoveRow &row : response.rows)
      {
        row.error += by_degree[row.response_degree] + of_method;
        if (row.response_degree == response.degree)
          answer.error = std::max(answer.error, row.error);
      }
    }
    return answer;
  }

  double expected_seconds(const LoveTask &task, const LoveMesh &mesh)
  {
    const Discretization &on = *mesh.on;
    int n_harmonics = 0;
    for (const int n : task.degrees)
      n_harmonics += 2 * n + 1;
    long n_surface_faces = 0;
    for (int cell = 0; cell < on.body.mesh().n_owned; ++cell)
      for (const int neighbour : on.body.mesh().neighbours[cell])
        n_surface_faces += neighbour < 0 ? 1 : 0;
    n_surface_faces = mpi::sum(n_surface_faces, on.body.comm());
    const auto seconds = [&](const int degree, const Budget &budget)
    {
      const Workload work = {1. * on.body.mesh().n_global_cells,
                             on.n_unknowns * std::pow(1. * degree / on.settings.degree, 3),
                             degree,
                             mean_radial_points(on.body, degree),
                             0,
                             budget};
      double sum = 0;
      for (const Forcing &forcing : task.forcings)
        sum += forced_seconds(work, n_surface_faces, n_harmonics, forcing.omega == 0);
      return (task.is_incompressible() ? 2 : 1) * sum;
    };

    const Checks checks(task, mesh);
    const Budget &planet = on.plan.budget;
    Budget sphere = planet;
    sphere.rotating = false;
    sphere.creeps = planet.creeps && !is_lateral_rheology(task.parameters.model.rheology);
    const int degree = on.settings.degree;
    double sum = seconds(degree, planet);
    if (checks.estimates && checks.by_lower_degree)
      sum += seconds(degree - 1, planet) +
             (checks.by_radial_solver ? seconds(degree, sphere) + seconds(degree - 1, sphere) : 0);
    return sum;
  }
} // namespace globemodes
