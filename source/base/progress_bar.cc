#include <globemodes/base/log.h>
#include <globemodes/base/progress_bar.h>

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <csignal>
#include <iostream>
#include <mutex>
#include <sstream>
#include <utility>

namespace globemodes
{
  namespace
  {
    constexpr int bar_width = 20;

    /// A short run shows no bar.
    constexpr std::chrono::milliseconds first_wait(1000), later_wait(250);

    std::atomic<bool> is_alive = false;

    /// It guards the terminal, and all that follows.
    std::mutex mutex;
    std::condition_variable ending;
    bool is_drawn = false;
    double start = 0, expected_end = 0;
    std::string current_phase;

    void wipe()
    {
      if (std::exchange(is_drawn, false))
        std::cerr << "\r\033[K" << std::flush;
    }

    void paint()
    {
      // Signals are for the thread that does the work.
      sigset_t all;
      sigfillset(&all);
      pthread_sigmask(SIG_BLOCK, &all, nullptr);
      std::unique_lock lock(mutex);
      for (auto wait = first_wait; !ending.wait_for(lock, wait, [] { return !is_alive; });
           wait = later_wait)
      {
        const pid_t foreground = tcgetpgrp(STDERR_FILENO);
        if (foreground > 0 && foreground != getpgrp())
          continue;
        winsize size{};
        ioctl(STDERR_FILENO, TIOCGWINSZ, &size);
        const std::string text = progress_text(logging::now() - start, expected_end, current_phase);
        std::cerr << '\r' + text.substr(0, size.ws_col > 0 ? size.ws_col - 1 : 79) + "\033[K"
                  << std::flush;
        is_drawn = true;
      }
      wipe();
    }

    /// The seconds in a text of logging::duration().
    double seconds_in(const std::string &text)
    {
      std::istringstream words(text);
      double total = 0, count = 0;
      for (std::string unit; words >> count >> unit;)
        total += count * (unit == "h" ? 3600 : unit == "min" ? 60 : 1);
      return total;
    }
  } // namespace

  std::string progress_text(const double seconds, const double forecast, const std::string &phase)
  {
    std::string bar(bar_width, ' '), text = logging::duration(seconds);
    if (seconds < forecast)
    {
      std::fill_n(bar.begin(), static_cast<int>(bar_width * seconds / forecast), '#');
      text += " of about " + logging::duration(forecast);
    }
    else
    {
      // No share is known, so a mark goes round.
      bar[static_cast<long>(4 * seconds) % bar_width] = '>';
      text += forecast > 0 ? ", past the forecast of " + logging::duration(forecast) : "";
    }
    return '[' + bar + "] " + text + (phase.empty() ? "" : ": " + phase);
  }

  ProgressBar::ProgressBar(const bool wanted)
  {
    const char *terminal = std::getenv("TERM");
    if (!wanted || isatty(STDERR_FILENO) == 0 || terminal == nullptr ||
        std::string(terminal) == "dumb")
      return;
    start = logging::now();
    expected_end = 0;
    is_alive = true;
    painter = std::thread(paint);
  }

  ProgressBar::~ProgressBar()
  {
    if (!painter.joinable())
      return;
    {
      const std::lock_guard lock(mutex);
      is_alive = false;
    }
    ending.notify_one();
    painter.join();
  }

  void ProgressBar::print(std::ostream &out, const std::string &line)
  {
    std::unique_lock lock(mutex, std::defer_lock);
    if (is_alive)
    {
      lock.lock();
      wipe();
      // The first forecast is that of the whole run, and a later one that of a finer mesh.
      if (const std::string head = "Time: about "; line.rfind(head, 0) == 0)
        expected_end =
          (expected_end > 0 ? logging::now() - start : 0) + seconds_in(line.substr(head.size()));
    }
    out << line + '\n' << std::flush;
  }

  void ProgressBar::set_phase(const std::string &name)
  {
    if (!is_alive)
      return;
    const std::lock_guard lock(mutex);
    current_phase = name;
  }
} // namespace globemodes
