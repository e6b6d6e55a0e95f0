#include "material.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/model/radial_model.h>

namespace globemodes
{
  RadialModel layered_model(const std::string &name, const std::vector<UniformShell> &shells)
  {
    std::vector<RadialLayer> layers;
    double top = 0;
    for (const UniformShell &shell : shells)
    {
      const auto material = internal::Material::isotropic(shell.density, shell.vp, shell.vs);
      const std::string cause = shell.outer_radius > top
                                  ? internal::unphysical(material)
                                  : "its outer radius must exceed that of the shell below";
      if (!cause.empty())
        throw InputError(
          format("%s, shell %zu: %s", name.c_str(), layers.size() + 1, cause.c_str()));
      layers.push_back({top,
                        shell.outer_radius,
                        material.fluid(),
                        {top, shell.outer_radius},
                        [properties = material.properties()](double) { return properties; }});
      top = shell.outer_radius;
    }
    RadialModelSource source;
    source.format = "uniform shells";
    return {name, std::move(layers), std::move(source)};
  }
} // namespace globemodes
