#pragma once

#include <globemodes/base/format.h>
#include <globemodes/model/sphere_map.h>
#include <globemodes/seismograms/records.h>

#include <nlohmann/json.hpp>

// What the writers of the report's data share.
namespace globemodes::report
{
  using Json = nlohmann::ordered_json;

  inline std::string text_of(const Json &json)
  {
    return json.dump(-1, ' ', false, Json::error_handler_t::replace);
  }

  inline double rounded(const double value, const int digits = 4)
  {
    return std::stod(format("%.*g", digits, std::abs(value) < 1e-300 ? 0 : value));
  }

  /// Rows [s, t, real, imaginary] up to degree 12, as the page takes them.
  Json rows_of(const Harmonics &harmonics);

  Json misfit_json(const SpectralComparison &record);

  constexpr int section_size = 60;

  /// The points of a cut through the axis, row by row.
  inline std::vector<Vector3> section_points(const double extent)
  {
    std::vector<Vector3> points;
    for (int row = 0; row < section_size; ++row)
      for (int column = 0; column < section_size; ++column)
        points.push_back(extent * Vector3{(2 * column + 1.) / section_size - 1, 0,
                                          1 - (2 * row + 1.) / section_size});
    return points;
  }

  /// A character for each value: '!' for no number, and else 'P' plus a number from -45 to 45.
  inline std::string characters(const std::vector<double> &values, const double largest)
  {
    std::string text;
    for (const double value : values)
      text += std::isnan(value) ? '!' : static_cast<char>('P' + std::lround(45 * value / largest));
    return text;
  }
} // namespace globemodes::report
