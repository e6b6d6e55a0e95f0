// How a run takes the shear stress of a planet that is not hydrostatic, or allows for it.

#include <globemodes/app/simulation.h>
#include <globemodes/base/format.h>
#include <globemodes/modes/describe.h>
#include <globemodes/modes/earlier_modes.h>
#include <globemodes/planet/equilibrium.h>

namespace globemodes
{
  namespace
  {
    using Stress = Parameters::Model::Prestress;

    /// A smooth shear stress moves the gravest modes by up to this times its ratio to the rigidity.
    constexpr double effect_per_strain = 1;

    /// The stress is left out from the start if that is under the first share of the accuracy. It
    /// is taken after all if it moves a mode by more than the second, unless the mesh errs so many
    /// times more.
    constexpr double expected_share = 0.3, greatest_share = 0.4, hidden_by_mesh = 5;

    /// Below this degree the mesh mostly errs far more than that.
    constexpr int least_accurate_degree = 3;

    /// The effect is of first order, and its stress has an error too.
    constexpr double margin = 1.25;

    /// In mHz. The stress also mixes the singlets of a multiplet, so all get the largest shift.
    std::vector<double> effects_of_stress(const ModeOperators &operators, const ModeSet &set)
    {
      const logging::Phase phase("prestress");
      const Units &units = operators.body().units();
      std::vector<double> shifts = energies_of(operators, terms::shear_stress, set.shapes);
      for (std::size_t i = 0; i < shifts.size(); ++i)
      {
        const Mode &mode = set.modes[i];
        const double omega = units.angular_frequency(mode.frequency_mhz);
        const bool is_exact = mode.kind == ModeKind::rigid || mode.kind == ModeKind::wobble;
        shifts[i] =
          is_exact || omega <= 0 ? 0 : units.frequency_in_mhz(std::abs(shifts[i]) / (2 * omega));
      }
      for (const Multiplet &multiplet : set.multiplets)
      {
        const std::vector<double> own = pick(shifts, multiplet.members);
        for (const int i : multiplet.members)
          shifts[i] = *std::max_element(own.begin(), own.end());
      }
      return shifts;
    }
  } // namespace

  const ModeOperators &Simulation::operators()
  {
    if (assembled)
      return *assembled;
    Plan &plan = discretization->plan;
    OperatorSettings settings = discretization->settings;
    settings.is_free = settings.is_free && settings.added_blocks.empty();
    ReferenceField field =
      reference_field(used, target.planet, body(), plan.resolution.gravity_degree());
    stress_is_left_out = false;
    if (const std::optional<Prestress> stress =
          plan.prestress == Stress::hydrostatic
            ? std::nullopt
            : prestress_of(used, target.planet, body(), field, settings.degree, request.memory))
    {
      if (settings.degree >= least_accurate_degree &&
          effect_per_strain * stress->smooth_strain > expected_share * used.spectrum.accuracy)
        plan.prestress = Stress::least_deviatoric;
      stress_is_left_out = plan.prestress == Stress::automatic;
      logging::info(
        format("Prestress: a shear of %.3g MPa in the mean, up to %.1e of a solid's rigidity%s",
               stress->shear / 1e6, stress->strain,
               stress_is_left_out ? "; it is left out, and counts in the errors" : ""));
      field = stress->field;
      if (!stress_is_left_out)
        settings.terms.push_back(terms::shear_stress);
    }
    assembled = std::make_unique<ModeOperators>(body(), std::move(field), settings);
    return *assembled;
  }

  ModeSet Simulation::solve_under_stress(const EarlierModes *earlier)
  {
    ModeSet set = solve_and_analyse(earlier);
    // Linear elements err far more than the stress matters, whether or not that is estimated.
    if (!stress_is_left_out || set.modes.empty() ||
        (degree() == 1 && !used.discretization.error_estimate))
      return set;

    const std::vector<double> shifts = effects_of_stress(operators(), set);
    double worst = 0;
    for (std::size_t i = 0; i < shifts.size(); ++i)
    {
      Mode &mode = set.modes[i];
      if (shifts[i] > mode.error_mhz.value_or(0) / hidden_by_mesh)
        worst = std::max(worst, shifts[i] / mode.frequency_mhz);
      if (mode.error_mhz)
        *mode.error_mhz += margin * shifts[i];
    }
    if (mpi::max(worst, all_ranks) < greatest_share * used.spectrum.accuracy)
      return set;

    logging::info(format(
      "The prestress moves the modes by up to %.1e, so they are found again with it", worst));
    const EarlierModes without(operators(), std::move(set));
    assembled.reset();
    discretization->plan.prestress = Stress::least_deviatoric;
    return solve_and_analyse(&without);
  }
} // namespace globemodes
