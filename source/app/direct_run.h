#pragma once

#include "comparison.h"
#include "dry_run.h"
#include "seismogram_output.h"

#include <globemodes/inversion/direct.h>

namespace globemodes
{
  /// What a direct solution starts from, on every rank.
  struct DirectTask
  {
    /// It reads and checks all input. Derivatives need the whole basis, even of a spherical planet.
    /// Throws InputError. Collective.
    DirectTask(const Run &run, bool is_for_derivatives);

    /// Collective.
    DirectSolution solution(MPI_Comm comm) const;

    /// Adds its cost, for so many solutions at each frequency.
    void add_cost(int n_solutions, MPI_Comm comm, Forecast &forecast) const;

    const RadialModel model;
    CouplingTask coupling;
    SeismogramInput input;
    RecordSettings sampling;
    std::unique_ptr<RecordComparison> comparison;
    std::unique_ptr<Passband> band;
  };

  /// The radial model of a command that couples its modes. Throws InputError. Collective.
  RadialModel model_to_couple(const Run &run);

  /// `seismograms` with Seismograms/Modes = direct.
  void run_direct(const Run &run);
} // namespace globemodes
