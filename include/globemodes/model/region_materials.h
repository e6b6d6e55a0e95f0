#pragma once

#include <globemodes/model/voigt.h>

#include <optional>
#include <string>
#include <vector>

namespace globemodes
{
  /// The uniform material of one region of a mesh, in SI.
  struct RegionMaterial
  {
    /// The region's name or number, as the user wrote it.
    std::string region;

    double density = 0, vp = 0, vs = 0;

    /// Of an anisotropic solid, whose speeds are then those of the nearest isotropic one.
    std::optional<VoigtMatrix> tensor = {};

    bool fluid() const { return vs == 0; }
    double mu() const { return density * vs * vs; }
    double kappa() const { return density * vp * vp - 4 * mu() / 3; }
  };

  /**
   * Reads `core: rho=11 vp=9.3 vs=0; mantle: rho=4.45 vp=11.3 vs=6.2`, in g/cm^3 and km/s.
   * In place of vp and vs, `c11=300 c12=80 ...` gives a tensor in GPa; absent constants are zero.
   * A blank text has no regions. Throws InputError, naming the region.
   */
  std::vector<RegionMaterial> parse_region_materials(const std::string &text);
} // namespace globemodes
