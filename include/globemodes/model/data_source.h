#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace globemodes
{
  /// A formula or a file as a parameter gives it, with its options: `topography.sh unit=m`.
  struct DataSource
  {
    /// Throws InputError for an unknown or repeated option.
    DataSource(const std::string &value, std::string origin);

    /// The key, for messages.
    std::string origin;

    /// The formula or the path.
    std::string text;
    bool is_file = false;

    /// Whether any source has an option of this name.
    static bool is_option(const std::string &name);

    /// Empty if it is not given.
    std::string option(const std::string &name) const;
    std::optional<double> number(const std::string &name) const;

    /// The option in lower case, or empty. Throws InputError if it is none of these words.
    std::string choice(const std::string &name, const std::vector<std::string> &words) const;

    /// Throws InputError if there are other options, which do not apply to `this_kind` of source.
    void allow_only(const std::vector<std::string> &names, const std::string &this_kind) const;

    /// The file's name without its directory, or "a formula".
    std::string name() const;

  private:
    std::map<std::string, std::string> options;
  };

  /// One entry of `RADIUS: source; RADIUS: source`.
  struct TopographyEntry
  {
    /// In metres.
    double radius;
    DataSource source;
  };

  /// Throws InputError, naming the key.
  std::vector<TopographyEntry> parse_topography(const std::string &text,
                                                const std::string &key = "Model/Topography");

  /// The names and the paths of `NAME: PATH; PATH`.
  std::vector<std::pair<std::string, std::string>> named_files(const std::string &text);

  /// Makes a path absolute.
  using PathAnchor = std::function<std::string(const std::string &)>;

  /// The text of a source with its path, if it has one, made absolute. These throw nothing.
  std::string anchor_data_source(const std::string &value, const PathAnchor &anchor);
  std::string anchor_topography(const std::string &text, const PathAnchor &anchor);
} // namespace globemodes
