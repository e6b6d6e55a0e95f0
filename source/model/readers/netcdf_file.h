#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace globemodes::internal
{
  /// The variables of a netCDF file, by their numbers. Everything here throws InputError.
  class NetcdfFile
  {
  public:
    explicit NetcdfFile(const std::filesystem::path &file);
    NetcdfFile(const NetcdfFile &) = delete;
    NetcdfFile &operator=(const NetcdfFile &) = delete;
    ~NetcdfFile();

    struct Dimension
    {
      std::string name;
      std::size_t length = 0;
    };

    int n_variables() const;
    std::string variable_name(int variable) const;
    std::vector<Dimension> dimensions(int variable) const;

    /// The variable that lists the points of a dimension, or -1.
    int coordinate(const Dimension &dimension) const;

    /// An attribute; empty if there is none.
    std::string text(int variable, const char *attribute) const;

    /// Unpacked, with NaN for whatever the CF conventions call missing.
    std::vector<float> values(int variable) const;

    const std::string name;

  private:
    void check(int status) const;
    std::vector<double> numbers(int variable, const char *attribute) const;

    double size;
    int id = -1;
  };
} // namespace globemodes::internal
