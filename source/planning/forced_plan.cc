#include <globemodes/planning/band_choice.h>
#include <globemodes/planning/forced_plan.h>

namespace globemodes
{
  namespace
  {
    /// Cells follow the end of a law where the relaxation jumps by more than this part of itself.
    constexpr double followed_jump = 0.05;

    std::vector<double> jumps_of_creep(const RadialModel &model,
                                       const Rheology &rheology,
                                       const std::vector<Forcing> &forcings)
    {
      std::vector<double> radii;
      for (int layer = 0; layer + 1 < model.n_layers(); ++layer)
      {
        const double r = model.layers()[layer].outer_radius;
        if (model.layers()[layer].fluid || model.layers()[layer + 1].fluid)
          continue;
        const Creep below = rheology.at((1 - 1e-9) * r, model.properties(layer, r)),
                    above = rheology.at((1 + 1e-9) * r, model.properties(layer + 1, r));
        if (std::any_of(forcings.begin(), forcings.end(),
                        [&](const Forcing &f)
                        {
                          return f.omega > 0 &&
                                 std::abs(below.relaxation(f.omega) / above.relaxation(f.omega) -
                                          1.) > followed_jump;
                        }))
          radii.push_back(r);
      }
      return radii;
    }

    Band fundamental_modes(const Parameters &parameters, const RadialModel &model, const int degree)
    {
      RadialSettings settings = radial_settings(parameters);
      settings.attenuation = settings.include_undertones = false;
      settings.include_gravity_waves = !has_solid(model);
      settings.highest_degree = degree;
      settings.highest_frequency = to_mhz(std::sqrt(pi * settings.G * model.mean_density()));

      Band band;
      for (; static_cast<int>(band.modes.size()) < degree - 1; settings.highest_frequency *= 1.5)
      {
        band = {};
        std::vector<bool> is_found(degree + 1);
        for (const RadialMode &mode : radial_modes(model, settings))
          if (mode.type == ModeType::spheroidal && mode.l >= 2 && !is_found[mode.l])
          {
            is_found[mode.l] = true;
            band.modes.push_back(mode);
            band.mhz.upper = mode.frequency;
          }
      }
      return band;
    }
  } // namespace

  Target forced_target(const Parameters &parameters,
                       const std::optional<RadialModel> &model,
                       const bool without_ocean,
                       const std::vector<Forcing> &forcings,
                       const int degree,
                       const double bulk_factor)
  {
    Planet planet =
      Planet(parameters, model, {1, 1}, {without_ocean})
        .forced(model ? jumps_of_creep(*model, read_rheology(parameters.model, *model), forcings)
                      : std::vector<double>(),
                bulk_factor);
    Band band =
      model ? fundamental_modes(parameters, *planet.material_model(), std::max(degree, 2)) : Band();
    return {std::move(planet), std::move(band), {without_ocean, false}, false};
  }
} // namespace globemodes
