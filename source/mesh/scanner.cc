#include "scanner.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/text.h>

#include <algorithm>
#include <limits>

namespace globemodes
{
  namespace
  {
    bool is_space(const char c)
    {
      return c == ' ' || (c >= '\t' && c <= '\r');
    }
  } // namespace

  Scanner::Scanner(std::string file_name, std::string contents)
    : file_name(std::move(file_name))
    , contents(std::move(contents))
  {
  }

  void Scanner::set_binary(const bool on)
  {
    binary = on;
    has_binary_parts = has_binary_parts || on;
  }

  void Scanner::fail(const std::string &cause) const
  {
    if (has_binary_parts)
      throw InputError(format("%s, byte %zu: %s", file_name.c_str(), position, cause.c_str()));
    // The line of the last word read.
    std::size_t last = position;
    while (last > 0 && is_space(contents[last - 1]))
      --last;
    const long line = 1 + std::count(contents.data(), contents.data() + last, '\n');
    throw InputError(format("%s, line %ld: %s", file_name.c_str(), line, cause.c_str()));
  }

  void Scanner::fail_at_end(const char *what) const
  {
    fail(
      format("the file ends where %s should be; it is cut short, so copy or write it again", what));
  }

  bool Scanner::at_end()
  {
    while (position < contents.size() && is_space(contents[position]))
      ++position;
    return position == contents.size();
  }

  bool Scanner::at_line_end()
  {
    for (; position < contents.size() && contents[position] != '\n'; ++position)
      if (!is_space(contents[position]))
        return false;
    return true;
  }

  std::string_view Scanner::word(const char *what)
  {
    const bool line_is_short = in_record && at_line_end();
    if (at_end())
      fail_at_end(what);
    if (line_is_short)
      fail(format("the line ends where %s should be", what));
    const std::size_t start = position;
    while (position < contents.size() && !is_space(contents[position]))
      ++position;
    return std::string_view(contents).substr(start, position - start);
  }

  void Scanner::expect(const std::string &keyword)
  {
    if (const std::string_view found = word(keyword.c_str()); found != keyword)
      fail("expected " + keyword + (has_binary_parts ? "" : " but found " + quote(found)) +
           "; a count above is wrong, or the file is damaged");
  }

  std::string_view Scanner::rest_of_line()
  {
    const std::size_t start = position;
    const std::size_t end = contents.find('\n', start);
    position = end == std::string::npos ? contents.size() : end + 1;
    return trim(std::string_view(contents).substr(start, position - start));
  }

  void Scanner::skip_past(const std::string &keyword)
  {
    while (rest_of_line() != keyword)
      if (position == contents.size())
        fail_at_end(quote(keyword).c_str());
  }

  void Scanner::begin_record()
  {
    in_record = !binary && !at_end();
  }

  void Scanner::end_record()
  {
    if (in_record && !at_line_end())
      fail("the line should have ended before " + quote(word("")));
    in_record = false;
  }

  long Scanner::text_integer(const char *what)
  {
    // Tables written from MATLAB or NumPy spell whole numbers as 1.0e+00.
    const std::string_view text = word(what);
    const std::optional<double> value = parse_number(text);
    if (!value || *value != std::floor(*value) || std::abs(*value) > 9e15)
      fail(format("expected %s, a whole number, but found %s", what, quote(text).c_str()));
    return static_cast<long>(*value);
  }

  int Scanner::tag(const char *what)
  {
    const long value = integer(what);
    if (std::abs(value) > std::numeric_limits<int>::max())
      fail(format("%ld is too large for %s", value, what));
    return static_cast<int>(value);
  }

  double Scanner::real(const char *what)
  {
    if (binary)
      return bytes<double>(what);
    const std::string_view text = word(what);
    const std::optional<double> value = parse_number(text);
    if (!value)
      fail(format("expected %s, a finite number such as -1234.5, but found %s", what,
                  quote(text).c_str()));
    return *value;
  }

  Vector3 Scanner::point()
  {
    return {real("a coordinate"), real("a coordinate"), real("a coordinate")};
  }

  long Scanner::checked_count(const long n, const char *items) const
  {
    if (n > limits::nodes)
      fail(format("%ld %s are announced, and a mesh may have %ld nodes and %ld cells", n, items,
                  limits::nodes, limits::cells));
    const std::size_t left = contents.size() - position;
    if (n < 0 || static_cast<std::size_t>(n) > left / 2)
      fail(format("%ld %s are announced, but %zu bytes follow; the file is cut short or damaged", n,
                  items, left));
    return n;
  }

  std::string without_comments(std::string text)
  {
    bool in_comment = false;
    for (char &c : text)
    {
      in_comment = c == '#' || (in_comment && c != '\n');
      if (in_comment)
        c = ' ';
    }
    return text;
  }

  std::filesystem::path tetgen_sibling(std::filesystem::path file, std::string extension)
  {
    if (const std::string own = file.extension(); own.find_first_of("acdefhlmnopsy") == own.npos)
      std::transform(extension.begin(), extension.end(), extension.begin(),
                     [](const unsigned char c) { return std::toupper(c); });
    return file.replace_extension(extension);
  }
} // namespace globemodes
