#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/mpi.h>
#include <globemodes/base/stop_signals.h>
#include <globemodes/output/output_directory.h>

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <utility>

namespace globemodes
{
  namespace
  {
    namespace fs = std::filesystem;

    /// It is the first to go and the last to come, so that its presence marks the others as whole.
    constexpr const char *seal = "summary.json";

    std::error_code last_error()
    {
      return {errno, std::generic_category()};
    }

    void refuse_on(const std::error_code &error, const fs::path &directory)
    {
      if (!error)
        return;
      const std::string cause = format("Output directory: %s cannot be written: %s.",
                                       directory.c_str(), error.message().c_str());
      if (error.value() == ENOSPC || error.value() == EDQUOT)
        throw std::runtime_error(cause);
      throw InputError(cause + " Choose another with -o.");
    }

    /// Writes a byte to a file that no one sees.
    std::error_code try_writing(const fs::path &directory)
    {
      std::string name = directory / ".globemodes-XXXXXX";
      const int file = mkstemp(name.data());
      if (file < 0)
        return last_error();
      unlink(name.c_str());
      const std::error_code error = write(file, "\n", 1) == 1 ? std::error_code() : last_error();
      close(file);
      return error;
    }

    /// The name with a # for each run of digits.
    std::string pattern_of(const std::string &name)
    {
      std::string pattern;
      for (const char c : name)
        if (c < '0' || c > '9')
          pattern += c;
        else if (pattern.empty() || pattern.back() != '#')
          pattern += '#';
      return pattern;
    }

    /// Whether a file names this program near its start, as those of seismograms do.
    bool is_ours(const fs::path &file)
    {
      std::string head(640, '\0');
      std::ifstream(file, std::ios::binary).read(head.data(), head.size());
      return head.find("globemod") != head.npos;
    }

    bool matches(const fs::path &file, const fs::path &pattern)
    {
      const std::string name = file.filename(), wanted = pattern.filename();
      if (pattern.stem() == "*")
        return file.extension() == pattern.extension() && is_ours(file);
      if (wanted.find('#') == std::string::npos)
        return name == wanted;
      return name.find('#') == std::string::npos && pattern_of(name) == pattern_of(wanted);
    }

    /// Spares the files that have a successor in `staging`.
    void remove_matches(const fs::path &directory, const fs::path &pattern, const fs::path &staging)
    {
      const fs::path folder = directory / pattern.parent_path();
      if (!fs::is_directory(folder))
        return;
      for (const fs::path &file : std::vector<fs::path>(fs::directory_iterator(folder), {}))
        if (matches(file, pattern) &&
            !fs::exists(staging / pattern.parent_path() / file.filename()))
          fs::remove(file);
      if (pattern.has_parent_path() && !fs::is_symlink(directory / pattern.parent_path()) &&
          fs::is_empty(folder))
        fs::remove(folder);
    }

    /// Some file systems report a full disk only now.
    void flush_to_disk(const fs::path &file)
    {
      const int descriptor = open(file.c_str(), O_RDONLY | O_CLOEXEC);
      const std::error_code error =
        descriptor < 0 || fsync(descriptor) != 0 ? last_error() : std::error_code();
      close(descriptor);
      if (error && error.value() != EINVAL && error.value() != ENOTSUP)
        throw fs::filesystem_error("fsync", file, error);
    }

    void move_files(const fs::path &from, const fs::path &to)
    {
      // In this order a .pvtu file appears after its pieces.
      std::vector<fs::path> entries(fs::directory_iterator(from), {});
      std::sort(entries.begin(), entries.end());
      std::stable_partition(entries.begin(), entries.end(),
                            [](const fs::path &entry) { return entry.filename() != seal; });
      for (const fs::path &entry : entries)
        if (fs::is_directory(entry))
        {
          fs::create_directories(to / entry.filename());
          move_files(entry, to / entry.filename());
        }
        else
          fs::rename(entry, to / entry.filename());
    }
  } // namespace

  OutputDirectory::OutputDirectory(fs::path path, MPI_Comm comm)
    : directory(std::move(path))
    , staging(directory / ".globemodes-partial")
    , communicator(comm)
  {
    const auto make_folders = [&]
    {
      std::error_code error;
      for (fs::path folder = directory;
           folder.has_relative_path() &&
           fs::symlink_status(folder, error).type() == fs::file_type::not_found;
           folder = folder.parent_path())
        new_folders.push_back(folder);
      fs::create_directories(directory, error);
      refuse_on(error, directory);
      refuse_on(try_writing(directory), directory);
      lock.emplace(directory);
      owns_staging = true;
      fs::remove_all(staging, error);
      refuse_on(error, staging);
    };
    try
    {
      mpi::on_root(comm, make_folders);
      mpi::together(comm, [&] { refuse_on(try_writing(directory), directory); });
    }
    catch (...)
    {
      clean_up();
      throw;
    }
  }

  OutputDirectory::OutputDirectory(const OutputDirectory &whole, MPI_Comm part)
    : directory(whole.directory)
    , staging(whole.staging)
    , communicator(part)
  {
  }

  OutputDirectory::~OutputDirectory()
  {
    clean_up();
  }

  void OutputDirectory::clean_up()
  {
    std::error_code ignored;
    if (owns_staging)
      fs::remove_all(staging, ignored);
    lock.reset();
    for (const fs::path &folder : new_folders)
      rmdir(folder.c_str());
  }

  fs::path OutputDirectory::staged(const std::string &name) const
  {
    // If this fails, so does opening the file, which reports it.
    std::error_code ignored;
    fs::create_directories((staging / name).parent_path(), ignored);
    return staging / name;
  }

  void OutputDirectory::write(const std::string &name, const std::string_view text) const
  {
    mpi::on_root(communicator,
                 [&]
                 {
                   OutputFile file(*this, name);
                   file.write(text);
                   file.close();
                 });
  }

  void OutputDirectory::publish(const std::vector<std::string> &outdated,
                                const std::vector<std::string> &spent) const
  {
    const auto replace_files = [&]
    {
      try
      {
        fs::create_directories(staging);
        for (const fs::directory_entry &entry : fs::recursive_directory_iterator(staging))
          flush_to_disk(entry);
        if (!outdated.empty() && fs::exists(staging / seal))
          fs::remove(directory / seal);
        for (const std::string &pattern : outdated)
          remove_matches(directory, pattern, staging);
        move_files(staging, directory);
        fs::remove_all(staging);
        for (const std::string &pattern : spent)
          remove_matches(directory, pattern, staging);
      }
      catch (const fs::filesystem_error &error)
      {
        throw std::runtime_error(
          format("%s cannot be replaced: %s.",
                 (error.path2().empty() ? error.path1() : error.path2()).c_str(),
                 error.code().message().c_str()));
      }
    };
    const stop_signals::Deferral deferral;
    MPI_Barrier(communicator);
    mpi::on_root(communicator, replace_files);
  }

  void replace_file(const fs::path &from, const fs::path &to)
  {
    flush_to_disk(from);
    fs::rename(from, to);
  }

  OutputFile::OutputFile(const OutputDirectory &directory, const std::string &name)
    : final_path(directory.path() / name)
  {
    const fs::path path = directory.staged(name);
    file = std::fopen(path.c_str(), "wb");
    if (file == nullptr)
      fail();
  }

  OutputFile::~OutputFile()
  {
    if (file != nullptr)
      std::fclose(file);
  }

  void OutputFile::write(const std::string_view text)
  {
    if (std::fwrite(text.data(), 1, text.size(), file) != text.size())
      fail();
  }

  void OutputFile::close()
  {
    if (std::fclose(std::exchange(file, nullptr)) != 0)
      fail();
  }

  void OutputFile::fail() const
  {
    throw std::runtime_error(
      format("%s cannot be written: %s.", final_path.c_str(), std::strerror(errno)));
  }
} // namespace globemodes
