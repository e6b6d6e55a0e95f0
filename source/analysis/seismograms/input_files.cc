#include <globemodes/analysis/seismograms.h>
#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/text.h>

#include <algorithm>
#include <map>
#include <set>

namespace globemodes
{
  namespace
  {
    constexpr double newton_metres_per_dyne_cm = 1e-7;

    struct Line
    {
      const std::string &file;
      std::size_t number;
      std::string text;
      std::vector<std::string> fields;

      [[noreturn]] void refuse(const std::string &cause) const
      {
        throw InputError(format("%s, line %zu: %s", file.c_str(), number, cause.c_str()));
      }

      bool has_numbers(const std::size_t first, const std::size_t last) const
      {
        return last < fields.size() &&
               std::all_of(&fields[first], &fields[last] + 1,
                           [](const std::string &field) { return parse_number(field); });
      }

      double value(const std::string &field,
                   const std::string &name,
                   const double least = -HUGE_VAL,
                   const double most = HUGE_VAL) const
      {
        const std::optional<double> parsed = parse_number(field);
        if (!parsed)
          refuse("the " + name + " is " + quote(field) + ", which is not a number");
        if (*parsed < least || *parsed > most)
          refuse(
            format("the %s is %g, and must lie from %g to %g", name.c_str(), *parsed, least, most));
        return *parsed;
      }

      double latitude(const std::string &field) const { return value(field, "latitude", -90, 90); }
      double longitude(const std::string &field) const
      {
        return value(field, "longitude", -360, 360);
      }
      double depth(const std::string &field) const { return value(field, "depth", 0, 1e9); }
    };

    /// Those that are neither blank nor comments.
    std::vector<Line> lines_of(const std::string &text, const std::string &file)
    {
      std::vector<Line> lines;
      std::size_t number = 0;
      for (const std::string &whole : split_lines(text))
      {
        const std::string line = whole.substr(0, whole.find('#'));
        if (++number; !trim(line).empty())
          lines.push_back({file, number, line, split_fields(line)});
      }
      if (lines.empty())
        throw InputError(file + " is empty");
      return lines;
    }

    /// From a line such as "PDEW2011  3 11  5 46 23.00 ...". It only dates the SAC files.
    void read_origin_time(const Line &line, Event &event)
    {
      std::vector<double> parts;
      for (const std::string &field : split_fields(
             line.text.substr(std::min(line.text.find_first_of("0123456789"), line.text.size()))))
        if (const double part = parse_number(field).value_or(-1);
            part >= 0 && part < 1e4 && parts.size() < 6)
          parts.push_back(part);
      if (parts.size() < 6 || parts[1] < 1 || parts[1] > 12)
        return;
      constexpr std::array<int, 12> days_before = {0,   31,  59,  90,  120, 151,
                                                   181, 212, 243, 273, 304, 334};
      event.year = parts[0];
      const bool leap = event.year % 4 == 0 && (event.year % 100 != 0 || event.year % 400 == 0);
      event.day =
        days_before[static_cast<int>(parts[1]) - 1] + parts[2] + (leap && parts[1] > 2 ? 1 : 0);
      event.second = 3600 * parts[3] + 60 * parts[4] + parts[5];
    }

    Event read_cmt(const std::vector<Line> &lines)
    {
      const std::vector<std::string> keys = {"mrr",   "mtt",        "mpp",           "mrt",
                                             "mrp",   "mtp",        "latitude",      "longitude",
                                             "depth", "time shift", "half duration", "event name"};
      constexpr std::size_t n_required = 9;
      Event event;
      std::set<std::string> seen;
      const auto finish_source = [&](const Line &line)
      {
        for (std::size_t k = 0; k < n_required; ++k)
          if (seen.count(keys[k]) == 0)
            line.refuse("the source that ends here has no line '" + keys[k] + ":'");
        seen.clear();
      };
      for (const Line &line : lines)
      {
        const std::size_t colon = line.text.find(':');
        const std::string key = lower_case(join(split_fields(line.text.substr(0, colon)), " ")),
                          value(colon == line.text.npos ? "" : trim(line.text.substr(colon + 1)));
        const std::size_t k = std::find(keys.begin(), keys.end(), key) - keys.begin();
        if (k == keys.size() && (colon == line.text.npos || line.fields.size() > 6))
        {
          if (event.sources.empty())
            read_origin_time(line, event);
          else if (!seen.empty())
            finish_source(line);
          continue;
        }
        if (k == keys.size())
          line.refuse(quote(key) + " is no key of a CMTSOLUTION; the nearest is '" +
                      nearest_match(key, keys) + "'");
        if (seen.count(key) > 0)
          finish_source(line);
        if (seen.empty())
          event.sources.emplace_back();
        seen.insert(key);
        Source &source = event.sources.back();
        if (k < source.moment.size())
          source.moment[k] = newton_metres_per_dyne_cm * line.value(value, key, -1e60, 1e60);
        else if (key == "latitude")
          source.latitude = line.latitude(value);
        else if (key == "longitude")
          source.longitude = line.longitude(value);
        else if (key == "depth")
          source.depth = 1e3 * line.depth(value);
        else if (key == "time shift")
          source.time_shift = line.value(value, key, -1e9, 1e9);
        else if (key == "half duration")
          source.half_duration = line.value(value, key, 0, 1e9);
        else if (event.name.empty())
          event.name = value;
      }
      if (!seen.empty() || event.sources.empty())
        finish_source(lines.back());
      return event;
    }

    Event read_mineos_event(const std::vector<Line> &lines)
    {
      const Line &line = lines.front();
      const std::vector<std::string> &f = line.fields;
      if (f.size() < 19)
        line.refuse(
          format("this is no CMTSOLUTION, and an event of MINEOS has at least 19 fields, not %zu",
                 f.size()));
      if (lines.size() > 1)
        lines[1].refuse("a second event begins here; give one event to each run");
      Source source{line.latitude(f[6]), line.longitude(f[7]), 1e3 * line.depth(f[8]), 0,
                    line.value(f[10], "half duration", 0, 1e9)};
      for (int k = 0; k < 6; ++k)
        source.moment[k] = newton_metres_per_dyne_cm *
                           line.value(f[18], "scale of the moment", 0, 1e60) *
                           line.value(f[12 + k], "moment", -1e60, 1e60);
      return {f[0],
              static_cast<int>(line.value(f[1], "year", 0, 9999)),
              static_cast<int>(line.value(f[2], "day", 0, 366)),
              3600 * line.value(f[3], "hour", 0, 24) + 60 * line.value(f[4], "minute", 0, 60) +
                line.value(f[5], "second", 0, 61),
              {source}};
    }

    /// It becomes a part of the names of files.
    std::string checked_code(const Line &line, const std::string &code)
    {
      const auto is_plain = [](const unsigned char c)
      { return (c < 128 && std::isalnum(c) != 0) || c == '_' || c == '-' || c == '.'; };
      if (code.size() > 32 || code[0] == '.' || !std::all_of(code.begin(), code.end(), is_plain))
        line.refuse(quote(code) +
                    " cannot name a file; use up to 32 letters, digits, '_', '-' and '.'");
      return code;
    }
  } // namespace

  double Event::start() const
  {
    double earliest = HUGE_VAL;
    for (const Source &source : sources)
      earliest = std::min(earliest, source.time_shift);
    return earliest;
  }

  Event parse_event(const std::string &text, const std::string &file_name)
  {
    const std::vector<Line> lines = lines_of(text, file_name);
    const bool has_keys =
      std::any_of(lines.begin(), lines.end(),
                  [](const Line &line) { return line.text.find(':') != line.text.npos; });
    return has_keys && lines.size() > 1 ? read_cmt(lines) : read_mineos_event(lines);
  }

  std::vector<Station> parse_stations(const std::string &text, const std::string &file_name)
  {
    std::vector<Station> stations;
    std::map<std::string, int> n_with_code;
    std::set<std::string> seen;
    for (const Line &line : lines_of(text, file_name))
    {
      const std::vector<std::string> &f = line.fields;
      if (f[0] == "@")
      {
        if (stations.empty() || f.size() < 3)
          line.refuse("a channel must follow its station, and read '@ NAME DEPTH AZIMUTH DIP'");
        stations.back().depth = 1e3 * line.depth(f[2]);
        continue;
      }
      Station &station = stations.emplace_back();
      station.code = checked_code(line, f[0]);
      const bool of_specfem = line.has_numbers(2, 5);
      if (!of_specfem && !line.has_numbers(1, 3))
        line.refuse(
          "write 'STATION NETWORK LATITUDE LONGITUDE ELEVATION BURIAL' as for SPECFEM, or "
          "'STATION LATITUDE LONGITUDE ELEVATION' as for MINEOS");
      station.latitude = line.latitude(f[of_specfem ? 2 : 1]);
      station.longitude = line.longitude(f[of_specfem ? 3 : 2]);
      if (of_specfem)
      {
        station.network = checked_code(line, f[1]);
        station.depth = line.depth(f[5]);
      }
      if (!seen.insert(station.network + "." + station.code).second)
        line.refuse("the station " + quote(station.code) + " is listed twice");
      ++n_with_code[station.code];
    }
    for (Station &station : stations)
      station.name = n_with_code[station.code] > 1 && !station.network.empty()
                       ? station.network + "." + station.code
                       : station.code;
    return stations;
  }
} // namespace globemodes
