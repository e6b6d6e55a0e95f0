#pragma once

#include "support/files.h"

#include <functional>
#include <vector>

namespace globemodes::testing
{
  /// One of our readers of users' input, as the fuzzer and the suite drive it.
  struct Parser
  {
    std::string name;

    /// Valid inputs, from which to start.
    std::vector<std::string> seeds;

    /// Whatever the bytes, it must return or throw InputError. It may write files in the folder.
    std::function<void(const std::string &bytes, const ScratchDirectory &folder)> read;
  };

  /// Where a format has several files, the bytes hold them all, with this between them.
  constexpr std::string_view next_file = "\n=====\n";

  std::vector<Parser> all_parsers();
} // namespace globemodes::testing
