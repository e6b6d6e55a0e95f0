#include <globemodes/base/log.h>
#include <globemodes/operators/filter_operator.h>
#include <globemodes/operators/mode_operators.h>
#include <globemodes/operators/weak_form.h>

namespace globemodes
{
  ModeOperators::ModeOperators(const Body &body,
                               ReferenceField gravity,
                               const OperatorSettings &settings)
    : planet(body)
    , chosen(settings)
    , reference_field(std::move(gravity))
    , cell_map(body, settings.degree, settings.pair, settings.gravity != GravityApproximation::none)
  {
    const logging::Phase phase("assembly");
    system = assemble_matrices(body, cell_map, reference_field);
    stiffness_operator = SparseOperator<double>(system.stiffness);
    coupling = SparseOperator<double>(system.coupling);
    constraint = SparseOperator<double>(system.constraint);
    mass_operator = SparseOperator<double>(system.mass);
    if (system.load)
      load_operator = SparseOperator<double>(*system.load);
    if (cell_map.pressure().layout().n_global() > settings.most_factorised)
      solve_compliance = [inverse =
                            std::make_shared<ChebyshevInverse<double>>(system.compliance, 1e-13)](
                           const Matrix &loads) { return (*inverse)(loads); };
    else
      solve_compliance = [solver = std::make_shared<DirectSolver>(
                            system.compliance, cell_map.pressure().entity_keys())](
                           const Matrix &loads) { return solver->solve(loads); };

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
      cell_map.layout(), high_order ? BlockOperator(std::cref(*high_order))
                                    : n_body_perturbation(body, cell_map, settings.fmm_accuracy));
  }

  const HighOrderPerturbation *ModeOperators::perturbation() const
  {
    if (perturbation_shell && !high_order && !beside_n_body)
      beside_n_body =
        std::make_unique<HighOrderPerturbation>(planet, cell_map, chosen.fmm_accuracy);
    return high_order ? high_order.get() : beside_n_body.get();
  }

  Matrix ModeOperators::pressure(const Matrix &u) const
  {
    return solve_compliance(constraint(u));
  }

  Matrix ModeOperators::stiffness(const Matrix &u) const
  {
    Matrix result = stiffness_operator(u);
    if (planet.has_fluid())
      result.add(1, coupling(pressure(u)));
    if (perturbation_shell)
      result.add(-1, (*perturbation_shell)(u));
    return result;
  }

  Matrix ModeOperators::mass(const Matrix &u) const
  {
    Matrix result = own_mass(u);
    if (system.load)
      result.add(1, load_operator(u));
    return result;
  }

  BlockOperator ModeOperators::mass_inverse() const
  {
    SparseBuilder whole(cell_map.layout(), cell_map.layout());
    const auto add = [&](const SparseRows &rows, const int n_copies)
    {
      for (int i = 0; i < n_copies * rows.n_rows(); ++i)
        for (std::size_t k = rows.starts[i / n_copies]; k < rows.starts[i / n_copies + 1]; ++k)
          whole.add(cell_map.layout().first() + i, n_copies * rows.columns[k] + i % n_copies,
                    rows.values[k]);
    };
    add(system.mass, 3);
    if (system.load)
      add(*system.load, 1);
    return
      [inverse = std::make_shared<ChebyshevInverse<double>>(whole.finish(), 1e-13)](const Matrix &u)
    { return (*inverse)(u); };
  }

  Matrix ModeOperators::own_mass(const Matrix &u) const
  {
    return by_panels<double>(u, u.rows(),
                             [&](const Panel<double> &in, Panel<double> &out, int)
                             { mass_operator.apply(in.data(), out.data(), 3 * in.width()); });
  }

  Matrix ModeOperators::coriolis(const Matrix &u) const
  {
    Matrix turned(u.rows(), u.columns());
    for (int j = 0; j < u.columns(); ++j)
      for (int i = 0; i < u.rows(); i += 3)
      {
        turned(i, j) = -chosen.rotation_rate * u(i + 1, j);
        turned(i + 1, j) = chosen.rotation_rate * u(i, j);
      }
    return own_mass(turned);
  }

  Eigenproblem ModeOperators::eigenproblem() const
  {
    Eigenproblem problem;
    problem.layout = cell_map.layout();
    problem.stiffness = [this](const Matrix &u) { return stiffness(u); };
    problem.mass = [this](const Matrix &u) { return mass(u); };
    if (chosen.rotation_rate != 0)
      problem.coriolis = [this](const Matrix &u) { return coriolis(u); };
    problem.rotation_rate = std::abs(chosen.rotation_rate);
    for (const double entry : system.mass.diagonal())
      problem.norm_weights.insert(problem.norm_weights.end(), 3, 1 / entry);
    if (planet.has_fluid())
      problem.essential_spectrum = n_squared;

    problem.make_approximation = [this]
    {
      return std::make_unique<FilterOperator>(
        system, cell_map, FilterOperator::Tolerances::for_elements(planet, cell_map));
    };
    problem.make_mass_inverse = [this] { return mass_inverse(); };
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
