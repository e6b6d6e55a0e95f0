#pragma once

#include <cmath>
#include <vector>

namespace globemodes
{
  class RadialModel;

  /// What a jump of the density is large enough to do.
  enum class Jump
  {
    /// To be more than rounding. It then has a term in the weak form, and a body of the N-body
    /// rule.
    exists,
    /// To count when a mesh is planned. Published tables meet only to their printed digits.
    is_a_discontinuity,
    /// To give a fluid's pressure its own nodes on each side. Across a smaller jump, their
    /// equations would be nearly the same.
    parts_the_pressure
  };

  inline bool density_jumps(const double here, const double there, const Jump size = Jump::exists)
  {
    const double least = size == Jump::exists               ? 1e-9
                         : size == Jump::is_a_discontinuity ? 1e-4
                                                            : 1e-3;
    return std::abs(here - there) > least * here;
  }

  /// The radii at which the material jumps, ascending and without the surface.
  std::vector<double> discontinuities(const RadialModel &model);

  /// Those of them that bound a fluid layer, which every mesh must follow.
  std::vector<double> fluid_boundaries(const RadialModel &model);
} // namespace globemodes
