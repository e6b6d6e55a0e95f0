#pragma once

#include <iosfwd>
#include <string>
#include <thread>

namespace globemodes
{
  /**
   * While this lives, the last line of the terminal says what the run is doing, and how much of its
   * forecast time has gone. It draws nothing unless standard error is a terminal. There is one at a
   * time.
   */
  class ProgressBar
  {
  public:
    explicit ProgressBar(bool wanted);
    ProgressBar(const ProgressBar &) = delete;
    ProgressBar &operator=(const ProgressBar &) = delete;
    ~ProgressBar();

    /// Writes a line of the log above the bar, if there is one. The bar learns the forecast from
    /// it.
    static void print(std::ostream &out, const std::string &line);

    static void set_phase(const std::string &name);

  private:
    std::thread painter;
  };

  /// The bar after so many seconds. The forecast is zero if there is none.
  std::string progress_text(double seconds, double forecast, const std::string &phase);
} // namespace globemodes
