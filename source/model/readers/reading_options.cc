#include "reading_options.h"

#include "column_names.h"

#include <globemodes/base/text.h>

#include <algorithm>
#include <set>

namespace globemodes::internal
{
  namespace
  {
    [[noreturn]] void refuse(const std::string &cause)
    {
      throw InputError("Model/Radial model options: " + cause);
    }

    /// The place of a value among the words that an option may have.
    int place_among(const std::string &name,
                    const std::string &value,
                    const std::vector<std::string> &words)
    {
      const auto found = std::find(words.begin(), words.end(), lower_case(value));
      if (found == words.end())
        refuse(name + " cannot be " + quote(value) + "; it is one of " + join(words, ", "));
      return found - words.begin();
    }

    double unit_of(const Quantity quantity, const std::string &name, const std::string &value)
    {
      const double unit = unit_in_si(quantity, value);
      if (unit == 0)
        refuse(quote(value) + " is not a unit of " + name);
      return unit;
    }
  } // namespace

  ReadingOptions::ReadingOptions(const std::string &text)
  {
    const std::vector<std::string> names = {"columns", "length", "density", "speed",   "modulus",
                                            "radius",  "centre", "rows",    "boundary"};
    std::set<std::string> seen;
    for (const std::string &word : split_fields(text))
    {
      const std::size_t sign = word.find('=');
      if (sign == word.npos || sign + 1 == word.size())
        refuse(quote(word) + " is not of the form name=value; write each without spaces");
      std::string name = lower_case(word.substr(0, sign));
      name = name == "center" ? "centre" : name;
      const std::string value = word.substr(sign + 1);
      if (!seen.insert(name).second)
        refuse(name + " is given twice; remove one");
      any = true;

      if (name == "columns")
        columns = split_fields(value, ',');
      else if (name == "length")
        length = unit_of(Quantity::radius, name, value);
      else if (name == "density")
        density = unit_of(Quantity::density, name, value);
      else if (name == "speed")
        speed = unit_of(Quantity::vp, name, value);
      else if (name == "modulus")
        modulus = unit_of(Quantity::kappa, name, value);
      else if (name == "centre")
        extend = place_among(name, value, {"extend"}) == 0;
      else if (name == "rows")
        rows_are_layers = place_among(name, value, {"knots", "layers"}) == 1;
      else if (name == "boundary")
        boundary = place_among(name, value, {"lower", "middle", "upper"}) / 2.;
      else if (name != "radius")
        refuse(quote(name) + " is not an option; the nearest of " + join(names, ", ") + " is " +
               nearest_match(name, names));
      else if (const double km = parse_number(value).value_or(0); km > 0 && km < 1e7)
        radius = 1e3 * km;
      else
        refuse("radius is " + quote(value) + ", and must be the planet's radius in km");
    }
  }
} // namespace globemodes::internal
