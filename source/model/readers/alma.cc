// ALMA's models: a row for each uniform layer, with its outer radius, density, rigidity and
// viscosity in SI, the name of its law, and that law's parameters.

#include "creeping_shells.h"
#include "readers.h"

#include <globemodes/base/format.h>
#include <globemodes/base/text.h>

#include <algorithm>

namespace globemodes::internal
{
  namespace
  {
    const std::vector<std::string> laws = {"fluid",  "elastic", "maxwell", "newton",
                                           "kelvin", "burgers", "andrade"};

    /// In Pa s. At tidal periods, a liquid of less is stiff by a ten millionth of any solid.
    constexpr double inviscid = 1e7;

    /// ALMA goes by the first three letters. Empty for no law.
    std::string law_of(const Line &line)
    {
      if (line.leading_numbers().size() != 4 || line.fields.size() < 5)
        return "";
      const auto found =
        std::find_if(laws.begin(), laws.end(),
                     [&](const std::string &law)
                     { return law.substr(0, 3) == lower_case(line.fields[4].substr(0, 3)); });
      return found == laws.end() ? "" : *found;
    }
  } // namespace

  std::optional<RadialModel> read_alma(const ModelFile &file)
  {
    const auto first = std::find_if(file.lines.begin(), file.lines.end(),
                                    [](const Line &line) { return line.is_row(); });
    if (!file.options.columns.empty() ||
        std::none_of(first, file.lines.end(),
                     [](const Line &line) { return !law_of(line).empty(); }))
      return {};

    RadialModelSource source;
    source.format = "ALMA";
    std::vector<CreepingShell> shells;
    for (auto line = first; line != file.lines.end(); ++line)
    {
      const auto number = [&](const int field) { return file.number(*line, field); };
      CreepingShell &shell =
        shells.emplace_back(CreepingShell{line->number, number(0), number(1), number(2)});
      const double viscosity = number(3);
      const std::string law = law_of(*line), given = format(" viscosity=%.15g", viscosity);
      if (law.empty())
        throw file.error(line->number, "the fifth column must name one of " + join(laws, ", "));
      if (law != "fluid" && law != "elastic" && !(viscosity > 0))
        throw file.error(line->number,
                         format("the viscosity, %g Pa s, is not positive", viscosity));

      if (law == "fluid" || (law == "newton" && viscosity < inviscid))
        shell.rigidity = 0;
      else if (law == "newton")
        shell = {line->number, number(0), number(1), 1e9, "alma-newton" + given};
      else if (shell.rigidity == 0)
        throw file.error(line->number, "a layer without rigidity is fluid or newton, not " + law);
      else if (law == "burgers")
        // The two numbers are the transient's rigidity and viscosity, over the layer's.
        shell.law = law + given +
                    format(" strength=%.15g transient_time=%.15g", 1 / number(5),
                           number(6) * viscosity / (number(5) * shell.rigidity));
      else if (law == "andrade")
        shell.law = law + given + format(" alpha=%.15g", number(5));
      else if (law != "elastic")
        shell.law = (law == "kelvin" ? "alma-kelvin" : law) + given;

      if (law == "newton" && shell.rigidity == 0)
        source.notes.push_back(format("The viscosity of %g Pa s on line %d is too low to matter, "
                                      "and the layer is a fluid.",
                                      viscosity, line->number));
    }
    return to_incompressible_model(file, std::move(shells), std::move(source));
  }
} // namespace globemodes::internal
