#pragma once

#include "model_file.h"

#include <globemodes/model/radial_model.h>

namespace globemodes::internal
{
  /// A uniform, incompressible layer of a tidal code's model, in SI.
  struct CreepingShell
  {
    int line = 0;
    double outer_radius = 0, density = 0;
    /// Zero in a fluid.
    double rigidity = 0;
    /// As Model/Rheology has it after the colon; empty if the layer is elastic.
    std::string law = {};
  };

  /// The shells may come in either direction. Throws InputError.
  RadialModel to_incompressible_model(const ModelFile &file,
                                      std::vector<CreepingShell> shells,
                                      RadialModelSource source);
} // namespace globemodes::internal
