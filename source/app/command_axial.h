#pragma once

#include "dry_run.h"

#include <globemodes/axial/task.h>

// The commands `modes` and `check` on the axial basis. All are collective.
namespace globemodes
{
  /// The line of the radii and of J_n, if the planet is flattened. The 3-D solver prints it too.
  void print_figure(const std::optional<ZonalField> &field);

  /// Nothing if the run is one for the 3-D solver.
  std::optional<AxialTask> axial_task(const Run &run);

  /// It prints the head of the run, and solves nothing.
  Forecast foresee_axial(const Run &run, AxialTask task);

  void run_axial(const Run &run, AxialTask task);
} // namespace globemodes
