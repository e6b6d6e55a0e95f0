#pragma once

#include <globemodes/modes/mode_fields.h>
#include <globemodes/modes/mode_set.h>
#include <globemodes/operators/mode_operators.h>
#include <globemodes/output/output_directory.h>

// modes.h5, whose layout doc/stored-modes.md gives.
namespace globemodes
{
  struct CoupledModes;
  struct SectionFields;

  constexpr const char *mode_file_name = "modes.h5";

  /// The input of stored modes, in any form: as the user gave it, and with `auto` filled in.
  struct ModeOrigin
  {
    std::string as_given, as_used;

    /// What it takes to make the mesh of 3-D modes again, as text. It is written here, and read by
    /// the planner.
    std::string plan = {};

    /// As ModeFields has it, for 3-D modes.
    double flattening = 0;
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

  /// Stages the modes of `couple`, in the same way.
  void write_mode_file(const OutputDirectory &directory,
                       const RadialModel &model,
                       const RadialSettings &settings,
                       const CoupledModes &modes,
                       const ModeOrigin &origin);

  /// In SI. G is zero unless the modes perturb the potential.
  struct AxialFacts
  {
    double radius = 0, rotation_rate = 0, G = 0;
    int n_unconverged = 0;
  };

  /// Stages the modes of the axial basis, in the same way.
  void write_mode_file(const OutputDirectory &directory,
                       const std::vector<Mode> &modes,
                       const std::vector<SectionFields> &sections,
                       const AxialFacts &facts,
                       const ModeOrigin &origin);

  struct ModeFileHeader
  {
    bool is_radial = false;
    ModeOrigin origin;
    int n_unconverged = 0;
    bool is_coupled = false, is_axial = false;
  };

  /// These two work on one process, and throw InputError.
  ModeFileHeader read_mode_header(const std::filesystem::path &file);
  std::unique_ptr<ModeFields> read_mode_file(const std::filesystem::path &file);

  /// The second, for a file of the axial basis.
  std::unique_ptr<ModeFields> read_axial_modes(const std::filesystem::path &file);

  /// ModeSet::duals of a file of so many 3-D modes; empty if it has none.
  ComplexMatrix read_duals(const std::filesystem::path &file, int n_modes);

  /// The frequencies, values of Q, errors, kinds and labels of a file.
  std::vector<Mode> read_mode_table(const std::filesystem::path &file);

  /**
   * A field of stored 3-D modes on the nodes of the same mesh, in scaled units: all real parts, and
   * with rotation then the imaginary ones. Nothing if the file lacks it. It throws InputError if
   * the mesh is another, and does not communicate.
   */
  std::optional<Matrix> read_mode_field(const std::filesystem::path &file,
                                        const Body &body,
                                        const NodeMap &nodes,
                                        Field field);
} // namespace globemodes
