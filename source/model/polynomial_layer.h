#pragma once

#include "material.h"

#include <vector>

namespace globemodes::internal
{
  /// Coefficients of the powers of r/R, from the constant up.
  using Polynomial = std::vector<double>;

  /// A shell whose density (g/cm^3) and speeds (km/s) are polynomials in the radius.
  struct PolynomialRegion
  {
    /// In metres; `reference_radius` is R.
    double inner_radius = 0, outer_radius = 0, reference_radius = 0;

    Polynomial density{}, vpv{}, vph{}, vsv{}, vsh{}, eta{1};

    /// Q, where zero means no attenuation; or else 1/Q.
    Polynomial q_kappa{}, q_mu{};
    bool q_is_inverse = false;

    /// Whether vpv and vsh hold (vpv/vph)^2 and (vsh/vsv)^2 instead.
    bool has_ratios = false;

    Material material(double radius) const;
    RadialLayer layer() const;

    /// Why the region cannot lie on top of this radius; empty if it can.
    std::string fault(double top) const;
  };
} // namespace globemodes::internal
