#include "publishing.h"

#include <globemodes/app/commands.h>
#include <globemodes/base/log.h>

namespace globemodes
{
  namespace
  {
    void run_love_in_folder(const Run &run)
    {
      Summary summary;
      summary.command = "love";
      const std::vector<std::string> names = result_names(summary.command, run.parameters);
      protect_input(run, names);
      run_love(run);
      if (run.command_line.dry_run)
        print_succession(run, summary, names);
    }
  } // namespace

  void run_command(const CommandLine &command_line, MPI_Comm comm)
  {
    const double start_time = logging::now();
    Parameters parameters;
    mpi::together(comm,
                  [&]
                  {
                    parameters = read_parameters(command_line.input, command_line.overrides);
                    read_observed_splitting(parameters);
                  });
    const OutputDirectory directory(parameters.output_directory, comm,
                                    command_line.dry_run ? OutputDirectory::Access::look
                                                         : OutputDirectory::Access::write);
    const Run run{command_line, parameters, directory, comm, start_time};
    switch (command_line.command)
    {
      case Command::check:
        return run_check(run);
      case Command::mesh:
        return run_mesh(run);
      case Command::radial:
        return run_radial(run);
      case Command::couple:
        return run_couple(run);
      case Command::seismograms:
        return run_seismograms(run);
      case Command::derivatives:
        return run_derivatives(run);
      case Command::love:
        return run_love_in_folder(run);
      default:
        return run_modes(run);
    }
  }
} // namespace globemodes
