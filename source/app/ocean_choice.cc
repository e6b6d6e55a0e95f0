#include "ocean_choice.h"

#include "planet.h"

#include <globemodes/analysis/ocean_terms.h>
#include <globemodes/base/error.h>
#include <globemodes/base/log.h>

namespace globemodes
{
  namespace
  {
    /// The share of the accuracy that the load may use up.
    constexpr double load_share = 0.3;

    bool ends_at_floor(const TetMesh &mesh, const Ocean &ocean)
    {
      double extent = 0;
      for (const Vector3 &vertex : mesh.vertices)
        extent = std::max(extent, norm(vertex));
      return std::abs(extent - ocean.floor_radius) < ocean.depth / 2;
    }

    /// Land that rises above the sea would cut through the ocean's cells.
    bool can_be_meshed(const Parameters::Model &keys, const RadialModel &model)
    {
      try
      {
        read_layering(keys, model, std::nullopt);
        return true;
      }
      catch (const InputError &)
      {
        return false;
      }
    }
  } // namespace

  bool ocean_is_slight(const Parameters &parameters,
                       const RadialModel &model,
                       const std::vector<RadialMode> &modes)
  {
    const std::optional<Ocean> ocean = Ocean::of(model);
    return ocean && parameters.mesh.file.empty() && !parameters.spectrum.gravity_waves &&
           forecast_load_error(model, *ocean, modes, radial_settings(parameters),
                               parameters.rotation.angular_velocity()) <=
             load_share * parameters.spectrum.accuracy;
  }

  bool ocean_is_load(const Parameters &parameters,
                     const RadialModel &model,
                     const std::vector<RadialMode> &modes,
                     const std::function<TetMesh()> &read_mesh)
  {
    using Choice = Parameters::Model::Ocean;
    const Choice choice = parameters.model.ocean;
    const std::optional<Ocean> ocean = Ocean::of(model);
    if (!ocean && choice == Choice::load)
      logging::warn("Model/Ocean has no effect, because no fluid lies on top of a solid.");
    if (!ocean || choice == Choice::meshed)
      return false;
    if (choice == Choice::load)
    {
      if (parameters.spectrum.gravity_waves)
        logging::warn(
          "an ocean that is a load has no gravity waves; Model/Ocean = meshed has them");
      return true;
    }
    if (!parameters.mesh.file.empty())
      return ends_at_floor(read_mesh(), *ocean);
    return ocean_is_slight(parameters, model, modes) ||
           (!parameters.spectrum.gravity_waves && !can_be_meshed(parameters.model, model));
  }
} // namespace globemodes
