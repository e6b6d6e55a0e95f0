#include "coupled_derivatives.h"

#include "command_couple.h"
#include "publishing.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/base/text.h>

namespace globemodes
{
  Planet::Neighbours neighbours_of(const Planet &planet,
                                   Parameters parameters,
                                   const ParameterFamily &family,
                                   const double radius)
  {
    parameters.derivative = family.direction();
    try
    {
      return planet.along(parameters, radius);
    }
    catch (const InputError &error)
    {
      throw InputError(
        format("Derivative/Parameters: %s stands for %s", family.quantity.c_str(), error.what()));
    }
  }

  CoupledChanges::CoupledChanges(CouplingTask &task, const DerivativeRequest &request)
  {
    const double radius = task.planet->radial_model()->radius();
    const auto keep = [&](Planet::Neighbours given)
    {
      const Planet::Neighbours &pair = planets.emplace_back(std::move(given));
      return DepartureChange{departures_of(task.used, pair.before),
                             departures_of(task.used, pair.after), pair.step};
    };
    if (!task.settings.measured.empty())
      throw InputError("Coupling/Splitting functions take the place of the model's, so they have "
                       "no derivatives by it. Leave that key empty.");
    if (request.has_direction)
      direction = keep(task.planet->along(task.used, radius));
    for (const ParameterFamily &family : request.parameters)
      variations.push_back({keep(neighbours_of(*task.planet, task.used, family, radius)),
                            [family](const std::vector<double> &radii)
                            { return family.hats(radii); },
                            family.least_degree, family.highest_degree, family.radii});

    std::vector<double> &limits = task.settings.departures.limits;
    for (const ParameterFamily &family : request.parameters)
      limits.insert(limits.end(), family.radii.begin(), family.radii.end());
    for (const Perturbation *change :
         direction ? direction->after.changes : std::vector<const Perturbation *>())
      for (const Perturbation::Part &part : change->parts())
        if (part.field->is_formula)
          limits.insert(limits.end(), part.field->knots.begin(), part.field->knots.end());
  }

  // The file of the modes lacks what their splitting functions need, so they are coupled again.
  std::vector<double> differentiate_coupled(const Run &run,
                                            const DerivativeRequest &request,
                                            const bool are_stored,
                                            Jacobians &found)
  {
    const RadialModel model = model_to_couple(run);
    CouplingTask task;
    std::optional<CoupledChanges> changes;
    mpi::together(run.comm,
                  [&] { changes.emplace(task = coupling_task(run.parameters, model), request); });
    if (!are_stored)
      protect_input(run, result_names("couple", run.parameters));
    print_head(run, &model);
    const CoupledModes modes = couple_modes(model, task.settings, run.comm);
    found.modes = modes.set.modes;
    std::vector<double> values;
    on_one_rank(run,
                [&](const Run &alone)
                {
                  if (!are_stored)
                    publish_coupled(alone, model, task, modes);
                  if (modes.set.modes.empty())
                    throw InputError("The band holds no modes. Widen it.");
                  if (!request.has_direction && request.parameters.empty())
                    return;
                  const WholeCoupledModes whole(model, task.settings, modes);
                  if (const std::optional<DepartureChange> &direction = changes->direction)
                    values = whole.derivatives(*direction);
                  if (!request.parameters.empty())
                    found.of_modes = whole.jacobian(changes->variations);
                });
    return values;
  }

  void differentiate_direct(const Run &run,
                            const DirectTask &task,
                            const CoupledChanges &changes,
                            Jacobians &found)
  {
    const DirectSolution solution = task.solution(run.comm);
    logging::info(format("Direct solution: %zu frequencies, for %d singlets",
                         task.band->omegas.size(), solution.n_unknowns()));
    std::optional<DepartureMatrix> change;
    if (changes.direction)
      change.emplace(solution.change_of(*changes.direction));
    RecordComparison &comparison = *task.comparison;
    for (std::size_t k = 0; k < task.input.events.size(); ++k)
    {
      const Event &event = task.input.events[k];
      const DirectRinging ringing =
        solution.solve(event, change ? task.input.stations_at(event) : comparison.stations, true);
      if (change)
      {
        const DirectRinging derivative = solution.derivative(ringing, *change);
        on_one_rank(run,
                    [&](const Run &alone)
                    {
                      SeismogramWriter(alone, task.input, task.sampling, task.model.radius(), 0)
                        .write_derivative(k, derivative);
                    });
      }
      if (comparison.spectra.empty() || trim(run.parameters.derivative.parameters).empty())
        continue;
      comparison.compare(ringing);
      found.misfit = comparison.misfit();
      found.of_misfit = solution.gradient(ringing, comparison.stations, comparison.slopes(),
                                          comparison.settings.time_step, changes.variations);
    }
  }
} // namespace globemodes
