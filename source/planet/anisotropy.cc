// From the text of Model/Anisotropy to its fields.

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/text.h>
#include <globemodes/model/rheology.h>
#include <globemodes/planet/structure.h>

#include <algorithm>
#include <map>

namespace globemodes
{
  namespace
  {
    using Kind = AnisotropicField::Kind;
    using Names = std::vector<std::string>;

    const std::map<std::string, Kind> kinds = {{"alpha", Kind::alpha},
                                               {"beta", Kind::beta},
                                               {"gamma", Kind::gamma},
                                               {"gc", Kind::gc},
                                               {"gs", Kind::gs}};

    Names names_of(const RheologyEntry &entry)
    {
      const std::string kind = lower_case(entry.law);
      if (kind == "cylindrical")
        return {"alpha", "beta", "gamma", "latitude", "longitude"};
      if (kind == "azimuthal")
        return {"gc", "gs"};
      if (kind != "tensor")
        throw InputError(
          entry.origin + ": " + quote(entry.law) +
          " is no kind of anisotropy; write cylindrical, azimuthal or tensor" +
          (kind == "radial"
             ? ", and give a radial one by Model/Perturbation/Vsv, Vsh, Vpv, Vph and Eta"
             : ""));
      Names names = {"frame"};
      for (int i = 1; i <= 6; ++i)
        for (int j = i; j <= 6; ++j)
          names.push_back(format("c%d%d", i, j));
      return names;
    }

    std::map<std::string, std::string> values_of(const RheologyEntry &entry)
    {
      const Names names = names_of(entry);
      std::map<std::string, std::string> values;
      for (auto [name, value] : entry.values)
      {
        // The tensor is symmetric.
        if (name.size() == 3 && name[0] == 'c' && std::isdigit(name[2]) != 0 && name[1] > name[2])
          std::swap(name[1], name[2]);
        if (std::count(names.begin(), names.end(), name) == 0)
          throw InputError(entry.origin + ": " + entry.law + " has no value " + quote(name) +
                           "; it has " + join(names, ", "));
        if (trim(value).empty())
          throw InputError(entry.origin + ": " + name + " has no value");
        if (!values.emplace(name, value).second)
          throw InputError(entry.origin + ": " + name + " is given twice; remove one");
      }
      return values;
    }

    /// An angle of the axis in degrees, which is never averaged.
    std::function<double(const Vector3 &)> angle_of(const DataSource &source,
                                                    const std::string &name,
                                                    const double planet_radius)
    {
      const VolumeField field = load_volume(source, MaterialQuantity::modulus, planet_radius,
                                            VolumeField::Kind::relative, name);
      if (!field.value)
        throw InputError(source.origin + " must be a number, a formula or a grid");
      return [value = field.value](const Vector3 &x) { return 100 * value(x); };
    }

    /// Takes the latitude and the longitude out of the values.
    void take_axis(std::map<std::string, std::string> &values,
                   const std::string &origin,
                   const double planet_radius,
                   AnisotropicField &field)
    {
      const std::string latitude = values.try_emplace("latitude", "90").first->second,
                        longitude = values.try_emplace("longitude", "0").first->second;
      values.erase("latitude");
      values.erase("longitude");
      const std::optional<double> north = parse_number(latitude), east = parse_number(longitude);
      if (north && std::abs(*north) > 90)
        throw InputError(origin + ": the latitude is " + latitude +
                         ", and must lie from -90 to 90");
      field.has_fixed_axis = north && east;
      if (north && east)
        field.axis = [axis = direction_at(*north, *east)](const Vector3 &) { return axis; };
      else
        field.axis = [up = angle_of({latitude, origin + ", latitude"}, "latitude", planet_radius),
                      round = angle_of({longitude, origin + ", longitude"}, "longitude",
                                       planet_radius)](const Vector3 &x)
        { return direction_at(up(x), round(x)); };
    }

    /// Takes the frame out of the values.
    Kind take_frame(std::map<std::string, std::string> &values, const std::string &origin)
    {
      const std::string frame = lower_case(values.try_emplace("frame", "cartesian").first->second);
      values.erase("frame");
      if (frame != "cartesian" && frame != "spherical")
        throw InputError(origin + ": frame cannot be " + quote(frame) +
                         "; it is cartesian or spherical");
      return frame == "cartesian" ? Kind::cartesian : Kind::spherical;
    }
  } // namespace

  std::vector<AnisotropicField> read_anisotropy(const std::string &text,
                                                const std::string &key,
                                                const RadialModel *model,
                                                const double planet_radius)
  {
    std::vector<AnisotropicField> all;
    for (RheologyEntry &entry :
         parse_entries(text, key, "'0 to 1221.5: cylindrical alpha=0.035 beta=0.01 gamma=0.009'"))
    {
      std::map<std::string, std::string> values = values_of(entry);
      if (model != nullptr)
      {
        // A shell that ends at the surface ends at the floor of an ocean.
        if (const std::optional<Ocean> ocean = Ocean::of(*model);
            ocean && entry.radii && entry.radii->lower < ocean->floor_radius &&
            entry.radii->upper <= model->radius())
          entry.radii->upper = std::min(entry.radii->upper, ocean->floor_radius);
        fit_to_solid(*model, "is anisotropic", entry);
      }
      AnisotropicField common;
      common.region = entry.is_region() ? lower_case(entry.where) : "";
      take_axis(values, entry.origin, planet_radius, common);
      common.kind = take_frame(values, entry.origin);
      if (values.empty())
        throw InputError(entry.origin + ": there is no value; " + entry.law + " has " +
                         join(names_of(entry), ", "));

      for (const auto &[name, value] : values)
      {
        AnisotropicField &one = all.emplace_back(common);
        const auto known = kinds.find(name);
        if (known != kinds.end())
          one.kind = known->second;
        else
        {
          one.row = name[1] - '1';
          one.column = name[2] - '1';
        }
        VolumeField &field = one.field = load_volume(
          {value, entry.origin + ", " + name},
          known != kinds.end() ? MaterialQuantity::anisotropy : MaterialQuantity::modulus,
          planet_radius, VolumeField::Kind::relative, name);
        if (!entry.radii)
          continue;
        field.inner_radius = std::max(field.inner_radius, entry.radii->lower);
        // Relief may raise the surface.
        if (entry.radii->upper < planet_radius)
          field.outer_radius = std::min(field.outer_radius, entry.radii->upper);
        if (field.inner_radius >= std::min(field.outer_radius, planet_radius))
          throw InputError(field.origin + ": " + field.description +
                           " has no data in that shell of the planet");
      }
    }
    return all;
  }
} // namespace globemodes
