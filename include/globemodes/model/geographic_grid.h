#pragma once

#include <globemodes/model/sphere_map.h>

#include <optional>

namespace globemodes
{
  /// One quantity on a grid of longitudes, latitudes and perhaps depths that covers the sphere.
  struct GeographicGrid
  {
    /// In degrees. After complete() they ascend, with the longitudes from 0 to below 360.
    std::vector<double> longitudes, latitudes;

    /// In metres, and after complete() ascending; empty for a map. One twice marks a jump.
    std::vector<double> depths;

    /// As [depth][latitude][longitude], in the file's unit. NaN marks a hole.
    std::vector<float> values;

    /// What the file calls the quantity, in short and at length, and its unit; any may be empty.
    std::string name, unit, title;

    /// Sets the title and the unit, which the title gives if nothing else does: `dVs (%)`.
    void describe(const std::string &stated_unit, const std::string &long_name);

    /**
     * Sorts the axes, drops a repeated meridian, and puts `fill` in the holes. Throws InputError,
     * naming the file and the place, for a hole that is left and for a part of the sphere that the
     * grid does not reach.
     */
    void complete(const std::string &file, std::optional<double> fill);

    /// Linear interpolation, which stays within the data. Beyond the depths, the nearest counts.
    double value(const Vector3 &direction, double depth = 0) const;

    /// Cubic interpolation at one depth, on at least this many rings and no fewer than the grid's.
    SphereMap map(int least_rings, double depth = 0) const;
  };

  /// What is wanted of a file that may hold several quantities.
  struct GridRequest
  {
    /// The name or number that the user gave, if any.
    std::string column;

    /// Else the file's only quantity, or the only one with one of these words in its name.
    std::vector<std::string> keywords;

    /// For a volume, its radius in metres; zero asks for a map.
    double surface_radius = 0;

    std::optional<double> fill;

    /// The place among `names` of the wanted quantity. Throws InputError.
    int choose(const std::vector<std::string> &names, const std::string &file) const;
  };

  /// Whether one of these words is among the runs of letters in a name, in any letter case.
  bool has_word(const std::string &name, const std::vector<std::string> &words);

  enum class GridAxis
  {
    longitude,
    latitude,
    depth,
    radius,
    none
  };

  /// The axis that a column or dimension of this name stands for.
  GridAxis axis_named(const std::string &name);
} // namespace globemodes
