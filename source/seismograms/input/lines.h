#pragma once

#include <globemodes/seismograms/seismograms.h>

#include <cmath>

// What the readers of events and stations share. All faults are InputErrors that name the line.
namespace globemodes::input
{
  constexpr double newton_metres_per_dyne_cm = 1e-7;

  struct Line
  {
    const std::string &file;
    std::size_t number;
    std::string text;
    std::vector<std::string> fields;

    [[noreturn]] void refuse(const std::string &cause) const;

    bool has_numbers(std::size_t first, std::size_t last) const;

    double value(const std::string &field,
                 const std::string &name,
                 double least = -HUGE_VAL,
                 double most = HUGE_VAL) const;

    double latitude(const std::string &field) const { return value(field, "latitude", -90, 90); }
    double longitude(const std::string &field) const
    {
      return value(field, "longitude", -360, 360);
    }
    double depth(const std::string &field) const { return value(field, "depth", 0, 1e9); }
  };

  /// Those that are neither blank nor comments. There is at least one.
  std::vector<Line> lines_of(const std::string &text, const std::string &file);

  /**
   * Sets an event's origin time from the first digits of a text on: `2011 3 11 5 46 23.0`,
   * `2011/03/11 05:46:23.0` or `2011-03-11T05:46:23Z`. False if that is no time.
   */
  bool read_origin_time(const std::string &text, Event &event);

  [[noreturn]] void refuse_origin_time(const Line &line);

  /// CMTSOLUTION and FORCESOLUTION.
  std::vector<Event> read_specfem_sources(const std::vector<Line> &lines);

  bool is_ndk(const std::vector<Line> &lines);
  std::vector<Event> read_ndk(const std::vector<Line> &lines);

  bool is_xml(const std::string &text);
  std::vector<Event> read_quakeml(const std::string &text, const std::string &file);

  /// A station as a file lists it, perhaps more than once.
  struct ListedStation
  {
    Line line;
    Station station;
  };

  std::vector<ListedStation> read_stationxml(const std::string &text, const std::string &file);
} // namespace globemodes::input
