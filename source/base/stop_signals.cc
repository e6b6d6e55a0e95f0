#include <globemodes/base/stop_signals.h>

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <ctime>
#include <string_view>

namespace globemodes::stop_signals
{
  namespace
  {
    std::atomic<int> n_deferrals{0};
    std::atomic<bool> noted{false}, is_speaker{false}, has_checkpoint{false};

    std::string_view text()
    {
      return has_checkpoint ? "stopped by a signal. The same command resumes from the checkpoint."
                            : "stopped by a signal, with nothing saved.";
    }

    void handle(int /*signal*/)
    {
      noted = true;
      if (n_deferrals > 0)
        return;
      if (is_speaker)
      {
        for (const std::string_view part : {std::string_view("Error: "), text(), {"\n"}})
          if (write(STDERR_FILENO, part.data(), part.size()) < 0)
            break;
      }
      else
      {
        // The first rank to end takes the others down, and the speaker must have had its say.
        const timespec pause = {0, 300'000'000};
        nanosleep(&pause, nullptr);
      }
      _exit(1);
    }
  } // namespace

  void install(const bool speaks)
  {
    is_speaker = speaks;
    struct sigaction action = {};
    action.sa_handler = handle;
    action.sa_flags = SA_RESTART;
    sigfillset(&action.sa_mask);
    for (const int number : {SIGINT, SIGTERM, SIGUSR1})
      sigaction(number, &action, nullptr);
  }

  Deferral::Deferral()
  {
    ++n_deferrals;
  }

  Deferral::~Deferral()
  {
    --n_deferrals;
  }

  bool requested()
  {
    return noted;
  }

  void set_resumable(const bool resumable)
  {
    has_checkpoint = resumable;
  }

  std::string message()
  {
    return std::string(text());
  }
} // namespace globemodes::stop_signals
