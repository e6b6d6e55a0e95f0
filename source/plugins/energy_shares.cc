// A file in this folder is part of the program without being named anywhere else.

#include <globemodes/globemodes.h>

namespace
{
  using namespace globemodes;

  /// Where each mode lives: the shares of its kinetic energy that are in fluid, and that are
  /// radial.
  std::vector<ModeColumn> energy_shares(const Modes &modes)
  {
    const std::vector<double> whole = modes.integrate(
      [](const Mode &, const ModePoint &p) { return p.density * p.squared_displacement(); });
    std::vector<double> fluid =
      modes.integrate([](const Mode &, const ModePoint &p)
                      { return p.fluid ? p.density * p.squared_displacement() : 0; });
    std::vector<double> radial = modes.integrate(
      [](const Mode &, const ModePoint &p)
      {
        Complex along = 0;
        for (int d = 0; d < 3; ++d)
          along += p.displacement[d] * p.position[d];
        return p.density * std::norm(along) / dot(p.position, p.position);
      });
    for (std::size_t i = 0; i < modes.size(); ++i)
    {
      fluid[i] /= whole[i];
      radial[i] /= whole[i];
    }
    return {{"in_fluid", fluid}, {"radial", radial}};
  }

  const PostProcessorPlugin plugin("energy-shares",
                                   "the shares of the kinetic energy in fluid and in radial motion",
                                   energy_shares);
} // namespace
