#pragma once

#include "run.h"

#include <globemodes/app/tasks.h>

namespace globemodes
{
  /// Writes and publishes all results of `couple`. The run must be that of one rank.
  void publish_coupled(const Run &run,
                       const RadialModel &model,
                       const CouplingTask &task,
                       const CoupledModes &modes);
} // namespace globemodes
