#pragma once

#include <globemodes/radial/singlets.h>

namespace globemodes
{
  /**
   * How one multiplet of a spherical planet answers to structure of one even degree s: c_st over
   * its frequency is the integral over the radius, in km, of each kernel times the harmonic (s, t)
   * of a relative change. For s = 0 that is the relative change of the frequency.
   */
  struct RadialKernels
  {
    std::string label;
    int s = 0;

    /// Density at fixed speeds, vp and vs; then vpv, vph, vsv, vsh and eta.
    static constexpr std::array<const char *, 8> names = {"density", "vp",  "vs",  "vpv",
                                                          "vph",     "vsv", "vsh", "eta"};
    struct Point
    {
      /// In SI, with the weight of a rule for those integrals.
      RadialPoint place;
      std::array<double, names.size()> values;
    };
    std::vector<Point> points;

    /// The radius of each interface in metres, and the same for each km by which it is raised.
    std::vector<std::array<double, 2>> relief;
  };

  /// For each of these modes, which need their eigenfunctions, and each even s up to 2l.
  std::vector<RadialKernels> radial_kernels(const RadialModel &model,
                                            const RadialSettings &settings,
                                            const std::vector<RadialMode> &modes);
} // namespace globemodes
