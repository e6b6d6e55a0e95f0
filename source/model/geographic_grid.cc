#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/text.h>
#include <globemodes/base/units.h>
#include <globemodes/model/geographic_grid.h>

#include <algorithm>
#include <numeric>

namespace globemodes
{
  namespace
  {
    /// Angles closer than this, in degrees, are one: files keep them in single precision.
    constexpr double same_angle = 1e-4;

    /// Sorts an axis and merges entries within `tolerance`. Returns where each came from.
    std::vector<std::size_t> sort_axis(std::vector<double> &axis, const double tolerance)
    {
      std::vector<std::size_t> order(axis.size());
      std::iota(order.begin(), order.end(), 0);
      // The two sides of a jump keep their places in an axis that descends.
      if (!axis.empty() && axis.front() > axis.back())
        std::reverse(order.begin(), order.end());
      std::stable_sort(order.begin(), order.end(),
                       [&](const auto a, const auto b) { return axis[a] < axis[b]; });
      order.erase(std::unique(order.begin(), order.end(),
                              [&](const auto a, const auto b)
                              { return axis[b] - axis[a] < tolerance; }),
                  order.end());
      std::vector<double> sorted;
      for (const std::size_t i : order)
        sorted.push_back(axis[i]);
      axis = sorted;
      return order;
    }

    /// Refuses a gap between `before`, the axis and `after` that is well above the usual step.
    void check_gaps(std::vector<double> axis,
                    const double before,
                    const double after,
                    const char *name,
                    const std::string &file)
    {
      if (axis.size() < 4)
        throw InputError(format("%s: the grid has %zu %ss; it needs at least 4, over the whole "
                                "sphere",
                                file.c_str(), axis.size(), name));
      std::vector<double> steps(axis.size());
      std::adjacent_difference(axis.begin(), axis.end(), steps.begin());
      std::sort(steps.begin() + 1, steps.end());
      const double step = steps[steps.size() / 2];
      axis.insert(axis.begin(), before);
      axis.push_back(after);
      for (std::size_t i = 1; i < axis.size(); ++i)
        if (axis[i] - axis[i - 1] > 1.6 * step)
          throw InputError(format("%s: the grid has a hole between the %ss %g and %g, where its "
                                  "step is %g degrees; it must cover the whole sphere evenly",
                                  file.c_str(), name, axis[i - 1], axis[i], step));
    }

    /// Interpolation along one axis from `n` neighbours.
    template <int n>
    struct Neighbours
    {
      std::array<std::size_t, n> places{};
      std::array<double, n> weights{};

      Neighbours(const std::vector<double> &axis, const double x, const bool periodic)
      {
        const int size = axis.size();
        int first = std::upper_bound(axis.begin(), axis.end(), x) - axis.begin() - n / 2;
        if (!periodic)
          first = std::clamp(first, 0, size - n);
        std::array<double, n> nodes{};
        for (int k = 0; k < n; ++k)
        {
          const int i = first + k;
          places[k] = (i + size) % size;
          nodes[k] = axis[places[k]] + (i < 0 ? -360 : i >= size ? 360 : 0);
        }
        lagrange_weights(nodes.data(), n, x, weights.data());
      }
    };

    /// The values at one depth, linear between two levels.
    class Slice
    {
    public:
      Slice(const GeographicGrid &grid, const double depth)
        : row(grid.longitudes.size())
      {
        const std::vector<double> &d = grid.depths;
        const std::size_t next = std::upper_bound(d.begin(), d.end(), depth) - d.begin(),
                          size = row * grid.latitudes.size();
        upper = lower = grid.values.data() + size * (std::max<std::size_t>(next, 1) - 1);
        if (next > 0 && next < d.size())
        {
          lower += size;
          t = (depth - d[next - 1]) / (d[next] - d[next - 1]);
        }
      }

      double operator()(const std::size_t latitude, const std::size_t longitude) const
      {
        const std::size_t i = latitude * row + longitude;
        return (1 - t) * upper[i] + t * lower[i];
      }

    private:
      std::size_t row;
      const float *upper, *lower;
      double t = 0;
    };
  } // namespace

  void GeographicGrid::describe(const std::string &stated_unit, const std::string &long_name)
  {
    title = long_name;
    unit = stated_unit;
    const std::string words = lower_case(trim(unit).empty() ? title : unit);
    if (words.find('%') != words.npos || has_word(words, {"cent", "percent", "percentage", "pct"}))
      unit = "%";
    else if (const std::size_t bracket = title.find_last_of("([");
             trim(unit).empty() && bracket != title.npos)
      unit = title.substr(bracket);
  }

  void GeographicGrid::complete(const std::string &file, const std::optional<double> fill)
  {
    for (const double latitude : latitudes)
      if (!(std::abs(latitude) <= 90 + same_angle))
        throw InputError(
          format("%s: %g is no latitude; they go from -90 to 90 degrees", file.c_str(), latitude));
    for (double &longitude : longitudes)
    {
      if (!(std::abs(longitude) <= 720))
        throw InputError(format("%s: %g is no longitude in degrees", file.c_str(), longitude));
      longitude -= 360 * std::floor((longitude + same_angle) / 360);
    }
    if (!std::all_of(depths.begin(), depths.end(), [](double d) { return std::abs(d) < 1e12; }))
      throw InputError(file + ": a depth is not a number, or is out of range");

    const std::size_t row = longitudes.size(), level = row * latitudes.size();
    const std::vector<std::size_t> columns = sort_axis(longitudes, same_angle),
                                   rows = sort_axis(latitudes, same_angle),
                                   levels = depths.empty() ? std::vector<std::size_t>{0}
                                                           : sort_axis(depths, -1);
    check_gaps(latitudes, -90, 90, "latitude", file);
    const double west = longitudes.empty() ? 0 : longitudes.front();
    check_gaps(longitudes, west, west + 360, "longitude", file);

    std::vector<float> sorted;
    sorted.reserve(values.size());
    for (std::size_t k = 0; k < levels.size(); ++k)
      for (std::size_t i = 0; i < rows.size(); ++i)
        for (std::size_t j = 0; j < columns.size(); ++j)
        {
          const float value = values[levels[k] * level + rows[i] * row + columns[j]];
          if (!std::isfinite(value) && !fill)
            throw InputError(
              format("%s: the grid has a hole at latitude %g, longitude %g%s; mend the file, or "
                     "write fill=VALUE after its name",
                     file.c_str(), latitudes[i], longitudes[j],
                     depths.empty() ? "" : format(", depth %g km", depths[k] / 1e3).c_str()));
          sorted.push_back(std::isfinite(value) ? value : static_cast<float>(fill.value_or(0)));
        }
    values = std::move(sorted);
  }

  double GeographicGrid::value(const Vector3 &direction, const double depth) const
  {
    const auto [latitude, longitude] = latitude_longitude(direction);
    const Neighbours<2> rows(latitudes, std::clamp(latitude, latitudes.front(), latitudes.back()),
                             false),
      columns(longitudes, longitude, true);
    const Slice slice(*this, depth);
    double sum = 0;
    for (int a = 0; a < 2; ++a)
      for (int b = 0; b < 2; ++b)
        sum += rows.weights[a] * columns.weights[b] * slice(rows.places[a], columns.places[b]);
    return sum;
  }

  SphereMap GeographicGrid::map(const int least_rings, const double depth) const
  {
    const int own = std::max(latitudes.size(), longitudes.size() / 2);
    SphereMap result(std::max({least_rings, own, std::min(2 * own, 240)}));
    const Slice slice(*this, depth);
    Matrix on_parallels(result.values.rows(), latitudes.size());
    std::vector<Neighbours<4>> columns;
    for (int j = 0; j < on_parallels.rows(); ++j)
      columns.emplace_back(longitudes, result.longitude(j) * 180 / pi, true);
    for (int i = 0; i < on_parallels.columns(); ++i)
      for (int j = 0; j < on_parallels.rows(); ++j)
        for (int b = 0; b < 4; ++b)
          on_parallels(j, i) += columns[j].weights[b] * slice(i, columns[j].places[b]);
    for (int ring = 0; ring < result.n_rings(); ++ring)
    {
      const Neighbours<4> rows(latitudes, 90 - result.colatitude(ring) * 180 / pi, false);
      for (int a = 0; a < 4; ++a)
        for (int j = 0; j < on_parallels.rows(); ++j)
          result.values(j, ring) += rows.weights[a] * on_parallels(j, rows.places[a]);
    }
    return result;
  }

  bool has_word(const std::string &name, const std::vector<std::string> &words)
  {
    std::string letters = lower_case(name);
    std::replace_if(
      letters.begin(), letters.end(), [](const char c) { return c < 'a' || c > 'z'; }, ' ');
    const std::vector<std::string> own = split_fields(letters);
    return std::find_first_of(own.begin(), own.end(), words.begin(), words.end()) != own.end();
  }

  GridAxis axis_named(const std::string &name)
  {
    return has_word(name, {"lon", "long", "longitude"}) ? GridAxis::longitude
           : has_word(name, {"lat", "latitude"})        ? GridAxis::latitude
           : has_word(name, {"dep", "depth"})           ? GridAxis::depth
           : has_word(name, {"radius"})                 ? GridAxis::radius
                                                        : GridAxis::none;
  }

  int GridRequest::choose(const std::vector<std::string> &names, const std::string &file) const
  {
    if (names.empty())
      throw InputError(file + ": there is no quantity besides the coordinates");
    if (names.size() == 1 && column.empty())
      return 0;
    std::vector<int> matches;
    for (std::size_t i = 0; i < names.size(); ++i)
      if (column.empty() ? has_word(names[i], keywords)
                         : lower_case(names[i]) == lower_case(column))
        matches.push_back(i);
    if (matches.size() == 1)
      return matches[0];
    throw InputError(file +
                     (column.empty() ? ": there are several quantities"
                                     : ": there is no quantity " + quote(column)) +
                     "; write column=NAME after the file's name, with one of " + join(names, ", "));
  }
} // namespace globemodes
