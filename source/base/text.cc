#include <globemodes/base/text.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <numeric>

namespace globemodes
{
  namespace
  {
    constexpr std::string_view white_space = " \t\n\r\f\v";
  }

  std::string_view trim(const std::string_view text)
  {
    const std::size_t first = text.find_first_not_of(white_space);
    if (first == std::string_view::npos)
      return text.substr(0, 0);
    return text.substr(first, text.find_last_not_of(white_space) + 1 - first);
  }

  std::string lower_case(const std::string_view text)
  {
    std::string lower(text);
    for (char &c : lower)
      if (c >= 'A' && c <= 'Z')
        c += 'a' - 'A';
    return lower;
  }

  std::vector<std::string> split_lines(const std::string_view text)
  {
    std::vector<std::string> lines;
    for (std::size_t begin = 0; begin < text.size(); begin += lines.back().size() + 1)
      lines.emplace_back(text.substr(begin, text.find('\n', begin) - begin));
    return lines;
  }

  std::vector<std::string> split_fields(const std::string_view text)
  {
    std::vector<std::string> fields;
    for (std::size_t begin = text.find_first_not_of(white_space); begin < text.size();)
    {
      const std::size_t end = text.find_first_of(white_space, begin);
      fields.emplace_back(text.substr(begin, end - begin));
      begin = text.find_first_not_of(white_space, end);
    }
    return fields;
  }

  std::vector<std::string> split_fields(const std::string_view text, const char separator)
  {
    std::vector<std::string> fields;
    for (std::size_t begin = 0; begin <= text.size();)
    {
      const std::size_t end = std::min(text.find(separator, begin), text.size());
      fields.emplace_back(trim(text.substr(begin, end - begin)));
      begin = end + 1;
    }
    return fields;
  }

  std::string join(const std::vector<std::string> &words, const std::string_view separator)
  {
    std::string text;
    for (std::size_t i = 0; i < words.size(); ++i)
      text.append(i == 0 ? "" : separator).append(words[i]);
    return text;
  }

  std::string quote(const std::string_view text)
  {
    std::size_t length = std::min<std::size_t>(text.size(), 60);
    // Do not cut a UTF-8 character in two.
    while (length > 0 && length < text.size() && (text[length] & 0xc0) == 0x80)
      --length;
    return "'" + std::string(text.substr(0, length)) + (length < text.size() ? "...'" : "'");
  }

  std::optional<double> parse_number(std::string_view text)
  {
    text = trim(text);
    if (text.size() > 1 && text[0] == '+' && text[1] != '-')
      text.remove_prefix(1);

    std::string with_e;
    if (const std::size_t exponent = text.find_first_of("dD"); exponent != std::string_view::npos)
    {
      with_e = text;
      with_e[exponent] = 'e';
      text = with_e;
    }

    double value = 0;
    const char *const end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(end - text.size(), end, value);
    if (error != std::errc() || stop != end || !std::isfinite(value))
      return std::nullopt;
    return value;
  }

  int edit_distance(const std::string_view a, const std::string_view b)
  {
    // Three rows of the table of distances between the prefixes of a and of b.
    std::vector<int> older(b.size() + 1), old(b.size() + 1), row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (std::size_t i = 1; i <= a.size(); ++i)
    {
      older.swap(old);
      old.swap(row);
      row[0] = i;
      for (std::size_t j = 1; j <= b.size(); ++j)
      {
        row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + int(a[i - 1] != b[j - 1])});
        if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
          row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
    return row.back();
  }

  std::string nearest_match(const std::string_view word, const std::vector<std::string> &candidates)
  {
    const std::string lower = lower_case(word);
    std::string nearest;
    int least = std::numeric_limits<int>::max();
    for (const std::string &candidate : candidates)
      if (const int distance = edit_distance(lower, lower_case(candidate)); distance < least)
      {
        least = distance;
        nearest = candidate;
      }
    return nearest;
  }
} // namespace globemodes
