#include <globemodes/algebra/block.h>
#include <globemodes/seismograms/sampled_modes.h>

#include <algorithm>

namespace globemodes
{
  SampledModes::SampledModes(const RadialSettings &settings,
                             const std::vector<Source> &sources,
                             const std::vector<Station> &stations)
    : gravity(settings.gravity)
    , G(settings.G)
  {
    is_spherical = true;
    for (const Source &source : sources)
      levels[{source.depth, false}];
    for (const Station &station : stations)
      levels[{station.depth, true}];
  }

  // A radius on an interface belongs to the layer below.
  void SampledModes::place_levels(const RadialModel &model)
  {
    extent = radius = model.radius();
    const std::vector<RadialLayer> &layers = model.layers();
    const auto solid = std::find_if(layers.rbegin(), layers.rend(),
                                    [](const RadialLayer &layer) { return !layer.fluid; });
    for (auto &[key, level] : levels)
    {
      const double top = key.second && solid != layers.rend() ? solid->outer_radius : radius,
                   r = std::max(top - key.first, 1e-6 * radius);
      if (key.first > top)
        continue;
      const int layer = std::partition_point(layers.begin(), layers.end() - 1,
                                             [&](const RadialLayer &shell)
                                             { return shell.outer_radius < (1 - 1e-14) * r; }) -
                        layers.begin();
      level.layer = layer;
      level.probe = {
        r, gravity == GravityApproximation::none ? 0 : model.gravity(r, G),
        gravity == GravityApproximation::full ? 4 * pi * G * model.properties(layer, r).density : 0,
        layers[layer].fluid, nullptr};
    }
  }

  void SampledModes::add(const RadialMode &mode)
  {
    if (groups.empty())
      place_levels(*mode.model);
    groups.push_back({mode.frequency, mode.inverse_q, mode.kind == ModeKind::rigid});
    degrees.push_back(mode.l);
    labels.push_back(mode.label());
    are_damped = are_damped || mode.damping > 0;
    residues.push_back(mode.residue);
    for (auto &[key, level] : levels)
      if (const std::optional<int> &layer = level.layer)
        level.values.push_back(
          {mode.eigenfunction(*layer, level.probe.radius),
           mode.imaginary_part ? mode.imaginary_part(*layer, level.probe.radius) : RadialValues()});
  }

  void SampledModes::sort()
  {
    std::map<std::string, int> last;
    for (std::size_t k = 0; k < labels.size(); ++k)
      last[labels[k]] = k;
    std::vector<int> order;
    for (std::size_t k = 0; k < labels.size(); ++k)
      if (last[labels[k]] == static_cast<int>(k))
        order.push_back(k);
    std::stable_sort(order.begin(), order.end(),
                     [&](const int a, const int b)
                     { return groups[a].frequency_mhz < groups[b].frequency_mhz; });
    groups = pick(groups, order);
    degrees = pick(degrees, order);
    labels = pick(labels, order);
    residues = are_damped ? pick(residues, order) : std::vector<Complex>();
    for (auto &[key, level] : levels)
      if (level.layer)
        level.values = pick(level.values, order);
  }

  std::optional<ModeFields::Probe> SampledModes::probe(const Place &place) const
  {
    const Level &level = levels.at({place.depth, place.below_solid});
    if (!level.layer)
      return {};
    Probe probe = level.probe;
    probe.singlets = radial_singlets(place, probe.radius, degrees, are_damped,
                                     [&level](const int group) { return level.values[group]; });
    return probe;
  }
} // namespace globemodes
