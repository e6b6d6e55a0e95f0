#pragma once

#include <functional>

// The steps of run_job(), for the program, which answers some questions without starting MPI.
namespace globemodes
{
  /// Calls `work`, reports any failure, and ends MPI if it was started. Returns the exit status.
  int run_guarded(const std::function<void()> &work);

  /// Inside run_guarded(): starts MPI, limits the threads, and turns the log on.
  void prepare_to_compute();

  bool is_first_rank();
} // namespace globemodes
