#include "netcdf_header.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/text.h>
#include <globemodes/model/lateral_files.h>

#include <netcdf.h>

#include <algorithm>
#include <fstream>

namespace globemodes
{
  namespace
  {
    /// In single precision these take 1 GB, and a map of the second size 0.5 GB in double.
    constexpr double most_values = 2.5e8, most_values_in_map = 6e7;

    /// Deflation, which netCDF-4 may use, shrinks nothing by more than this.
    constexpr double best_compression = 1032;

    class NetcdfFile
    {
    public:
      // The library would take a name with "://" for an address; a canonical path has none.
      explicit NetcdfFile(const std::filesystem::path &file)
        : name(file.string())
        , size(std::filesystem::file_size(file))
      {
        check_classic_netcdf(file);
        check(nc_open(std::filesystem::canonical(file).c_str(), NC_NOWRITE, &id));
      }
      NetcdfFile(const NetcdfFile &) = delete;
      NetcdfFile &operator=(const NetcdfFile &) = delete;
      ~NetcdfFile() { nc_close(id); }

      struct Dimension
      {
        std::string name;
        std::size_t length = 0;
      };

      void check(const int status) const
      {
        if (status != NC_NOERR)
          throw InputError(name + ": cannot read it as netCDF (" + nc_strerror(status) +
                           "); the file is cut short or damaged");
      }

      int n_variables() const
      {
        int n = 0;
        check(nc_inq_nvars(id, &n));
        return n;
      }

      std::string variable_name(const int variable) const
      {
        std::array<char, NC_MAX_NAME + 1> text{};
        check(nc_inq_varname(id, variable, text.data()));
        return text.data();
      }

      std::vector<Dimension> dimensions(const int variable) const
      {
        int n = 0;
        check(nc_inq_varndims(id, variable, &n));
        std::vector<int> numbers(n);
        check(nc_inq_vardimid(id, variable, numbers.data()));
        std::vector<Dimension> result;
        for (const int number : numbers)
        {
          std::array<char, NC_MAX_NAME + 1> text{};
          std::size_t length = 0;
          check(nc_inq_dim(id, number, text.data(), &length));
          result.push_back({text.data(), length});
        }
        return result;
      }

      /// The variable that lists the points of a dimension, or -1.
      int coordinate(const Dimension &dimension) const
      {
        int variable = -1;
        if (nc_inq_varid(id, dimension.name.c_str(), &variable) != NC_NOERR)
          return -1;
        const std::vector<Dimension> own = dimensions(variable);
        return own.size() == 1 && own[0].name == dimension.name ? variable : -1;
      }

      std::string text(const int variable, const char *attribute) const
      {
        nc_type type = NC_NAT;
        std::size_t length = 0;
        if (nc_inq_att(id, variable, attribute, &type, &length) != NC_NOERR)
          return "";
        std::string result(type == NC_CHAR ? length : 0, '\0');
        if (type == NC_CHAR)
          check(nc_get_att_text(id, variable, attribute, result.data()));
        if (char *only = nullptr; type == NC_STRING && length == 1)
        {
          check(nc_get_att_string(id, variable, attribute, &only));
          result = only != nullptr ? only : "";
          nc_free_string(1, &only);
        }
        return result.substr(0, result.find('\0'));
      }

      std::optional<double> number(const int variable, const char *attribute) const
      {
        std::size_t length = 0;
        double value = 0;
        if (nc_inq_attlen(id, variable, attribute, &length) == NC_NOERR && length == 1 &&
            nc_get_att_double(id, variable, attribute, &value) == NC_NOERR)
          return value;
        return parse_number(text(variable, attribute));
      }

      /// Unpacked, with NaN for what is missing.
      std::vector<float> values(const int variable) const
      {
        double count = 1;
        for (const Dimension &dimension : dimensions(variable))
          count *= dimension.length;
        if (count == 0 || count > most_values || count > best_compression * size)
          throw InputError(format("%s: %s has %.3g values in %.3g bytes; up to %.2g are read, so "
                                  "coarsen the grid, unless the file is damaged",
                                  name.c_str(), variable_name(variable).c_str(), count, size,
                                  most_values));
        std::vector<float> result(count);
        check(nc_get_var_float(id, variable, result.data()));
        const float missing = number(variable, "missing_value").value_or(NAN),
                    unwritten = number(variable, "_FillValue").value_or(NC_FILL_FLOAT);
        const double scale = number(variable, "scale_factor").value_or(1),
                     offset = number(variable, "add_offset").value_or(0);
        for (float &value : result)
          value = value == missing || value == unwritten ? NAN : scale * value + offset;
        return result;
      }

      /// GMT calls the dimensions x and y; the conventions of CF go by the units.
      GridAxis axis(const Dimension &dimension) const
      {
        const int variable = coordinate(dimension);
        if (variable < 0)
          return GridAxis::none;
        const std::string unit = text(variable, "units");
        return dimension.name == "x" || has_word(unit, {"east"})    ? GridAxis::longitude
               : dimension.name == "y" || has_word(unit, {"north"}) ? GridAxis::latitude
                                                                    : axis_named(dimension.name);
      }

      const std::string name;

    private:
      double size;
      int id = -1;
    };

    /// Whether a variable has each wanted axis once, and otherwise only dimensions of one point.
    bool is_on_grid(const NetcdfFile &file, const int variable, const bool is_volume)
    {
      std::array<int, 5> count{};
      for (const NetcdfFile::Dimension &dimension : file.dimensions(variable))
        if (dimension.length != 1)
          ++count[static_cast<int>(file.axis(dimension))];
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
    grid.unit = file.text(variable, "units");
    const std::vector<float> stored = file.values(variable);

    std::size_t stride = stored.size(), eastwards = 0, northwards = 0, downwards = 0;
    for (const NetcdfFile::Dimension &dimension : file.dimensions(variable))
    {
      stride /= dimension.length;
      if (dimension.length == 1)
        continue;
      const GridAxis axis = file.axis(dimension);
      const int coordinate = file.coordinate(dimension);
      const std::vector<float> points = file.values(coordinate);
      if (axis == GridAxis::longitude || axis == GridAxis::latitude)
      {
        (axis == GridAxis::longitude ? eastwards : northwards) = stride;
        (axis == GridAxis::longitude ? grid.longitudes : grid.latitudes)
          .assign(points.begin(), points.end());
        continue;
      }
      downwards = stride;
      const double unit =
        has_word(file.text(coordinate, "units"), {"m", "meter", "meters", "metre", "metres"}) ? 1
                                                                                              : 1e3;
      const double sign = has_word(file.text(coordinate, "positive"), {"up"}) ? -1 : 1;
      for (const double point : points)
        grid.depths.push_back(axis == GridAxis::radius ? request.surface_radius - unit * point
                                                       : sign * unit * point);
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
