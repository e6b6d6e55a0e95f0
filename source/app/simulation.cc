#include <globemodes/app/post_processor.h>
#include <globemodes/app/simulation.h>
#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/text.h>
#include <globemodes/parameters/spectrum_lists.h>
#include <globemodes/planning/solvable_band.h>

namespace globemodes
{
  namespace
  {
    int count_groups(const Parameters &parameters, MPI_Comm comm)
    {
      const int n = parameters.solver.groups;
      if (n < 1 || mpi::size(comm) % n != 0)
        throw InputError(format("Solver/Groups: %d ranks cannot form %d groups of equal size",
                                mpi::size(comm), n));
      return n;
    }

    Parameters checked(const Parameters &parameters, MPI_Comm comm)
    {
      mpi::together(comm,
                    [&]
                    {
                      check_parameters(parameters);
                      refuse_mode_selection(parameters.spectrum,
                                            "the 3-D solver finds all the modes of its band");
                      if (parameters.discretization.symmetry ==
                            Parameters::Discretization::Symmetry::axial ||
                          lower_case(trim(parameters.spectrum.orders)) != "auto")
                        throw InputError(
                          "Discretization/Symmetry = axial and Spectrum/Orders are for the "
                          "commands `modes`, `seismograms` and `love`; this needs the 3-D solver.");
                      find_post_processors(parameters.output.post_processors);
                    });
      return parameters;
    }

    Target read_target(const Request &request, const PlanetChoices &given, MPI_Comm comm)
    {
      const logging::Phase phase("model");
      std::unique_ptr<Target> target;
      mpi::together(comm,
                    [&] { target = std::make_unique<Target>(choose_target(request, given)); });
      return std::move(*target);
    }
  } // namespace

  Simulation::Simulation(const Parameters &parameters, MPI_Comm comm, Extras extras)
    : all_ranks(comm)
    , rank_groups(comm, count_groups(parameters, comm))
    , checkpoint_folder(std::move(extras.checkpoints))
    , request{checked(parameters, comm), std::move(extras.model), std::move(extras.mesh),
              rank_groups.own(), memory_limit(parameters, comm) / rank_groups.count()}
    , inherited(inherit(extras.stored_modes))
    , target(read_target(request, inherited.plan.planet, comm))
    , discretization(std::make_unique<Discretization>(
        discretize(request, target.planet, restore_plan(request, target, inherited.plan))))
  {
    set_band(solvable_band(request, target.planet, *discretization));
    renew_forecast();
    if (inherited.resumes)
      plan_to_resume = stored_plan();
  }

  void Simulation::renew_forecast()
  {
    forecast = mpi::max(logging::now() - start + discretization->expected_seconds(used), all_ranks);
  }

  std::vector<std::string> Simulation::description() const
  {
    std::vector<std::string> lines = discretization->description(solver_method(used));
    if (!request.parameters.spectrum.lowest_frequency_mhz)
      lines.emplace_back("The band will begin lower if a count finds modes below it");
    lines.push_back("Time: about " + logging::duration(forecast) + " in all");
    return lines;
  }

  std::optional<ZonalField> Simulation::zonal_field() const
  {
    const RadialModel *model = radial_model();
    if (model == nullptr || request.mesh_is_imported())
      return {};
    const std::optional<Figure> &figure = target.planet.flattening();
    return figure ? figure->field(*model) : ZonalField{model->radius(), model->radius()};
  }

  TetMesh Simulation::whole_mesh() const
  {
    std::vector<std::string> notes;
    return globemodes::whole_mesh(request, target.planet, discretization->plan, notes);
  }
} // namespace globemodes
