#include <globemodes/base/error.h>
#include <globemodes/operators/spectrum_bounds.h>
#include <globemodes/planet/equilibrium.h>
#include <globemodes/planning/solvable_band.h>
#include <globemodes/solver/band_limits.h>

namespace globemodes
{
  namespace
  {
    /// A band that begins so many times above the undertones in the radial model's gravity is clear
    /// of them in the planet's own, which is costly to find.
    constexpr double safe_distance = 2;

    /// A lower end that is raised goes this much further, relatively, so that rounding never
    /// raises it again.
    constexpr double rounding_margin = 1e-4;

    /// Structure and the mesh's error leave a band at least this share of its radial modes.
    constexpr double least_share_of_modes = 0.5;

    SpectrumBounds bounds_near(const BandSettings &settings,
                               const Parameters &parameters,
                               const Planet &planet,
                               const Discretization &discretization)
    {
      const Body &body = discretization.body;
      const auto in = [&](const ReferenceField &gravity)
      {
        return spectrum_bounds(body, discretization.settings,
                               buoyancy_range(body, gravity, discretization.settings.degree));
      };
      if (!body.has_fluid())
        return in(no_gravity());
      if (const RadialModel *model = planet.radial_model())
      {
        const SpectrumBounds rough =
          in(radial_gravity(*model, parameters.model.gravitational_constant_si, body.units()));
        const double end =
          end_of_undertones(rough.essential_spectrum.value_or(Interval()), rough.rotation_rate);
        if (std::pow(settings.band.lower, 2) > clear_of(settings.method,
                                                        safe_distance * safe_distance * end,
                                                        std::pow(settings.band.upper, 2)))
          return rough;
      }
      return in(
        reference_field(parameters, planet, body, discretization.plan.resolution.gravity_degree()));
    }

    void check_basis(const Parameters &parameters, const Discretization &discretization)
    {
      const Parameters::Rotation &keys = parameters.rotation;
      if (keys.period_hours == 0 || keys.method != Parameters::Rotation::Method::projection ||
          !keys.basis_size)
        return;
      // Only the solver can tell whether a size near the expected number will do.
      const int size = *keys.basis_size, expected = discretization.plan.budget.n_modes - 1;
      check_basis_size(size,
                       size < least_share_of_modes * expected ? expected : std::min(size, expected),
                       discretization.n_unknowns);
    }
  } // namespace

  bool can_factorise(const Parameters &parameters, const Plan &plan, const double n_cells)
  {
    return solver_method(parameters) != SolverMethod::polynomial_filter &&
           plan.expected_memory(n_cells, SolverMethod::shift_invert) < plan.budget.memory;
  }

  Interval solvable_band(const Request &request,
                         const Planet &planet,
                         const Discretization &discretization)
  {
    const Parameters &parameters = request.parameters;
    const Plan &plan = discretization.plan;
    const double n_cells = discretization.body.mesh().n_global_cells;
    const bool factorises = can_factorise(parameters, plan, n_cells);
    if (!factorises && solver_method(parameters) == SolverMethod::shift_invert)
      throw InputError(refusal_of_shift_invert(
        plan.expected_memory(n_cells, SolverMethod::shift_invert), plan.budget.memory));
    check_basis(parameters, discretization);

    const Units &units = discretization.body.units();
    Interval mhz = plan.band.mhz;
    // The slowest motions of a free body need no search.
    if (discretization.settings.is_free)
      return mhz;
    BandSettings settings;
    settings.band = {units.angular_frequency(mhz.lower), units.angular_frequency(mhz.upper)};
    settings.method = factorises ? SolverMethod::shift_invert : SolverMethod::polynomial_filter;
    settings.mhz_per_unit = units.frequency_in_mhz(1);
    const SpectrumBounds bounds = bounds_near(settings, parameters, planet, discretization);
    const Interval band =
      searchable_band(settings, bounds.essential_spectrum, bounds.rotation_rate);
    if (band.lower > settings.band.lower)
      mhz.lower =
        units.frequency_in_mhz(std::min((1 + rounding_margin) * band.lower, band.centre()));
    return mhz;
  }
} // namespace globemodes
