#include "attenuation.h"
#include "choose_grid.h"
#include "team.h"
#include "workload.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/radial/shared_modes.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace globemodes
{
  namespace
  {
    using namespace radial;

    /// How far beyond the band the elastic modes are sought that creep may move into it.
    constexpr double first_margin = 0.02, widest_margin = 0.5;

    void check(const RadialSettings &settings)
    {
      if (!(settings.G > 0) || !std::isfinite(settings.G))
        throw InputError(
          format("The gravitational constant is %g; it must be positive.", settings.G));
      if (!(settings.lowest_frequency >= 0) || !std::isfinite(settings.highest_frequency) ||
          !(settings.highest_frequency > settings.lowest_frequency))
        throw InputError(format("The band from %g to %g mHz is not valid: the lowest frequency "
                                "must not be negative, and the highest must lie above it.",
                                settings.lowest_frequency, settings.highest_frequency));
      if (!(settings.refinement > 0))
        throw InputError("The refinement of the radial grid must be positive.");
    }

    RadialMode rigid_mode(const ScaledPlanet &planet, const ModeType type, const int n)
    {
      RadialMode mode;
      mode.type = type;
      mode.n = n;
      mode.l = 1;
      mode.kind = ModeKind::rigid;
      mode.chi = type == ModeType::spheroidal ? 1 : 0.5;
      mode.model = planet.model;
      return mode;
    }

    // U is constant and V = sqrt(2) U. The potential and the pressure move along unchanged.
    RadialMode translation(const ScaledPlanet &planet)
    {
      RadialMode mode = rigid_mode(planet, ModeType::spheroidal, 0);
      mode.eigenfunction = [model = planet.model, G = planet.has_gravity() ? planet.G : 0.](
                             const int layer, const double radius)
      {
        const RadialLayer &shell = model->layers().at(layer);
        const double r = std::clamp(radius, shell.inner_radius, shell.outer_radius);
        const double g = model->gravity(r, G), rho = model->properties(layer, r).density;
        RadialValues values;
        values.U = std::sqrt(4 * pi / (3 * model->mass()));
        values.V = std::sqrt(2.) * values.U;
        values.potential = -g * values.U;
        values.d_potential =
          -(r > 0 ? 4 * pi * G * rho - 2 * g / r : 4 * pi * G * rho / 3) * values.U;
        values.pressure = shell.fluid ? rho * g * values.U : 0;
        values.d_pressure =
          shell.fluid
            ? model->properties(layer, r).density_gradient * g * values.U - rho * values.d_potential
            : 0;
        return values;
      };
      return mode;
    }

    // W is in proportion to r in one solid region.
    RadialMode rotation(const ScaledPlanet &planet,
                        const ModeType type,
                        const int n,
                        const Region &region)
    {
      double inertia = 0;
      for (const Sample &s : planet.samples(region, region.inner, region.outer, 4))
        inertia += s.weight * s.rho * std::pow(s.r, 4);
      const double slope = 1 / (planet.units.length * std::sqrt(inertia * planet.units.mass()));

      RadialMode mode = rigid_mode(planet, type, n);
      mode.eigenfunction = [model = planet.model, region, slope](const int layer, const double r)
      {
        const RadialLayer &shell = model->layers().at(layer);
        RadialValues values;
        values.dW = region.first_layer <= layer && layer <= region.last_layer ? slope : 0;
        values.W = values.dW * std::clamp(r, shell.inner_radius, shell.outer_radius);
        return values;
      };
      return mode;
    }

    std::vector<RadialMode> rigid_modes(const ScaledPlanet &planet)
    {
      std::vector<RadialMode> modes;
      if (planet.gravity != GravityApproximation::cowling)
        modes.push_back(translation(planet));
      for (const ModeType type : {ModeType::toroidal, ModeType::core_toroidal})
      {
        int n = 0;
        for (const int region : regions_of(planet, type))
          modes.push_back(rotation(planet, type, n++, planet.regions[region]));
      }
      return modes;
    }

    /// Who solves, and how many bytes the eigenfunctions may take before all are given up.
    struct Means
    {
      Team team;
      double most_bytes;
      const RadialObserver &observer;
    };

    /// The next of the selected degrees from `first` to `last`, one for each rank.
    std::vector<int> next_degrees(const IntegerSet &selected,
                                  const int first,
                                  const int last,
                                  const Team &team)
    {
      std::vector<int> degrees;
      for (int l = first; l <= last && static_cast<int>(degrees.size()) < team.size; ++l)
        if (selected.contains(l))
          degrees.push_back(l);
      return degrees;
    }

    // No formula bounds l: the waves of a floating shell or of an interface can be slower than any
    // material. So each type goes on until its slowest mode has been above the band for a good
    // while. A degree that is not selected may have had modes in the band. The ranks solve ahead of
    // that rule, and what it does not reach is dropped, so their number changes nothing.
    DegreeModes modes_of_band(const ScaledPlanet &planet,
                              const RadialSettings &settings,
                              Window window,
                              const Means &means)
    {
      const Team &team = means.team;
      const RadialModel &model = *planet.model;
      const bool q_from_energy =
        settings.attenuation && settings.first_order_q && model.has_attenuation();
      const ModeSelection &selection = settings.selection;
      const FluidWaves waves(planet);
      const int last_undertone = last_undertone_of(waves, window, settings),
                last_degree = last_degree_of(settings);

      // The work is judged at once, and again when it is known how fine a grid the material needs.
      // Eigenfunctions that may be given up are no reason to refuse it.
      RadialSettings needed = settings;
      needed.keep_eigenfunctions &= std::isinf(means.most_bytes);
      const auto check_work = [&](const std::size_t n_elements)
      {
        if (planet.is_gaseous || last_undertone > last_usual_undertone)
          team.together([&] { refuse_endless_work(planet, waves, needed, n_elements); });
      };
      check_work(0);
      if (planet.has_radial_orders())
        check_work(
          choose_grid(planet, make_resolution(planet, waves, window, {0, 0}, settings.refinement))
            .size());

      DegreeModes all;
      std::vector<RadialMode> &modes = all.modes;
      if (settings.include_rigid_modes)
        for (RadialMode &mode : rigid_modes(planet))
          if (selection.contains(mode.n, mode.letter(), mode.l))
            modes.push_back(std::move(mode));
      if (means.observer && team.rank == 0)
        std::for_each(modes.begin(), modes.end(), std::cref(means.observer));

      constexpr std::array<ModeType, 3> types = {ModeType::spheroidal, ModeType::toroidal,
                                                 ModeType::core_toroidal};
      std::array<int, 3> last_in_band{};
      const auto wanted = [&](const int type, const int l)
      {
        const bool spheroidal = types[type] == ModeType::spheroidal,
                   is_selected = selection.has_letter(letter_of(types[type])) ||
                                 (spheroidal && window.interface_waves),
                   // A gas's f branch may come back into the band where it parts from the g modes.
          may_return = planet.has_radial_orders() && slowest_f_mode(l) < window.highest;
        return l <= last_degree && is_selected && !regions_of(planet, types[type]).empty() &&
               (l <= last_in_band[type] * 9 / 8 + 4 ||
                (spheroidal && (l <= last_undertone || may_return)));
      };

      const double free_memory = team.min(logging::available_memory());
      double kept_bytes = 0;
      bool are_given_up = false;
      for (int first = 0, last = 0; wanted(0, first) || wanted(1, first) || wanted(2, first);
           first = last + 1)
      {
        last = last_of_grid(planet, first);
        if (selection.degrees.next_from(first) > last)
        {
          for (int type = 0; type < 3; ++type)
            last_in_band[type] = wanted(type, first) ? last : last_in_band[type];
          continue;
        }
        window.undertones &= first <= last_undertone;
        const Grid grid = choose_grid(planet, make_resolution(planet, waves, window.widened(),
                                                              {first, last}, settings.refinement));
        std::optional<Dissipation> dissipation;
        if (q_from_energy)
          dissipation.emplace(model, settings, last);
        for (int type = 0; type < 3; ++type)
        {
          DegreeSolver solver(grid, types[type], dissipation ? &*dissipation : nullptr);
          std::vector<DegreeRoots> ahead;
          std::size_t n_taken = 0;
          for (int l = first; l <= last && wanted(type, l); ++l)
          {
            if (!selection.degrees.contains(l))
            {
              last_in_band[type] = l;
              continue;
            }
            logging::step();
            if (n_taken == ahead.size())
            {
              ahead =
                team.share(next_degrees(selection.degrees, l, std::min(last, last_degree), team),
                           [&](const int own) { return solver.solve(own, window); });
              n_taken = 0;
            }
            DegreeRoots &roots = ahead[n_taken++];
            if (roots.below_top)
              last_in_band[type] = l;
            if (window.eigenfunctions)
              kept_bytes += roots.found.size() * solver.n_stored() * sizeof(double);
            const std::size_t n_before = modes.size();
            solver.convert(std::move(roots), l, all);
            for (std::size_t k = n_before; k < modes.size(); ++k)
              if (means.observer && modes[k].eigenfunction)
                means.observer(modes[k]);
            if (kept_bytes > means.most_bytes)
            {
              for (std::size_t k = std::exchange(are_given_up, true) ? n_before : 0;
                   k < modes.size(); ++k)
                modes[k].eigenfunction = modes[k].imaginary_part = nullptr;
              window.eigenfunctions = bool(means.observer);
            }
            if ((!are_given_up && kept_bytes > free_memory) || l > ModeSelection::max_degree)
              throw InputError(
                format("%s has too many modes below %g mHz: %zu up to degree %d, and "
                       "more beyond. Lower the highest frequency, or set Spectrum/Degrees.",
                       model.name().c_str(), settings.highest_frequency, n_before, l));
          }
        }
      }

      std::stable_sort(modes.begin(), modes.end(),
                       [](const RadialMode &a, const RadialMode &b)
                       { return a.frequency < b.frequency; });
      return all;
    }

    /// Q and creep move modes into the band from beyond its ends: Q by at most its margin, and
    /// creep as far as it moves those inside.
    DegreeModes anelastic_modes(const ScaledPlanet &planet,
                                const RadialSettings &settings,
                                Window window,
                                const Means &means)
    {
      const bool creeps = planet.rheology != nullptr;
      window.lower_margin = window.upper_margin =
        std::min(std::max(margin_of_q(planet), creeps ? first_margin : 0), widest_margin);
      for (;;)
      {
        DegreeModes found = modes_of_band(planet, settings, window, means);
        const double moved = found.relaxation > 0 ? found.relaxation : widest_margin;
        if (!creeps || 1.5 * moved < window.upper_margin || window.upper_margin == widest_margin)
          return found;
        window.upper_margin = std::min(2 * moved, widest_margin);
      }
    }

    void warn_of_overdamped(const std::vector<RadialMode> &modes)
    {
      std::vector<std::string> labels;
      for (const RadialMode &mode : modes)
        labels.push_back(mode.label());
      if (!labels.empty())
        logging::warn("these modes are overdamped, and are left out: " + join(labels, ", "));
    }
  } // namespace

  std::string RadialMode::label() const
  {
    return format("%d%c%d", n, letter(), l);
  }

  std::vector<RadialMode> radial_modes(const RadialModel &model, const RadialSettings &settings)
  {
    return shared_radial_modes(model, settings, HUGE_VAL, MPI_COMM_NULL);
  }

  std::vector<RadialMode> shared_radial_modes(const RadialModel &model,
                                              const RadialSettings &settings,
                                              const double most_bytes,
                                              MPI_Comm comm,
                                              const RadialObserver &observer)
  {
    check(settings);
    const Means means = {Team(comm), most_bytes, observer};
    ScaledPlanet planet(model, settings.gravity, settings.G);
    const Window window = make_window(planet, settings);
    planet.q = constant_q_of(model, settings);
    if (settings.rheology && settings.rheology->has_laws())
    {
      planet.rheology = settings.rheology.get();
      planet.omega = planet.units.angular_frequency(settings.highest_frequency);
    }
    if (planet.is_elastic())
      return modes_of_band(planet, settings, window, means).modes;

    DegreeModes found = anelastic_modes(planet, settings, window, means);
    if (planet.q)
    {
      disperse_models(found.overdamped, settings.G);
      disperse_models(found.modes, settings.G);
    }
    warn_of_overdamped(found.overdamped);
    return std::move(found.modes);
  }

  std::vector<std::string> unstable_modes(const RadialModel &model, const RadialSettings &settings)
  {
    const ScaledPlanet planet(model, settings.gravity, settings.G);
    // A gas can only convect.
    if (!planet.has_gravity() || (planet.is_gaseous && planet.n_solid_regions == 0))
      return {};

    // The search begins above the surface waves, whose omega^2 is at most about (l + 1) g/R with
    // g = 4/3, so that they are not taken for missing.
    const double top = 2 * degrees_of_first_grid;
    const Grid grid = choose_grid(planet, {top, slow_seismic_mode, degrees_of_first_grid});
    DegreeSolver solver(grid, ModeType::spheroidal);

    std::vector<std::string> labels;
    for (int l = 0; l <= degrees_of_first_grid; ++l)
    {
      const int first = l == 1 && planet.gravity == GravityApproximation::full;
      for (int n = 0, count = solver.n_unstable(l, top); n < count; ++n)
        labels.push_back(format("%dS%d", first + n, l));
    }
    return labels;
  }
} // namespace globemodes
