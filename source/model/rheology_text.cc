// The syntax of Model/Rheology and Model/Anisotropy.

#include <globemodes/base/error.h>
#include <globemodes/model/formula.h>
#include <globemodes/model/rheology.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// The name in a word `name=value`, unless it is the option of a file; else empty.
    std::string name_in(const std::string &word)
    {
      const std::size_t sign =
        word.find_first_not_of("0123456789", word.find_first_not_of("abcdefghijklmnopqrstuvwxyz_"));
      const std::string name = word.substr(0, sign);
      const bool assigns = sign != word.npos && word[sign] == '=' && word[sign + 1] != '=';
      return assigns && !DataSource::is_option(name) ? name : "";
    }

    /// The words, with the blanks round a lone equals sign taken out.
    std::vector<std::string> words_of(const std::string &text)
    {
      std::vector<std::string> words;
      for (const std::string &word : split_fields(text))
        if (!words.empty() && ((word[0] == '=' && word[1] != '=') ||
                               name_in(lower_case(words.back())) + '=' == lower_case(words.back())))
          words.back() += word;
        else
          words.push_back(word);
      return words;
    }

    RheologyEntry parse_entry(const std::string &text,
                              const std::string &key,
                              const std::string &example)
    {
      const std::size_t colon = text.find(':');
      const std::vector<std::string> words =
        words_of(colon == text.npos ? "" : text.substr(colon + 1));
      RheologyEntry entry;
      entry.where = trim(text.substr(0, colon));
      if (words.empty() || entry.where.empty())
        throw InputError(key + ": " + quote(text) +
                         " is not of the form 'WHERE: LAW name=value'; write, for example, " +
                         example);
      entry.law = words[0];
      entry.origin = key + " at " + quote(entry.where);

      std::vector<std::string> place = split_fields(lower_case(entry.where));
      place.erase(std::remove(place.begin(), place.end(), "km"), place.end());
      if (place.size() == 3 && place[1] == "to")
      {
        const std::optional<double> from = parse_number(place[0]), to = parse_number(place[2]);
        if (!from || !to || std::min(*from, *to) < 0 || *from == *to)
          throw InputError(entry.origin + ": a shell lies between two different radii in km, "
                                          "neither of them negative");
        entry.radii = {1e3 * std::min(*from, *to), 1e3 * std::max(*from, *to)};
      }

      for (auto word = words.begin() + 1; word != words.end(); ++word)
        if (const std::string name = name_in(lower_case(*word)); !name.empty())
          entry.values.emplace_back(name, word->substr(name.size() + 1));
        else if (entry.values.empty())
          throw InputError(entry.origin + ": " + quote(*word) + " is not of the form name=value");
        else
          entry.values.back().second += ' ' + *word;
      return entry;
    }
  } // namespace

  std::vector<RheologyEntry> parse_rheology(const std::string &text)
  {
    return parse_entries(
      text, "Model/Rheology",
      "'3480 to 6371: maxwell viscosity=1e21; core: andrade time=1e9 alpha=0.3'");
  }

  std::vector<RheologyEntry> parse_entries(const std::string &text,
                                           const std::string &key,
                                           const std::string &example)
  {
    std::vector<RheologyEntry> entries;
    for (const std::string &part : split_fields(text, ';'))
      if (!part.empty())
        entries.push_back(parse_entry(part, key, example));
    return entries;
  }

  std::string anchor_rheology(const std::string &text, const PathAnchor &anchor)
  {
    std::vector<std::string> parts;
    bool has_file = false;
    try
    {
      for (const RheologyEntry &entry : parse_rheology(text))
      {
        parts.push_back(entry.where + ": " + entry.law);
        for (const auto &[name, value] : entry.values)
        {
          const std::string anchored = value == "model" ? value : anchor_data_source(value, anchor);
          has_file = has_file || anchored != value;
          parts.back() += ' ' + name + '=' + anchored;
        }
      }
    }
    catch (const InputError &)
    {
      return text;
    }
    return has_file ? join(parts, "; ") : text;
  }

  bool is_lateral_rheology(const std::string &text)
  {
    for (const RheologyEntry &entry : parse_rheology(text))
      for (const auto &[name, value] : entry.values)
        if (value != "model" && !parse_number(value))
          if (const DataSource source(value, entry.origin + ", " + name);
              source.is_file || !Formula(source.text, source.origin, 0).uses_only({"r", "depth"}))
            return true;
    return false;
  }
} // namespace globemodes
