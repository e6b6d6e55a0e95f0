#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/text.h>
#include <globemodes/model/data_source.h>
#include <globemodes/model/formula.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    const std::vector<std::string> option_names = {"unit",  "column", "quantity", "normalization",
                                                   "phase", "skip",   "fill"};

    bool is_letter(const unsigned char c)
    {
      return std::isalpha(c) != 0;
    }

    bool has_form_of_option(const std::string_view word)
    {
      const std::size_t sign = word.find('=');
      return sign != word.npos && sign > 0 && sign == word.rfind('=') &&
             std::all_of(word.begin(), word.begin() + sign, is_letter);
    }

    /// The formula or path without quotes, and the words `name=value` after it.
    std::pair<std::string, std::string> split_options(const std::string_view value)
    {
      const std::string_view whole = trim(value);
      std::string_view head = whole;
      for (std::size_t space = head.find_last_of(" \t");
           space != head.npos && has_form_of_option(head.substr(space + 1));
           space = head.find_last_of(" \t"))
        head = trim(head.substr(0, space));
      const std::string options(whole.substr(head.size()));
      if (head.size() > 1 && head.front() == '"' && head.back() == '"')
        head = head.substr(1, head.size() - 2);
      return {std::string(head), options};
    }

    /// No formula begins as a path does, or ends in an extension.
    bool looks_like_path(const std::string &text)
    {
      for (const char *start : {"/", "./", "../", "~/"})
        if (text.rfind(start, 0) == 0)
          return true;
      const std::size_t dot = text.rfind('.');
      const std::string extension = dot == text.npos ? "" : text.substr(dot + 1);
      return !extension.empty() && is_letter(extension[0]) && !parse_number("1" + extension) &&
             std::all_of(extension.begin(), extension.end(),
                         [](const unsigned char c) { return std::isalnum(c) != 0 || c == '_'; });
    }

    bool is_formula(const std::string &text)
    {
      try
      {
        const Formula parsed(text, "", 0);
        return true;
      }
      catch (const InputError &)
      {
        return false;
      }
    }

    /// Splits at each semicolon, except within a path, where neither a colon nor the end follows.
    std::vector<std::string> split_entries(const std::string &text)
    {
      std::vector<std::string> entries;
      for (const std::string &part : split_fields(text, ';'))
        if (!entries.empty() && part.find(':') == part.npos &&
            looks_like_path(split_options(part).first) && part.find('/') != part.npos)
          entries.back() += ";" + part;
        else if (!part.empty())
          entries.push_back(part);
      return entries;
    }
  } // namespace

  DataSource::DataSource(const std::string &value, std::string key)
    : origin(std::move(key))
  {
    const auto [head, tail] = split_options(value);
    text = head;
    is_file = looks_like_path(text);
    for (const std::string &word : split_fields(tail))
    {
      std::string name = lower_case(word.substr(0, word.find('=')));
      name = name == "normalisation" ? "normalization" : name == "variable" ? "column" : name;
      if (std::count(option_names.begin(), option_names.end(), name) == 0)
        throw InputError(origin + ": " + quote(name) + " is not an option; the nearest of " +
                         join(option_names, ", ") + " is " + nearest_match(name, option_names));
      if (word.back() == '=')
        throw InputError(origin + ": " + name + " has no value; write it without spaces");
      if (!options.emplace(name, word.substr(word.find('=') + 1)).second)
        throw InputError(origin + ": " + name + " is given twice; remove one");
    }
  }

  bool DataSource::is_option(const std::string &name)
  {
    return name == "variable" || std::count(option_names.begin(), option_names.end(), name) > 0;
  }

  std::string DataSource::option(const std::string &name) const
  {
    const auto found = options.find(name);
    return found == options.end() ? "" : found->second;
  }

  std::optional<double> DataSource::number(const std::string &name) const
  {
    const std::string value = option(name);
    if (!value.empty() && !parse_number(value))
      throw InputError(origin + ": " + name + " is " + quote(value) + ", which is not a number");
    return parse_number(value);
  }

  std::string DataSource::choice(const std::string &name,
                                 const std::vector<std::string> &words) const
  {
    std::string value = lower_case(option(name));
    if (!value.empty() && std::count(words.begin(), words.end(), value) == 0)
      throw InputError(origin + ": " + name + " cannot be " + quote(value) + "; it is one of " +
                       join(words, ", "));
    return value;
  }

  void DataSource::allow_only(const std::vector<std::string> &names,
                              const std::string &this_kind) const
  {
    for (const auto &entry : options)
      if (std::count(names.begin(), names.end(), entry.first) == 0)
        throw InputError(origin + ": the option " + entry.first + " does not apply to " +
                         this_kind + "; remove it");
  }

  std::string DataSource::name() const
  {
    return is_file ? std::filesystem::path(text).filename().string() : "a formula";
  }

  std::vector<TopographyEntry> parse_topography(const std::string &text, const std::string &key)
  {
    std::vector<TopographyEntry> entries;
    for (const std::string &entry : split_entries(text))
    {
      const std::size_t colon = entry.find(':');
      const std::string radius(trim(entry.substr(0, colon)));
      const std::optional<double> km = parse_number(radius);
      if (colon == entry.npos || !km || *km <= 0)
        throw InputError(key + ": " + quote(entry) +
                         " does not begin with a radius in km and a colon; write, for example, "
                         "'3480: 2*cos(2*theta); 6371: topography.sh unit=m'");
      entries.push_back(
        {1e3 * *km, {entry.substr(colon + 1), format("%s at %s km", key.c_str(), radius.c_str())}});
    }
    return entries;
  }

  std::vector<std::pair<std::string, std::string>> named_files(const std::string &text)
  {
    std::vector<std::pair<std::string, std::string>> files;
    for (const std::string &entry : split_fields(text, ';'))
      if (const std::size_t colon = entry.find(':'); colon < entry.find('/'))
        files.emplace_back(trim(entry.substr(0, colon)), trim(entry.substr(colon + 1)));
      else if (!entry.empty())
        files.emplace_back("", entry);
    return files;
  }

  std::string anchor_data_source(const std::string &value, const PathAnchor &anchor)
  {
    const auto [head, options] = split_options(value);
    std::error_code error;
    const bool is_file =
      looks_like_path(head) ||
      (std::filesystem::is_regular_file(anchor(head), error) && !is_formula(head));
    return is_file ? anchor(head) + options : value;
  }

  std::string anchor_topography(const std::string &text, const PathAnchor &anchor)
  {
    std::vector<std::string> entries = split_entries(text);
    for (std::string &entry : entries)
      if (const std::size_t colon = entry.find(':'); colon != entry.npos)
        entry = entry.substr(0, colon + 1) + " " +
                anchor_data_source(std::string(trim(entry.substr(colon + 1))), anchor);
    return join(entries, "; ");
  }
} // namespace globemodes
