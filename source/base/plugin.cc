#include <globemodes/base/plugin.h>

#include <algorithm>

namespace globemodes
{
  void check_plugin_name(const std::string &name, const bool is_taken)
  {
    const auto is_allowed = [](const unsigned char c)
    { return std::isalnum(c) != 0 || c == '-' || c == '_'; };
    if (is_taken)
      throw std::invalid_argument("two plug-ins of one kind are called " + quote(name));
    if (name.empty() || std::isalpha(static_cast<unsigned char>(name[0])) == 0 ||
        !std::all_of(name.begin(), name.end(), is_allowed))
      throw std::invalid_argument("the name of a plug-in begins with a letter, and has only "
                                  "letters, digits, - and _; " +
                                  quote(name) + " will not do");
  }

  std::vector<std::string> known_names(std::string list,
                                       const std::vector<std::string> &known,
                                       const std::string &key)
  {
    std::replace_if(
      list.begin(), list.end(), [](const char c) { return c == ',' || c == ';'; }, ' ');
    std::vector<std::string> names;
    for (const std::string &name : split_fields(list))
      if (std::count(known.begin(), known.end(), lower_case(name)) == 0)
        throw InputError(key + ": " + quote(name) + " is none of this program's" +
                         (known.empty() ? ", which has none" : ": " + join(known, ", ")) + ".");
      else if (std::count(names.begin(), names.end(), lower_case(name)) == 0)
        names.push_back(lower_case(name));
    return names;
  }
} // namespace globemodes
