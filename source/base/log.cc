#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/base/memory.h>
#include <globemodes/base/mpi.h>
#include <globemodes/base/progress_bar.h>

#include <malloc.h>
#include <sys/resource.h>

#include <algorithm>
#include <cmath>
#include <iostream>

namespace globemodes::logging
{
  namespace
  {
    bool enabled = false;
    Record of_process;
    // These belong to the work of one thread, which the child of a fork may not have.
    thread_local std::function<void(const std::string &)> current_listener;
    thread_local Record *current = &of_process;
    thread_local Phase *current_phase = nullptr;

    bool prints()
    {
      int started = 0;
      MPI_Initialized(&started);
      return enabled && !current_listener && (started == 0 || mpi::rank(MPI_COMM_WORLD) == 0);
    }
  } // namespace

  void enable(const bool on)
  {
    enabled = on;
  }

  void listen(std::function<void(const std::string &)> listener)
  {
    current_listener = std::move(listener);
  }

  void step()
  {
    if (current_listener)
      current_listener("");
  }

  void info(const std::string &line)
  {
    if (current_listener)
      current_listener(line);
    if (prints())
      ProgressBar::print(std::cout, line);
  }

  void warn(const std::string &text)
  {
    std::vector<std::string> &kept = current->warnings;
    if (std::find(kept.begin(), kept.end(), text) != kept.end())
      return;
    kept.push_back(text);
    if (prints())
      ProgressBar::print(std::cerr, "Warning: " + text);
  }

  const std::vector<std::string> &warnings()
  {
    return current->warnings;
  }

  std::string duration(const double seconds)
  {
    const long whole = std::lround(seconds);
    if (whole < 120)
      return format("%ld s", whole);
    if (whole < 3600)
      return format("%ld min %ld s", whole / 60, whole % 60);
    return format("%ld h %ld min", whole / 3600, whole % 3600 / 60);
  }

  Phase::Phase(std::string name)
    : name(std::move(name))
    , start(now())
    , outer(current_phase)
  {
    current_phase = this;
    ProgressBar::set_phase(this->name);
  }

  Phase::~Phase()
  {
    const double seconds = now() - start;
    current_phase = outer;
    ProgressBar::set_phase(outer != nullptr ? outer->name : "");
    if (outer != nullptr)
      outer->inner_seconds += seconds;
    auto &phases = current->phases;
    auto entry = std::find_if(phases.begin(), phases.end(),
                              [&](const auto &phase) { return phase.first == name; });
    if (entry == phases.end())
      entry = phases.insert(entry, {name, 0});
    entry->second += seconds - inner_seconds;
  }

  const std::vector<std::pair<std::string, double>> &phase_seconds()
  {
    return current->phases;
  }

  void reset()
  {
    *current = {};
  }

  Recording::Recording(Record *record)
    : outer(current)
  {
    if (record != nullptr)
      current = record;
  }

  Recording::~Recording()
  {
    current = outer;
  }

  double now()
  {
    const auto time = std::chrono::steady_clock::now().time_since_epoch();
    return std::chrono::duration<double>(time).count();
  }

  double peak_memory()
  {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return 1024. * usage.ru_maxrss;
  }

  void keep_freed_memory()
  {
#ifdef __GLIBC__
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, -1);
#endif
  }

  void release_freed_memory()
  {
#ifdef __GLIBC__
    // Pages cost about a second for each GB when they are taken again.
    constexpr double worthwhile_bytes = 6e9;
    if (peak_memory() > worthwhile_bytes)
      malloc_trim(0);
#endif
  }

  double available_memory()
  {
    return std::min(machine_memory(), process_memory());
  }
} // namespace globemodes::logging
