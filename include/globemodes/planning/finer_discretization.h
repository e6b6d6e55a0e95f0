#pragma once

#include <globemodes/planning/discretization.h>

// One step towards the accuracy, for a run whose estimates have missed it. All is collective.
namespace globemodes
{
  /// Whether the parameters leave the cells or the degree to the run.
  bool may_refine(const Request &request);

  struct FinerPlan
  {
    std::optional<Plan> plan;

    /// Without a plan, why there is none.
    std::string obstacle;
  };

  /**
   * Automatic cells are planned for `gain` times their present forecast error, or as near to that
   * as one step and the memory allow. On given cells the degree rises by one. A surface
   * gets smaller cells if its shape needs them, and else a higher degree.
   */
  FinerPlan finer_plan(const Request &request,
                       const Target &target,
                       const Discretization &present,
                       double gain);

  /// The discretization of such a plan.
  Discretization finer_discretization(const Request &request,
                                      const Planet &planet,
                                      const Discretization &present,
                                      Plan plan);

  /// The relative error that a plan's mesh is expected to have.
  double planned_error(const Plan &plan);
} // namespace globemodes
