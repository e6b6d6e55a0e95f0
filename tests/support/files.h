#pragma once

#include <filesystem>
#include <string>

namespace globemodes::testing
{
  /// A file of the repository.
  std::filesystem::path source_file(const std::string &relative_path);

  /// A third-party file, which may be absent: see REQUIRE_DATA.
  std::filesystem::path data_file(const std::string &relative_path);

  /// A new folder of this process, removed with its contents when the object goes.
  class ScratchDirectory
  {
  public:
    ScratchDirectory();
    ScratchDirectory(const ScratchDirectory &) = delete;
    ScratchDirectory &operator=(const ScratchDirectory &) = delete;
    ~ScratchDirectory();

    const std::filesystem::path &path() const { return directory; }

    /// Writes these bytes to a file in the folder.
    std::filesystem::path write(const std::string &name, const std::string &bytes) const;

  private:
    std::filesystem::path directory;
  };

  std::string read_bytes(const std::filesystem::path &file);
} // namespace globemodes::testing

/// Reports the test as skipped unless this third-party file is there.
#define REQUIRE_DATA(relative_path)                                                                \
  if (!std::filesystem::exists(globemodes::testing::data_file(relative_path)))                     \
  GTEST_SKIP() << "needs " << (relative_path) << " in GLOBEMODES_DATA_DIRECTORY"
