#pragma once

#include <globemodes/app/command_line.h>

#include <mpi.h>

namespace globemodes
{
  /**
   * Carries out a command that has an input: reads it, prints through `logging`, and writes the
   * files of doc/output.md. Collective. Throws InputError or CollectiveError on every rank; the
   * latter also after writing the results of a run in which some modes did not converge.
   */
  void run_command(const CommandLine &command_line, MPI_Comm comm);

  /// The whole program, from starting MPI to reporting a failure. Returns the exit status.
  int run_program(int argc, char **argv);
} // namespace globemodes
