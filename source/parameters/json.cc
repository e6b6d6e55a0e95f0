#include "keys.h"

#include <globemodes/base/error.h>
#include <globemodes/base/text.h>

#include <nlohmann/json.hpp>

#include <algorithm>
#include <sstream>

namespace globemodes
{
  namespace
  {
    using Json = nlohmann::ordered_json;

    /// ParameterHandler writes the spaces of a name as _20.
    std::string unmangle(std::string name)
    {
      for (std::size_t at = name.find("_20"); at != std::string::npos; at = name.find("_20", at))
        name.replace(at, 3, " ");
      return name;
    }

    /// The text of a scalar, of a list, or of an entry in ParameterHandler's long form.
    std::string value_text(const Json &value, const ParameterKey &key, const std::string &origin)
    {
      if (value.is_string())
        return std::string(trim(value.get_ref<const std::string &>()));
      if (value.is_number() || value.is_boolean())
        return value.dump();
      if (value.contains("value"))
        return value_text(value.at("value"), key, origin);
      using Kind = ParameterKey::Value::Kind;
      if (!value.is_array() ||
          (key.value.kind != Kind::plain && key.value.kind != Kind::topography))
        throw InputError(origin + ": " + key.complaint(value.dump()));
      std::vector<std::string> items;
      for (const Json &item : value)
        items.push_back(value_text(item, key, origin));
      return join(items, "; ");
    }

    /// Follows the parser through the file, since the finished tree has no line numbers.
    class Scanner
    {
    public:
      Scanner(const std::vector<ParameterKey> &keys, const std::filesystem::path &file)
        : keys(keys)
        , file(file)
        , text(read_text_file(file, limits::parameter_file))
        , stream(text)
      {
      }

      std::vector<Assignment> scan()
      {
        const auto follow = [this](const int depth, const Json::parse_event_t event, Json &parsed)
        {
          on_event(depth, event, parsed);
          return true;
        };
        try
        {
          [[maybe_unused]] const Json tree =
            Json::parse(stream, follow, /*allow_exceptions=*/true, /*ignore_comments=*/true);
        }
        catch (const Json::exception &error)
        {
          // The library's message opens with its own code and position.
          const std::string message = error.what();
          const std::size_t dash = message.find(" - ");
          const std::string cause =
            message.substr(dash == std::string::npos ? message.find("] ") + 2 : dash + 3);
          throw InputError(here() +
                           ": not valid JSON: " + cause.substr(0, cause.find("; last read")) + ".");
        }
        return assignments;
      }

    private:
      using Event = Json::parse_event_t;

      std::string here()
      {
        const std::streamoff n_read = stream.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in);
        const auto last = text.begin() + std::max<std::streamoff>(n_read - 1, 0);
        return file.string() + ", line " + std::to_string(1 + std::count(text.begin(), last, '\n'));
      }

      void on_event(const int depth, const Event event, const Json &parsed)
      {
        if (depth > 5)
          throw InputError(here() + ": this is nested deeper than any key.");
        if (depth == 0)
        {
          if (event != Event::object_start && event != Event::object_end)
            throw InputError(here() + ": a parameter file in JSON is one object, in { }.");
          return;
        }
        // What lies inside a value comes again when that value is complete.
        const int level = sections.size() + 1;
        if (depth > level)
          return;

        if (event == Event::key)
        {
          name =
            (sections.empty() ? "" : sections.back() + "/") + unmangle(parsed.get<std::string>());
          origin = here();
        }
        else if (event == Event::object_start && !is_key(name) && (depth == 1 || is_section(name)))
          sections.push_back(find_section(keys, name, origin));
        else if (depth < level)
          sections.pop_back();
        else if (event != Event::object_start && event != Event::array_start)
        {
          const ParameterKey &key = find_key(keys, name, origin);
          assignments.push_back(
            {key.path, key.anchor(value_text(parsed, key, origin), file.parent_path()), origin});
        }
      }

      bool is_key(const std::string &path) const
      {
        return std::any_of(keys.begin(), keys.end(),
                           [&](const auto &key)
                           { return lower_case(key.path) == lower_case(path); });
      }

      bool is_section(const std::string &path) const
      {
        return std::any_of(keys.begin(), keys.end(),
                           [&](const auto &key)
                           { return lower_case(key.section()) == lower_case(path); });
      }

      const std::vector<ParameterKey> &keys;
      const std::filesystem::path &file;
      const std::string text;
      std::istringstream stream;

      std::vector<std::string> sections;
      std::string name;
      std::string origin;
      std::vector<Assignment> assignments;
    };
  } // namespace

  std::vector<Assignment> scan_json(const std::vector<ParameterKey> &keys,
                                    const std::filesystem::path &file)
  {
    return Scanner(keys, file).scan();
  }

  std::string to_json(const std::vector<ParameterKey> &keys)
  {
    Json tree;
    for (const ParameterKey &key : keys)
      tree[Json::json_pointer("/" + key.path)] = key.value.write();
    return tree.dump(2) + '\n';
  }
} // namespace globemodes
