#pragma once

#include "love_task.h"

#include <globemodes/axial/tides.h>

// The Coriolis force and the viscosity of a planet's fluids, which only the axial basis has.
namespace globemodes
{
  struct TidesWithSpin
  {
    /// Plans them, if the task's tides have a period and its planet a fluid that needs them. It is
    /// not collective, and throws InputError.
    explicit TidesWithSpin(const LoveTask &task);

    /// Null if there is nothing to do.
    std::unique_ptr<AxialTides> axial;

    /**
     * Empty if `axial` has the planet itself. Else that is the planet without its 3-D structure,
     * and this is its task for the 3-D solver.
     */
    std::optional<LoveTask> symmetric_part;

    /// What is left to the other solvers of the task's periods: the static limit, or all of them.
    std::vector<Forcing> rest;
  };

  /**
   * Gives the 3-D solver's `planet` what that solver misses of the planet's symmetric part: it has
   * found `rough` for that part, and the axial basis `exact`.
   */
  void correct_for_spin(const Response &exact, const Response &rough, Response &planet);
} // namespace globemodes
