#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/output/directory_lock.h>

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

namespace globemodes
{
  namespace
  {
    /// The ranks of a run that was killed outlive their launcher by a second or two.
    constexpr double patience_seconds = 3;

    /// The last holder removes the file, which another may have opened just before.
    bool is_still_named(const int descriptor, const std::filesystem::path &path)
    {
      struct stat opened = {}, named = {};
      return fstat(descriptor, &opened) == 0 && stat(path.c_str(), &named) == 0 &&
             opened.st_ino == named.st_ino;
    }
  } // namespace

  DirectoryLock::DirectoryLock(const std::filesystem::path &folder)
    : path(folder / ".globemodes-lock")
  {
    for (const double end = logging::now() + patience_seconds; logging::now() < end; usleep(50000))
    {
      descriptor = open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
      const bool locked = descriptor >= 0 && flock(descriptor, LOCK_EX | LOCK_NB) == 0;
      if (locked && is_still_named(descriptor, path))
        return;
      if (!locked && errno != EWOULDBLOCK)
      {
        logging::warn(format("%s cannot be locked (%s); start no other run that writes there",
                             folder.c_str(), std::strerror(errno)));
        return;
      }
      close(descriptor);
    }
    throw InputError(
      format("Output directory: another run is writing to %s. Wait for it, or choose "
             "another with -o.",
             folder.c_str()));
  }

  DirectoryLock::~DirectoryLock()
  {
    if (descriptor < 0)
      return;
    unlink(path.c_str());
    close(descriptor);
  }
} // namespace globemodes
