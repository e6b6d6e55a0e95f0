#include <globemodes/app/post_processor.h>
#include <globemodes/base/format.h>

namespace globemodes
{
  std::vector<const PostProcessorPlugin *> find_post_processors(const std::string &names)
  {
    std::vector<const PostProcessorPlugin *> plugins =
      PostProcessorPlugin::find_all(names, "Output/Post-processors");
    for (const PostProcessorPlugin *plugin : plugins)
      if (plugin->name == "modes" || plugin->name == "multiplets")
        throw InputError("Output/Post-processors: " + plugin->name +
                         ".csv is taken. Give the plug-in another name.");
    return plugins;
  }

  std::string post_process(const PostProcessorPlugin &plugin, const Modes &modes)
  {
    const std::vector<ModeColumn> columns = plugin.function(modes);
    std::string text = "index,frequency_mHz,label";
    for (const ModeColumn &column : columns)
    {
      if (column.values.size() != modes.size() ||
          column.name.find_first_of(",\"\n") != std::string::npos)
        throw CollectiveError(format("the post-processor %s: its column %s needs a value for each "
                                     "of the %zu modes, and a name without commas or quotes",
                                     plugin.name.c_str(), quote(column.name).c_str(),
                                     modes.size()));
      text += "," + column.name;
    }
    for (std::size_t i = 0; i < modes.size(); ++i)
    {
      text +=
        format("\n%zu,%#.10g,%s", i + 1, modes[i].frequency_mhz, modes[i].label.label.c_str());
      for (const ModeColumn &column : columns)
        text += format(",%.10g", column.values[i]);
    }
    return text + '\n';
  }
} // namespace globemodes
