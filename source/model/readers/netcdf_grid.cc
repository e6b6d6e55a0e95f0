#include "netcdf_file.h"
#include "vertical_axis.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/units.h>
#include <globemodes/model/lateral_files.h>

#include <algorithm>
#include <fstream>

namespace globemodes
{
  namespace
  {
    using internal::NetcdfFile;
    using internal::VerticalAxis;

    /// In double precision such a map takes 0.5 GB.
    constexpr double most_values_in_map = 6e7;

    /// GMT calls the dimensions x and y; the conventions of CF go by the attributes.
    GridAxis axis_of(const NetcdfFile &file, const NetcdfFile::Dimension &dimension)
    {
      const int variable = file.coordinate(dimension);
      if (variable < 0)
        return GridAxis::none;
      const std::string unit = file.text(variable, "units"), letter = file.text(variable, "axis");
      if (dimension.name == "x" || letter == "X" ||
          has_word(unit, {"east", "e", "degreee", "degreese"}))
        return GridAxis::longitude;
      if (dimension.name == "y" || letter == "Y" ||
          has_word(unit, {"north", "n", "degreen", "degreesn"}))
        return GridAxis::latitude;
      const std::string names = dimension.name + " " + file.text(variable, "standard_name");
      if (const GridAxis axis = axis_named(names); axis != GridAxis::none)
        return axis;
      return letter == "Z" || !file.text(variable, "positive").empty() ||
                 VerticalAxis::may_be_named(names)
               ? GridAxis::depth
               : GridAxis::none;
    }

    /// Whether a variable has each wanted axis once, and otherwise only dimensions of one point.
    bool is_on_grid(const NetcdfFile &file, const int variable, const bool is_volume)
    {
      std::array<int, 5> count{};
      for (const NetcdfFile::Dimension &dimension : file.dimensions(variable))
        if (dimension.length != 1)
          ++count[static_cast<int>(axis_of(file, dimension))];
      const auto [longitudes, latitudes, depths, radii, others] = count;
      return longitudes == 1 && latitudes == 1 && others == 0 &&
             depths + radii <= (is_volume ? 1 : 0);
    }

    int choose_variable(const NetcdfFile &file, const GridRequest &request)
    {
      const bool is_volume = request.surface_radius > 0;
      std::vector<int> variables;
      std::vector<std::string> names;
      for (int variable = 0; variable < file.n_variables(); ++variable)
        if (is_on_grid(file, variable, is_volume))
        {
          variables.push_back(variable);
          names.push_back(file.variable_name(variable));
        }
      if (variables.empty())
        throw InputError(
          file.name + ": no variable has the dimensions " +
          (is_volume ? "longitude, latitude and depth" : "longitude and latitude") +
          " alone, each with a variable of its name; a projected grid cannot be used");
      return variables[request.choose(names, file.name)];
    }
  } // namespace

  bool is_netcdf_file(const std::filesystem::path &file)
  {
    std::error_code error;
    std::string start(4, '\0');
    if (std::filesystem::is_regular_file(file, error))
      std::ifstream(file, std::ios::binary).read(start.data(), start.size());
    return start == "CDF\1" || start == "CDF\2" || start == "CDF\5" || start == "\x89HDF";
  }

  GeographicGrid read_netcdf_grid(const std::filesystem::path &path, const GridRequest &request)
  {
    const NetcdfFile file(path);
    const int variable = choose_variable(file, request);
    GeographicGrid grid;
    grid.name = file.variable_name(variable);
    grid.describe(file.text(variable, "units"),
                  file.text(variable, "long_name") + " " + file.text(variable, "display_name"));
    const std::vector<float> stored = file.values(variable);

    std::size_t stride = stored.size(), eastwards = 0, northwards = 0, downwards = 0;
    for (const NetcdfFile::Dimension &dimension : file.dimensions(variable))
    {
      stride /= dimension.length;
      const GridAxis axis = axis_of(file, dimension);
      const bool is_vertical = axis == GridAxis::depth || axis == GridAxis::radius;
      if (dimension.length == 1 &&
          !(is_vertical && request.surface_radius > 0 && grid.depths.empty()))
        continue;
      const int coordinate = file.coordinate(dimension);
      const std::string unit = file.text(coordinate, "units");
      const std::vector<float> listed = file.values(coordinate);
      std::vector<double> points(listed.begin(), listed.end());
      if (is_vertical)
      {
        downwards = stride;
        const VerticalAxis vertical = {dimension.name +
                                         (axis_named(dimension.name) == GridAxis::none
                                            ? " " + file.text(coordinate, "standard_name")
                                            : ""),
                                       unit, file.text(coordinate, "positive")};
        grid.depths = vertical.depths(points, request.surface_radius, file.name);
        continue;
      }
      for (double &angle : points)
        angle *= has_word(unit, {"rad", "radian", "radians"}) ? 180 / pi : 1;
      (axis == GridAxis::longitude ? eastwards : northwards) = stride;
      (axis == GridAxis::longitude ? grid.longitudes : grid.latitudes) = points;
    }
    if (const double rings = std::max(grid.latitudes.size(), grid.longitudes.size() / 2);
        2 * rings * rings > most_values_in_map)
      throw InputError(format("%s: the grid of %zu by %zu points is far finer than any mesh; "
                              "average it to a step of 0.1 degrees or more",
                              file.name.c_str(), grid.longitudes.size(), grid.latitudes.size()));

    grid.values.reserve(stored.size());
    for (std::size_t k = 0; k < std::max<std::size_t>(grid.depths.size(), 1); ++k)
      for (std::size_t i = 0; i < grid.latitudes.size(); ++i)
        for (std::size_t j = 0; j < grid.longitudes.size(); ++j)
          grid.values.push_back(stored[k * downwards + i * northwards + j * eastwards]);
    grid.complete(file.name, request.fill);
    return grid;
  }
} // namespace globemodes
