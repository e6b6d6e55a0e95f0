#include "vertical_axis.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/text.h>
#include <globemodes/model/lateral_files.h>

#include <algorithm>
#include <numeric>

namespace globemodes
{
  namespace
  {
    /// The columns of the coordinates; -1 if there is none.
    struct Columns
    {
      int longitude = -1, latitude = -1, vertical = -1;

      bool contain(const int column) const
      {
        return column == longitude || column == latitude || column == vertical;
      }
    };

    /// What single precision cannot hold is a hole.
    float to_single(const double value)
    {
      return std::abs(value) < 3e38 ? static_cast<float>(value) : NAN;
    }

    /// The different values in a column, ascending.
    std::vector<double> levels_of(const NumberTable &table, const int column)
    {
      std::vector<double> levels;
      for (std::size_t row = 0; row < table.n_rows(); ++row)
      {
        if (std::isnan(table(row, column)))
          table.refuse(row, format("the coordinate in column %d is missing", column + 1));
        if (levels.empty() || levels.back() != table(row, column))
          levels.push_back(table(row, column));
      }
      std::sort(levels.begin(), levels.end());
      levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
      return levels;
    }

    Columns named_columns(const NumberTable &table, const bool is_volume)
    {
      Columns columns;
      for (int i = table.names.size() - 1; i >= 0; --i)
        if (const GridAxis axis = axis_named(table.names[i]); axis == GridAxis::longitude)
          columns.longitude = i;
        else if (axis == GridAxis::latitude)
          columns.latitude = i;
        else if (axis != GridAxis::none && is_volume)
          columns.vertical = i;
      if (!is_volume || columns.vertical >= 0 || table.width(0) < 4)
        return columns;

      // A `z` or a `height` is a quantity on a map, unless it has levels that hold a map each.
      const double n_places =
        1. * levels_of(table, columns.longitude).size() * levels_of(table, columns.latitude).size();
      for (int i = table.names.size() - 1; i >= 0; --i)
        if (!table.attribute(i, "positive").empty() ||
            (internal::VerticalAxis::may_be_named(table.names[i]) && table.n_rows() > n_places))
          columns.vertical = i;
      return columns;
    }

    /// The numbers that stand for a missing value in a column.
    std::vector<float> marks_of(const NumberTable &table, const int column)
    {
      std::vector<std::string> texts = {table.attribute(column, "missing_value", "field_missing"),
                                        table.attribute(column, "_fillvalue"),
                                        table.attribute(column, "fillvalue"),
                                        table.attribute(column, "fill_value")};
      for (const char *key :
           {"missing_value", "fill_value", "_fillvalue", "nodata", "nodata_value"})
        if (table.stated.count(key) > 0)
          texts.push_back(table.stated.at(key));
      std::vector<float> marks;
      for (const std::string &text : texts)
        if (const std::optional<double> mark = parse_number(text))
          marks.push_back(to_single(*mark));
      return marks;
    }

    /// On the whole sphere, only latitudes lie on both sides of 0 and within 90 degrees of it.
    Columns unnamed_columns(const NumberTable &table, const bool is_volume)
    {
      const int n = is_volume && table.width(0) > 3 ? 3 : 2;
      std::vector<Columns> fitting;
      const auto is_latitude = [&](const int column)
      {
        const std::vector<double> levels = levels_of(table, column);
        return levels.front() >= -90.001 && levels.front() < 0 && levels.back() <= 90.001;
      };
      const auto is_longitude = [&](const int column)
      {
        const std::vector<double> levels = levels_of(table, column);
        const double span = levels.back() - levels.front();
        return levels.size() > 3 && span <= 360.001 && span + 1.6 * (levels[1] - levels[0]) >= 360;
      };
      for (int a = 0; a < n; ++a)
        for (int b = 0; b < n; ++b)
          if (a != b && is_latitude(b) && is_longitude(a))
            fitting.push_back({a, b, n == 3 ? 3 - a - b : -1});
      if (fitting.size() > 1)
        throw InputError(table.file + ": depths and longitudes cannot be told apart; put a line "
                                      "such as '# longitude latitude depth value' above the rows");
      // If nothing fits, the usual order gives the best message about what is missing.
      return !fitting.empty()                    ? fitting[0]
             : is_latitude(0) && !is_latitude(1) ? Columns{1, 0, n == 3 ? 2 : -1}
                                                 : Columns{0, 1, n == 3 ? 2 : -1};
    }

    int value_column(const NumberTable &table,
                     const Columns &coordinates,
                     const GridRequest &request)
    {
      std::vector<int> columns;
      std::vector<std::string> names;
      for (int i = 0; i < table.width(0); ++i)
        if (!coordinates.contain(i))
        {
          if (request.column == std::to_string(i + 1))
            return i;
          columns.push_back(i);
          names.push_back(table.names.empty() ? std::to_string(i + 1) : table.names[i]);
        }
      return columns[request.choose(names, table.file)];
    }

    void check_widths(const NumberTable &table)
    {
      for (std::size_t row = 0; row < table.n_rows(); ++row)
        if (table.width(row) != table.width(0))
          table.refuse(row, format("there are %d numbers, but %d in the first row; if that is a "
                                   "header, write skip=1 after the file's name",
                                   table.width(row), table.width(0)));
      if (table.width(0) < 3)
        table.refuse(0, "a row needs a longitude, a latitude and a value");
    }

    std::size_t place_in(const std::vector<double> &levels, const double value)
    {
      return std::lower_bound(levels.begin(), levels.end(), value) - levels.begin();
    }
  } // namespace

  GeographicGrid table_to_grid(const NumberTable &table, const GridRequest &request)
  {
    check_widths(table);
    const bool is_volume = request.surface_radius > 0;
    const Columns columns =
      table.names.empty() ? unnamed_columns(table, is_volume) : named_columns(table, is_volume);
    const int quantity = value_column(table, columns, request);

    GeographicGrid grid;
    if (!table.names.empty())
    {
      grid.name = table.names[quantity];
      grid.describe(table.attribute(quantity, "units", "field_unit"),
                    table.attribute(quantity, "long_name", "field_long_name"));
    }
    grid.longitudes = levels_of(table, columns.longitude);
    grid.latitudes = levels_of(table, columns.latitude);
    if (columns.vertical >= 0)
      grid.depths = levels_of(table, columns.vertical);
    const double size = 1. * grid.longitudes.size() * grid.latitudes.size() *
                        std::max<std::size_t>(grid.depths.size(), 1);
    if (size > 20. * table.n_rows() + 1e6)
      throw InputError(format("%s: the %zu points have %zu longitudes and %zu latitudes, so they "
                              "are not on a grid; interpolate them to one",
                              table.file.c_str(), table.n_rows(), grid.longitudes.size(),
                              grid.latitudes.size()));

    grid.values.assign(size, NAN);
    const std::vector<float> marks = marks_of(table, quantity);
    for (std::size_t row = 0; row < table.n_rows(); ++row)
    {
      const std::size_t level =
        columns.vertical < 0 ? 0 : place_in(grid.depths, table(row, columns.vertical));
      float &slot = grid.values[(level * grid.latitudes.size() +
                                 place_in(grid.latitudes, table(row, columns.latitude))) *
                                  grid.longitudes.size() +
                                place_in(grid.longitudes, table(row, columns.longitude))];
      const float value = to_single(table(row, quantity));
      if (std::count(marks.begin(), marks.end(), value) > 0)
        continue;
      if (!std::isnan(slot) && slot != value)
        table.refuse(row, format("this point came before with the value %g; give each point once, "
                                 "and the two sides of a jump slightly different depths",
                                 slot));
      slot = value;
    }

    if (const int i = columns.vertical; i >= 0)
      grid.depths = internal::VerticalAxis{table.names.empty() ? "depth" : table.names[i],
                                           table.attribute(i, "units", "field_unit"),
                                           table.attribute(i, "positive")}
                      .depths(grid.depths, request.surface_radius, table.file);
    grid.complete(table.file, request.fill);
    return grid;
  }
} // namespace globemodes
