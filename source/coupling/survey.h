#pragma once

#include "enrichment.h"

#include <mpi.h>

namespace globemodes::coupling
{
  /// How strongly some modes, the targets, are coupled to the rest of the basis.
  struct Survey
  {
    /// The static functions and the flows that they need, and the omega^2 of each.
    std::vector<RadialMode> functions;
    std::vector<double> squares;

    /// As CoupledOperator::strength(): a row for each target, and a column for each of the modes
    /// and then of the functions.
    Matrix strengths;

    /// For each target, the mean change of its omega^2 by the functions that were not kept, and the
    /// error of what all functions do to it.
    std::vector<double> rest_of_shift, error_of_shift;

    /// The most that static functions lower the frequency of a target, relative to it.
    double largest_relaxation = 0;
  };

  /// The ranks share out the degrees. Collective.
  Survey survey(const Assembly &assembly,
                const Pole &pole,
                const CouplingSettings &settings,
                const std::vector<RadialMode> &modes,
                const std::vector<int> &targets,
                MPI_Comm comm);
} // namespace globemodes::coupling
