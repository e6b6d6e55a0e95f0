#include "love_in_3d.h"
#include "love_with_spin.h"

#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/parameters/fingerprint.h>
#include <globemodes/planet/radial_input.h>
#include <globemodes/planning/forecast.h>
#include <globemodes/tides/love.h>

#include <ctime>

namespace globemodes
{
  namespace
  {
    /// The amplifications beyond which a period gets a warning, and is refused.
    constexpr double near_resonance = 30, on_resonance = 1e4;

    /// A finer mesh aims at this part of the error that is allowed, but gains at most the second.
    constexpr double aimed_share = 0.7, greatest_gain = 0.02;

    /// Refining ends once so many meshes in a row have left more than this part of the least error.
    constexpr int most_futile_meshes = 3;
    constexpr double futile_gain = 0.9;

    /// The mesh on which the radial solver's answer is drawn, and what a cell of it costs.
    constexpr int picture_degree = 4;
    constexpr double picture_accuracy = 0.03, seconds_per_pictured_cell = 2e-3;

    /// The memory of a rank of the radial solver, and of a row of the results with its text.
    constexpr double bytes_of_radial_rank = 1.5e8, bytes_per_row = 700;

    /// The results of so few rows fit in any memory.
    constexpr double most_quick_rows = 1e4;

    /// The input, read and checked, with the mesh of the 3-D solver or of the pictures.
    struct Preparation
    {
      LoveTask task;
      std::optional<LoveMesh> mesh;

      /// What the axial basis does, and the part of the task that it leaves to the 3-D solver.
      std::optional<TidesWithSpin> spin;
      std::optional<LoveTask> in_3d;

      /// In bytes over all ranks.
      double expected_memory = 0, memory = 0;
    };

    std::optional<LoveMesh> mesh_for_pictures(const LoveTask &task, const Request &request)
    {
      Parameters plain;
      plain.model.radial_model = task.parameters.model.radial_model;
      plain.model.rheology = task.parameters.model.rheology;
      plain.model.attenuation = task.parameters.model.attenuation;
      plain.discretization.polynomial_degree = picture_degree;
      try
      {
        return first_mesh(task, {plain, {}, {}, request.comm, request.memory}, picture_accuracy);
      }
      catch (const InputError &error)
      {
        logging::info("There are no pictures: " + std::string(error.what()));
        return {};
      }
    }

    void remark_on(const LoveTask &task)
    {
      if (task.without_ocean)
        logging::info(
          "Note: the ocean is left out, since its own tide is no sphere's; Model/Ocean = "
          "meshed keeps it.");
      if (task.is_radial && !is_spherical_and_at_rest(task.parameters))
        logging::warn("the radial solver leaves out the planet's spin and its 3-D structure");
      if (const std::optional<std::string> warning = warning_of_moduli(task))
        logging::warn(*warning);
    }

    Preparation prepare(const Parameters &parameters, MPI_Comm comm, const LoveOptions &options)
    {
      Preparation all;
      mpi::together(comm,
                    [&]
                    {
                      check_parameters(parameters);
                      all.task = read_love_task(parameters);
                      if (!all.task.is_radial && !all.spin.emplace(all.task).rest.empty())
                        all.in_3d.emplace(all.task).forcings = all.spin->rest;
                    });
      const LoveTask &task = all.task;
      if (options.once_read)
        options.once_read(task.model ? &*task.model : nullptr);
      remark_on(task);

      all.memory = memory_limit(parameters, comm);
      const double of_rows = mpi::size(comm) * bytes_per_row * task.n_rows();
      const Request request = {parameters, {}, {}, comm, all.memory - of_rows};
      if (all.in_3d)
        all.mesh = first_mesh(*all.in_3d, request, parameters.spectrum.accuracy);
      all.expected_memory =
        of_rows + (all.mesh ? expected_memory(task, *all.mesh)
                            : mpi::size(comm) * (all.spin && all.spin->axial
                                                   ? all.spin->axial->expected_bytes()
                                                   : bytes_of_radial_rank));
      if (all.expected_memory > all.memory)
        throw InputError(format("Solver/Memory limit: `love` needs about %.2g GB, and this run can "
                                "have %.3g GB. Ask for %s.",
                                all.expected_memory / 1e9, all.memory / 1e9,
                                task.is_radial
                                  ? "fewer ranks, periods or degrees"
                                  : "a larger Spectrum/Accuracy, a coarser mesh or lower degrees"));
      if (!all.in_3d && options.pictured && task.degrees[0] <= limits::forcing_degree_in_3d)
        all.mesh = mesh_for_pictures(task, request);
      return all;
    }

    double hours_of(const Response &response)
    {
      return 2 * pi / response.forcing.omega / 3600;
    }

    /// Each warning names the worst case of its kind. Throws InputError on a resonance.
    std::vector<std::string> judge(const std::vector<Response> &responses, const double accuracy)
    {
      const Response *amplified = responses.data(), *doubted = amplified;
      for (const Response &response : responses)
      {
        if (!(response.amplification < on_resonance))
          throw InputError(
            format("Forcing/Period: %.9g hours is on a resonance of degree %d, at %.7g mHz, where "
                   "a planet without loss has no steady answer. Choose another period, or give "
                   "Model/Rheology.",
                   hours_of(response), response.degree, to_mhz(response.forcing.omega)));
        amplified = response.amplification > amplified->amplification ? &response : amplified;
        doubted = response.doubt > doubted->doubt ? &response : doubted;
      }

      const auto others = [&](double Response::*size, const double limit)
      {
        const long n = std::count_if(responses.begin(), responses.end(),
                                     [&](const Response &r) { return r.*size > limit; });
        return n > 1 ? format(" (the worst of %ld such forcings)", n) : "";
      };
      std::vector<std::string> warnings;
      if (amplified->amplification > near_resonance)
        warnings.push_back(
          format("a period of %.9g hours is near a resonance of degree %d, which amplifies the "
                 "answer and its errors %.0f times",
                 hours_of(*amplified), amplified->degree, amplified->amplification) +
          others(&Response::amplification, near_resonance));
      if (doubted->doubt > accuracy)
        warnings.push_back(
          format("a period of %.7g hours lies among the undertones of a fluid, and the numbers of "
                 "degree %d depend on its buoyancy or its spin by about %.1e",
                 hours_of(*doubted), doubted->degree, doubted->doubt) +
          others(&Response::doubt, accuracy) + "; see doc/tides.md");
      return warnings;
    }

    /// The largest error is that within the degree of a forcing.
    LoveResults results_of(const LoveTask &task,
                           const std::optional<LoveMesh> &mesh,
                           std::vector<Response> responses,
                           const double error)
    {
      const double accuracy = task.parameters.spectrum.accuracy;
      LoveResults results;
      results.model = task.solved;
      results.is_radial = task.is_radial;
      results.discretization = mesh ? mesh->on : nullptr;
      results.radius = task.solved && (task.is_radial || !mesh)
                         ? task.solved->radius()
                         : results.discretization->body.units().length;
      results.moduli = moduli_of(task);
      results.warnings = judge(responses, accuracy);
      if (error > accuracy)
        results.warnings.push_back(format(
          "the estimated errors reach %.1e, above Spectrum/Accuracy = %g; see the column error",
          error, accuracy));
      results.responses = std::move(responses);
      return results;
    }

    /// For some of the task's periods and degrees. It uses no MPI.
    std::vector<Response> solve_radially(const LoveTask &task,
                                         const std::vector<Forcing> &forcings,
                                         const std::vector<int> &degrees,
                                         const bool with_motion)
    {
      const logging::Phase phase("solve");
      std::vector<Response> responses;
      if (!task.model || !task.solved)
        return responses;
      const Parameters::Model &keys = task.parameters.model;
      const Rheology rheology = read_rheology(keys, *task.model);
      responses.reserve(forcings.size() * degrees.size());
      RadialResponder respond(*task.solved, rheology, keys.gravitational_constant_si);
      for (const Forcing &forcing : forcings)
        for (const RadialResponse &response :
             respond(forcing, degrees, task.parameters.spectrum.accuracy,
                     with_motion && responses.empty()))
        {
          responses.push_back(to_response(response, forcing));
          if (response.fields[0])
            responses[0].motion = motion_of(response, *task.solved);
        }
      return responses;
    }

    LoveResults radial_results(const LoveTask &task,
                               const std::optional<LoveMesh> &mesh,
                               const bool with_motion)
    {
      std::vector<Response> responses =
        solve_radially(task, task.forcings, task.degrees, with_motion);
      double error = 0;
      for (const Response &response : responses)
        error = std::max(error, response.rows[0].error);
      return results_of(task, mesh, std::move(responses), error);
    }

    /// The radial solver's grids vary too much for a formula, so a few solves on each are timed.
    double radial_seconds(const LoveTask &task)
    {
      constexpr std::size_t timed_periods = 3, timed_degrees = 5;
      constexpr std::ptrdiff_t timed_neighbours = 8;
      const auto timed = [&](const std::vector<Forcing> &forcings, const std::vector<int> &degrees)
      {
        const std::clock_t start = std::clock();
        solve_radially(task, forcings, degrees, false);
        return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
      };

      const std::size_t n_periods = task.forcings.size(),
                        n_timed = std::min(n_periods, timed_periods);
      double sum = 0;
      for (std::size_t k = 0; k < n_timed; ++k)
        for (const std::vector<int> &group : degrees_by_grid(task.degrees))
        {
          // Neighbouring periods share their elements, so they are timed together.
          const auto begin = task.forcings.begin() + k * n_periods / n_timed,
                     end = task.forcings.begin() + (k + 1) * n_periods / n_timed;
          const std::ptrdiff_t n_neighbours = std::min(end - begin, timed_neighbours);
          const auto first = begin + (end - begin - n_neighbours) / 2;
          const std::vector<Forcing> forcings(first, first + n_neighbours);

          const std::size_t n = std::min(group.size(), timed_degrees);
          const double of_one = timed(forcings, {group.back()}),
                       of_more = n > 1 ? timed(forcings, {group.end() - n, group.end()}) : 0;
          sum +=
            (of_one + (of_more > of_one ? (of_more - of_one) * (group.size() - 1) / (n - 1) : 0)) /
            n_neighbours;
        }
      return sum * n_periods / n_timed;
    }

    MeshedAnswer describe_and_solve(const LoveTask &task, const LoveMesh &mesh)
    {
      for (const std::string &line : mesh.on->mesh_description())
        logging::info(line);
      return solve_on_mesh(task, mesh);
    }

    /// The error that the mesh may make. What no mesh removes takes its share of the accuracy,
    /// unless it leaves too little to be worth the cells.
    double allowed_error(const MeshedAnswer &answer, const double accuracy)
    {
      return answer.of_method < 0.9 * accuracy ? accuracy - answer.of_method : accuracy;
    }

    /// Refines until the accuracy is met, and keeps the results that have the least error.
    LoveResults solve_in_3d(const LoveTask &task, LoveMesh mesh, const LoveOptions &options)
    {
      const double accuracy = task.parameters.spectrum.accuracy;
      MeshedAnswer last = describe_and_solve(task, mesh);
      LoveResults best = results_of(task, mesh, std::move(last.responses), last.error);
      double least = last.error;
      for (int futile = 0; least > accuracy;)
      {
        const double allowed = allowed_error(last, accuracy);
        if (last.of_mesh <= allowed)
          logging::info(format("No mesh removes the error of %.1e that the treatment of a fluid, "
                               "or of an incompressible solid, makes",
                               last.of_method));
        else if (futile == most_futile_meshes)
          logging::info("Finer meshes no longer lower the errors");
        if (last.of_mesh <= allowed || futile == most_futile_meshes || !can_refine(task, mesh))
          break;

        if (options.before_refining && last.error == least)
          options.before_refining(best);
        logging::info(format("The estimated errors reach %.1e, above the accuracy of %g: refining",
                             least, accuracy));
        try
        {
          const std::optional<LoveMesh> finer =
            finer_mesh(task, mesh, std::max(aimed_share * allowed / last.of_mesh, greatest_gain));
          if (!finer)
          {
            logging::info("A finer mesh does not fit in memory");
            break;
          }
          mesh = *finer;
          last = describe_and_solve(task, mesh);
          futile = last.error > futile_gain * least ? futile + 1 : 0;
          if (last.error < least)
            best = results_of(task, mesh, std::move(last.responses), last.error);
          least = std::min(least, last.error);
        }
        catch (const InputError &error)
        {
          best.warnings.push_back(
            std::string(
              "the solve on a finer mesh failed, so the results are those of the mesh before. ") +
            error.what());
          break;
        }
      }
      return best;
    }

    /// The largest error within the degree of a forcing.
    double largest_error(const std::vector<Response> &responses)
    {
      double error = 0;
      for (const Response &response : responses)
        for (const LoveRow &row : response.rows)
          error = std::max(error, row.response_degree == response.degree ? row.error : 0);
      return error;
    }

    /// The axial basis has the periods of a symmetric planet, and corrects those of any other.
    LoveResults solve_with_spin(const Preparation &all, const TidesWithSpin &spin, MPI_Comm comm)
    {
      const LoveTask &task = all.task;
      const SectionSize planned = spin.axial->size();
      logging::info(format("%s solved one order at a time, on a section of %ld cells",
                           spin.symmetric_part ? "The planet's symmetric part is"
                                               : "The planet is symmetric about its axis, and is",
                           planned.cells));
      std::vector<Response> exact = spin.axial->solve(LoveTask::listed_reach, comm), meshed, rough;
      if (all.in_3d && all.mesh && !spin.symmetric_part)
        meshed = solve_in_3d(*all.in_3d, *all.mesh, {}).responses;
      else if (spin.symmetric_part && all.mesh)
      {
        // What both planets have of the mesh's error cancels.
        meshed = describe_and_solve(task, *all.mesh).responses;
        const Request request = {spin.symmetric_part->parameters, {}, {}, comm, all.memory};
        rough = solve_on_mesh(*spin.symmetric_part, first_mesh(*spin.symmetric_part, request,
                                                               task.parameters.spectrum.accuracy))
                  .responses;
      }

      std::vector<Response> responses;
      std::size_t n_exact = 0, n_meshed = 0;
      for (const Forcing &forcing : task.forcings)
        for (std::size_t k = 0; k < task.degrees.size(); ++k)
        {
          const bool is_exact = forcing.omega > 0 && !spin.symmetric_part;
          responses.push_back(is_exact ? exact[n_exact] : meshed[n_meshed++]);
          if (forcing.omega > 0 && !is_exact)
            correct_for_spin(exact[n_exact], rough[n_exact], responses.back());
          n_exact += forcing.omega > 0 ? 1 : 0;
        }
      const double error = largest_error(responses);
      LoveResults results = results_of(task, all.mesh, std::move(responses), error);
      if (!all.in_3d && task.solved)
      {
        results.section = spin.axial->size();
        results.radius = task.solved->radius();
      }
      return results;
    }

    LoveResults with_warnings_given(LoveResults results)
    {
      for (const std::string &warning : results.warnings)
        logging::warn(warning);
      return results;
    }
  } // namespace

  LoveResults love_numbers(const Parameters &parameters, MPI_Comm comm, const LoveOptions &options)
  {
    const Preparation all = prepare(parameters, comm, options);
    LoveResults results;
    if (all.spin && all.spin->axial)
      results = solve_with_spin(all, *all.spin, comm);
    else if (!all.task.is_radial && all.mesh)
      results = solve_in_3d(all.task, *all.mesh, options);
    else
      mpi::together(comm, [&] { results = radial_results(all.task, all.mesh, true); });
    return with_warnings_given(std::move(results));
  }

  std::optional<LoveResults> quick_love_numbers(const Parameters &parameters,
                                                std::optional<RadialModel> model)
  {
    if (!goes_to_radial_solver(parameters) || parameters.solver.memory_limit_gb)
      return {};
    const LoveTask task = read_love_task(parameters, std::move(model));
    if (task.n_rows() > most_quick_rows)
      return {};
    remark_on(task);
    return with_warnings_given(radial_results(task, {}, false));
  }

  std::vector<std::string> love_forecast(const Parameters &parameters,
                                         MPI_Comm comm,
                                         const LoveOptions &options)
  {
    const std::clock_t start = std::clock();
    const Preparation all = prepare(parameters, comm, options);
    const LoveTask &task = all.task;
    double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;

    const auto counted = [](const std::size_t n, const char *thing)
    { return format("%zu %s%s", n, thing, n == 1 ? "" : "s"); };
    std::vector<std::string> lines = {format("Solver: %s, for a %s at %s and %s",
                                             task.is_radial ? "radial"
                                             : all.in_3d    ? "3-D"
                                                            : "axial",
                                             task.forcings[0].is_load ? "load" : "tide",
                                             counted(task.forcings.size(), "period").c_str(),
                                             counted(task.degrees.size(), "degree").c_str())};
    if (const std::string moduli = moduli_of(task); !moduli.empty())
      lines.push_back(moduli);

    if (task.is_radial)
      mpi::together(comm, [&] { seconds += radial_seconds(task); });
    if (all.mesh)
      seconds +=
        ((options.pictured ? seconds_per_pictured_cell * all.mesh->on->body.mesh().n_global_cells
                           : 0) +
         (all.in_3d ? (all.spin->symmetric_part ? 2 : 1) * expected_seconds(*all.in_3d, *all.mesh)
                    : 0)) /
        standard_cores(comm);
    if (all.spin && all.spin->axial)
      seconds += all.spin->axial->expected_seconds() / standard_cores(comm);
    if (all.mesh && all.in_3d)
    {
      for (const std::string &line : all.mesh->on->mesh_description())
        lines.push_back(line);
      if (can_refine(task, *all.mesh) && parameters.discretization.error_estimate)
        lines.emplace_back(
          "If this mesh misses Spectrum/Accuracy, finer ones follow, which cost more");
    }
    lines.push_back(
      format("Memory: about %.2g GB of %.3g GB", all.expected_memory / 1e9, all.memory / 1e9));
    lines.push_back("Time: about " + logging::duration(seconds) + " in all");
    return lines;
  }
} // namespace globemodes
