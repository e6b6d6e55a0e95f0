// The `.sph` files of Ritsema and others: a header, then for each radial function from the top
// down, for each degree l, the coefficients a_l0, a_l1, b_l1, ... a_ll, b_ll.

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/text.h>
#include <globemodes/model/lateral_files.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    constexpr int n_splines = 21;

    /// The header's first three radial functions are maps of the crust and of interfaces.
    constexpr int n_maps = 3;

    /// From -1 at the core to 1 at the Moho.
    constexpr std::array<double, n_splines> unit_knots = {
      -1,      -0.78631, -0.59207, -0.41550, -0.25499, -0.10909, 0.02353,
      0.14409, 0.25367,  0.35329,  0.44384,  0.52615,  0.60097,  0.66899,
      0.73081, 0.78701,  0.83810,  0.88454,  0.92675,  0.96512,  1};
    constexpr double core_radius = 3480e3, moho_radius = 6346.6e3;

    /**
     * The slopes at the knots of a cubic spline, as a matrix times its values there. The second
     * derivative is continuous, and each end has the slope of the parabola through three knots.
     */
    Matrix slope_matrix(const std::vector<double> &x)
    {
      const int n = x.size();
      Matrix left(n, n), right(n, n);
      for (int i = 1; i + 1 < n; ++i)
        for (const int j : {i - 1, i + 1})
        {
          const double h = x[j] - x[i];
          left(i, i) += 2 / std::abs(h);
          left(i, j) += 1 / std::abs(h);
          right(i, j) += 3 / (h * std::abs(h));
          right(i, i) -= 3 / (h * std::abs(h));
        }
      for (const auto &[i, j, k] : {std::array{0, 1, 2}, {n - 1, n - 2, n - 3}})
      {
        const double a = x[j] - x[i], b = x[k] - x[i];
        left(i, i) = 1;
        right(i, j) = b / (a * (b - a));
        right(i, k) = a / (b * (a - b));
        right(i, i) = -right(i, j) - right(i, k);
      }
      return solve(left, right);
    }

    struct Header
    {
      int degree;

      /// A 1 for each radial function that the file has.
      std::string present;
    };

    /// Coefficients have a point or an exponent, and the first of them has a line of its own.
    bool is_header(const std::string &line)
    {
      return split_fields(line).size() > 1 && line.find('.') == line.npos;
    }

    /// SPECFEM3D_GLOBE's files hold all the splines, and nothing else.
    Header implied_header(const std::size_t n_numbers, const std::string &file)
    {
      const std::size_t n = std::lround(std::sqrt(1. * n_numbers / n_splines));
      if (n == 0 || n > highest_degree_read + 1 || n_splines * n * n != n_numbers)
        throw InputError(format("%s: there is no header, and %zu coefficients are not those of %d "
                                "splines up to one degree; the file is cut short or damaged",
                                file.c_str(), n_numbers, n_splines));
      return {static_cast<int>(n) - 1, std::string(n_maps, '0') + std::string(n_splines, '1')};
    }

    Header parse_header(const std::string &line, const std::string &origin)
    {
      const std::vector<std::string> words = split_fields(line);
      const double degree = words.size() == 4 ? parse_number(words[0]).value_or(-1) : -1;
      if (degree < 0 || degree > highest_degree_read ||
          words[1] != std::string(static_cast<int>(degree) + 1, '1') ||
          words[3].size() > n_maps + n_splines || words[3].find_first_not_of("01") != words[3].npos)
        throw InputError(origin + ": a .sph file begins with the highest degree, a 1 for each "
                                  "degree, and the number and mask of up to 24 radial functions, "
                                  "as in '2 111 24 000111111111111111111111'");
      return {static_cast<int>(degree), words[3]};
    }
  } // namespace

  bool SplineModel::is_in(const std::string &text)
  {
    std::vector<std::vector<std::string>> rows;
    for (const std::string &line : split_lines(text.substr(0, 4096)))
      if (std::vector<std::string> words = split_fields(line.substr(0, line.find('#')));
          !words.empty())
        rows.push_back(std::move(words));
    const std::size_t first = !rows.empty() && rows[0].size() == 4 ? 1 : 0;
    return rows.size() > first + 2 && parse_number(rows[0][0]) && rows[first].size() == 1 &&
           rows[first + 1].size() == 3 && rows[first + 2].size() != 3;
  }

  std::vector<double> SplineModel::knots()
  {
    std::vector<double> radii;
    for (const double x : unit_knots)
      radii.push_back(core_radius + (moho_radius - core_radius) * (x + 1) / 2);
    return radii;
  }

  SplineModel::SplineModel(const std::string &text, const std::string &file_name)
  {
    std::optional<Header> header;
    std::vector<double> numbers;
    int n_lines = 0;
    for (const std::string &whole_line : split_lines(text))
    {
      const std::string origin = format("%s, line %d", file_name.c_str(), ++n_lines),
                        line = whole_line.substr(0, whole_line.find('#'));
      if (!header && numbers.empty() && is_header(line))
        header = parse_header(line, origin);
      else
        for (const std::string &word : split_fields(line))
        {
          numbers.push_back(parse_number(word).value_or(NAN));
          if (!(std::abs(numbers.back()) < 1e30))
            throw InputError(origin + ": " + quote(word) + " is not a coefficient");
        }
    }
    if (!header)
      header = implied_header(numbers.size(), file_name);
    const std::size_t expected = std::count(header->present.begin(), header->present.end(), '1') *
                                 (header->degree + 1) * (header->degree + 1);
    if (numbers.size() != expected || expected == 0)
      throw InputError(format("%s: the header announces %zu coefficients, but there are %zu; the "
                              "file is cut short or damaged",
                              file_name.c_str(), expected, numbers.size()));

    // The file's functions are the real and imaginary parts of the complex orthonormal harmonics,
    // with the Condon-Shortley sign: for m > 0 they are smaller by sqrt(2) than the real ones.
    values.assign(n_splines, Harmonics(header->degree));
    slopes = values;
    auto next = numbers.begin();
    for (int k = 0; k < static_cast<int>(header->present.size()); ++k)
    {
      Harmonics map(header->degree);
      for (int l = 0; l <= header->degree && header->present[k] == '1'; ++l)
      {
        map(l, 0) = *next++;
        for (int m = 1; m <= l; ++m)
          for (const int order : {m, -m})
            map(l, order) = *next++ * (m % 2 == 0 ? 1 : -1) / std::sqrt(2.);
      }
      if (k >= n_maps)
        values[n_maps + n_splines - 1 - k] = map;
    }
    const Matrix weights = slope_matrix(knots());
    for (int i = 0; i < n_splines; ++i)
      for (int j = 0; j < n_splines; ++j)
        slopes[i].add(weights(i, j), values[j]);
  }

  // Cubic Hermite interpolation.
  Harmonics SplineModel::at_radius(const double radius) const
  {
    const std::vector<double> x = knots();
    const int i = std::upper_bound(x.begin() + 1, x.end() - 1, radius) - x.begin() - 1;
    const double h = x[i + 1] - x[i], t = std::clamp((radius - x[i]) / h, 0., 1.), s = 1 - t;
    Harmonics result(values[0].degree());
    result.add(s * s * (1 + 2 * t), values[i]);
    result.add(t * t * (1 + 2 * s), values[i + 1]);
    result.add(h * t * s * s, slopes[i]);
    result.add(-h * t * t * s, slopes[i + 1]);
    return result;
  }
} // namespace globemodes
