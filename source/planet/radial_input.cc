#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/model/buoyancy.h>
#include <globemodes/model/load_radial_model.h>
#include <globemodes/model/simplify.h>
#include <globemodes/planet/radial_input.h>

namespace globemodes
{
  std::optional<RadialModel> read_model(const Parameters::Model &keys,
                                        std::optional<RadialModel> given)
  {
    if (!given && !keys.radial_model.empty())
      given = load_radial_model(keys.radial_model, keys.radial_model_options);
    if (!given)
      return given;
    const double G = keys.gravitational_constant_si,
                 own = given->source().gravitational_constant.value_or(G);
    if (std::abs(own / G - 1) > 1e-9)
      logging::warn(format("%s was made with G = %.7g, and Model/Gravitational constant = %.7g "
                           "overrules that",
                           given->name().c_str(), own, G));
    given = balanced_model(*given, G);
    SimplifiedModel simplified = keys.simplify ? simplify(*given) : SimplifiedModel{*given, {}};
    for (const std::string &change : simplified.changes)
      logging::warn(change + "; Model/Simplify = false keeps the model as it is");
    const Rheology rheology = read_rheology(keys, simplified.model);
    return rheology.has_laws() ? zoned_model(simplified.model, rheology)
                               : std::move(simplified.model);
  }

  Spin spin_of(const Parameters &parameters)
  {
    return Spin(parameters.rotation.angular_velocity(), parameters.rotation.differential_rotation,
                parameters.rotation.locked);
  }

  Figure figure_of(const Parameters &parameters, const RadialModel &model)
  {
    const Parameters::Rotation &keys = parameters.rotation;
    const double G = parameters.model.gravitational_constant_si;
    return keys.figure == Parameters::Rotation::Figure::hydrostatic && !keys.surface_ellipticity
             ? Figure::hydrostatic(model, spin_of(parameters), G)
             : Figure(model, keys.angular_velocity(), G, keys.surface_ellipticity, keys.locked);
  }

  RadialSettings radial_settings(const Parameters &parameters)
  {
    RadialSettings settings;
    settings.gravity = parameters.gravity.approximation;
    settings.G = parameters.model.gravitational_constant_si;
    settings.attenuation = parameters.model.attenuation;
    settings.first_order_q = parameters.model.first_order_q;
    settings.shear_stress =
      parameters.model.prestress == Parameters::Model::Prestress::least_deviatoric;
    return settings;
  }

  void warn_of_instability(const RadialModel &model, const Parameters &parameters)
  {
    const std::vector<std::string> unstable = unstable_modes(model, radial_settings(parameters));
    if (!unstable.empty())
      logging::warn("gravity makes this model unstable: " + join(unstable, ", ") +
                    " would grow instead of ringing, and no band holds them");
  }

  Rheology read_rheology(const Parameters::Model &keys, const RadialModel &model)
  {
    return {keys.rheology, &model, model.radius()};
  }
} // namespace globemodes
