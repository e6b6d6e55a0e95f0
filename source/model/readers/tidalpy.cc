// TidalPy's layered worlds: a TOML file with a table [layers.NAME] for each uniform layer.

#include "creeping_shells.h"
#include "readers.h"

#include <globemodes/base/format.h>
#include <globemodes/base/text.h>

// In a Debug build, toml++ would abort on a damaged key just before it reports that.
#define TOML_ASSERT(condition) static_assert(true)
#include <toml++/toml.h>

#include <algorithm>

namespace globemodes::internal
{
  namespace
  {
    /// The law and its parameters, as Model/Rheology has them; empty for an elastic layer.
    std::string law_of(const ModelFile &file,
                       const toml::table &layer,
                       const double rigidity,
                       RadialModelSource &source)
    {
      const int line = layer.source().begin.line;
      const auto rheology = layer["rheology"];
      const std::string name =
        lower_case(rheology["model"].value_or(rheology.value_or(std::string("off"))));
      if (name == "off" || name == "elastic")
        return "";

      const auto table = layer["solid_viscosity"];
      const double viscosity =
        layer["viscosity"].value_or(table["reference_viscosity"].value_or(0.));
      if (!(viscosity > 0))
        throw file.error(line,
                         "a layer that creeps needs a positive viscosity, or "
                         "solid_viscosity.reference_viscosity; there is no thermal model here");
      if (!layer["viscosity"] && table["model"].value_or(std::string()) != "constant")
        source.notes.push_back(
          format("The layer of line %d has its reference viscosity, at any temperature.", line));

      const std::string given = format(" viscosity=%.15g", viscosity);
      if (name == "maxwell")
        return name + given;
      if (name == "andrade")
        return name + given +
               format(" alpha=%.15g zeta=%.15g", rheology["alpha"].value_or(1. / 3),
                      rheology["zeta"].value_or(1.));
      if (name != "burgers")
        throw file.error(line, "the rheology " + quote(name) +
                                 " is none of off, elastic, maxwell, burgers and andrade");
      const double strength = rheology["voigt_compliance_offset"].value_or(0.2);
      return name + given +
             format(" strength=%.15g transient_time=%.15g", strength,
                    strength * rheology["voigt_viscosity_offset"].value_or(0.02) * viscosity /
                      rigidity);
    }

    CreepingShell shell_of(const ModelFile &file,
                           const toml::table &layer,
                           RadialModelSource &source)
    {
      CreepingShell shell = {static_cast<int>(layer.source().begin.line),
                             layer["radius"].value_or(0.), layer["density"].value_or(0.)};
      if (!layer["radius"] || !layer["density"])
        throw file.error(shell.line, "the layer needs a radius and a density; a world that BurnMan "
                                     "builds must be saved as a table first");

      // TidalPy's own defaults, in Pa.
      const std::map<std::string, double> of_types = {
        {"ice", 9.2e9}, {"rock", 6e10}, {"iron", 5.25e10}, {"liquid", 0}, {"ocean", 0}};
      const auto type = of_types.find(lower_case(layer["type"].value_or(std::string())));
      if (const std::optional<double> given = layer["shear_modulus"].value<double>())
        shell.rigidity = *given;
      else if (type == of_types.end())
        throw file.error(shell.line,
                         "the layer needs a shear_modulus, or the type ice, rock or iron");
      else
      {
        shell.rigidity = type->second;
        source.notes.push_back(
          format("The layer of line %d has the shear modulus of its type, %g Pa.", shell.line,
                 shell.rigidity));
      }
      if (shell.rigidity > 0)
        shell.law = law_of(file, layer, shell.rigidity, source);
      return shell;
    }
  } // namespace

  std::optional<RadialModel> read_tidalpy(const ModelFile &file)
  {
    const auto begins = [&](const std::string &start)
    {
      return std::any_of(file.lines.begin(), file.lines.end(),
                         [&](const Line &line) { return trim(line.text).rfind(start, 0) == 0; });
    };
    if (!begins("[layers") && !(begins("type = \"") && begins("radius = ")))
      return {};

    toml::table world;
    try
    {
      world = toml::parse(file.text);
    }
    catch (const toml::parse_error &error)
    {
      throw file.error(error.source().begin.line,
                       "this is not TOML: " + std::string(error.description()));
    }

    RadialModelSource source;
    source.format = "TidalPy";
    std::vector<CreepingShell> shells;
    if (const toml::table *layers = world["layers"].as_table())
      for (const auto &[name, layer] : *layers)
        if (const toml::table *table = layer.as_table())
          shells.push_back(shell_of(file, *table, source));
    if (shells.empty())
      throw file.error("this world of TidalPy has no layers, and so no interior");
    std::sort(shells.begin(), shells.end(),
              [](const CreepingShell &a, const CreepingShell &b) { return a.line < b.line; });
    return to_incompressible_model(file, std::move(shells), std::move(source));
  }
} // namespace globemodes::internal
