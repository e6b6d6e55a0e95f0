#pragma once

#include "probes.h"
#include "subspace.h"

// How the roots of one order are found on the coarsest section, and followed to finer ones.
namespace globemodes::axial
{
  /**
   * All roots of the core in a band above the undertones, as the inertia counts them. `n_missing`
   * gains those that did not converge.
   */
  std::vector<Root> all_roots(OrderProblem &problem,
                              const Interval &band,
                              const std::vector<RadialMode> &radial,
                              double tolerance,
                              int &n_missing);

  /// The roots of the core among the undertones, which end at `floor`, that can be observed.
  std::vector<Root> observable_roots(OrderProblem &problem, const Interval &band, double floor);

  /// The root of the core near one of another section that a tide excites most, unless it is far
  /// weaker.
  std::optional<Root> strongest_near(OrderProblem &problem, const Root &other);

  /// A root with all terms, and the share of its kinetic energy that lies in the one it came from.
  struct Followed
  {
    Root root;
    double overlap = 0;
  };

  /// What becomes of some roots, by ascending frequency, of elements of another degree.
  std::vector<Followed> follow(OrderProblem &problem,
                               const std::vector<Root> &roots,
                               int their_degree,
                               double tolerance);
} // namespace globemodes::axial
