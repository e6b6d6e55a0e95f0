// Step 5: a post-processor of one's own, for each mode's sensitivity to the density of the core.
// As in step 3, globemodes::program supplies main().

#include <globemodes/globemodes.h>

using namespace globemodes;

namespace
{
  // Twice the kinetic energy per unit volume, over omega^2.
  double inertia(const Mode & /*mode*/, const ModePoint &point)
  {
    return point.density * point.squared_displacement();
  }

  // In this planet the core is the only fluid. `point.region` or `point.position` would do too.
  double inertia_of_core(const Mode &mode, const ModePoint &point)
  {
    return point.fluid ? inertia(mode, point) : 0;
  }

  // By Rayleigh's principle the eigenfunction's own change drops out, and without gravity
  //   d ln(omega) / d ln(rho_core) = -1/2 (integral of rho |u|^2 over the core) / (over all).
  std::vector<ModeColumn> sensitivity(const Modes &modes)
  {
    // All ranks come here together, and integrate() gives each of them the whole integrals.
    const std::vector<double> core = modes.integrate(inertia_of_core),
                              whole = modes.integrate(inertia);
    ModeColumn column{"dlnf_dlnrho", {}};
    for (std::size_t i = 0; i < modes.size(); ++i)
      column.values.push_back(-0.5 * core[i] / whole[i]);
    return {column};
  }

  const PostProcessorPlugin plugin("core-density",
                                   "the sensitivity to the core's density",
                                   sensitivity);
} // namespace
