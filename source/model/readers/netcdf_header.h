#pragma once

#include <filesystem>

namespace globemodes
{
  /**
   * Throws InputError if the header of a classic netCDF file claims more than the file holds. The
   * library takes memory on the header's word, and reads zeros past the end of a file that is cut
   * short. It passes a netCDF-4 file, which HDF5 checks itself.
   */
  void check_classic_netcdf(const std::filesystem::path &file);
} // namespace globemodes
