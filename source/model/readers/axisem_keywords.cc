#include "axisem_keywords.h"

#include <globemodes/base/format.h>
#include <globemodes/base/text.h>

#include <algorithm>

namespace globemodes::internal
{
  namespace
  {
    const std::vector<std::string> known = {"columns",       "units",
                                            "anelastic",     "anisotropic",
                                            "name",          "description",
                                            "model_type",    "nregions",
                                            "scale",         "moho_idx",
                                            "moho_comp_idx", "discontinuities",
                                            "max_poly_deg",  "reference_frequency"};

    std::string value_of(const Line &line)
    {
      return line.fields.size() == 2 ? lower_case(line.fields[1]) : "";
    }
  } // namespace

  bool AxisemKeywords::take(const ModelFile &file, const Line &line)
  {
    const std::string word = lower_case(line.fields[0]);
    if (std::count(known.begin(), known.end(), word) == 0)
      return false;
    if (!lines.emplace(word, &line).second)
      throw file.error(line.number, line.fields[0] + " is given twice; remove one");
    return true;
  }

  std::string AxisemKeywords::unread(const ModelFile &file, const Line &line)
  {
    const std::string word = lower_case(line.fields[0]), nearest = nearest_match(word, known);
    if (line.fields.size() == 2 && edit_distance(word, nearest) <= 2 && word.size() > 3)
      throw file.error(line.number, quote(line.fields[0]) + " is not a keyword; did you mean " +
                                      quote(nearest) + "?");
    return format("Line %d, %s, is not read.", line.number, quote(trim(line.text)).c_str());
  }

  const Line *AxisemKeywords::find(const std::string &keyword) const
  {
    const auto found = lines.find(keyword);
    return found == lines.end() ? nullptr : found->second;
  }

  std::optional<bool> AxisemKeywords::flag(const ModelFile &file, const std::string &keyword) const
  {
    const Line *line = find(keyword);
    if (line == nullptr)
      return std::nullopt;
    std::string value = value_of(*line);
    value.erase(std::remove(value.begin(), value.end(), '.'), value.end());
    if (value != "t" && value != "true" && value != "f" && value != "false")
      throw file.error(line->number, line->fields[0] + " must be followed by T or F");
    return value[0] == 't';
  }

  double AxisemKeywords::unit(const ModelFile &file) const
  {
    const Line *line = find("units");
    if (line == nullptr)
      return 0;
    if (value_of(*line) != "m" && value_of(*line) != "km")
      throw file.error(line->number, "UNITS must be followed by m or km");
    return value_of(*line) == "m" ? 1 : 1e3;
  }

  std::optional<double> AxisemKeywords::reference_period(const ModelFile &file) const
  {
    const Line *line = find("reference_frequency");
    if (line == nullptr)
      return std::nullopt;
    const double hertz = file.number(*line, 1);
    if (hertz < 1e-12 || hertz > 1e12)
      throw file.error(line->number, "REFERENCE_FREQUENCY must be a positive number of hertz");
    return 1 / hertz;
  }
} // namespace globemodes::internal
