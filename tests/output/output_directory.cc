#include "support/files.h"
#include "support/world.h"

#include <globemodes/base/error.h>
#include <globemodes/output/output_directory.h>

#include <gtest/gtest.h>

#include <sys/resource.h>

#include <csignal>
#include <set>

using namespace globemodes;
using globemodes::testing::read_bytes;
using globemodes::testing::ScratchDirectory;
namespace fs = std::filesystem;

namespace
{
  using Names = std::set<std::string>;

  MPI_Comm alone()
  {
    globemodes::testing::world();
    return MPI_COMM_SELF;
  }

  Names contents(const fs::path &folder)
  {
    Names names;
    for (const fs::directory_entry &entry : fs::recursive_directory_iterator(folder))
      names.insert(entry.path().lexically_relative(folder));
    return names;
  }
} // namespace

TEST(OutputDirectory, ChangesNothingUntilItPublishes)
{
  const ScratchDirectory scratch;
  scratch.write("modes.csv", "old");
  {
    const OutputDirectory directory(scratch.path(), alone()),
      deep(scratch.path() / "a/b/", alone());
    directory.write("modes.csv", "new");
    deep.write("modes.csv", "new");
  }
  EXPECT_EQ(contents(scratch.path()), Names{"modes.csv"});
  EXPECT_EQ(read_bytes(scratch.path() / "modes.csv"), "old");
}

TEST(OutputDirectory, RemovesOutdatedPiecesAndNothingElse)
{
  const ScratchDirectory scratch;
  fs::create_directory(scratch.path() / "frames");
  for (const char *name : {"modes.0.vtu", "modes.17.vtu", "modes.mine.vtu", "frames/f_003.1.vtu"})
    scratch.write(name, "old");
  const OutputDirectory directory(scratch.path(), alone());
  directory.write("modes.0.vtu", "new");
  directory.publish({"modes.#.vtu", "frames/f_#.#.vtu"});
  EXPECT_EQ(contents(scratch.path()), (Names{".globemodes-lock", "modes.0.vtu", "modes.mine.vtu"}));
  EXPECT_EQ(read_bytes(scratch.path() / "modes.0.vtu"), "new");
}

TEST(OutputDirectory, RefusesAFileInItsPlace)
{
  const ScratchDirectory scratch;
  const fs::path file = scratch.write("taken", "text");
  EXPECT_THROW(OutputDirectory(file, alone()), InputError);
  EXPECT_THROW(OutputDirectory(file / "below", alone()), InputError);
  EXPECT_EQ(read_bytes(file), "text");
}

TEST(OutputDirectory, ReportsAWriteThatIsCutShort)
{
  const ScratchDirectory scratch;
  scratch.write("modes.csv", "old");
  const OutputDirectory directory(scratch.path(), alone());

  // A limit on the size of files stands in for a full disk. The short text fails only on closing.
  for (const std::size_t size : {200, 200000})
  {
    rlimit usual{};
    getrlimit(RLIMIT_FSIZE, &usual);
    const rlimit tight = {100, usual.rlim_max};
    const auto handler = std::signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &tight);
    std::string message;
    try
    {
      directory.write("modes.csv", std::string(size, 'x'));
    }
    catch (const CollectiveError &error)
    {
      message = error.what();
    }
    setrlimit(RLIMIT_FSIZE, &usual);
    std::signal(SIGXFSZ, handler);
    EXPECT_EQ(message.rfind((scratch.path() / "modes.csv cannot be written").string(), 0), 0U);
  }
  EXPECT_EQ(read_bytes(scratch.path() / "modes.csv"), "old");
}
