#include "run.h"

#include <globemodes/app/commands.h>
#include <globemodes/base/log.h>

namespace globemodes
{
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
    const OutputDirectory directory(parameters.output_directory, comm);
    const Run run{command_line, parameters, directory, comm, start_time};
    switch (command_line.command)
    {
      case Command::check:
        return run_check(run);
      case Command::mesh:
        return run_mesh(run);
      case Command::radial:
        return on_one_rank(run, run_radial);
      case Command::couple:
        return on_one_rank(run, run_couple);
      case Command::seismograms:
        return run_seismograms(run);
      case Command::derivatives:
        return run_derivatives(run);
      case Command::love:
        return run_love(run);
      default:
        return run_modes(run);
    }
  }
} // namespace globemodes
