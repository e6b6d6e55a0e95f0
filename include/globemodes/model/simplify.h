#pragma once

#include <globemodes/model/radial_model.h>

namespace globemodes
{
  struct SimplifiedModel
  {
    RadialModel model;

    /// For the user, one sentence for each.
    std::vector<std::string> changes;
  };

  /**
   * The model without what cannot matter to seismic modes, but is ruinous to mesh: an atmosphere, a
   * token core, and the token S speed that some programs need in a fluid.
   */
  SimplifiedModel simplify(const RadialModel &model);
} // namespace globemodes
