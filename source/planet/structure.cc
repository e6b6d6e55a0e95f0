#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/base/text.h>
#include <globemodes/model/density_jump.h>
#include <globemodes/model/lateral_files.h>
#include <globemodes/planet/structure.h>

#include <algorithm>
#include <map>
#include <utility>

namespace globemodes
{
  namespace
  {
    constexpr std::array<const char *, 8> quantity_keys = {"Density", "Vp",  "Vs",  "Vsv",
                                                           "Vsh",     "Vpv", "Vph", "Eta"};

    /// The nearest of the radii, which must not be empty.
    double nearest(const std::vector<double> &radii, const double radius)
    {
      return *std::min_element(radii.begin(), radii.end(),
                               [&](const double a, const double b)
                               { return std::abs(a - radius) < std::abs(b - radius); });
    }

    void limit(VolumeField &field, const double inner_radius, const double outer_radius)
    {
      field.inner_radius = std::max(field.inner_radius, inner_radius);
      field.outer_radius = std::min(field.outer_radius, outer_radius);
      if (field.inner_radius >= field.outer_radius)
        throw InputError(field.origin + ": " + field.description +
                         " has no data in the range of depth that it is to change");
    }

    class LayeringReader
    {
    public:
      LayeringReader(const RadialModel &model, const std::optional<Ocean> &load)
        : model(model)
        , load(load)
        , jumps(discontinuities(model))
      {
        jumps.push_back(model.radius());
        for (const double radius : jumps)
          interfaces[radius].radius = radius;
      }

      void read_topography(const std::string &text)
      {
        std::vector<double> seen;
        for (const TopographyEntry &entry : parse_topography(text))
        {
          const std::string &origin = entry.source.origin;
          const std::optional<double> jump = jump_at(entry.radius);
          const double radius = jump.value_or(entry.radius);
          if (radius > model.radius())
            throw InputError(format("%s: this is above the surface, whose radius is %.7g km",
                                    origin.c_str(), model.radius() / 1e3));
          if (std::count(seen.begin(), seen.end(), radius) > 0)
            throw InputError(origin +
                             ": this interface is given twice; add the two in one formula");
          seen.push_back(radius);
          if (lower_case(entry.source.text) == "carried")
          {
            carry(radius, origin);
            continue;
          }
          if (!jump)
            logging::warn(format("%s: the material does not jump there, so this relief moves only "
                                 "the mesh; the nearest interface is at %.7g km",
                                 origin.c_str(), nearest(jumps, radius) / 1e3));
          interfaces[radius] = {
            radius,
            load_surface(entry.source, request(radius, {"topography", "topo", "relief", "height"})),
            jump.has_value()};
        }
      }

      void add_direction(const std::string &text, const double step)
      {
        for (const auto &[given, source] : parse_topography(text, "Derivative/Topography"))
        {
          const std::optional<double> radius = jump_at(given);
          if (!radius || interfaces.count(*radius) == 0)
            throw InputError(format("%s: no interface can move there; the nearest is at %.7g km",
                                    source.origin.c_str(), nearest(jumps, given) / 1e3));
          std::optional<SurfaceField> &relief = interfaces[*radius].relief;
          const SurfaceField more =
            load_surface(source, request(*radius, {"topography", "topo", "relief", "height"}));
          SurfaceField sum = relief.value_or(
            SurfaceField{more.origin, "", [](const Vector3 &) { return 0.; }, Harmonics()});
          sum.value = [first = sum.value, second = more.value, step](const Vector3 &n)
          { return first(n) + step * second(n); };
          sum.harmonics = Harmonics(highest_degree_kept);
          sum.harmonics.add(step, more.harmonics);
          if (relief)
            sum.harmonics.add(1, relief->harmonics);
          relief = sum;
          result.moved.push_back({*radius, more});
        }
      }

      void read_crust(const Parameters::Model::Crust &keys)
      {
        const std::vector<RadialLayer> &layers = model.layers();
        const auto solid = std::find_if(layers.rbegin(), layers.rend(),
                                        [](const RadialLayer &layer) { return !layer.fluid; });
        const double top = solid == layers.rend() ? 0 : solid->outer_radius,
                     moho = find_moho(keys.moho_radius_km, top);
        result.notes.push_back(
          format("Model/Crust: it takes the place of the radial model's layers "
                 "from %.7g to %.7g km",
                 moho / 1e3, top / 1e3));
        for (auto &[radius, interface] : interfaces)
          if (radius >= moho && radius <= top && interface.relief)
            throw InputError(interface.relief->origin + ": Model/Crust shapes this interface; give "
                                                        "the relief in one place");
        interfaces.erase(interfaces.upper_bound(moho), interfaces.lower_bound(top));
        Interface &upper = interfaces[top], &lower = interfaces[moho];
        upper.radius = top;
        lower.radius = moho;
        upper.stretches_below = true;

        Perturbation material;
        material.is_solid_only = true;
        if (!keys.crust1_directory.empty())
          read_crust1_files(keys.crust1_directory, upper, lower, material);
        read_crust_keys(keys, upper, lower, material);
        for (std::optional<VolumeField> &field : material.fields)
          if (field)
            limit(*field, moho, top < model.radius() && !load ? top : HUGE_VAL);
        if (std::any_of(material.fields.begin(), material.fields.end(),
                        [](const auto &field) { return field.has_value(); }))
          result.crust = material;
        if (lower.relief)
          clear_mantle(moho, *lower.relief);
      }

      Layering finish()
      {
        if (load)
          drain(*load);
        for (const double radius : carried)
          interfaces.upper_bound(radius)->second.stretches_below = true;
        if (std::any_of(interfaces.begin(), interfaces.end(),
                        [](const auto &entry) { return entry.second.relief.has_value(); }))
        {
          for (const auto &entry : interfaces)
            result.interfaces.push_back(entry.second);
          check_order(result.interfaces);
        }
        return result;
      }

    private:
      /// Takes the ocean's interfaces away, and keeps the depth between its floor and its top.
      void drain(const Ocean &ocean)
      {
        std::optional<SurfaceField> top = interfaces[model.radius()].relief,
                                    &floor = interfaces[ocean.floor_radius].relief;
        interfaces.erase(interfaces.upper_bound(ocean.floor_radius), interfaces.end());
        if (!top && !floor)
          return;
        const auto sample = [&]
        {
          return SphereMap(2 * highest_degree_kept + 1,
                           [&](const Vector3 &n) {
                             return std::max(0., ocean.depth + (top ? top->value(n) : 0) -
                                                   (floor ? floor->value(n) : 0));
                           });
        };
        SphereMap depths = sample();
        const double *first = depths.values.data(), *last = first + depths.values.size();
        // No sea surface dips below its own floor: these are the heights of a map.
        if (top && !floor && std::count(first, last, 0.) > 0)
        {
          result.notes.push_back(top->origin + ": it reaches below the sea floor, and is taken as "
                                               "the height of the solid above sea level");
          floor = std::exchange(top, std::nullopt);
          floor->value = [given = floor->value, h = ocean.depth](const Vector3 &n)
          { return given(n) + h; };
          floor->harmonics(0, 0) += ocean.depth * std::sqrt(4 * pi);
          depths = sample();
        }
        result.ocean_depths = depths.expand(highest_degree_kept);
      }

      /// Radii are typed with fewer digits than models have.
      std::optional<double> jump_at(const double radius) const
      {
        const double jump = nearest(jumps, radius);
        return std::abs(jump - radius) <= 2e-4 * model.radius() ? std::optional(jump)
                                                                : std::nullopt;
      }

      bool bounds_fluid(const double radius) const
      {
        const std::vector<double> radii = fluid_boundaries(model);
        return std::count(radii.begin(), radii.end(), radius) > 0;
      }

      SurfaceRequest request(const double radius, const std::vector<std::string> &keywords) const
      {
        return {radius, model.radius(), keywords};
      }

      void carry(const double radius, const std::string &origin)
      {
        if (radius == model.radius() || bounds_fluid(radius) || interfaces.erase(radius) == 0)
          throw InputError(origin + ": only an interface between two solids can be carried");
        carried.push_back(radius);
      }

      /// By default, the largest jump of density between solids in the top twelfth of the planet.
      double find_moho(const std::optional<double> &given_km, const double top) const
      {
        double moho = 0, largest = -HUGE_VAL;
        for (const double radius : jumps)
        {
          if (radius >= top)
            continue;
          const int layer = model.layer_at(radius);
          const double jump =
            model.properties(layer, radius).density - model.properties(layer + 1, radius).density;
          if (bounds_fluid(radius))
          {
            moho = 0;
            largest = -HUGE_VAL;
          }
          else if (given_km ? jump_at(1e3 * *given_km) == radius
                            : radius > top * 11 / 12 && jump > largest)
          {
            moho = radius;
            largest = jump;
          }
        }
        if (moho > 0)
          return moho;
        std::vector<std::string> list;
        for (const double radius : jumps)
          list.push_back(format("%.7g", radius / 1e3));
        throw InputError(
          "Model/Crust/Moho radius: it must be that of an interface in the solid top "
          "of the radial model" +
          std::string(given_km ? "" : ", and there is none near the surface") +
          "; the model's interfaces are at " + join(list, ", ") + " km");
      }

      void read_crust1_files(const std::filesystem::path &directory,
                             Interface &upper,
                             Interface &lower,
                             Perturbation &material)
      {
        if (upper.radius < model.radius() && !load)
          throw InputError("Model/Crust/CRUST1 directory: its land would rise through the radial "
                           "model's ocean, unless that is a load (Model/Ocean)");
        const CrustMaps maps = read_crust1(directory);
        upper.relief =
          surface_from_grid(maps.surface, "Model/Crust/Surface", request(upper.radius, {}));
        lower.relief = surface_from_grid(maps.moho, "Model/Crust/Moho", request(lower.radius, {}));
        upper.relief->description = load ? "CRUST1.0" : "CRUST1.0, without its water";
        lower.relief->description = "CRUST1.0";
        int i = 0;
        for (const GeographicGrid *grid : {&maps.density, &maps.vp, &maps.vs})
        {
          VolumeField field = volume_from_grid(*grid, model.radius(), 1e3);
          field.kind = VolumeField::Kind::total;
          field.origin = std::string("Model/Crust/") + quantity_keys[i];
          field.description = "CRUST1.0, the mean of its layers";
          material.fields[i++] = field;
        }
      }

      void read_crust_keys(const Parameters::Model::Crust &keys,
                           Interface &upper,
                           Interface &lower,
                           Perturbation &material) const
      {
        if (!keys.surface.empty())
          upper.relief =
            load_surface({keys.surface, "Model/Crust/Surface"},
                         request(upper.radius, {"surface", "topography", "topo", "elevation"}));
        if (!keys.moho.empty())
        {
          const SurfaceField level{"", "", [](const Vector3 &) { return 0.; }, Harmonics()};
          SurfaceRequest wanted = request(lower.radius, {"moho", "thickness"});
          wanted.quantity = "depth";
          wanted.top = upper.relief ? &*upper.relief : &level;
          wanted.top_radius = upper.radius;
          lower.relief = load_surface({keys.moho, "Model/Crust/Moho"}, wanted);
        }
        const std::array<std::string, 3> texts = {keys.density, keys.vp, keys.vs};
        for (int i = 0; i < 3; ++i)
          if (!texts[i].empty())
            material.fields[i] = load_volume(
              {texts[i], std::string("Model/Crust/") + quantity_keys[i]},
              static_cast<MaterialQuantity>(i), model.radius(), VolumeField::Kind::total);
      }

      /// The Moho may cut into the mantle's uppermost layers, whose interfaces then bound no cells.
      void clear_mantle(const double moho, const SurfaceField &relief)
      {
        const SphereMap map(181, relief.value);
        const double deepest =
          *std::min_element(map.values.data(), map.values.data() + map.values.size());
        for (auto entry = interfaces.lower_bound(moho + 2 * std::min(deepest, 0.));
             entry->first < moho;)
          entry = entry->second.relief || bounds_fluid(entry->first) ? std::next(entry)
                                                                     : interfaces.erase(entry);
      }

      const RadialModel &model;
      const std::optional<Ocean> &load;
      std::vector<double> jumps, carried;
      std::map<double, Interface> interfaces;
      Layering result;
    };
  } // namespace

  Layering read_layering(const Parameters::Model &keys,
                         const RadialModel &model,
                         const std::optional<Ocean> &load,
                         const std::string &direction,
                         const double step)
  {
    LayeringReader reader(model, load);
    reader.read_topography(keys.topography);
    if (keys.crust.is_set())
      reader.read_crust(keys.crust);
    reader.add_direction(direction, step);
    return reader.finish();
  }

  std::optional<Perturbation> read_perturbation(const Parameters::Model::Perturbation &keys,
                                                const std::string &anisotropy,
                                                const RadialModel *model,
                                                const double planet_radius,
                                                const bool is_direction)
  {
    const std::string section = is_direction ? "Derivative/" : "Model/Perturbation/";
    Perturbation result{{}, keys.density_from_vs, keys.vp_from_vs};
    result.anisotropy =
      read_anisotropy(anisotropy, is_direction ? "Derivative/Anisotropy" : "Model/Anisotropy",
                      model, planet_radius);
    const std::array<std::string, 8> texts = {keys.density, keys.vp,  keys.vs,  keys.vsv,
                                              keys.vsh,     keys.vpv, keys.vph, keys.eta};
    for (int i = 0; i < 8; ++i)
      if (!Parameters::Model::Perturbation::is_zero(texts[i]))
      {
        VolumeField field = load_volume({texts[i], section + quantity_keys[i]},
                                        static_cast<MaterialQuantity>(i), planet_radius);
        require_depths(field, keys.greatest_depth_km);
        limit(field, keys.greatest_depth_km ? planet_radius - 1e3 * *keys.greatest_depth_km : 0,
              keys.least_depth_km > 0 ? planet_radius - 1e3 * keys.least_depth_km : HUGE_VAL);
        result.fields[i] = field;
      }
    const std::vector<Perturbation::Part> parts = result.parts();
    for (const Perturbation::Part &part : parts)
      if (model != nullptr && part.quantity > MaterialQuantity::vs &&
          std::none_of(model->layers().begin(), model->layers().end(),
                       [&](const RadialLayer &layer)
                       {
                         return !layer.fluid && layer.inner_radius < part.field->outer_radius &&
                                layer.outer_radius > part.field->inner_radius;
                       }))
        throw InputError(
          part.field->origin +
          ": the model is fluid at all those depths, and only a solid is anisotropic");
    return parts.empty() ? std::nullopt : std::optional(result);
  }
} // namespace globemodes
