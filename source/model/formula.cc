#include <globemodes/base/error.h>
#include <globemodes/base/spherical_harmonics.h>
#include <globemodes/base/text.h>
#include <globemodes/base/units.h>
#include <globemodes/model/formula.h>
#include <globemodes/model/sphere_map.h>

#include <algorithm>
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
    double r = 0, from_axis = 0, depth = 0, theta = 0, phi = 0, latitude = 0, longitude = 0;
    bool uses_angles = false;
    /// The variables, and Y, that the text has.
    std::vector<std::string> used = {"any"};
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
                                           {"s", &s.from_axis},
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
      s.used.assign(text.find('Y') == text.npos ? 0 : 1, "Y");
      for (const auto &variable : s.parser.GetUsedVar())
        s.used.push_back(variable.first);
      s.parser.Eval();
    }
    catch (const mu::ParserError &error)
    {
      const std::string plugins = join(PerturbationPlugin::names(), ", ");
      throw InputError(head + error.GetMsg() +
                       " (the variables are x, y, z, r, s, depth, theta, phi, lat and lon" +
                       (plugins.empty() ? ")" : "; the plug-ins are " + plugins + ")"));
    }
    if (s.parser.GetNumResults() != 1)
      throw InputError(head + "a comma splits it in parts; write decimals with a point");
  }

  bool Formula::uses_only(const std::vector<std::string> &variables) const
  {
    return std::all_of(state->used.begin(), state->used.end(),
                       [&](const std::string &name)
                       { return std::count(variables.begin(), variables.end(), name) > 0; });
  }

  double Formula::operator()(const Vector3 &x) const
  {
    State &s = *state;
    if (s.plugin != nullptr)
      return s.plugin->function(x);
    present_point = x;
    s.km = x / 1e3;
    s.r = norm(s.km);
    s.from_axis = std::sqrt(s.km.x * s.km.x + s.km.y * s.km.y);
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
