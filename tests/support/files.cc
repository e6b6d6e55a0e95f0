#include "files.h"

#include <cstdlib>
#include <fstream>
#include <sstream>

namespace globemodes::testing
{
  std::filesystem::path source_file(const std::string &relative_path)
  {
    return std::filesystem::path(SOURCE_DIRECTORY) / relative_path;
  }

  std::filesystem::path data_file(const std::string &relative_path)
  {
    return (std::filesystem::path(DATA_DIRECTORY) / relative_path).lexically_normal();
  }

  ScratchDirectory::ScratchDirectory()
  {
    std::string name = std::filesystem::temp_directory_path() / "globemodes-test-XXXXXX";
    if (mkdtemp(name.data()) == nullptr)
      throw std::runtime_error("cannot make " + name);
    directory = name;
  }

  ScratchDirectory::~ScratchDirectory()
  {
    std::error_code ignored;
    std::filesystem::remove_all(directory, ignored);
  }

  std::filesystem::path ScratchDirectory::write(const std::string &name,
                                                const std::string &bytes) const
  {
    std::ofstream(directory / name, std::ios::binary) << bytes;
    return directory / name;
  }

  std::string read_bytes(const std::filesystem::path &file)
  {
    std::ostringstream bytes;
    bytes << std::ifstream(file, std::ios::binary).rdbuf();
    return bytes.str();
  }
} // namespace globemodes::testing
