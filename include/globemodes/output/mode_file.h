#pragma once

#include <globemodes/modes/mode_fields.h>
#include <globemodes/modes/mode_set.h>
#include <globemodes/operators/mode_operators.h>
#include <globemodes/output/output_directory.h>

// modes.h5, whose layout doc/stored-modes.md gives.
namespace globemodes
{
  constexpr const char *mode_file_name = "modes.h5";

  /// The input of stored modes, in any form: as the user gave it, and with `auto` filled in.
  struct ModeOrigin
  {
    std::string as_given, as_used;
  };

  /// Stages 3-D modes. Collective.
  void write_mode_file(const OutputDirectory &directory,
                       const ModeOperators &operators,
                       const ModeSet &set,
                       const ModeOrigin &origin);

  /// The size of the file of these radial modes.
  double mode_file_bytes(const RadialModel &model, const std::vector<RadialMode> &modes);

  /// Stages radial modes, which must have their eigenfunctions. The directory must be one rank's.
  void write_mode_file(const OutputDirectory &directory,
                       const RadialModel &model,
                       const RadialSettings &settings,
                       const std::vector<RadialMode> &modes,
                       const ModeOrigin &origin);

  struct ModeFileHeader
  {
    bool is_radial = false;
    ModeOrigin origin;
    int n_unconverged = 0;
  };

  /// These two work on one process, and throw InputError.
  ModeFileHeader read_mode_header(const std::filesystem::path &file);
  std::unique_ptr<ModeFields> read_mode_file(const std::filesystem::path &file);
} // namespace globemodes
