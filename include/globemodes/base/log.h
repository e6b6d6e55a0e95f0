#pragma once

#include <chrono>
#include <functional>
#include <string>
#include <utility>
#include <vector>

/// What a run tells its user. Only rank 0 prints, and nothing is printed until enable().
namespace globemodes::logging
{
  void enable(bool on = true);

  /**
   * While there is a listener, it gets every line in place of the terminal, on every rank, and an
   * empty one between the steps of the work. If it throws, it must do so on all ranks.
   */
  void listen(std::function<void(const std::string &line)> listener);

  /// Marks a step of the work that all ranks reach together.
  void step();

  /// A line on standard output.
  void info(const std::string &line);

  /// "Warning: ..." on standard error. It is also kept for warnings().
  void warn(const std::string &text);
  const std::vector<std::string> &warnings();

  /// "12 s", "3 min 20 s"
  std::string duration(double seconds);

  /// Adds the wall time of its own life to a named phase, less that of phases inside it.
  class Phase
  {
  public:
    explicit Phase(std::string name);
    Phase(const Phase &) = delete;
    Phase &operator=(const Phase &) = delete;
    ~Phase();

  private:
    std::string name;
    double start;
    double inner_seconds = 0;
    Phase *outer;
  };

  /// The seconds of each phase, in the order in which they first ended.
  const std::vector<std::pair<std::string, double>> &phase_seconds();

  /// Forgets the warnings and the phases.
  void reset();

  /// The warnings and the phases of one run.
  struct Record
  {
    std::vector<std::string> warnings;
    std::vector<std::pair<std::string, double>> phases;
  };

  /// While this lives, all of the above keep `record` in place of the process's own, unless it is
  /// null.
  class Recording
  {
  public:
    explicit Recording(Record *record);
    Recording(const Recording &) = delete;
    Recording &operator=(const Recording &) = delete;
    ~Recording();

  private:
    Record *outer;
  };

  /// Seconds on a steady clock.
  double now();

  /// The largest resident size of this process so far, in bytes.
  double peak_memory();

  /// Has the C library keep freed memory: large blocks come and go, and fresh pages are slow.
  void keep_freed_memory();

  /// Gives all that has been freed back to the system, as is worth while after a large task.
  void release_freed_memory();

  /// The bytes that this machine can still give, within the limits of the process.
  double available_memory();
} // namespace globemodes::logging
