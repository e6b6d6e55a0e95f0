#include "material.h"

#include <globemodes/base/error.h>
#include <globemodes/base/text.h>
#include <globemodes/model/region_materials.h>

#include <algorithm>
#include <cmath>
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

    /// `c11` to `c66`, with the indices in ascending order; empty for any other word.
    std::string tensor_constant(std::string name)
    {
      if (name.size() != 3 || name[0] != 'c' || name.find_first_not_of("123456", 1) != name.npos)
        return "";
      std::sort(name.begin() + 1, name.end());
      return name;
    }

    /// The cause for refusing the constants, or nothing.
    std::string set_tensor(const std::map<std::string, double> &values, RegionMaterial &material)
    {
      if (values.count("vp") + values.count("vs") > 0)
        return "give either vp and vs or the constants c11 to c66, not both";
      if (!(material.density > 0))
        return "rho is missing or not positive";
      VoigtMatrix c{};
      for (const auto &[name, value] : values)
        if (name[0] == 'c')
          c[name[1] - '1'][name[2] - '1'] = c[name[2] - '1'][name[1] - '1'] = value;
      if (!is_positive_definite(c))
        return "the tensor is not positive definite, so some strain has a negative modulus; give "
               "every constant that is not zero, in GPa";
      const auto [kappa, mu] = voigt_averages(c);
      material.vp = std::sqrt((kappa + 4 * mu / 3) / material.density);
      material.vs = std::sqrt(mu / material.density);
      material.tensor = c;
      return "";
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
        const std::string word = lower_case(words[i]), constant = tensor_constant(word),
                          name = word == "density"  ? "rho"
                                 : constant.empty() ? word
                                                    : constant;
        if (constant.empty() && std::find(names.begin(), names.end(), name) == names.end())
          throw error(quote(words[i]) + " is not one of rho, vp, vs and c11 to c66; did you mean " +
                      quote(nearest_match(name, {"rho", "vp", "vs", "c11"})) + "?");
        const std::optional<double> value = parse_number(words[i + 2]);
        if (!value)
          throw error(name + " is " + quote(words[i + 2]) +
                      ", which is not a number; use a decimal point and no unit");
        if (constant.empty() ? *value > 200 : std::abs(*value) > 1e6)
          throw error(name + "=" + words[i + 2] + " is too large; the units are " +
                      (constant.empty() ? "g/cm3 and km/s" : "GPa"));
        if (!values.emplace(name, *value * (constant.empty() ? 1e3 : 1e9)).second)
          throw error(name + " is given twice; remove one");
      }
      if (!values.empty() && values.begin()->first[0] == 'c')
      {
        RegionMaterial result = {region, values["rho"]};
        if (const std::string cause = set_tensor(values, result); !cause.empty())
          throw error(cause);
        return result;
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
