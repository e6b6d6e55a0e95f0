#pragma once

#include "element.h"

namespace globemodes::radial
{
  /// What a grid has to resolve. Frequencies are given as scaled omega^2.
  struct Resolution
  {
    double highest_eigenvalue = 0;

    /// Of the slowest motion in a stratified fluid.
    double slowest_undertone = 0;
    int highest_degree = 0;
    double refinement = 1;
    /// Whether the motion is forced from outside, at that highest frequency and at over half that
    /// degree.
    bool is_forced = false;
  };

  /// Elements whose sizes and degrees give such modes to about 1e-7.
  Grid choose_grid(const ScaledPlanet &planet, const Resolution &resolution);
} // namespace globemodes::radial
