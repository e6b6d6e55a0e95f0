#include <globemodes/base/log.h>
#include <globemodes/operators/filter_operator.h>
#include <globemodes/operators/mode_operators.h>

namespace globemodes
{
  ModeOperators::ModeOperators(const Body &body,
                               ReferenceField gravity,
                               const OperatorSettings &settings)
    : planet(body)
    , chosen(settings)
    , reference_field(std::move(gravity))
    , cell_map(body, settings.degree, settings.pair, settings.gravity != GravityApproximation::none)
    , system(weak_form(), settings.terms)
    , stiffness_operator(system.stiffness)
    , coupling(system.coupling)
    , constraint(system.constraint)
    , mass_operator(system.mass)
    , coriolis_operator(system.coriolis)
  {
    const logging::Phase phase("assembly");
    if (const SparseRows compliance = system.pressure.copy(-1);
        compliance.row_layout.n_global() > settings.most_factorised)
      solve_compliance = [inverse = std::make_shared<ChebyshevInverse<double>>(compliance, 1e-13)](
                           const Matrix &loads) { return (*inverse)(loads); };
    else
      solve_compliance = [solver = std::make_shared<DirectSolver>(
                            compliance, cell_map.pressure().entity_keys())](const Matrix &loads)
      { return solver->solve(loads); };

    for (int cell = 0; cell < body.mesh().n_owned; ++cell)
    {
      const bool fluid = body.is_fluid(cell);
      const CellPoints points = body.cell_quadrature(cell, fluid ? settings.degree : 0);
      const std::vector<GravityPoint> field =
        fluid ? reference_field(points) : std::vector<GravityPoint>(points.size());
      for (int q = 0; q < points.size(); ++q)
      {
        const double value = buoyancy_frequency_squared(points.material[q], field[q].g);
        n_squared = {std::min(n_squared.lower, value), std::max(n_squared.upper, value)};
        highest_density = std::max(highest_density, points.material[q].density);
      }
    }
    n_squared = {mpi::min(n_squared.lower, body.comm()), mpi::max(n_squared.upper, body.comm())};
    highest_density = mpi::max(highest_density, body.comm());

    if (settings.gravity != GravityApproximation::full)
      return;
    const logging::Phase gravity_phase("gravity");
    if (settings.rule == PerturbationRule::high_order)
      high_order = std::make_unique<HighOrderPerturbation>(body, cell_map, settings.fmm_accuracy,
                                                           settings.most_factorised);
    perturbation_shell = std::make_unique<ShellMatrix>(
      cell_map.layout(),
      high_order ? BlockOperator(std::cref(*high_order))
                 : n_body_perturbation(body, cell_map, settings.fmm_accuracy),
      "self-gravitation");
  }

  const HighOrderPerturbation *ModeOperators::perturbation() const
  {
    if (perturbation_shell && !high_order && !beside_n_body)
      beside_n_body =
        std::make_unique<HighOrderPerturbation>(planet, cell_map, chosen.fmm_accuracy);
    return high_order ? high_order.get() : beside_n_body.get();
  }

  WeakForm ModeOperators::weak_form(const bool with_potential) const
  {
    const HighOrderPerturbation *field = with_potential ? perturbation() : nullptr;
    return {{planet, cell_map, field != nullptr ? &field->newton().nodes() : nullptr},
            reference_field,
            chosen.gravity,
            chosen.rotation_rate};
  }

  Vectors ModeOperators::pressure(const Vectors &u) const
  {
    return solve_compliance(constraint(u));
  }

  Vectors ModeOperators::sparse_stiffness(const Vectors &u) const
  {
    Vectors result = stiffness_operator(u);
    if (planet.has_fluid())
      result.add(1, coupling(pressure(u)));
    return result;
  }

  Vectors ModeOperators::stiffness(const Vectors &u) const
  {
    return less_shell([this](const Vectors &x) { return sparse_stiffness(x); },
                      perturbation_shell.get())(u);
  }

  Eigenproblem ModeOperators::eigenproblem() const
  {
    Eigenproblem problem;
    problem.layout = cell_map.layout();
    problem.sparse_stiffness = [this](const Vectors &u) { return sparse_stiffness(u); };
    problem.self_gravitation = perturbation_shell.get();
    problem.mass = std::cref(mass_operator);
    if (chosen.rotation_rate != 0)
      problem.coriolis = std::cref(coriolis_operator);
    problem.rotation_rate = std::abs(chosen.rotation_rate);
    system.mass.for_entries(
      [&](const int row, const int column, const double value)
      {
        if (row == column)
          problem.norm_weights.push_back(1 / value);
      });
    if (planet.has_fluid())
      problem.essential_spectrum = n_squared;

    problem.make_approximation = [this]
    {
      return std::make_unique<FilterOperator>(
        system, cell_map, FilterOperator::Tolerances::for_elements(planet, cell_map));
    };
    problem.make_mass_inverse = [this]
    {
      return [inverse = std::make_shared<ChebyshevInverse<double>>(system.mass.copy(), 1e-13)](
               const Vectors &u) { return (*inverse)(u); };
    };
    problem.make_pencil = [this] { return pencil(); };

    // The energy of the perturbed field is at most 4 pi G times the integral of rho^2 |u|^2.
    if (perturbation_shell)
      problem.approximation_excess = 4 * pi * Units::G * highest_density;
    if (high_order)
      problem.dense_block_size = high_order->newton().n_surface_nodes();
    else
      problem.pencil_excess = problem.approximation_excess;
    return problem;
  }
} // namespace globemodes
