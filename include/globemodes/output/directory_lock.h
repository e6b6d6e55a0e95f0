#pragma once

#include <filesystem>

namespace globemodes
{
  /// Keeps other runs out of a folder. The system releases it however the process ends.
  class DirectoryLock
  {
  public:
    /// Throws InputError if another run holds the folder. A file system without locks gets a
    /// warning.
    explicit DirectoryLock(const std::filesystem::path &folder);
    DirectoryLock(const DirectoryLock &) = delete;
    DirectoryLock &operator=(const DirectoryLock &) = delete;
    ~DirectoryLock();

  private:
    std::filesystem::path path;
    int descriptor = -1;
  };
} // namespace globemodes
