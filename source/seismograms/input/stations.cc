#include "lines.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/base/text.h>
#include <globemodes/model/sphere_map.h>

#include <algorithm>
#include <map>

namespace globemodes
{
  namespace
  {
    using input::Line;
    using input::ListedStation;

    /// SPECFEM's, or those of MINEOS, which ignores the depths of its channels.
    std::vector<ListedStation> read_columns(const std::vector<Line> &lines)
    {
      std::vector<ListedStation> listed;
      for (const Line &line : lines)
      {
        const std::vector<std::string> &f = line.fields;
        if (f[0] == "@")
        {
          if (listed.empty() || !line.has_numbers(2, 2))
            line.refuse("a channel must follow its station, and read '@ NAME DEPTH AZIMUTH DIP'");
          continue;
        }
        const bool of_specfem = line.has_numbers(2, 5);
        if (!of_specfem && !line.has_numbers(1, 3))
          line.refuse(
            "write 'STATION NETWORK LATITUDE LONGITUDE ELEVATION BURIAL' as for SPECFEM, or "
            "'STATION LATITUDE LONGITUDE ELEVATION' as for MINEOS");
        listed.push_back(
          {line, of_specfem ? Station{"", f[0], f[1], line.latitude(f[2]), line.longitude(f[3]),
                                      line.depth(f[5])}
                            : Station{"", f[0], "", line.latitude(f[1]), line.longitude(f[2])}});
      }
      return listed;
    }

    /// A line for each station, or for each channel, which has its location and name before the
    /// rest.
    std::vector<ListedStation> read_fdsn_text(const std::vector<Line> &lines)
    {
      std::vector<ListedStation> listed;
      for (const Line &line : lines)
      {
        const std::vector<std::string> f = split_fields(line.text, '|');
        if (lower_case(f[0]) == "network")
          continue;
        const std::size_t place = f.size() > 7 && !parse_number(f[3]) && parse_number(f[5]) ? 4 : 2;
        if (f.size() < 5 || f[2].find(':') != f[2].npos)
          line.refuse("FDSN text must list stations or channels, as in "
                      "'NETWORK|STATION|LATITUDE|LONGITUDE|ELEVATION|...'");
        Station station{"", f[1], f[0], line.latitude(f[place]), line.longitude(f[place + 1])};
        if (place == 4 && !f[7].empty())
          station.depth = std::max(0., line.value(f[7], "depth", -1e9, 1e9));
        listed.push_back({line, station});
      }
      return listed;
    }

    /// It becomes a part of the names of files.
    void check_code(const Line &line, const std::string &code)
    {
      if (code.size() > 32 || code != file_name_for(code))
        line.refuse(quote(code) +
                    " cannot name a file; use up to 32 letters, digits, '_', '-' and '.'");
    }

    /// An inventory lists a station for each of its epochs or channels, and the first counts.
    std::vector<Station> distinct(const std::vector<ListedStation> &listed, const bool is_inventory)
    {
      std::vector<Station> stations;
      std::map<std::string, std::size_t> places;
      std::map<std::string, int> n_with_code;
      for (const auto &[line, station] : listed)
      {
        check_code(line, station.code);
        if (!station.network.empty())
          check_code(line, station.network);
        const auto [entry, is_new] =
          places.emplace(station.network + "." + station.code, stations.size());
        if (is_new)
        {
          stations.push_back(station);
          ++n_with_code[station.code];
          continue;
        }
        if (!is_inventory)
          line.refuse("the station " + quote(station.code) + " is listed twice");
        const Station &first = stations[entry->second];
        if (norm(direction_at(first.latitude, first.longitude) -
                 direction_at(station.latitude, station.longitude)) > 1e-3)
          logging::warn(
            format("%s: the station %s has moved between its epochs, and the first of them counts",
                   line.file.c_str(), entry->first.c_str()));
      }
      for (Station &station : stations)
        station.name = n_with_code[station.code] > 1 && !station.network.empty()
                         ? station.network + "." + station.code
                         : station.code;
      return stations;
    }
  } // namespace

  std::string file_name_for(const std::string &name)
  {
    std::string result = name.empty() ? "_" : name.substr(0, 64);
    const auto is_odd = [](const unsigned char c)
    { return (c >= 128 || std::isalnum(c) == 0) && c != '-' && c != '.'; };
    std::replace_if(result.begin(), result.end(), is_odd, '_');
    result[0] = result[0] == '.' ? '_' : result[0];
    return result;
  }

  std::vector<Station> parse_stations(const std::string &text, const std::string &file_name)
  {
    std::vector<Station> stations;
    if (input::is_xml(text))
      stations = distinct(input::read_stationxml(text, file_name), true);
    else if (const std::vector<Line> lines = input::lines_of(text, file_name);
             std::count(lines[0].text.begin(), lines[0].text.end(), '|') >= 4)
      stations = distinct(read_fdsn_text(lines), true);
    else
      stations = distinct(read_columns(lines), false);
    if (stations.empty())
      throw InputError(file_name + " holds no station");
    return stations;
  }
} // namespace globemodes
