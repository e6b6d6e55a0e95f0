#include "attenuation.h"
#include "choose_grid.h"
#include "degree_solver.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/model/dispersion.h>
#include <globemodes/radial/radial_modes.h>

#include <algorithm>
#include <cmath>

namespace globemodes
{
  namespace
  {
    using namespace radial;

    /// The first grid serves the degrees up to this, and each further one twice as many.
    constexpr int degrees_of_first_grid = 16;
    constexpr int max_degree = 100000;

    /// How far beyond the band the elastic modes are sought that creep may move into it.
    constexpr double first_margin = 0.02, widest_margin = 0.5;

    /// The most radians that a wave may have between centre and surface: some 300 overtones.
    constexpr double max_phase = 1000;

    /// The scaled omega^2 down to which stratification is resolved if no gravity waves are
    /// wanted. It is that of a Slichter mode with a jump in density of 4%.
    constexpr double slow_seismic_mode = 0.05;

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

    Window make_window(const ScaledPlanet &planet, const RadialSettings &settings)
    {
      Window window;
      window.lowest = planet.eigenvalue(settings.lowest_frequency);
      window.highest = planet.eigenvalue(settings.highest_frequency);
      window.interface_waves = settings.include_gravity_waves;
      window.undertones = settings.include_gravity_waves && settings.include_undertones;
      window.eigenfunctions = settings.keep_eigenfunctions;

      double phase = 0, buoyancy_frequency = 0;
      for (const Region &region : planet.regions)
      {
        double integral = 0;
        for (const Sample &s : planet.samples(region, region.inner, region.outer, 2))
        {
          phase += s.weight * std::sqrt(window.highest * s.rho / (region.fluid ? s.C : s.L));
          integral += s.weight * std::sqrt(std::max(0., s.n_squared));
        }
        buoyancy_frequency = std::max(buoyancy_frequency, integral / (region.outer - region.inner));
      }
      if (phase > max_phase)
        throw InputError(format("%s has too many modes below %g mHz. Choose a highest frequency "
                                "under %.3g mHz.",
                                planet.model->name().c_str(), settings.highest_frequency,
                                0.99 * settings.highest_frequency * max_phase / phase));
      window.slowest_undertone = std::max(window.lowest, std::pow(buoyancy_frequency / 10, 2));
      return window;
    }

    Resolution make_resolution(const Window &window, const int degree, const double refinement)
    {
      Resolution resolution;
      resolution.highest_eigenvalue = window.highest;
      resolution.slowest_undertone = window.slowest_undertone;
      if (!window.undertones || window.slowest_undertone == 0)
        resolution.slowest_undertone = std::max(window.slowest_undertone, slow_seismic_mode);
      resolution.highest_degree = degree;
      resolution.refinement = refinement;
      return resolution;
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

    // No formula bounds l: the waves of a floating shell or of an interface can be slower than any
    // material. So each type goes on until its slowest mode has been above the band for a good
    // while.
    DegreeModes modes_of_band(const ScaledPlanet &planet, const RadialSettings &settings)
    {
      const RadialModel &model = *planet.model;
      Window window = make_window(planet, settings);
      const bool with_q = settings.attenuation && model.has_attenuation();
      window.eigenfunctions |= with_q;
      const int last_undertone =
        window.undertones ? settings.highest_degree.value_or(degrees_of_first_grid) : 0;

      DegreeModes all;
      std::vector<RadialMode> &modes = all.modes;
      if (settings.include_rigid_modes)
        modes = rigid_modes(planet);

      constexpr std::array<ModeType, 3> types = {ModeType::spheroidal, ModeType::toroidal,
                                                 ModeType::core_toroidal};
      std::array<int, 3> last_in_band{};
      const auto wanted = [&](const int type, const int l)
      {
        return l <= settings.highest_degree.value_or(l) &&
               ((type == 0 && l <= last_undertone) || l <= last_in_band[type] * 9 / 8 + 4);
      };

      double free_memory = logging::available_memory();
      for (int first = 0, last = degrees_of_first_grid;
           wanted(0, first) || wanted(1, first) || wanted(2, first); first = last + 1, last *= 2)
      {
        window.undertones &= first <= last_undertone;
        Resolution resolution = make_resolution(window, last, settings.refinement);
        if (!window.undertones)
          resolution.slowest_undertone = std::max(resolution.slowest_undertone,
                                                  planet.only_undertones_below(std::max(first, 1)));
        const Grid grid = choose_grid(planet, resolution);
        std::optional<Dissipation> dissipation;
        if (with_q)
          dissipation.emplace(model, settings, last);
        for (int type = 0; type < 3; ++type)
        {
          DegreeSolver solver(grid, types[type]);
          for (int l = first; l <= last && wanted(type, l); ++l)
          {
            logging::step();
            DegreeModes found = solver.solve(l, window);
            if (found.below_top)
              last_in_band[type] = l;
            for (RadialMode &mode : found.modes)
            {
              mode.inverse_q += dissipation ? (*dissipation)(mode) : 0;
              if (!settings.keep_eigenfunctions)
                mode.eigenfunction = nullptr;
            }
            if (settings.keep_eigenfunctions)
              free_memory -= found.modes.size() * solver.n_unknowns() * sizeof(double);
            if (free_memory < 0 || l > max_degree)
              throw InputError(
                format("%s has too many modes below %g mHz: %zu up to degree %d, and "
                       "more beyond. Lower the highest frequency.",
                       model.name().c_str(), settings.highest_frequency, modes.size(), l));
            std::move(found.modes.begin(), found.modes.end(), std::back_inserter(modes));
            all.overdamped.insert(all.overdamped.end(), found.overdamped.begin(),
                                  found.overdamped.end());
            all.relaxation = std::max(all.relaxation, found.relaxation);
          }
        }
      }

      std::stable_sort(modes.begin(), modes.end(),
                       [](const RadialMode &a, const RadialMode &b)
                       { return a.frequency < b.frequency; });
      return all;
    }

    /// Creep moves modes into the band from beyond its ends, as far as it moves those inside.
    std::vector<RadialMode> damped_modes(ScaledPlanet planet, const RadialSettings &settings)
    {
      planet.rheology = settings.rheology.get();
      planet.omega = planet.units.angular_frequency(settings.highest_frequency);
      const Interval band = {settings.lowest_frequency, settings.highest_frequency};
      DegreeModes found;
      for (double margin = first_margin;; margin = std::min(2 * found.relaxation, widest_margin))
      {
        RadialSettings wider = settings;
        wider.lowest_frequency *= 1 - first_margin;
        wider.highest_frequency /= 1 - margin;
        found = modes_of_band(planet, wider);
        if (found.modes.empty() && found.overdamped.empty())
          found.relaxation = widest_margin;
        if (1.5 * found.relaxation < margin || margin == widest_margin)
          break;
      }

      std::vector<std::string> labels;
      for (const RadialMode &mode : found.overdamped)
        if (band.contains(mode.frequency))
          labels.push_back(mode.label());
      if (!labels.empty())
        logging::warn("these modes are overdamped, and are left out: " + join(labels, ", "));

      std::vector<RadialMode> modes;
      std::copy_if(found.modes.begin(), found.modes.end(), std::back_inserter(modes),
                   [&](const RadialMode &mode)
                   { return mode.kind == ModeKind::rigid || band.contains(mode.frequency); });
      return modes;
    }
  } // namespace

  std::string RadialMode::label() const
  {
    const char letter = kind == ModeKind::gravity      ? 'G'
                        : type == ModeType::spheroidal ? 'S'
                        : type == ModeType::toroidal   ? 'T'
                                                       : 'C';
    return format("%d%c%d", n, letter, l);
  }

  std::vector<RadialMode> radial_modes(const RadialModel &model, const RadialSettings &settings)
  {
    check(settings);
    const ScaledPlanet planet(model, settings.gravity, settings.G);
    if (settings.attenuation && has_dispersion(model))
    {
      make_window(planet, settings); // It refuses a band that is too wide.
      return dispersive_modes(model, settings);
    }
    return settings.rheology && settings.rheology->has_laws()
             ? damped_modes(planet, settings)
             : modes_of_band(planet, settings).modes;
  }

  std::vector<std::string> unstable_modes(const RadialModel &model, const RadialSettings &settings)
  {
    const ScaledPlanet planet(model, settings.gravity, settings.G);
    // A gas can only convect.
    if (!planet.has_gravity() || planet.is_plain_gas())
      return {};

    // The window holds the surface waves, whose omega^2 is at most about (l + 1) g/R with g = 4/3,
    // so that they are not taken for missing. Only a window with undertones is sure to be counted.
    Window window;
    window.highest = window.slowest_undertone = 2 * degrees_of_first_grid;
    const Grid grid =
      choose_grid(planet, {window.highest, slow_seismic_mode, degrees_of_first_grid});
    window.undertones = true;
    DegreeSolver solver(grid, ModeType::spheroidal);

    std::vector<std::string> labels;
    for (int l = 0; l <= degrees_of_first_grid; ++l)
    {
      const int first = l == 1 && planet.gravity == GravityApproximation::full;
      for (int n = 0, count = solver.solve(l, window).n_lower_seismic; n < count; ++n)
        labels.push_back(format("%dS%d", first + n, l));
    }
    return labels;
  }
} // namespace globemodes
