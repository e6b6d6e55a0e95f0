#pragma once

#include <globemodes/app/modes.h>
#include <globemodes/base/plugin.h>

namespace globemodes
{
  /// One quantity, with a value for each mode.
  struct ModeColumn
  {
    std::string name;
    std::vector<double> values;
  };

  /**
   * Makes a function of the modes known to `Output/Post-processors`. All ranks call it, and its
   * columns go to `NAME.csv`, after each mode's index, frequency and label.
   */
  using PostProcessorPlugin = Plugin<std::function<std::vector<ModeColumn>(const Modes &)>>;

  /// The post-processors in a list of names between commas. Throws InputError for an unknown one.
  std::vector<const PostProcessorPlugin *> find_post_processors(const std::string &names);

  /// The text of the table. Throws CollectiveError unless each column has a value for each mode.
  std::string post_process(const PostProcessorPlugin &plugin, const Modes &modes);
} // namespace globemodes
