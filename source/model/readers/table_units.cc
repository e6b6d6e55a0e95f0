#include "table_units.h"

#include <globemodes/base/format.h>

#include <algorithm>
#include <cmath>

namespace globemodes::internal
{
  namespace
  {
    constexpr double si = 1, kilo = 1000;

    struct Dimension
    {
      const char *name, *si_unit, *kilo_unit;
      std::vector<Quantity> quantities;

      /// A planet's largest value is in the larger unit below the first, in SI above the second.
      double surely_kilo, surely_si;

      const char *unit_name(const double unit) const { return unit == si ? si_unit : kilo_unit; }
    };

    struct Largest
    {
      double value = 0;
      int line = 0;
    };

    Largest largest_value(const Table &table, const std::vector<std::size_t> &columns)
    {
      Largest largest = {0, table.rows.front().line};
      for (const Table::Row &row : table.rows)
        for (const std::size_t column : columns)
          if (std::abs(row.values[column]) > largest.value)
            largest = {std::abs(row.values[column]), row.line};
      return largest;
    }

    /// For columns that state no unit. `otherwise` decides where the values do not.
    double infer_unit(const ModelFile &file,
                      Table &table,
                      const Dimension &dimension,
                      const Largest &largest,
                      const double otherwise)
    {
      const double unit = largest.value > dimension.surely_si     ? si
                          : largest.value < dimension.surely_kilo ? kilo
                                                                  : otherwise;
      if (unit == 0)
        throw file.error(largest.line,
                         format("the largest %s, %g, may be in %s or in %s; state the unit in a "
                                "header, as in '%s[%s]'",
                                dimension.name, largest.value, dimension.si_unit,
                                dimension.kilo_unit, quantity_name(dimension.quantities[0]).c_str(),
                                dimension.kilo_unit));
      if (unit != table.usual_unit)
        table.source.notes.push_back(format("The %s is taken to be in %s, since it reaches %.7g.",
                                            dimension.name, dimension.unit_name(unit),
                                            largest.value));
      return unit;
    }

    /// Returns the unit of the dimension's first column.
    double convert(const ModelFile &file,
                   Table &table,
                   const Dimension &dimension,
                   const double otherwise)
    {
      std::vector<std::size_t> columns, unstated;
      for (const Quantity quantity : dimension.quantities)
        if (const std::optional<std::size_t> column = table.find(quantity))
        {
          columns.push_back(*column);
          if (table.columns[*column].unit == 0)
            unstated.push_back(*column);
        }
      if (!unstated.empty())
      {
        const double stated = table.columns[columns.front()].unit;
        const double unit = infer_unit(file, table, dimension, largest_value(table, columns),
                                       stated != 0 ? stated : otherwise);
        for (const std::size_t column : unstated)
          table.columns[column].unit = unit;
      }

      for (Table::Row &row : table.rows)
        for (const std::size_t column : columns)
          row.values[column] *= table.columns[column].unit;

      // A stated unit is believed unless it gives what no planet has.
      const double unit = table.columns[columns.front()].unit;
      const Largest largest = largest_value(table, columns);
      if (largest.value > 0 && (largest.value < std::max(1., dimension.surely_kilo) ||
                                largest.value > 5 * kilo * dimension.surely_si))
        throw file.error(largest.line,
                         format("the largest %s is %g %s, which no planet has; check the value "
                                "and its unit",
                                dimension.name, largest.value / unit, dimension.unit_name(unit)));
      table.source.units += (table.source.units.empty() ? "" : ", ");
      table.source.units += dimension.unit_name(unit);
      return unit;
    }
  } // namespace

  void convert_to_si(const ModelFile &file, Table &table)
  {
    using Q = Quantity;
    convert(file, table, {"density", "kg/m3", "g/cm3", {Q::density}, 50, 200}, table.usual_unit);
    const double speed_unit =
      convert(file, table,
              {"speed", "m/s", "km/s", {Q::vp, Q::vpv, Q::vph, Q::vs, Q::vsv, Q::vsh}, 50, 200},
              table.usual_unit);

    // 6371 is a planet in km or an asteroid in m. Beside km/s it is the first, and beside m/s it
    // is the second only where the format prescribes SI.
    const double length_unit = speed_unit == kilo ? kilo : table.usual_unit == si ? si : 0;
    convert(file, table, {"radius or depth", "m", "km", {Q::radius, Q::depth}, 0, 2e5},
            length_unit);
  }
} // namespace globemodes::internal
