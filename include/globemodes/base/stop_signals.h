#pragma once

#include <string>

/// SIGINT, SIGTERM and SIGUSR1, by which a user or a batch system asks a run to stop.
namespace globemodes::stop_signals
{
  /**
   * From here on such a signal ends the process at once with exit status 1, unless a Deferral is
   * alive. Only the process that `speaks` says why.
   */
  void install(bool speaks);

  /// While this lives a signal is only noted, for requested() to tell.
  class Deferral
  {
  public:
    Deferral();
    Deferral(const Deferral &) = delete;
    Deferral &operator=(const Deferral &) = delete;
    ~Deferral();
  };

  /// Whether this process has noted a signal.
  bool requested();

  /// Whether the message of a later stop may say that there is a checkpoint.
  void set_resumable(bool resumable);

  /// That message, for a run that stops by itself.
  std::string message();
} // namespace globemodes::stop_signals
