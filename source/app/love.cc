#include <globemodes/app/love.h>
#include <globemodes/app/tasks.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/parameters/fingerprint.h>
#include <globemodes/planet/equilibrium.h>
#include <globemodes/planning/forced_plan.h>
#include <globemodes/response/forced_body.h>

namespace globemodes
{
  namespace
  {
    using Keys = Parameters::Forcing;

    /// A fluid on top is left out if it is thinner than this part of the radius.
    constexpr double thin_ocean = 0.01;

    /// The amplifications beyond which a period gets a warning, and is refused.
    constexpr double near_resonance = 30, on_resonance = 1e4;

    /// The response reaches so many degrees above the forcing; the mesh is sized for fewer.
    constexpr int listed_reach = 4, meshed_reach = 2;

    /// Elements of one degree less differ by about so many times the error, or more.
    constexpr double gain_of_a_degree = 2;

    /// What is asked, once it is checked.
    struct Task
    {
      const Parameters &parameters;
      std::optional<RadialModel> model = {};
      bool without_ocean = false, is_radial = false;
      std::vector<Forcing> forcings = {};
      std::vector<int> degrees = {};

      /// The model as it is solved.
      std::optional<RadialModel> solved = {};
    };

    void read_task(Task &task)
    {
      const Parameters &parameters = task.parameters;
      const Keys &keys = parameters.forcing;
      check_parameters(parameters);
      refuse_flow(parameters, "love");
      task.degrees = keys.degree_list();
      for (const double hours : keys.period_list())
        task.forcings.push_back(
          {keys.kind == Keys::Kind::load, hours > 0 ? 2 * pi / (3600 * hours) : 0});
      task.solved = task.model = read_model(parameters.model);
      task.is_radial =
        keys.solver == Keys::Solver::radial ||
        (keys.solver == Keys::Solver::automatic && is_spherical_and_at_rest(parameters));

      if (parameters.gravity.approximation != GravityApproximation::full)
        throw InputError("Gravity/Approximation: Love numbers need full gravity.");
      if (task.is_radial && (!task.model || !trim(parameters.model.terms).empty()))
        throw InputError(
          "Forcing/Solver: the radial solver needs a Model/Radial model, and no Model/Terms.");
      if (!task.is_radial && task.degrees.back() > limits::forcing_degree_in_3d)
        throw InputError(
          format("Forcing/Degrees: the 3-D solver goes up to degree %d; Forcing/Solver = "
                 "radial goes further.",
                 limits::forcing_degree_in_3d));
      if (!task.is_radial && !parameters.mesh.partitioned_file.empty())
        throw InputError("Mesh/Partitioned file: `love` makes a mesh of its own. Leave it empty.");
      const bool is_static = std::any_of(task.forcings.begin(), task.forcings.end(),
                                         [](const Forcing &f) { return f.omega == 0; });
      if (keys.eccentricity > 0 &&
          (keys.kind == Keys::Kind::load || task.degrees[0] != 2 || is_static))
        throw InputError("Forcing/Eccentricity needs a tide of degree 2, with the orbit's period.");
      if (is_static &&
          !trim(parameters.model.rheology + (task.model ? task.model->source().rheology : ""))
             .empty())
        throw InputError("Forcing/Period: 0 is the static limit of an elastic planet, and this one "
                         "creeps. Give a period in hours.");
      if (!task.model)
        return;

      using Choice = Parameters::Model::Ocean;
      if (const std::optional<Ocean> ocean = Ocean::of(*task.model))
        if (parameters.model.ocean == Choice::load ||
            (parameters.model.ocean == Choice::automatic &&
             ocean->depth < thin_ocean * task.model->radius()))
        {
          task.without_ocean = true;
          task.solved = ocean->drained(*task.model);
        }
      if (keys.kind == Keys::Kind::load && task.solved.value_or(*task.model).layers().back().fluid)
        throw InputError("Forcing/Kind: a load needs a solid surface, and this planet's is fluid.");
    }

    std::vector<Response> solve_radially(const Task &task, const RadialModel &model)
    {
      const logging::Phase phase("solve");
      const Parameters::Model &keys = task.parameters.model;
      Rheology rheology = read_rheology(keys, task.model.value_or(model));
      if (keys.attenuation && model.has_attenuation())
        rheology.include_q();
      if (!is_spherical_and_at_rest(task.parameters))
        logging::warn("the radial solver leaves out the planet's spin and its 3-D structure");

      std::vector<Response> responses;
      for (const Forcing &forcing : task.forcings)
        for (const RadialResponse &response : radial_responses(
               model, rheology, keys.gravitational_constant_si, forcing, task.degrees))
        {
          responses.push_back(to_response(response, forcing));
          if (responses.size() == 1)
            responses[0].motion = motion_of(response, model);
        }
      return responses;
    }

    std::shared_ptr<const Discretization> discretized(const Request &request,
                                                      const Task &task,
                                                      const double accuracy,
                                                      const double bulk_factor,
                                                      std::unique_ptr<Target> &target,
                                                      const Plan *plan = nullptr)
    {
      const int reach =
        is_spherical_and_at_rest(task.parameters) || task.is_radial ? 0 : meshed_reach;
      mpi::together(request.comm,
                    [&]
                    {
                      target = std::make_unique<Target>(forced_target(
                        task.parameters, task.model, task.without_ocean, task.forcings,
                        (task.is_radial ? task.degrees.front() : task.degrees.back()) + reach,
                        bulk_factor));
                    });
      return std::make_shared<Discretization>(discretize(
        request, target->planet, plan != nullptr ? *plan : make_plan(request, *target, accuracy)));
    }

    /// With the elements of the discretization, or with those of one degree less.
    std::vector<Response> solve_on(const Task &task,
                                   const Discretization &on,
                                   const ReferenceField &gravity,
                                   const bool coarser)
    {
      OperatorSettings settings = on.settings;
      settings.degree -= coarser ? 1 : 0;
      std::vector<Response> responses;
      for (const Forcing &forcing : task.forcings)
      {
        const ForcedBody body(on.body, gravity, settings, forcing);
        if (const FluidTreatment &fluids = body.fluids();
            on.body.has_fluid() && !coarser && forcing.omega > 0 &&
            (fluids.is_neutral || fluids.lacks_coriolis))
          logging::info(format("At %.7g hours the fluid is taken without %s",
                               2 * pi / forcing.omega / 3600,
                               !fluids.is_neutral      ? "the Coriolis force"
                               : fluids.lacks_coriolis ? "buoyancy and the Coriolis force"
                                                       : "buoyancy"));
        for (const int degree : task.degrees)
          if (responses.push_back(body.respond(degree, listed_reach)); responses.size() > 1)
            responses.back().motion = nullptr;
      }
      return responses;
    }

    /// Returns the largest error.
    double solve_in_3d(const Request &request,
                       const Task &task,
                       const double accuracy,
                       LoveResults &results)
    {
      const bool incompressible = task.model && task.model->source().incompressible;
      std::array<std::vector<Response>, 2> solutions;
      results.responses.clear();
      for (const double factor : {2 * meshed_bulk_factor, meshed_bulk_factor})
      {
        const bool is_first = factor > meshed_bulk_factor;
        if (!is_first && !incompressible)
          break;
        std::unique_ptr<Target> target;
        const std::shared_ptr<const Discretization> on =
          discretized(request, task, accuracy, factor, target,
                      is_first ? nullptr : &results.discretization->plan);
        if (is_first)
        {
          results.discretization = on;
          for (const std::string &line : on->mesh_description())
            logging::info(line);
        }

        const ReferenceField gravity = reference_field(task.parameters, target->planet, on->body,
                                                       on->plan.resolution.gravity_degree());
        const bool estimates =
          task.parameters.discretization.error_estimate && on->settings.degree > 1;
        for (int k = 0; k < (estimates ? 2 : 1); ++k)
        {
          std::vector<Response> responses = solve_on(task, *on, gravity, k == 1);
          if (is_first)
            solutions[k] = std::move(responses);
          else
            for (std::size_t i = 0; i < responses.size(); ++i)
              solutions[k][i].extrapolate(responses[i]);
        }
      }

      double worst = 0;
      for (std::size_t i = 0; i < solutions[0].size(); ++i)
        for (std::size_t j = 0; j < solutions[0][i].rows.size(); ++j)
        {
          LoveRow &row = solutions[0][i].rows[j];
          row.error = solutions[1].empty() ? NAN : row.love.distance(solutions[1][i].rows[j].love);
          if (row.response_degree == solutions[0][i].degree)
            // The column allows for jumps inside cells, which gain little by a degree; most planets
            // gain more.
            worst = std::fmax(worst, row.error / gain_of_a_degree);
        }
      results.responses = std::move(solutions[0]);
      return worst;
    }

    void solve_in_3d(const Request &request, const Task &task, LoveResults &results)
    {
      const double accuracy = task.parameters.spectrum.accuracy;
      double worst = solve_in_3d(request, task, accuracy, results);
      if (worst > accuracy && request.mesh_is_automatic())
      {
        logging::info(format("The estimated errors reach %.1e, above the accuracy of %g: refining",
                             worst, accuracy));
        const double planned =
          std::min(results.discretization->plan.resolution.plan.error, accuracy);
        LoveResults finer;
        try
        {
          worst =
            solve_in_3d(request, task, planned * std::max(0.7 * accuracy / worst, 0.02), finer);
          results = std::move(finer);
        }
        catch (const InputError &)
        {
          logging::info("A finer mesh does not fit in memory");
        }
      }
      if (worst > accuracy)
        logging::warn(format(
          "the estimated errors reach %.1e, above Spectrum/Accuracy = %g; see the column error",
          worst, accuracy));
    }

    void judge(const Response &response, const double accuracy)
    {
      const double hours = 2 * pi / response.forcing.omega / 3600;
      if (!(response.amplification < on_resonance))
        throw InputError(
          format("Forcing/Period: %.9g hours is on a resonance of degree %d, at %.7g mHz, where "
                 "a planet without loss has no steady answer. Choose another period, or give "
                 "Model/Rheology.",
                 hours, response.degree, to_mhz(response.forcing.omega)));
      if (response.amplification > near_resonance)
        logging::warn(
          format("a period of %.9g hours is near a resonance of degree %d, which amplifies the "
                 "answer and its errors %.0f times",
                 hours, response.degree, response.amplification));
      if (response.doubt > accuracy)
        logging::warn(
          format("a period of %.7g hours lies among the undertones of a fluid, and the numbers of "
                 "degree %d depend on its buoyancy or its spin by about %.1e; see doc/tides.md",
                 hours, response.degree, response.doubt));
    }
  } // namespace

  LoveResults love_numbers(const Parameters &parameters,
                           MPI_Comm comm,
                           const bool pictured,
                           const std::function<void(const RadialModel *)> &once_read)
  {
    Task task = {parameters};
    mpi::together(comm, [&] { read_task(task); });
    if (once_read)
      once_read(task.model ? &*task.model : nullptr);
    if (task.without_ocean)
      logging::info("Note: the ocean is left out, since its own tide is no sphere's; Model/Ocean = "
                    "meshed keeps it.");

    const Request request = {parameters, {}, {}, comm, memory_limit(parameters, comm)};
    LoveResults results;
    if (task.is_radial && task.solved)
      mpi::together(comm, [&] { results.responses = solve_radially(task, *task.solved); });
    else
      solve_in_3d(request, task, results);
    for (const Response &response : results.responses)
      judge(response, parameters.spectrum.accuracy);

    if (task.is_radial && pictured && task.degrees[0] <= limits::forcing_degree_in_3d)
    {
      Parameters plain;
      plain.model.radial_model = parameters.model.radial_model;
      plain.model.rheology = parameters.model.rheology;
      plain.model.attenuation = parameters.model.attenuation;
      plain.discretization.polynomial_degree = 4;
      const Task drawn = {plain, task.model, task.without_ocean, true, task.forcings, task.degrees};
      std::unique_ptr<Target> target;
      try
      {
        results.discretization = discretized({plain, {}, {}, comm, request.memory}, drawn, 0.03,
                                             meshed_bulk_factor, target);
      }
      catch (const InputError &error)
      {
        logging::info("There are no pictures: " + std::string(error.what()));
      }
    }

    results.is_radial = task.is_radial;
    results.radius = task.is_radial && task.solved ? task.solved->radius()
                                                   : results.discretization->body.units().length;
    results.model = std::move(task.solved);
    return results;
  }
} // namespace globemodes
