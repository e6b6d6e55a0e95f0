#include "degree_cost.h"
#include "surface_cells.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/modes/mode_kinds.h>
#include <globemodes/planning/band_choice.h>
#include <globemodes/planning/finer_discretization.h>
#include <globemodes/planning/solvable_band.h>

namespace globemodes
{
  namespace
  {
    /// A step multiplies the unknowns by at least the first, since less is not worth a solve. It
    /// keeps under the second if it can: large errors tell little of the mesh that will do.
    constexpr double least_growth = 1.15, most_growth = 5;

    /// The plans that are tried for one step.
    constexpr int most_trials = 7;

    /// The filter's polynomial grows too long above the first degree.
    constexpr int highest_degree_of_filter = 4, highest_degree = 6;

    /// So many radial modes size the mesh for a band that holds none.
    constexpr std::size_t stand_in_modes = 4;

    /// In proportion to the unknowns.
    double size_of(const Plan &plan)
    {
      return plan.resolution.plan.n_cells() * std::pow(plan.resolution.degree, 3);
    }

    /// The layers that carry gravity waves are thin or calmed, and the filter can take neither.
    bool needs_factors(const Request &request, const Discretization &present)
    {
      const SolverMethod method = solver_method(request.parameters);
      return has_gravity_waves(present.body) ? method != SolverMethod::polynomial_filter
                                             : method == SolverMethod::shift_invert;
    }

    /// For the present band; empty if it does not fit in memory.
    std::optional<Plan> plan_for(const Request &request,
                                 const Target &target,
                                 const Plan &present,
                                 const double accuracy)
    {
      try
      {
        Plan plan = make_plan(request, target, accuracy);
        plan.band = present.band;
        plan.budget.n_modes = present.budget.n_modes;
        return plan;
      }
      catch (const InputError &)
      {
        return {};
      }
    }

    /// The cheapest such plan among those of the degrees that the planner may choose from. A first
    /// plan stops at the first degree that gains nothing, which a small step cannot afford.
    std::optional<Plan> cheapest_plan(const Request &request,
                                      const Target &target,
                                      const Plan &present,
                                      const double accuracy)
    {
      std::optional<Plan> best = plan_for(request, target, present, accuracy);
      const Parameters &parameters = request.parameters;
      if (!best || best->resolution.degree < highest_degree_of_filter ||
          best->resolution.gmsh_cell_size || parameters.discretization.polynomial_degree ||
          solver_method(parameters) == SolverMethod::polynomial_filter)
        return best;
      const auto cost = [&](const Plan &plan)
      {
        return cost_of_degree(plan.resolution.plan.n_cells(), plan.resolution.degree, plan.budget,
                              parameters);
      };
      Request at_degree = request;
      for (int degree = best->resolution.degree + 1; degree <= highest_degree; ++degree)
      {
        at_degree.parameters.discretization.polynomial_degree = degree;
        if (std::optional<Plan> plan = plan_for(at_degree, target, present, accuracy);
            plan && cost(*plan) < cost(*best))
          best = std::move(plan);
      }
      return best;
    }

    /// A planet far softer than its radial model may have modes in a band where that has none.
    Target with_gravest_modes(const Request &request, Target target)
    {
      const RadialModel &model = *target.planet.material_model();
      Parameters keys = request.parameters;
      keys.spectrum.lowest_frequency_mhz = keys.spectrum.highest_frequency_mhz = std::nullopt;
      std::vector<RadialMode> &modes = target.band.modes;
      modes = modes_between(keys, model, choose_band(keys, model, false, request.memory), false);
      modes.resize(std::min(modes.size(), stand_in_modes));
      return target;
    }

    std::string shortage(const char *what, const Request &request)
    {
      return format("%s does not fit in the %.3g GB of memory that this run can have", what,
                    request.memory / 1e9);
    }

    // Meshes come in steps, so the aim is halved until one is finer, and bisected once one has been
    // too large.
    FinerPlan with_finer_cells(const Request &request,
                               const Target &target,
                               const Discretization &present,
                               const double gain)
    {
      const bool with_factors = needs_factors(request, present);
      std::optional<Plan> within_a_step, beyond_a_step;
      double too_fine = 0, coarser = planned_error(present.plan), aim = gain * coarser;
      for (int trial = 0; trial < most_trials; ++trial)
      {
        std::optional<Plan> plan = cheapest_plan(request, target, present.plan, aim);
        if (plan && with_factors &&
            !can_factorise(request.parameters, *plan, plan->resolution.plan.n_cells()))
          plan.reset();
        const double growth = plan ? size_of(*plan) / size_of(present.plan) : HUGE_VAL;
        (growth > most_growth ? too_fine : coarser) = aim;
        if (plan && growth >= least_growth)
          (growth > most_growth ? beyond_a_step : within_a_step) = std::move(plan);
        if (within_a_step && too_fine == 0)
          break;
        aim = too_fine > 0 ? std::sqrt(too_fine * coarser) : aim / 2;
      }
      return {within_a_step ? within_a_step : beyond_a_step,
              too_fine > 0 ? shortage("a finer mesh", request)
                           : "the radial model's modes show no place where finer cells would help"};
    }

    FinerPlan with_higher_degree(const Request &request,
                                 const Target &target,
                                 const Discretization &present)
    {
      const int degree = present.settings.degree + 1;
      if (degree > (solver_method(request.parameters) == SolverMethod::polynomial_filter
                      ? highest_degree_of_filter
                      : highest_degree))
        return {{}, "the degree is at its highest, so only smaller cells would help"};

      std::optional<Plan> plan = present.plan;
      if (request.mesh_is_imported())
        plan->resolution.degree = degree;
      else
      {
        Request at_degree = request;
        at_degree.parameters.discretization.polynomial_degree = degree;
        plan = plan_for(at_degree, target, present.plan, request.parameters.spectrum.accuracy);
      }
      const double n_cells = present.body.mesh().n_global_cells;
      if (!plan || n_cells > plan->budget.most_cells(degree) ||
          ((needs_factors(request, present) || degree > highest_degree_of_filter) &&
           !can_factorise(request.parameters, *plan, n_cells)))
        return {{}, shortage("a higher degree", request)};
      // Of two plans of one run, the later has the smaller accuracy.
      plan->accuracy = present.plan.accuracy / 2;
      return {plan, ""};
    }

    FinerPlan in_surface(const Request &request,
                         const Target &target,
                         const Discretization &present,
                         const double gain)
    {
      const LocalMesh &mesh = present.body.mesh();
      const Parameters &parameters = request.parameters;
      if (!parameters.discretization.polynomial_degree &&
          present.settings.degree < highest_degree_of_filter &&
          error_of_shape(mesh, mesh.n_owned, mesh.comm) <
            share_of_shape * parameters.spectrum.accuracy)
        return with_higher_degree(request, target, present);

      Plan plan = present.plan;
      const double size =
                     plan.resolution.gmsh_cell_size.value_or(0.4 * present.body.units().length),
                   finer = finer_cell_size(size, gain);
      if (mesh.n_global_cells * std::pow(size / finer, 3) >
          plan.budget.most_cells(plan.resolution.degree))
        return {{}, shortage("a finer mesh", request)};
      plan.resolution.gmsh_cell_size = finer;
      plan.degree_is_stored = plan.band_is_stored = true;
      plan.accuracy *= std::pow(finer / size, 3);
      return {plan, ""};
    }
  } // namespace

  bool may_refine(const Request &request)
  {
    return request.mesh_is_automatic() || request.surface_cells_are_automatic() ||
           (!request.mesh_is_stored() && !request.parameters.discretization.polynomial_degree);
  }

  double planned_error(const Plan &plan)
  {
    const double forecast = plan.resolution.plan.error;
    return forecast > 0 ? std::min(forecast, plan.accuracy) : plan.accuracy;
  }

  FinerPlan finer_plan(const Request &request,
                       const Target &target,
                       const Discretization &present,
                       const double gain)
  {
    if (request.surface_cells_are_automatic())
      return in_surface(request, target, present, gain);
    if (!request.mesh_is_automatic())
      return with_higher_degree(request, target, present);
    if (!target.band.modes.empty())
      return with_finer_cells(request, target, present, gain);
    // The first mesh was sized for no mode, so its errors say nothing of the forecast.
    return with_finer_cells(request, with_gravest_modes(request, target), present,
                            present.plan.resolution.plan.error > 0 ? gain : 1 / least_growth);
  }

  Discretization finer_discretization(const Request &request,
                                      const Planet &planet,
                                      const Discretization &present,
                                      Plan plan)
  {
    plan.prestress = present.plan.prestress;
    if (!request.mesh_is_imported() ||
        plan.resolution.gmsh_cell_size != present.plan.resolution.gmsh_cell_size)
      return discretize(request, planet, std::move(plan));
    Discretization finer = present;
    finer.plan = std::move(plan);
    OperatorSettings &settings = finer.settings;
    settings.degree = finer.plan.resolution.degree;
    finer.n_unknowns = Unknowns(finer.body, settings.degree, settings.pair,
                                settings.gravity != GravityApproximation::none)
                         .n_global();
    return finer;
  }
} // namespace globemodes
