#pragma once

#include <globemodes/radial/labels.h>
#include <globemodes/solver/band_solver.h>

namespace globemodes
{
  /// One singlet.
  struct Mode
  {
    double frequency_mhz = 0;

    /// As BandSolution defines it.
    double residual = 0;

    /// The estimated error of the discretisation, unless that was turned off.
    std::optional<double> error_mhz;

    ModeKind kind = ModeKind::seismic;
    ModeLabel label;
  };

  /// The modes of a band. All but `shapes` is the same on every rank.
  struct ModeSet
  {
    /// By ascending frequency.
    std::vector<Mode> modes;
    std::vector<Multiplet> multiplets;

    /**
     * The displacements, in scaled units: this rank's rows of Unknowns::layout(), and a column for
     * each mode. They are real at rest, and normalised as BandSolution says.
     */
    ComplexMatrix shapes;

    /// The band that was searched.
    Interval band_mhz;

    SolverMethod method = SolverMethod::automatic;
    bool rotating = false;

    /// Whether it is proven that the mesh has no other mode in the band.
    bool complete = false;

    /// The modes of the band that did not converge, and are left out.
    int n_unconverged = 0;
  };
} // namespace globemodes
