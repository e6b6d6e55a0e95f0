#pragma once

#include <globemodes/base/error.h>
#include <globemodes/base/text.h>

#include <map>
#include <string>
#include <vector>

namespace globemodes
{
  /// Throws std::invalid_argument unless `name` is a word that a parameter can hold, and is free.
  void check_plugin_name(const std::string &name, bool is_taken);

  /// The names in a list, each once. Throws InputError for one that is not known.
  std::vector<std::string> known_names(std::string list,
                                       const std::vector<std::string> &known,
                                       const std::string &key);

  /**
   * The plug-ins of one kind, by name. A file adds one by defining an object of this class:
   * @code
   * const ModelPlugin moon("my-moon", "a moon of two layers", make_moon);
   * @endcode
   * A name is made of letters, digits, `-` and `_`, and letter case does not matter.
   */
  template <typename Function>
  class Plugin
  {
  public:
    /// The plug-in is known for as long as this object lives.
    Plugin(const std::string &name, std::string description, Function function)
      : name(lower_case(name))
      , description(std::move(description))
      , function(std::move(function))
    {
      check_plugin_name(name, find(name) != nullptr);
      all().emplace(this->name, this);
    }
    Plugin(const Plugin &) = delete;
    Plugin &operator=(const Plugin &) = delete;
    ~Plugin() { all().erase(name); }

    /// Null if there is none of that name.
    static const Plugin *find(const std::string &name)
    {
      const auto entry = all().find(lower_case(name));
      return entry == all().end() ? nullptr : entry->second;
    }

    /// Those of a list of names between commas. Throws InputError, which names the key, for others.
    static std::vector<const Plugin *> find_all(const std::string &list, const std::string &key)
    {
      std::vector<const Plugin *> plugins;
      for (const std::string &name : known_names(list, names(), key))
        plugins.push_back(find(name));
      return plugins;
    }

    /// In alphabetical order.
    static std::vector<std::string> names()
    {
      std::vector<std::string> result;
      for (const auto &entry : all())
        result.push_back(entry.first);
      return result;
    }

    const std::string name, description;
    const Function function;

  private:
    static std::map<std::string, const Plugin *> &all()
    {
      static std::map<std::string, const Plugin *> plugins;
      return plugins;
    }
  };
} // namespace globemodes
