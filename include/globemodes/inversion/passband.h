#pragma once

#include <globemodes/base/dense.h>
#include <globemodes/base/interval.h>

namespace globemodes
{
  /**
   * Evenly spaced frequencies below the real axis, and their weights. The sum of
   * Re weight U(omega) exp(i omega t) is the function of the spectrum U, through a filter of zero
   * phase that passes a band unchanged and falls smoothly to nothing beyond its ends.
   */
  struct Passband
  {
    /// For a band in mHz, whose lower end is positive, and for times up to so many seconds.
    Passband(const Interval &band, double duration);

    /// In 1/s.
    std::vector<Complex> omegas, weights;
    double step = 0;

    /// In mHz, where the filter passes more than a thousandth.
    Interval reach;
  };
} // namespace globemodes
