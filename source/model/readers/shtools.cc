#include <globemodes/base/format.h>
#include <globemodes/base/units.h>
#include <globemodes/model/lateral_files.h>

#include <algorithm>
#include <set>

namespace globemodes
{
  namespace
  {
    bool begins_with_degree_and_order(const NumberTable &table, const std::size_t row)
    {
      if (table.width(row) < 3)
        return false;
      const double l = table(row, 0), m = table(row, 1);
      return m >= 0 && m <= l && l == std::floor(l) && m == std::floor(m);
    }
  } // namespace

  // The mean square of a function is 1 (4 pi), 1/(4 pi) (orthonormal), 1/(2l + 1) (Schmidt), or
  // (l + m)! / ((2 - delta_m0) (2l + 1) (l - m)!) (unnormalised).
  double HarmonicConvention::factor(const int l, const int m) const
  {
    double size = normalization == Normalization::orthonormal ? 1 : std::sqrt(4 * pi);
    if (normalization == Normalization::schmidt || normalization == Normalization::unnormalized)
      size /= std::sqrt(2 * l + 1);
    if (normalization == Normalization::unnormalized && m > 0)
      size *= std::exp((std::lgamma(l + m + 1) - std::lgamma(l - m + 1)) / 2) / std::sqrt(2.);
    return condon_shortley && m % 2 == 1 ? -size : size;
  }

  bool holds_coefficients(const NumberTable &table)
  {
    std::size_t n = 0;
    for (std::size_t row = 0; row < table.n_rows(); ++row)
      n += begins_with_degree_and_order(table, row) ? 1 : 0;
    return table.names.empty() && n > 0 && n + 1 + table.n_rows() / 20 >= table.n_rows();
  }

  Harmonics table_to_harmonics(const NumberTable &table, const HarmonicConvention &convention)
  {
    double degree = 0;
    for (std::size_t row = 0; row < table.n_rows(); ++row)
    {
      if (!begins_with_degree_and_order(table, row) || table.width(row) > 6 ||
          (table.width(row) == 3 && table(row, 1) > 0))
        table.refuse(row, "this is not 'l m C S' with whole numbers 0 <= m <= l; to pass over N "
                          "lines of header, write skip=N after the file's name");
      degree = std::max(degree, table(row, 0));
    }

    Harmonics result(std::min<double>(degree, highest_degree_read));
    std::set<std::pair<int, int>> seen;
    for (std::size_t row = 0; row < table.n_rows(); ++row)
    {
      if (table(row, 0) > result.degree())
        continue;
      const int l = table(row, 0), m = table(row, 1);
      if (!seen.emplace(l, m).second)
        table.refuse(row, format("l = %d, m = %d is given twice; remove one", l, m));
      const auto converted = [&](const double c)
      { return c == 0 ? 0 : c * convention.factor(l, m); };
      result(l, -m) = m > 0 ? converted(table(row, 3)) : 0;
      result(l, m) = converted(table(row, 2));
      if (!(std::abs(result(l, m)) + std::abs(result(l, -m)) < 1e30))
        table.refuse(row, "a coefficient is missing, or too large for this normalization");
    }
    return result;
  }
} // namespace globemodes
