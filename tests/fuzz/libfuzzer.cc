// The entry points for libFuzzer. scripts/fuzz builds and runs this program.
// Usage: fuzz_parsers --list | --parser=NAME CORPUS_FOLDER [OPTIONS OF libFuzzer]

#include "parsers.h"

#include <globemodes/base/error.h>

#include <cstdint>
#include <fstream>
#include <iostream>

namespace
{
  globemodes::testing::Parser chosen;
}

// NOLINTNEXTLINE(readability-identifier-naming, readability-non-const-parameter)
extern "C" int LLVMFuzzerInitialize(int *argc, char ***argv)
{
  const std::vector<std::string> arguments(*argv + 1, *argv + *argc);
  for (const globemodes::testing::Parser &parser : globemodes::testing::all_parsers())
    if (arguments.size() > 1 && arguments[0] == "--parser=" + parser.name)
      chosen = parser;
    else if (arguments.size() < 2)
      std::cout << parser.name << std::endl;
  if (!chosen.read)
    std::exit(arguments.size() < 2 ? 0 : 2);

  if (std::filesystem::is_directory(arguments[1]))
    for (std::size_t i = 0; i < chosen.seeds.size(); ++i)
      std::ofstream(arguments[1] + "/seed-" + std::to_string(i), std::ios::binary)
        << chosen.seeds[i];
  return 0;
}

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  static const globemodes::testing::ScratchDirectory folder;
  try
  {
    chosen.read(std::string(data, data + size), folder);
  }
  catch (const globemodes::InputError &)
  {
    // A refusal is a right answer. Any other exception ends the run.
  }
  return 0;
}
