#pragma once

#include "support/files.h"

#include <map>
#include <string>
#include <vector>

namespace globemodes::testing
{
  using Words = std::vector<std::string>;

  struct Outcome
  {
    int status = -1;
    std::string output, errors;
  };

  /// Runs the built program in a scratch folder, which holds `ball.prm`: a ball on a tiny mesh.
  class ProgramFolder : public ScratchDirectory
  {
  public:
    ProgramFolder();

    /// A run that hangs is ended after two minutes, with status 124.
    Outcome run(const Words &arguments, int n_ranks = 1) const;

    bool has(const std::string &name) const { return std::filesystem::exists(path() / name); }
    std::string read(const std::string &name) const { return read_bytes(path() / name); }

    /// The rows of a CSV file, by the names of their columns.
    std::vector<std::map<std::string, std::string>> table(const std::string &name) const;
  };

  bool contains(const std::string &text, const std::string &part);
} // namespace globemodes::testing
