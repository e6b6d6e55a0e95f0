#include "lines.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/text.h>

#include <algorithm>
#include <numeric>

namespace globemodes::input
{
  void Line::refuse(const std::string &cause) const
  {
    throw InputError(format("%s, line %zu: %s", file.c_str(), number, cause.c_str()));
  }

  bool Line::has_numbers(const std::size_t first, const std::size_t last) const
  {
    return last < fields.size() &&
           std::all_of(&fields[first], &fields[last] + 1,
                       [](const std::string &field) { return parse_number(field); });
  }

  double Line::value(const std::string &field,
                     const std::string &name,
                     const double least,
                     const double most) const
  {
    const std::optional<double> parsed = parse_number(field);
    if (!parsed)
      refuse("the " + name + " is " + quote(field) + ", which is not a number");
    if (*parsed < least || *parsed > most)
      refuse(
        format("the %s is %g, and must lie from %g to %g", name.c_str(), *parsed, least, most));
    return *parsed;
  }

  std::vector<Line> lines_of(const std::string &text, const std::string &file)
  {
    std::vector<Line> lines;
    std::size_t number = 0;
    for (const std::string &whole : split_lines(text))
    {
      const std::string line = whole.substr(0, whole.find_first_of("#!"));
      if (++number; !trim(line).empty())
        lines.push_back({file, number, line, split_fields(line)});
    }
    if (lines.empty())
      throw InputError(file + " is empty");
    return lines;
  }

  bool read_origin_time(const std::string &text, Event &event)
  {
    std::string rest = text.substr(std::min(text.find_first_of("0123456789"), text.size()));
    std::replace_if(
      rest.begin(), rest.end(),
      [](const char c) { return std::string_view("-+/:,TZ").find(c) != std::string_view::npos; },
      ' ');
    const std::vector<std::string> fields = split_fields(rest);
    // Catalogues round 59.96 seconds up to 60.
    constexpr std::array<double, 6> most = {9999, 12, 31, 24, 60, 61};
    std::array<double, 6> parts{};
    for (std::size_t i = 0; i < parts.size(); ++i)
    {
      parts[i] = i < fields.size() ? parse_number(fields[i]).value_or(-1) : -1;
      if (parts[i] < (i == 1 || i == 2 ? 1 : 0) || parts[i] > most[i] ||
          (i < 5 && parts[i] != std::floor(parts[i])))
        return false;
    }
    const auto [given_year, month, day, hour, minute, second] = parts;
    // Old catalogues have two digits.
    const int year = given_year + (fields[0].size() > 2 ? 0 : given_year < 50 ? 2000 : 1900);
    const bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    const std::array<int, 12> lengths = {31, leap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30,
                                         31};
    const int before = static_cast<int>(month) - 1;
    if (day > lengths[before])
      return false;
    event.year = year;
    event.day = std::accumulate(lengths.begin(), lengths.begin() + before, static_cast<int>(day));
    event.second = 3600 * hour + 60 * minute + second;
    return true;
  }

  void refuse_origin_time(const Line &line)
  {
    line.refuse("the origin time in " + quote(trim(line.text)) +
                " does not parse; give the year, month, day, hour, minute and second as numbers");
  }
} // namespace globemodes::input
