// The one table of what does not go together. Everything else does.

#include <globemodes/base/error.h>
#include <globemodes/base/text.h>
#include <globemodes/planning/compatibility.h>

#include <array>

namespace globemodes
{
  namespace
  {
    struct Feature
    {
      const char *key;
      bool (*is_in)(const Parameters &);
    };

    constexpr Feature flow = {"Rotation/Differential rotation",
                              [](const Parameters &p) { return p.rotation.has_flow(); }},
                      locked = {"Rotation/Locked",
                                [](const Parameters &p) { return p.rotation.locked; }},
                      own_terms = {"Model/Terms", [](const Parameters &p)
                                   { return !trim(p.model.terms).empty(); }};

    struct Refusal
    {
      Feature feature;
      Use use;
      const char *reason;
    };

    constexpr std::array<Refusal, 6> refusals = {{
      {flow, Use::radial,
       "`radial` lists the multiplets of a planet at rest, and a flow splits each of them. Leave "
       "it at 0, or use the 3-D solver."},
      {flow, Use::couple, "`couple` knows no flow. Leave it at 0, or use the 3-D solver."},
      {flow, Use::love, "`love` knows no flow. Leave it at 0."},
      {flow, Use::splitting,
       "a flow splits singlets by odd powers of their order, for which a splitting function has no "
       "place. multiplets.csv has that splitting."},
      {locked, Use::couple, "`couple` knows no triaxial figure. Use the 3-D solver."},
      {own_terms, Use::radial,
       "`radial` has the standard terms alone. Leave it empty, or use `couple` or the 3-D solver."},
    }};
  } // namespace

  std::string objection_to(const Use use, const Parameters &parameters)
  {
    for (const Refusal &refusal : refusals)
      if (refusal.use == use && refusal.feature.is_in(parameters))
        return std::string(refusal.feature.key) + ": " + refusal.reason;
    return "";
  }

  void require_compatible(const Use use, const Parameters &parameters)
  {
    if (const std::string objection = objection_to(use, parameters); !objection.empty())
      throw InputError(objection);
  }
} // namespace globemodes
