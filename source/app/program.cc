#include "job_parts.h"

#include <globemodes/app/commands.h>
#include <globemodes/app/post_processor.h>
#include <globemodes/base/format.h>
#include <globemodes/base/progress_bar.h>
#include <globemodes/base/stop_signals.h>
#include <globemodes/model/formula.h>
#include <globemodes/model/load_radial_model.h>
#include <globemodes/output/summary.h>
#include <globemodes/physics/term.h>

#include <cstdio>

namespace globemodes
{
  namespace
  {
    void print_answer(const std::string &text)
    {
      if (is_first_rank())
        std::fputs(text.c_str(), stdout);
      if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0)
        throw std::runtime_error("the standard output cannot be written.");
    }

    template <typename Kind>
    std::string list_plugins(const std::string &heading)
    {
      std::string text;
      for (const std::string &name : Kind::names())
        text += format("  %-17s %s\n", name.c_str(), Kind::find(name)->description.c_str());
      return text.empty() ? "" : '\n' + heading + ":\n" + text;
    }

    void obey(const CommandLine &command_line)
    {
      if (command_line.command == Command::help)
        print_answer(help_text() + list_plugins<ModelPlugin>("Models") +
                     list_plugins<PerturbationPlugin>("Perturbations") +
                     list_plugins<TermPlugin>("Terms") +
                     list_plugins<RheologyPlugin>("Laws of creep") +
                     list_plugins<PostProcessorPlugin>("Post-processors"));
      else if (command_line.command == Command::version)
        print_answer(format("globemodes %s\n", version()));
      else if (command_line.command == Command::parameters)
        print_answer(parameter_reference(command_line.reference_format));
      else
      {
        prepare_to_compute();
        stop_signals::install(is_first_rank());
        const ProgressBar bar(is_first_rank());
        run_command(command_line, MPI_COMM_WORLD);
      }
    }
  } // namespace

  int run_program(const int argc, char **argv)
  {
    return run_guarded([&] { obey(parse_command_line(argc, argv)); });
  }
} // namespace globemodes
