#pragma once

#include <globemodes/base/h5_file.h>
#include <globemodes/output/mode_file.h>

// What the files of 3-D and of radial modes have in common.
namespace globemodes::mode_file
{
  /// The attributes, and the table of the modes. Collective.
  void write_common(H5Writer &out,
                    const ModeFileHeader &header,
                    const std::vector<Mode> &modes,
                    double radius,
                    MPI_Comm comm);

  /// Sets the groups and the radius.
  void read_common(const H5Reader &in, ModeFields &fields);

  std::unique_ptr<ModeFields> read_3d(const std::filesystem::path &file);
  std::unique_ptr<ModeFields> read_radial(const std::filesystem::path &file);

  /// Gravity and density are stored at each cell's nodes of this degree.
  constexpr int material_degree = 2;

  /// What lies across a cell's face.
  enum Boundary
  {
    inside,
    space,
    fluid_on_solid
  };
} // namespace globemodes::mode_file
