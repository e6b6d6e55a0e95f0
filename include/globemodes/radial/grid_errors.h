#pragma once

#include <globemodes/radial/radial_modes.h>

#include <memory>
#include <vector>

namespace globemodes
{
  /**
   * Tells how well coarse radial grids represent some modes, by solving for them again on each
   * grid. Solid displacement, pressure and potential are continuous and of the given degree; the
   * fluid's displacement is discontinuous and one degree lower. Elements are remembered from call
   * to call, so a search should keep one object.
   */
  class RadialGridErrors
  {
  public:
    /// The modes come from radial_modes() with the same model, `gravity` and `G`.
    RadialGridErrors(const RadialModel &model,
                     const RadialSettings &settings,
                     const std::vector<RadialMode> &modes);
    ~RadialGridErrors();

    /**
     * |f_grid / f - 1| for each mode: 0 for a rigid one, and `unresolved` for one that the grid
     * lacks. The radii (m) are element boundaries in any order. The centre, the surface and every
     * boundary of a fluid layer are added if they are missing. Jumps between solids may lie inside
     * elements, and are integrated exactly.
     */
    std::vector<double> operator()(const std::vector<double> &radii, int degree);

    static constexpr double unresolved = 10;

  private:
    struct Data;
    std::unique_ptr<Data> data;
  };
} // namespace globemodes
