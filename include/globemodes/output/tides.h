#pragma once

#include <globemodes/output/output_directory.h>
#include <globemodes/output/summary.h>
#include <globemodes/response/response.h>

// The files of the command `love`.
namespace globemodes
{
  std::string love_numbers_csv(const std::vector<Response> &responses);

  /// The period as the tables have it, to ten digits; zero in the static limit.
  double listed_hours(const Response &response);

  /// A row of heat.csv, in W.
  struct HeatRow
  {
    const char *kind;
    const Response *response;
    std::optional<int> order;
    double heat, work, error;
  };

  /// The heat and the work of each harmonic; and those of an orbit's tide, if it has one.
  /// The radius is in metres.
  std::vector<HeatRow> heat_rows(const std::vector<Response> &responses,
                                 double radius,
                                 double G,
                                 const Orbit &orbit);
  std::string heat_csv(const std::vector<HeatRow> &rows);

  /// Adds the heat and the librations that an orbit's tide makes, given the response of degree 2.
  void add_orbit(const Response &response, const Orbit &orbit, double radius, Summary &summary);

  /// Lines for the terminal on those.
  std::vector<std::string> orbit_lines(const Summary &summary);

  /// Lines for the terminal, with each harmonic's own numbers.
  std::vector<std::string> closing_table(const std::vector<Response> &responses);

  /// response.pvtu. Collective.
  void write_deformations(const OutputDirectory &directory,
                          const Body &body,
                          const std::vector<Deformation> &deformations);

  /// What Deformation::maps() gives for one forcing, with its heat in W.
  struct TideMap
  {
    std::string name;
    double heat;
    std::array<Harmonics, 3> parts;
  };

  /// Collective.
  std::vector<TideMap> tide_maps(const Body &body, const std::vector<Deformation> &deformations);
  std::string maps_csv(const std::vector<TideMap> &maps);

  /// The report's "tides", with a sentence on the moduli.
  std::string tide_figures(const std::string &moduli, const std::vector<TideMap> &maps);
} // namespace globemodes
