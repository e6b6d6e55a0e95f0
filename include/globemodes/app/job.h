#pragma once

#include <functional>

namespace globemodes
{
  /**
   * The frame of a program: starts MPI, turns the log on, calls @p work on every rank, and ends
   * MPI. A failure is reported in one message, however many ranks there are. A program that starts
   * MPI itself can do without this.
   *
   * @return The exit status: 0 if all went well, 2 after an InputError, and else 1.
   */
  int run_job(const std::function<void()> &work);

  /**
   * For a module inside another program: starts MPI unless that runs already, and keeps the
   * libraries to one thread. leave_process() ends MPI if this started it.
   */
  void join_process();
  void leave_process();
} // namespace globemodes
