#pragma once

#include <mpi.h>

namespace globemodes::testing
{
  /// MPI_COMM_WORLD. MPI starts at the first call, so that tests without it start at once.
  MPI_Comm world();
} // namespace globemodes::testing
