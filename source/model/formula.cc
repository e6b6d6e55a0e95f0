#include <globemodes/base/error.h>
#include <globemodes/base/spherical_harmonics.h>
#include <globemodes/base/text.h>
#include <globemodes/base/units.h>
#include <globemodes/model/formula.h>
#include <globemodes/model/sphere_map.h>

#include <muParser.h>

namespace globemodes
{
  namespace
  {
    /// The point at which a formula is being evaluated, since muparser passes no context.
    thread_local Vector3 present_point;

    double harmonic(const double l, const double m)
    {
      const bool exists = std::abs(m) <= l && l <= 1000 && l == std::floor(l) && m == std::floor(m);
      return exists ? SphericalHarmonics::single(l, m, present_point) : NAN;
    }

    double power(const double base, const double exponent)
    {
      return std::pow(base, exponent);
    }

    std::string with_carets(std::string text)
    {
      for (std::size_t at = text.find("**"); at != std::string::npos; at = text.find("**"))
        text.replace(at, 2, "^");
      return text;
    }

    bool assigns(const std::string &text)
    {
      for (std::size_t i = 1; i + 1 < text.size(); ++i)
        if (text[i] == '=' && text[i + 1] != '=' &&
            std::string_view("=<>!").find(text[i - 1]) == std::string_view::npos)
          return true;
      return false;
    }
  } // namespace

  struct Formula::State
  {
    const PerturbationPlugin *plugin = nullptr;
    mu::Parser parser;
    double surface_km = 0;
    Vector3 km;
    double r = 0, depth = 0, theta = 0, phi = 0, latitude = 0, longitude = 0;
    bool uses_angles = false, is_radial = false;
  };

  Formula::Formula(const std::string &text, const std::string &origin, const double surface_radius)
    : state(std::make_shared<State>())
  {
    State &s = *state;
    s.plugin = PerturbationPlugin::find(text);
    if (s.plugin != nullptr)
      return;
    s.surface_km = surface_radius / 1e3;
    const std::string head = origin + ": cannot read the formula " + quote(text) + ": ";
    if (assigns(text))
      throw InputError(head + "it has an equals sign; write the right-hand side alone");
    try
    {
      for (const auto &[name, variable] : {std::pair("x", &s.km.x),
                                           {"y", &s.km.y},
                                           {"z", &s.km.z},
                                           {"r", &s.r},
                                           {"depth", &s.depth},
                                           {"theta", &s.theta},
                                           {"phi", &s.phi},
                                           {"lat", &s.latitude},
                                           {"lon", &s.longitude}})
        s.parser.DefineVar(name, variable);
      s.parser.DefineConst("pi", pi);
      s.parser.DefineFun("pow", power);
      s.parser.DefineFun("Y", harmonic, false);
      s.parser.SetExpr(with_carets(text));
      for (const char *angle : {"theta", "phi", "lat", "lon"})
        s.uses_angles = s.uses_angles || s.parser.GetUsedVar().count(angle) > 0;
      const mu::varmap_type used = s.parser.GetUsedVar();
      s.is_radial =
        used.size() == used.count("r") + used.count("depth") && text.find('Y') == text.npos;
      s.parser.Eval();
    }
    catch (const mu::ParserError &error)
    {
      const std::string plugins = join(PerturbationPlugin::names(), ", ");
      throw InputError(head + error.GetMsg() +
                       " (the variables are x, y, z, r, depth, theta, phi, lat and lon" +
                       (plugins.empty() ? ")" : "; the plug-ins are " + plugins + ")"));
    }
    if (s.parser.GetNumResults() != 1)
      throw InputError(head + "a comma splits it in parts; write decimals with a point");
  }

  bool Formula::is_radial() const
  {
    return state->is_radial;
  }

  double Formula::operator()(const Vector3 &x) const
  {
    State &s = *state;
    if (s.plugin != nullptr)
      return s.plugin->function(x);
    present_point = x;
    s.km = x / 1e3;
    s.r = norm(s.km);
    s.depth = s.surface_km - s.r;
    if (s.uses_angles)
    {
      const auto [latitude, longitude] = latitude_longitude(x);
      s.latitude = latitude;
      s.longitude = longitude;
      s.theta = (90 - latitude) * pi / 180;
      s.phi = longitude * pi / 180;
    }
    return s.parser.Eval();
  }
} // namespace globemodes
