#include "netcdf_file.h"

#include "netcdf_header.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/h5_file.h>
#include <globemodes/base/text.h>

#include <netcdf.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <limits>
#include <map>
#include <utility>

namespace globemodes::internal
{
  namespace
  {
    /// In single precision these take 1 GB.
    constexpr double most_values = 2.5e8;

    /// Deflation, which netCDF-4 may use, shrinks nothing by more than this.
    constexpr double best_compression = 1032;

    /// What stands where nothing was written. By the conventions, bytes have no such mark.
    double default_fill(const nc_type type)
    {
      const std::map<nc_type, double> fills = {{NC_SHORT, NC_FILL_SHORT},
                                               {NC_USHORT, NC_FILL_USHORT},
                                               {NC_INT, NC_FILL_INT},
                                               {NC_UINT, NC_FILL_UINT},
                                               {NC_INT64, static_cast<double>(NC_FILL_INT64)},
                                               {NC_UINT64, static_cast<double>(NC_FILL_UINT64)},
                                               {NC_FLOAT, NC_FILL_FLOAT},
                                               {NC_DOUBLE, NC_FILL_DOUBLE}};
      return fills.count(type) > 0 ? fills.at(type) : NAN;
    }

    /// From a stored number to its meaning.
    struct Packing
    {
      std::vector<double> marks;
      double least = -HUGE_VAL, most = HUGE_VAL, scale = 1, offset = 0;

      /// What a negative integer lacks, if the type stands for its unsigned twin.
      double wrap = 0;

      /// A mark may be stated in another precision than the values have.
      double tolerance = 0;

      float operator()(const double stored) const
      {
        const double number = stored < 0 ? stored + wrap : stored, value = scale * number + offset;
        const auto is_marked = [&](const double mark)
        {
          return std::min(std::abs(stored - mark), std::abs(number - mark)) <=
                 tolerance * std::abs(mark);
        };
        const bool missing = std::any_of(marks.begin(), marks.end(), is_marked) ||
                             number < least - tolerance * std::abs(least) ||
                             number > most + tolerance * std::abs(most) ||
                             std::abs(value) > std::numeric_limits<float>::max();
        return missing ? NAN : static_cast<float>(value);
      }
    };
  } // namespace

  // The library would take a name with "://" for an address; a canonical path has none.
  NetcdfFile::NetcdfFile(const std::filesystem::path &file)
    : name(file.string())
    , size(std::filesystem::file_size(file))
  {
    check_classic_netcdf(file);
    start_hdf5();
    check(nc_open(std::filesystem::canonical(file).c_str(), NC_NOWRITE, &id));
  }

  NetcdfFile::~NetcdfFile()
  {
    nc_close(id);
  }

  void NetcdfFile::check(const int status) const
  {
    if (status != NC_NOERR)
      throw InputError(name + ": cannot read it as netCDF (" + nc_strerror(status) +
                       "); the file is cut short or damaged");
  }

  int NetcdfFile::n_variables() const
  {
    int n = 0;
    check(nc_inq_nvars(id, &n));
    return n;
  }

  std::string NetcdfFile::variable_name(const int variable) const
  {
    std::array<char, NC_MAX_NAME + 1> text{};
    check(nc_inq_varname(id, variable, text.data()));
    return text.data();
  }

  std::vector<NetcdfFile::Dimension> NetcdfFile::dimensions(const int variable) const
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

  int NetcdfFile::coordinate(const Dimension &dimension) const
  {
    int variable = -1;
    if (nc_inq_varid(id, dimension.name.c_str(), &variable) != NC_NOERR)
      return -1;
    const std::vector<Dimension> own = dimensions(variable);
    return own.size() == 1 && own[0].name == dimension.name ? variable : -1;
  }

  std::string NetcdfFile::text(const int variable, const char *attribute) const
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

  std::vector<double> NetcdfFile::numbers(const int variable, const char *attribute) const
  {
    std::size_t length = 0;
    if (nc_inq_attlen(id, variable, attribute, &length) != NC_NOERR || length == 0 || length > 100)
      return {};
    std::vector<double> values(length);
    if (nc_get_att_double(id, variable, attribute, values.data()) == NC_NOERR)
      return values;
    const std::optional<double> written = parse_number(text(variable, attribute));
    return written ? std::vector{*written} : std::vector<double>();
  }

  std::vector<float> NetcdfFile::values(const int variable) const
  {
    std::vector<std::size_t> counts;
    double count = 1;
    for (const Dimension &dimension : dimensions(variable))
      count *= counts.emplace_back(dimension.length);
    if (count == 0 || count > most_values || count > best_compression * size)
      throw InputError(format("%s: %s has %.3g values in %.3g bytes; up to %.2g are read, so "
                              "coarsen the grid, unless the file is damaged",
                              name.c_str(), variable_name(variable).c_str(), count, size,
                              most_values));

    nc_type type = NC_NAT;
    check(nc_inq_vartype(id, variable, &type));
    const auto number = [&](const char *attribute, const double otherwise)
    {
      const std::vector<double> stated = numbers(variable, attribute);
      return stated.empty() ? otherwise : stated[0];
    };
    Packing packing;
    packing.marks = numbers(variable, "missing_value");
    packing.marks.push_back(number("_FillValue", default_fill(type)));
    packing.marks.erase(std::remove_if(packing.marks.begin(), packing.marks.end(),
                                       [](const double mark) { return !std::isfinite(mark); }),
                        packing.marks.end());
    packing.scale = number("scale_factor", 1);
    packing.offset = number("add_offset", 0);
    packing.tolerance = type == NC_FLOAT || type == NC_DOUBLE ? 1e-7 : 0;
    if (lower_case(text(variable, "_Unsigned")) == "true")
      packing.wrap = type == NC_BYTE    ? 0x1p8
                     : type == NC_SHORT ? 0x1p16
                     : type == NC_INT   ? 0x1p32
                                        : 0;
    // An axis has no holes, and some files give theirs a range that it does not keep.
    if (const std::vector<double> range = numbers(variable, "valid_range"); counts.size() > 1)
    {
      packing.least = number("valid_min", range.size() == 2 ? range[0] : -HUGE_VAL);
      packing.most = number("valid_max", range.size() == 2 ? range[1] : HUGE_VAL);
      packing.most += packing.most < 0 ? packing.wrap : 0;
    }

    // One slab at a time is in double precision.
    std::vector<float> result;
    result.reserve(count);
    std::vector<std::size_t> starts(counts.size());
    const std::size_t n_slabs = counts.size() > 1 ? std::exchange(counts[0], 1) : 1;
    std::vector<double> slab(count / n_slabs);
    for (; starts[0] < n_slabs; ++starts[0])
    {
      check(nc_get_vara_double(id, variable, starts.data(), counts.data(), slab.data()));
      std::transform(slab.begin(), slab.end(), std::back_inserter(result), std::cref(packing));
    }
    return result;
  }
} // namespace globemodes::internal
