#include <globemodes/app/problem.h>
#include <globemodes/app/simulation.h>

namespace globemodes
{
  namespace
  {
    /// The keys of what the caller brings get a name that stands for it, in parameters.prm too.
    std::shared_ptr<Simulation> make_simulation(std::optional<RadialModel> model,
                                                std::optional<TetMesh> mesh,
                                                Parameters parameters,
                                                MPI_Comm comm)
    {
      if (model)
        parameters.model.radial_model = "made-by-the-program";
      if (mesh)
        parameters.mesh.file = "made-by-the-program.msh";
      return std::make_shared<Simulation>(
        parameters, comm, Simulation::Extras{std::move(model), std::move(mesh), {}});
    }
  } // namespace

  Problem::Problem(const Parameters &parameters, MPI_Comm comm)
    : simulation(make_simulation({}, {}, parameters, comm))
  {
  }

  Problem::Problem(RadialModel model, Parameters parameters, MPI_Comm comm)
    : simulation(make_simulation(std::move(model), {}, std::move(parameters), comm))
  {
  }

  Problem::Problem(RadialModel model, TetMesh mesh, Parameters parameters, MPI_Comm comm)
    : simulation(make_simulation(std::move(model), std::move(mesh), std::move(parameters), comm))
  {
  }

  Problem::Problem(TetMesh mesh, Parameters parameters, MPI_Comm comm)
    : simulation(make_simulation({}, std::move(mesh), std::move(parameters), comm))
  {
  }

  const Parameters &Problem::parameters() const
  {
    return simulation->parameters();
  }

  TetMesh Problem::mesh() const
  {
    return simulation->whole_mesh();
  }

  int Problem::degree() const
  {
    return simulation->degree();
  }

  long Problem::n_unknowns() const
  {
    return simulation->n_unknowns();
  }

  std::vector<std::string> Problem::description() const
  {
    return simulation->description();
  }

  double Problem::essential_spectrum_mhz()
  {
    if (!simulation->body().has_fluid())
      return 0;
    const ModeOperators &operators = simulation->operators();
    return simulation->body().units().frequency_in_mhz(std::hypot(
      2 * operators.settings().rotation_rate, std::sqrt(operators.buoyancy_range().upper)));
  }

  Modes Problem::solve()
  {
    if (!solution)
      solution.emplace(simulation);
    return *solution;
  }
} // namespace globemodes
