#pragma once

#include "transformation.h"

namespace globemodes
{
  /// The Ritz pairs of a band, converged or not, by ascending frequency.
  struct RefinedModes
  {
    std::vector<double> frequencies, residuals;
    ComplexMatrix modes;
  };

  /// Called after each Rayleigh-Ritz step, with omega and the residual of each pair of the band.
  using SweepMonitor =
    std::function<void(const std::vector<double> &, const std::vector<double> &)>;

  /// Hands a slice's present subspace to the checkpoints, if there are any.
  void keep_subspace(const BandSettings &settings, const Matrix &basis);
  void keep_subspace(const BandSettings &settings, const ComplexMatrix &basis);

  /**
   * Block Jacobi-Davidson on a subspace of fixed size, real at rest and complex with rotation.
   * Only the residuals and the Rayleigh-Ritz step take the true operators, so the transformation
   * may leave out gravity's perturbation, rotation and digits without moving the limit.
   * `wanted` is an interval of omega^2.
   */
  template <typename Number>
  RefinedModes refine(const Eigenproblem &problem,
                      const BandSettings &settings,
                      Transformation &transformation,
                      DenseMatrix<Number> basis,
                      const Interval &wanted,
                      int maximum_sweeps,
                      const SweepMonitor &monitor);
} // namespace globemodes
