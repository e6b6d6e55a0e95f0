// The statements of a .prm file. ParameterHandler's own scanner is not used because it minds letter
// case, cannot hold a # in a value, and does not tell which file and line a value came from.

#include "keys.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/text.h>

#include <algorithm>
#include <charconv>

namespace globemodes
{
  namespace
  {
    std::string_view without_comment(const std::string_view text)
    {
      return trim(text.substr(0, text.find('#')));
    }

    /// The text between the quote that opens @p text and its partner.
    std::string unquote(const std::string_view text, const std::string &origin)
    {
      std::string value;
      for (std::size_t i = 1; i < text.size(); ++i)
      {
        if (text[i] == text[0])
        {
          if (!without_comment(text.substr(i + 1)).empty())
            throw InputError(origin + ": " + quote(trim(text.substr(i + 1))) +
                             " follows the closing quote. Put the whole value in quotes.");
          return value;
        }
        if (text[i] != '\\')
        {
          value += text[i];
          continue;
        }
        const std::string_view escape = text.substr(i + 1, 3);
        const char *end = escape.data() + escape.size();
        unsigned char byte = 0;
        if (!escape.empty() && (escape[0] == '\\' || escape[0] == text[0]))
          value += text[++i];
        else if (escape.size() == 3 && escape[0] == 'x' &&
                 std::from_chars(escape.data() + 1, end, byte, 16).ptr == end)
        {
          value += static_cast<char>(byte);
          i += 3;
        }
        else
          throw InputError(origin + ": between quotes, write a backslash as \\\\.");
      }
      throw InputError(origin + ": the closing quote is missing.");
    }

    bool is_quote(const char c)
    {
      return c == '"' || c == '\'';
    }

    /// The value in the rest of a line.
    std::string scan_value(const std::string_view rest,
                           const bool is_path,
                           const std::string &origin)
    {
      const std::string_view text = trim(rest);
      if (!text.empty() && is_quote(text[0]))
        return unquote(text, origin);
      const std::string_view value = without_comment(text);
      if (is_path && !value.empty() && text.substr(value.size(), 1) == "#")
        throw InputError(origin + ": the # in " + quote(text) +
                         " may belong to the path or open a comment. Put the path in double "
                         "quotes, or a space before the comment.");
      return std::string(value);
    }

    class Scanner
    {
    public:
      explicit Scanner(const std::vector<ParameterKey> &keys)
        : keys(keys)
      {
      }

      /// @p outer_section is the one in which the file is included.
      void scan(const std::filesystem::path &file, const std::string &outer_section)
      {
        const std::vector<std::string> lines =
          split_lines(read_text_file(file, limits::parameter_file));
        open_files.push_back(file);
        std::string section = outer_section;
        // For each open subsection, the one around it and the line that opened it.
        std::vector<std::pair<std::string, std::string>> opened;

        for (std::size_t n = 0; n < lines.size(); ++n)
        {
          const std::string origin = file.string() + ", line " + std::to_string(n + 1);
          const std::string line = join_continued_lines(lines, n, origin);
          const std::vector<std::string> words = split_fields(without_comment(line));
          if (words.empty())
            continue;
          const std::string statement = lower_case(words[0]);
          const std::string rest(trim(line).substr(statement.size()));
          const std::string prefix = section.empty() ? "" : section + "/";

          if (statement == "set")
            set(prefix, rest, origin);
          else if (statement == "subsection")
          {
            opened.emplace_back(section, origin);
            section = find_section(keys, prefix + std::string(without_comment(rest)), origin);
          }
          else if (statement == "end" && words.size() == 1)
          {
            if (opened.empty())
              throw InputError(origin + ": this `end` closes no subsection.");
            section = opened.back().first;
            opened.pop_back();
          }
          else if (statement == "include")
            include(scan_value(rest, true, origin), section, origin);
          else
            throw InputError(origin + ": cannot read " + quote(trim(line)) +
                             ". A line is `set KEY = VALUE`, `subsection NAME`, `end`, "
                             "`include FILE`, or a comment after #.");
        }

        if (!opened.empty())
          throw InputError(opened.back().second + ": subsection '" + section +
                           "' has no `end`. Is the file cut short?");
        open_files.pop_back();
      }

      std::vector<Assignment> assignments;

    private:
      /// Line @p n and those that a final backslash adds. Leaves @p n at the last of them.
      static std::string join_continued_lines(const std::vector<std::string> &lines,
                                              std::size_t &n,
                                              const std::string &origin)
      {
        std::string line;
        for (;; ++n)
        {
          const std::string_view part = trim(lines[n]);
          if (part.empty() || part.back() != '\\' || part.find('#') != std::string::npos)
            return line.append(part);
          if (n + 1 == lines.size())
            throw InputError(origin + ": no line follows the backslash. Is the file cut short?");
          line.append(part.substr(0, part.size() - 1));
        }
      }

      void set(const std::string &prefix, const std::string_view rest, const std::string &origin)
      {
        const std::size_t sign = rest.find_first_of("=#");
        if (sign == std::string::npos || rest[sign] != '=')
          throw InputError(origin + ": " + quote(without_comment(rest)) +
                           " has no value. Write `set KEY = VALUE`.");
        const ParameterKey &key =
          find_key(keys, prefix + std::string(trim(rest.substr(0, sign))), origin);
        using Kind = ParameterKey::Value::Kind;
        const bool is_path =
          key.value.kind == Kind::path || key.value.kind == Kind::path_or_builtin_model;
        const std::string value = scan_value(rest.substr(sign + 1), is_path, origin);
        assignments.push_back(
          {key.path, key.anchor(value, open_files.back().parent_path()), origin});
      }

      void include(const std::string &name, const std::string &section, const std::string &origin)
      {
        const std::filesystem::path file = open_files.back().parent_path() / name;
        std::error_code error;
        if (!std::filesystem::is_regular_file(file, error))
          throw InputError(origin + ": there is no file " + file.string() + " to include.");
        for (const std::filesystem::path &open_file : open_files)
          if (std::filesystem::equivalent(file, open_file, error))
            throw InputError(origin + ": " + file.string() + " would include itself.");
        if (++n_included > limits::included_files)
          throw InputError(format("%s: a parameter file may include %d files in all.",
                                  origin.c_str(), limits::included_files));
        scan(file, section);
      }

      const std::vector<ParameterKey> &keys;
      std::vector<std::filesystem::path> open_files;
      int n_included = 0;
    };
  } // namespace

  std::vector<Assignment> scan_prm(const std::vector<ParameterKey> &keys,
                                   const std::filesystem::path &file)
  {
    Scanner scanner(keys);
    scanner.scan(file, "");
    return scanner.assignments;
  }

  std::string to_prm_value(const std::string &text)
  {
    const auto is_printable = [](const unsigned char c) { return c >= ' ' && c != 0x7f; };
    if (text.empty() ||
        (std::all_of(text.begin(), text.end(), is_printable) && without_comment(text) == text &&
         !is_quote(text.front()) && text.back() != '\\' && decode_text(text, "") == text + '\n'))
      return text;

    std::string quoted = "\"";
    for (const char c : text)
    {
      const auto byte = static_cast<unsigned char>(c);
      if (c == '"' || c == '\\')
        quoted += '\\';
      quoted += is_printable(byte) && byte < 0x80 ? std::string(1, c) : format("\\x%02x", byte);
    }
    return quoted + '"';
  }
} // namespace globemodes
