#include <globemodes/base/units.h>
#include <globemodes/fem/ocean_load.h>

#include <algorithm>

namespace globemodes
{
  std::optional<Ocean> Ocean::of(const RadialModel &model)
  {
    const std::vector<RadialLayer> &layers = model.layers();
    const auto first = std::find_if(layers.rbegin(), layers.rend(),
                                    [](const RadialLayer &layer) { return !layer.fluid; })
                         .base();
    if (first == layers.begin() || first == layers.end())
      return std::nullopt;
    Ocean ocean;
    ocean.first_layer = first - layers.begin();
    ocean.floor_radius = first->inner_radius;
    ocean.depth = model.radius() - ocean.floor_radius;
    ocean.density = (model.mass() - model.enclosed_mass(ocean.floor_radius)) /
                    (4 * pi * ocean.floor_radius * ocean.floor_radius * ocean.depth);
    ocean.speed = HUGE_VAL;
    for (auto layer = first; layer != layers.end(); ++layer)
      for (const double knot : layer->knots)
      {
        const RadialProperties p = layer->profile(knot);
        ocean.speed = std::min(ocean.speed, std::sqrt(p.kappa() / p.density));
      }
    return ocean;
  }

  RadialModel Ocean::drained(const RadialModel &model) const
  {
    return {
      model.name(), {model.layers().begin(), model.layers().begin() + first_layer}, model.source()};
  }
} // namespace globemodes
