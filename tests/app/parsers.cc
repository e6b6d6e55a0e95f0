// The short, seeded form of scripts/fuzz.
#include "fuzz/parsers.h"
#include "model/damage.h"

using namespace globemodes::testing;

TEST(Parsers, ReadTheirSeedsAndAnswerDamageWithInputErrorsAlone)
{
  const ScratchDirectory folder;
  for (const Parser &parser : all_parsers())
    for (const std::string &seed : parser.seeds)
    {
      SCOPED_TRACE(parser.name + ": " + seed.substr(0, 60));
      parser.read(seed, folder);
      expect_only_input_errors(seed, [&](const std::string &bytes) { parser.read(bytes, folder); });
    }
}
