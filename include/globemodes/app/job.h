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
} // namespace globemodes
