#include "report_data.h"

#include "vtu_file.h"

#include <globemodes/base/format.h>
#include <globemodes/base/wigner.h>

namespace globemodes::report
{
  namespace
  {
    /// Where the data of a slot begin, or npos; and their length.
    std::pair<std::size_t, std::size_t> place_of(const std::string &page, const std::string &slot)
    {
      const std::string opening = "<script id=\"" + slot + "-data\" type=\"application/json\">";
      const std::size_t first = page.find(opening), last = page.find("</script>", first);
      return {last == page.npos ? last : first + opening.size(), last - first - opening.size()};
    }
  } // namespace

  std::string text_of(const Json &json)
  {
    return json.dump(-1, ' ', false, Json::error_handler_t::replace);
  }

  double rounded(const double value, const int digits)
  {
    return std::stod(format("%.*g", digits, std::abs(value) < 1e-300 ? 0 : value));
  }

  Json packed(const std::vector<double> &values, const int bytes)
  {
    const int most = (1 << (8 * bytes - 1)) - 1;
    double largest = 1e-290;
    for (const double value : values)
      largest = std::isfinite(value) ? std::max(largest, std::abs(value)) : largest;
    const double step = largest / most;
    std::vector<unsigned char> data;
    data.reserve(bytes * values.size());
    for (const double value : values)
    {
      // The low byte comes first, and zero stands for NaN.
      const unsigned code = std::isfinite(value) ? std::lrint(value / step) + most + 1 : 0;
      for (int k = 0; k < bytes; ++k)
        data.push_back(code >> 8 * k & 255);
    }
    return {{"step", step}, {"bytes", bytes}, {"data", base64(data.data(), data.size())}};
  }

  std::size_t size_of(const Json &json)
  {
    if (!json.is_structured())
      return json.is_string() ? json.get_ref<const std::string &>().size() : 6;
    std::size_t size = json.is_object() ? 12 * json.size() : 2;
    for (const Json &part : json)
      size += size_of(part);
    return size;
  }

  std::string slot_of(const std::string &page, const std::string &slot)
  {
    const auto [first, size] = place_of(page, slot);
    return first == page.npos ? "" : page.substr(first, size);
  }

  // No text can end the slot, since `<` is escaped.
  std::string filled(std::string page, const std::string &slot, const std::string &json)
  {
    if (json.empty())
      return page;
    std::string safe;
    std::size_t done = 0;
    for (std::size_t next = 0; (next = json.find('<', done)) != json.npos; done = next + 1)
      safe.append(json, done, next - done).append("\\u003c");
    safe.append(json, done);
    const auto [first, size] = place_of(page, slot);
    page.replace(first, size, safe);
    return page;
  }

  Json rows_of(const Harmonics &harmonics)
  {
    const double least = 1e-5 * std::sqrt(harmonics.power(0, harmonics.degree()));
    Json rows = Json::array();
    for (int s = 0; s <= harmonics.degree(); ++s)
      for (int t = 0; t <= s; ++t)
      {
        const Complex c =
          t == 0 ? harmonics(s, 0)
                 : parity(t) * std::sqrt(0.5) * Complex(harmonics(s, t), -harmonics(s, -t));
        if (std::abs(c) > least)
          rows.push_back({s, t, rounded(c.real()), rounded(c.imag())});
      }
    return rows;
  }

  std::vector<Vector3> section_points(const double extent)
  {
    std::vector<Vector3> points;
    for (int row = 0; row < section_size; ++row)
      for (int column = 0; column < section_size; ++column)
        points.push_back(extent * Vector3{(2 * column + 1.) / section_size - 1, 0,
                                          1 - (2 * row + 1.) / section_size});
    return points;
  }
} // namespace globemodes::report
