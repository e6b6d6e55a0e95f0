#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/units.h>
#include <globemodes/model/lateral_fields.h>
#include <globemodes/model/rheology.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// Radii are typed with fewer digits than models have.
    constexpr double radius_tolerance = 2e-4;

    /// Directions that cover the sphere evenly, along Fibonacci's spiral.
    std::vector<Vector3> spiral(const int n)
    {
      std::vector<Vector3> directions;
      for (int i = 0; i < n; ++i)
      {
        const double z = 1 - (2 * i + 1.) / n, phi = i * pi * (3 - std::sqrt(5.)),
                     sine = std::sqrt(1 - z * z);
        directions.push_back({sine * std::cos(phi), sine * std::sin(phi), z});
      }
      return directions;
    }
  } // namespace

  void fit_to_solid(const RadialModel &model, const std::string &does, RheologyEntry &entry)
  {
    const std::string &origin = entry.origin;
    if (entry.is_region())
      throw InputError(
        origin +
        ": with a radial model, the place is all or a shell such as '3480 to 6371', in km");
    if (!entry.radii)
      return;
    Interval &shell = *entry.radii;
    for (double *end : {&shell.lower, &shell.upper})
    {
      const RadialLayer &layer = model.layers()[model.layer_at(*end)];
      const double nearest = *end - layer.inner_radius < layer.outer_radius - *end
                               ? layer.inner_radius
                               : layer.outer_radius;
      if (std::abs(nearest - *end) < std::min(radius_tolerance * model.radius(), shell.width() / 4))
        *end = nearest;
    }
    if (shell.upper > model.radius())
      throw InputError(format("%s: the shell reaches outside the planet, whose radius is %.7g km",
                              origin.c_str(), model.radius() / 1e3));
    for (const RadialLayer &layer : model.layers())
      if (layer.fluid && layer.inner_radius < shell.upper && layer.outer_radius > shell.lower)
        throw InputError(format("%s: the model is fluid from %.7g to %.7g km, and only a solid "
                                "%s; keep the shell to a solid, or write all",
                                origin.c_str(), layer.inner_radius / 1e3, layer.outer_radius / 1e3,
                                does.c_str()));
  }

  Rheology::Rheology(const std::string &text, const RadialModel *model, const double radius)
    : parsed(
        parse_rheology(trim(text).empty() && model != nullptr ? model->source().rheology : text))
    , lateral(is_lateral_rheology(text))
  {
    for (RheologyEntry &entry : parsed)
    {
      if (model != nullptr)
        fit_to_solid(*model, "creeps", entry);
      zones.push_back(read_zone(entry, model, radius));
    }
    if (model == nullptr || zones.empty())
      return;

    const RadialModel zoned = zoned_model(*model, *this);
    const std::vector<Vector3> directions = spiral(lateral ? 200 : 1);
    const int n_steps = 4 + 100 / zoned.n_layers();
    for (const RadialLayer &layer : zoned.layers())
      for (int k = 0; k <= n_steps && !layer.fluid; ++k)
        for (const Vector3 &direction : directions)
          check(direction, layer.inner_radius + (layer.outer_radius - layer.inner_radius) *
                                                  std::clamp(1. * k / n_steps, 1e-6, 1 - 1e-6));
    if (std::all_of(zoned.layers().begin(), zoned.layers().end(),
                    [](const RadialLayer &layer) { return layer.fluid; }))
      throw InputError("Model/Rheology: the model is fluid throughout, and only a solid creeps");
  }

  Rheology::Zone Rheology::read_zone(const RheologyEntry &entry,
                                     const RadialModel *model,
                                     const double radius) const
  {
    const RheologyPlugin *plugin = RheologyPlugin::find(entry.law);
    if (plugin == nullptr)
      throw InputError(entry.origin + ": " + quote(entry.law) +
                       " is an unknown law; the nearest of " + join(RheologyPlugin::names(), ", ") +
                       " is " + nearest_match(entry.law, RheologyPlugin::names()));
    std::vector<CreepLaw::Parameter> wanted = plugin->function.parameters;
    if (wanted.size() > Creep().values.size())
      throw InputError(entry.origin + ": a law may have four parameters of its own");

    std::vector<std::string> names = {"time", "viscosity"};
    for (const CreepLaw::Parameter &parameter : wanted)
      names.push_back(parameter.name);
    std::map<std::string, std::string> given;
    for (const auto &[name, value] : entry.values)
      if (std::count(names.begin(), names.end(), name) == 0)
        throw InputError(entry.origin + ": " + entry.law + " has no " + quote(name) + "; it has " +
                         join(names, ", "));
      else if (!given.emplace(name, value).second)
        throw InputError(entry.origin + ": " + name + " is given twice; remove one");
    if (given.count("time") + given.count("viscosity") != 1)
      throw InputError(entry.origin + ": give either time= in s or viscosity= in Pa s");

    Zone zone = {&plugin->function, given.count("viscosity") > 0, {}};
    wanted.insert(wanted.begin(), {zone.by_viscosity ? "viscosity" : "time"});
    for (const CreepLaw::Parameter &parameter : wanted)
    {
      const auto found = given.find(parameter.name);
      if (found == given.end() && !parameter.fallback)
        throw InputError(entry.origin + ": " + entry.law + " needs " + parameter.name + "=");
      Field &field = zone.values.emplace_back(parameter, nullptr).second;
      if (const std::optional<double> number =
            found == given.end() ? parameter.fallback : parse_number(found->second))
        field = [value = *number](const Vector3 &) { return value; };
      else if (parameter.name == "viscosity" && found->second == "model" && model != nullptr)
        field = [table = *model](const Vector3 &x)
        { return table.properties(table.layer_at(norm(x)), norm(x)).viscosity; };
      else
        field = load_positive_field({found->second, entry.origin + ", " + parameter.name}, radius);
    }
    return zone;
  }

  bool Rheology::holds(const int entry, const double radius, const Names &region) const
  {
    const RheologyEntry &place = parsed[entry];
    return place.radii ? place.radii->contains(radius)
                       : !place.is_region() ||
                           std::count(region.begin(), region.end(), lower_case(place.where)) > 0;
  }

  int Rheology::zone_at(const double radius, const Names &region) const
  {
    int zone = static_cast<int>(zones.size()) - 1;
    while (zone >= 0 && !holds(zone, radius, region))
      --zone;
    return zone;
  }

  Creep Rheology::at(const Vector3 &direction,
                     const double radius,
                     const Names &region,
                     const double mu) const
  {
    const int index = zone_at(radius, region);
    const Vector3 x = radius * direction;
    if (index < 0)
      return {};
    const Zone &zone = zones[index];
    Creep creep = {zone.law, zone.values[0].second(x) / (zone.by_viscosity ? mu : 1)};
    for (std::size_t i = 1; i < zone.values.size(); ++i)
      creep.values[i - 1] = zone.values[i].second(x);
    return creep;
  }

  Creep Rheology::at(const double radius, const RadialProperties &solid) const
  {
    if (!lateral || zone_at(radius, {}) < 0)
      return at({0, 0, 1}, radius, {}, solid.mu());
    static const std::vector<Vector3> directions = spiral(64);
    Creep mean = {nullptr, 1, {1, 1, 1, 1}};
    for (const Vector3 &direction : directions)
    {
      const Creep creep = at(direction, radius, {}, solid.mu());
      mean.law = creep.law;
      mean.time *= std::pow(creep.time, 1. / directions.size());
      for (std::size_t i = 0; i < mean.values.size(); ++i)
        mean.values[i] *= std::pow(creep.values[i], 1. / directions.size());
    }
    return mean;
  }

  void Rheology::check(const Vector3 &direction, const double radius, const Names &region) const
  {
    const Vector3 x = radius * direction;
    const auto place = [&]
    { return format(" at (%.6g, %.6g, %.6g) km", x.x / 1e3, x.y / 1e3, x.z / 1e3); };
    const int index = zone_at(radius, region);
    if (index < 0)
    {
      for (int i = 0; i < 2; ++i)
        if (const double change = q_change(x)[i]; !(change >= -1))
          throw InputError(
            format("Model/Perturbation/Inverse Q%s is %g", i == 0 ? " kappa" : "", change) +
            place() + ", which makes Q negative; it must be at least -1");
      return;
    }
    for (const auto &[parameter, field] : zones[index].values)
      if (const double value = field(x);
          !(value > parameter.range.lower && value < parameter.range.upper) &&
          !(parameter.closed && value == parameter.range.lower))
        throw InputError(
          format("%s: the %s is %g%s; it must be ", parsed[index].origin.c_str(),
                 parameter.name.c_str(), value, place().c_str()) +
          (parameter.range.lower == 0 && parameter.range.upper == HUGE_VAL
             ? "positive and finite"
             : format("between %g and %g", parameter.range.lower, parameter.range.upper)));
  }

  RadialModel zoned_model(const RadialModel &model, const Rheology &rheology)
  {
    const std::vector<RheologyEntry> &entries = rheology.entries();
    std::vector<RadialLayer> layers;
    for (const RadialLayer &whole : model.layers())
      for (double bottom = whole.inner_radius; bottom < whole.outer_radius;)
      {
        double top = whole.outer_radius;
        for (const RheologyEntry &entry : entries)
          if (const std::optional<Interval> &shell = entry.radii)
            for (const double end : {shell->lower, shell->upper})
              top = end > bottom ? std::min(top, end) : top;

        RadialLayer &layer = layers.emplace_back(whole);
        layer.knots = {layer.inner_radius = bottom};
        std::copy_if(whole.knots.begin(), whole.knots.end(), std::back_inserter(layer.knots),
                     [&](const double knot) { return knot > bottom && knot < top; });
        layer.knots.push_back(layer.outer_radius = top);
        for (std::size_t i = 0; i < entries.size() && !whole.fluid; ++i)
          if (rheology.holds(i, (bottom + top) / 2))
            layer.profile = [given = whole.profile](const double radius)
            {
              RadialProperties p = given(radius);
              p.inverse_q_kappa = p.inverse_q_mu = 0;
              return p;
            };
        bottom = top;
      }
    // A new model would be checked and weighed again.
    if (layers.size() == model.layers().size() && !model.has_attenuation())
      return model;
    return {model.name(), std::move(layers), model.source()};
  }

  RadialModel stiffened_model(const RadialModel &model, const double factor)
  {
    const double potential =
      model.gravity(model.radius(), default_gravitational_constant) * model.radius();
    std::vector<RadialLayer> layers = model.layers();
    for (RadialLayer &layer : layers)
      layer.profile = [given = layer.profile, factor, potential](const double radius)
      {
        RadialProperties p = given(radius);
        const double kappa = factor * (p.L + p.density * potential);
        p.A = p.C = kappa + 4 * p.L / 3;
        p.F = kappa - 2 * p.L / 3;
        return p;
      };
    return {model.name(), std::move(layers), model.source()};
  }
} // namespace globemodes
