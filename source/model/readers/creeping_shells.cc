#include "creeping_shells.h"

#include "table.h"

#include <globemodes/base/format.h>
#include <globemodes/model/rheology.h>

#include <algorithm>

namespace globemodes::internal
{
  RadialModel to_incompressible_model(const ModelFile &file,
                                      std::vector<CreepingShell> shells,
                                      RadialModelSource source)
  {
    if (file.options.any)
      throw file.error("Model/Radial model options do not apply to this format; leave that key "
                       "empty");
    const bool centre_first = shells.front().outer_radius <= shells.back().outer_radius;
    if (!centre_first)
      std::reverse(shells.begin(), shells.end());

    std::vector<UniformShell> layers;
    std::vector<std::string> laws;
    double bottom = 0;
    for (const auto &[line, top, density, rigidity, law] : shells)
    {
      if (!(top > bottom && top < 1e10))
        throw file.error(line,
                         format("a radius of %g m cannot follow %g m; give each layer's outer "
                                "radius, in one direction",
                                top, bottom));
      if (!(density >= 30 && density < 5e5) ||
          !(rigidity == 0 || (rigidity > 1 && rigidity < 1e17)))
        throw file.error(line, format("a density of %g kg/m3 and a rigidity of %g Pa are not those "
                                      "of a planet's material",
                                      density, rigidity));
      const double vs = std::sqrt(rigidity / density);
      layers.push_back({top, density, 2 * vs + 1e3, vs});
      if (!law.empty())
        laws.push_back(format("%.15g to %.15g: ", bottom / 1e3, top / 1e3) + law);
      bottom = top;
    }

    source.direction =
      format("%zu uniform layers, %s first", shells.size(), centre_first ? "centre" : "surface");
    source.units = "m, kg/m3, Pa, Pa s";
    source.rheology = join(laws, "; ");
    source.incompressible = true;
    source.notes.emplace_back("The model is incompressible.");
    return stiffened_model(
      to_exact_model(file, layered_model(file.name, layers).layers(), std::move(source)),
      nearly_incompressible);
  }
} // namespace globemodes::internal
