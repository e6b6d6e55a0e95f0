#pragma once

#include "run.h"

namespace globemodes
{
  /// Why stored modes are not of the kind that is wanted; empty if they are.
  using Objection = std::function<std::string(const ModeFileHeader &)>;

  /**
   * The file of this input's stored modes; empty if they have yet to be computed. Modes that were
   * moved to `earlier` are brought back, except in a dry run. Throws InputError if the folder holds
   * those of other input, and there are none of this. Collective.
   */
  std::filesystem::path find_stored_modes(const Run &run, const Objection &objection);

  struct WantedModes
  {
    Parameters::Seismograms::Modes kind;

    /// The key that asks for it.
    const char *key;
  };

  /// Keys that only one solver obeys choose its modes. Throws InputError.
  WantedModes wanted_modes(const Parameters &parameters);

  /// The kind to compute if none are stored.
  Parameters::Seismograms::Modes modes_to_compute(const Parameters &parameters);
} // namespace globemodes
