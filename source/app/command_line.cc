#include <globemodes/app/command_line.h>

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/text.h>
#include <globemodes/model/load_radial_model.h>

#include <algorithm>
#include <array>

namespace globemodes
{
  namespace
  {
    struct CommandWord
    {
      const char *word;
      Command command;
      const char *description;
    };

    constexpr std::array<CommandWord, 8> command_words{
      {{"check", Command::check, "read all input and print what a run would take; solve nothing"},
       {"mesh", Command::mesh, "write the mesh as mesh.msh and the material as VTU"},
       {"radial", Command::radial, "the modes of the radial model, by 1-D finite elements"},
       {"couple", Command::couple, "full coupling of the radial model's modes"},
       {"seismograms", Command::seismograms,
        "sum the modes, stored or new; or solve at each frequency"},
       {"derivatives", Command::derivatives,
        "how modes, traces and misfits change with the planet"},
       {"love", Command::love, "the Love numbers of tides or loads, and their heat"},
       {"parameters", Command::parameters, "print every key with its default"}}};

    [[noreturn]] void refuse(const std::string &cause)
    {
      throw InputError(cause + " See `globemodes --help`.");
    }

    /// The value of option @p name at argument @p i, whether it follows an = or stands alone.
    std::optional<std::string> option_value(const std::string &name,
                                            const std::vector<std::string> &arguments,
                                            std::size_t &i)
    {
      if (arguments[i].rfind(name + "=", 0) == 0)
        return arguments[i].substr(name.size() + 1);
      if (arguments[i] != name)
        return {};
      if (++i == arguments.size() || arguments[i].rfind("--", 0) == 0)
        refuse("The option " + name + " needs a value.");
      return arguments[i];
    }

    ReferenceFormat reference_format(const std::vector<std::string> &words)
    {
      const std::string name = words.empty() ? "prm" : lower_case(join(words, " "));
      if (name == "prm")
        return ReferenceFormat::prm;
      if (name == "json")
        return ReferenceFormat::json;
      if (name != "markdown")
        refuse("`parameters` prints prm, json or markdown, not " + quote(name) + ".");
      return ReferenceFormat::markdown;
    }

    /// Takes the command and its input from the arguments that are not options.
    void read_words(std::vector<std::string> words, CommandLine &result)
    {
      std::vector<std::string> names;
      for (const CommandWord &entry : command_words)
        names.emplace_back(entry.word);
      const auto position = [&](const std::string &word) -> std::size_t
      { return std::find(names.begin(), names.end(), word) - names.begin(); };

      if (!words.empty() && position(words[0]) < names.size())
      {
        result.command = command_words[position(words[0])].command;
        words.erase(words.begin());
      }
      else if (words.size() > 1 && position(words[1]) < names.size())
        refuse("The command " + quote(words[1]) + " goes before the input.");
      else if (words.size() > 1 && words[0].find_first_of("./") == std::string::npos &&
               !is_builtin_model(words[0]))
        refuse("Unknown command " + quote(words[0]) + "; the nearest is '" +
               nearest_match(words[0], names) + "'.");

      if (result.command == Command::parameters)
      {
        if (!result.overrides.empty())
          refuse("`parameters` prints the defaults, and takes neither --set nor -o.");
        result.reference_format = reference_format(words);
      }
      else if (words.empty() || words[0].empty())
        refuse("The input is missing: a parameter file, a model file, or one of " +
               join(builtin_model_names(), ", ") + ".");
      else if (words.size() > 1)
        refuse("There is one input, but " + quote(words[1]) + " follows " + quote(words[0]) +
               ". An argument with spaces needs quotes.");
      else
        result.input = words[0];
    }
  } // namespace

  CommandLine parse_command_line(const int argc, const char *const *argv)
  {
    CommandLine result;
    std::vector<std::string> arguments(argv + std::min(argc, 1), argv + argc);
    const auto divider = std::find(arguments.begin(), arguments.end(), "--");
    if (divider != arguments.end())
      result.petsc_options.assign(divider + 1, arguments.end());
    arguments.erase(divider, arguments.end());

    for (const std::string &argument : arguments)
      if (argument == "--help" || argument == "-h" || argument == "--version")
      {
        result.command = argument == "--version" ? Command::version : Command::help;
        return result;
      }

    std::vector<std::string> words;
    for (std::size_t i = 0; i < arguments.size(); ++i)
      if (const auto assignment = option_value("--set", arguments, i))
      {
        // Unquoted, a key with a space would otherwise be reported as a second input.
        if (assignment->find('=') == std::string::npos)
          refuse("--set " + quote(*assignment) +
                 " has no value. Write --set 'Section/Key=value', with the quotes.");
        result.overrides.push_back(*assignment);
      }
      else if (const auto directory = option_value("-o", arguments, i))
        result.overrides.push_back("Output directory=" + *directory);
      else if (arguments[i] == "--dry-run")
        result.dry_run = true;
      else if (arguments[i].rfind('-', 0) == 0)
        refuse("Unknown option " + quote(arguments[i]) + "; the nearest is '" +
               nearest_match(arguments[i], {"--set", "-o", "--dry-run", "--help", "--version"}) +
               "'. Options for PETSc and SLEPc go after --.");
      else
        words.push_back(arguments[i]);

    read_words(words, result);
    return result;
  }

  std::string help_text()
  {
    std::string commands;
    for (const CommandWord &entry : command_words)
      commands += format("  %-13s%s\n", entry.word, entry.description);

    return R"(globemodes computes the normal modes of rotating, self-gravitating planets.

Usage:
  [mpirun -np N] globemodes [COMMAND] INPUT [OPTION]... [-- PETSc and SLEPc options]
  globemodes --help | --version | parameters [prm|json|markdown]

INPUT is a parameter file (.prm, .json, or the global_conf of NormalModes), or a
radial model with every other key at its default: a model file, or a name.

Commands:
  (none)       the 3-D normal modes
)" + commands +
           R"(
Options:
  --set 'Section/Key=value'   override a key; may be repeated
  -o DIR                      write the results to DIR; costly ones that are there
                              move to DIR/earlier
  --dry-run                   say what would be done and what it would cost, and
                              write nothing

Paths in a parameter file are relative to that file, and paths on the command line
to the working directory. Units are km, km/s, g/cm^3, mHz and hours.

Examples:
  globemodes radial prem --set 'Spectrum/Highest frequency=5'
  mpirun -np 4 globemodes prem-isotropic --set 'Rotation/Period=23.934' -o spinning

Exit status: 0 done, 2 bad input, 1 anything else.
)";
  }
} // namespace globemodes
