#include "material.h"

#include <globemodes/base/error.h>
#include <globemodes/base/text.h>
#include <globemodes/model/region_materials.h>

#include <algorithm>
#include <map>

namespace globemodes
{
  namespace
  {
    const std::string key = "Model/Region materials";
    const std::string example = "write, for example, 'mantle: rho=4.45 vp=11.3 vs=6.2'";

    /// Splits into words, numbers and equals signs. A comma between digits stays in its number.
    std::vector<std::string> split_settings(const std::string_view text)
    {
      std::string spaced;
      for (std::size_t i = 0; i < text.size(); ++i)
        if (text[i] == '=')
          spaced += " = ";
        else
          spaced += text[i] == ',' && !parse_number(text.substr(i + 1, 1)) ? ' ' : text[i];
      return split_fields(spaced);
    }

    RegionMaterial parse_material(const std::string &region, const std::string_view settings)
    {
      const auto error = [&](const std::string &cause)
      { return InputError(key + ", region " + quote(region) + ": " + cause); };

      const std::vector<std::string> names = {"rho", "vp", "vs"};
      const std::vector<std::string> words = split_settings(settings);
      std::map<std::string, double> values;
      for (std::size_t i = 0; i < words.size(); i += 3)
      {
        if (i + 2 >= words.size() || words[i + 1] != "=")
          throw error(quote(words[i]) + " is not of the form name=number; " + example +
                      ", with ';' between regions");
        const std::string name = lower_case(words[i]) == "density" ? "rho" : lower_case(words[i]);
        if (std::find(names.begin(), names.end(), name) == names.end())
          throw error(quote(words[i]) + " is not one of rho, vp and vs; did you mean " +
                      quote(nearest_match(name, names)) + "?");
        const std::optional<double> value = parse_number(words[i + 2]);
        if (!value)
          throw error(name + " is " + quote(words[i + 2]) +
                      ", which is not a number; use a decimal point and no unit");
        if (*value > 200)
          throw error(name + "=" + words[i + 2] + " is too large; the units are g/cm3 and km/s");
        if (!values.emplace(name, *value * 1e3).second)
          throw error(name + " is given twice; remove one");
      }
      for (const std::string &name : names)
        if (values.count(name) == 0)
          throw error(name + " is missing; give rho, vp and vs, with vs=0 for a fluid");

      RegionMaterial result = {region, values["rho"], values["vp"], values["vs"]};
      const std::string cause =
        internal::unphysical(internal::Material::isotropic(result.density, result.vp, result.vs));
      if (!cause.empty())
        throw error(cause);
      return result;
    }
  } // namespace

  std::vector<RegionMaterial> parse_region_materials(const std::string &text)
  {
    std::vector<RegionMaterial> materials;
    for (const std::string_view entry : split_fields(text, ';'))
    {
      if (entry.empty())
        continue;
      const std::size_t colon = entry.find(':');
      std::string region(trim(entry.substr(0, colon)));
      if (region.size() >= 2 && region.front() == '"' && region.back() == '"')
        region = region.substr(1, region.size() - 2);
      if (colon == std::string_view::npos || region.empty())
        throw InputError(key + ": " + quote(entry) + " names no region; " + example);
      for (const RegionMaterial &other : materials)
        if (lower_case(other.region) == lower_case(region))
          throw InputError(key + ": region " + quote(region) + " is given twice; remove one");
      materials.push_back(parse_material(region, entry.substr(colon + 1)));
    }
    return materials;
  }
} // namespace globemodes
