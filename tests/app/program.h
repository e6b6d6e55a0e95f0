#pragma once

#include "support/files.h"

#include <map>
#include <string>
#include <vector>

namespace globemodes::testing
{
  using Words = std::vector<std::string>;

  struct Exit
  {
    int status = -1;
    std::string output, errors;
  };

  /// Runs the built program in a scratch folder, which holds `ball.prm`: a ball on a tiny mesh.
  class ProgramFolder : public ScratchDirectory
  {
  public:
    ProgramFolder();

    /// What a run executes, and shell commands that come before it, such as `ulimit`.
    std::string program, preamble = "true";

    /// A run that hangs is ended after fifteen minutes, with status 124.
    Exit run(const Words &arguments, int n_ranks = 1) const;

    /// The shell's line for a run, whose output goes to `log`.out and `log`.err.
    std::string command(const Words &arguments,
                        int n_ranks,
                        const std::string &wrapper,
                        const std::string &log) const;

    bool has(const std::string &name) const { return std::filesystem::exists(path() / name); }
    std::string read(const std::string &name) const { return read_bytes(path() / name); }

    /// The rows of a CSV file, by the names of their columns.
    std::vector<std::map<std::string, std::string>> table(const std::string &name) const;

    /// The numbers in one of its columns.
    std::vector<double> column(const std::string &name, const std::string &heading) const;

    /// Runs a command and its input with these keys and the tables' G. The test fails unless it
    /// succeeds.
    void expect_done(Words arguments, const Words &keys, int n_ranks = 1) const;

    /// The same for input that must be refused with these words.
    void expect_refusal(Words arguments,
                        const Words &keys,
                        const std::string &words,
                        int n_ranks = 1) const;
  };

  /// A run in the background, which does not outlive this object.
  class Background
  {
  public:
    Background(const ProgramFolder &folder, const Words &arguments, int n_ranks = 1);
    Background(const Background &) = delete;
    Background &operator=(const Background &) = delete;
    ~Background();

    /// Waits until the output holds these words so many times. False if the run ends first.
    bool wait_for(const std::string &words, int count = 1);

    void send(int signal) const;
    Exit finish();

  private:
    bool has_ended(int options);

    const ProgramFolder &folder;
    int process = -1, status = -1;
  };

  /// The built-in `prem` with crust in the place of its ocean, as a MINEOS card in this folder.
  std::string prem_without_ocean(const ScratchDirectory &folder);

  /// The columns of a text file of numbers, with comments after #.
  std::vector<std::vector<double>> read_columns(const std::filesystem::path &file);

  /// The largest relative difference. The test fails unless the lists are of one length.
  double worst_difference(const std::vector<double> &found, const std::vector<double> &exact);

  Words operator+(Words first, const Words &second);

  /// The arguments, with a `--set` for each key.
  Words with(Words arguments, const Words &keys);

  bool contains(const std::string &text, const std::string &part);
} // namespace globemodes::testing
