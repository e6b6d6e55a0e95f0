#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/text.h>
#include <globemodes/model/formula.h>
#include <globemodes/model/lateral_fields.h>
#include <globemodes/model/lateral_files.h>

#include <algorithm>
#include <map>
#include <memory>
#include <regex>
#include <set>

namespace globemodes
{
  namespace
  {
    using Kind = VolumeField::Kind;

    /// A prime, so that no round wavenumber is sampled in step.
    constexpr int surface_rings = 2 * highest_degree_kept + 1;

    NumberTable read_table(const DataSource &source, const std::string &text)
    {
      return {text, source.text,
              static_cast<int>(std::clamp(source.number("skip").value_or(0), 0., 1e9))};
    }

    GridRequest grid_request(const DataSource &source,
                             const std::vector<std::string> &keywords,
                             const double surface_radius)
    {
      return {source.option("column"), keywords, surface_radius, source.number("fill")};
    }

    /// The numbers of a source, before their unit and meaning are applied.
    struct RawSurface
    {
      std::function<double(const Vector3 &)> value;
      SphereMap map;

      /// What a file says of the quantity and its unit, and how it was read.
      std::string label, notes;
    };

    RawSurface raw_grid(const GeographicGrid &given)
    {
      const auto grid = std::make_shared<GeographicGrid>(given);
      return {[grid](const Vector3 &n) { return grid->value(n); }, grid->map(surface_rings),
              grid->name + " " + grid->unit, grid->name.empty() ? "" : ", " + grid->name};
    }

    RawSurface raw_harmonics(const DataSource &source, const NumberTable &table)
    {
      source.allow_only({"unit", "quantity", "normalization", "phase", "skip"}, "coefficients");
      const std::vector<std::string> names = {"4pi", "orthonormal", "schmidt", "unnormalized"};
      std::string name = source.choice(
        "normalization", {"4pi", "ortho", "orthonormal", "schmidt", "unnorm", "unnormalized"});
      name = name == "ortho" ? names[1] : name == "unnorm" ? names[3] : name;
      if (const auto stated = stated_normalization(table))
      {
        const std::string &own = names[static_cast<int>(*stated)];
        if (!name.empty() && name != own)
          throw InputError(source.origin + ": the header of " + source.name() +
                           " gives the normalization " + own + "; remove normalization=" + name);
        name = own;
      }
      const int index =
        name.empty() ? 0 : std::find(names.begin(), names.end(), name) - names.begin();
      const HarmonicConvention convention{static_cast<HarmonicConvention::Normalization>(index),
                                          source.choice("phase", {"none", "condon-shortley"}) ==
                                            "condon-shortley"};
      const Harmonics harmonics = table_to_harmonics(table, convention);
      const auto map =
        std::make_shared<SphereMap>(std::max(surface_rings, 2 * harmonics.degree() + 1), harmonics);
      return {[map](const Vector3 &n) { return map->value(n); }, *map, "",
              format(", coefficients to degree %d with normalization=%s phase=%s",
                     harmonics.degree(), names[index].c_str(),
                     convention.condon_shortley ? "condon-shortley" : "none")};
    }

    RawSurface raw_surface(const DataSource &source, const SurfaceRequest &request)
    {
      if (!source.is_file)
      {
        source.allow_only({"unit", "quantity"}, "a formula");
        const Formula formula(source.text, source.origin, request.planet_radius);
        const auto value = [formula, radius = request.radius](const Vector3 &n)
        { return formula(radius / norm(n) * n); };
        const auto checked = [&](const Vector3 &n)
        {
          const double height = value(n);
          if (!std::isfinite(height))
            throw InputError(source.origin + ": the formula has no finite value at " +
                             place_text(n));
          return height;
        };
        return {value, SphereMap(surface_rings, checked), "", ""};
      }
      std::optional<NumberTable> table;
      if (!is_netcdf_file(source.text))
        table = read_table(source, icgem_as_table(read_text_file(source.text), source.text));
      if (table && holds_coefficients(*table))
        return raw_harmonics(source, *table);
      source.allow_only({"unit", "quantity", "column", "fill", "skip"}, "a grid");
      const GridRequest wanted = grid_request(source, request.keywords, 0);
      return raw_grid(table ? table_to_grid(*table, wanted)
                            : read_netcdf_grid(source.text, wanted));
    }

    /// The height is scale * raw + offset, and that of `top` if there is one.
    SurfaceField to_heights(RawSurface raw,
                            const double scale,
                            const double offset,
                            const SurfaceField *top)
    {
      SphereMap &map = raw.map;
      for (std::size_t i = 0; i < map.values.size(); ++i)
        map.values.data()[i] = scale * map.values.data()[i] + offset;
      if (top != nullptr)
        map.values.add(1, SphereMap(map.n_rings(), top->harmonics).values);

      SurfaceField field;
      field.harmonics = map.expand(highest_degree_kept);
      field.variance = std::max(0., map.mean_square() - field.harmonics.power(0, 0));
      field.value = [scale, offset, own = std::move(raw.value),
                     above = top != nullptr ? top->value : nullptr](const Vector3 &n)
      { return scale * own(n) + offset + (above ? above(n) : 0); };
      return field;
    }

    /// What a file's name for a quantity and its unit imply.
    std::optional<Kind> stated_kind(const GeographicGrid &grid)
    {
      const std::string label = grid.name + " " + grid.unit;
      if (label.find('%') != label.npos || has_word(label, {"percent", "percentage", "pct"}))
        return Kind::relative;
      if (!has_word(label, {"km", "m", "g", "kg", "kms", "kmps"}))
        return {};
      return has_word(grid.name,
                      {"dvs", "dvp", "drho", "dvsv", "dvsh", "dvpv", "dvph", "dv", "delta"}) ||
                 has_word(grid.title, {"perturbation", "perturbations", "anomaly", "anomalies"})
               ? Kind::absolute
               : Kind::total;
    }

    GeographicGrid read_volume_grid(const DataSource &source,
                                    const std::optional<std::string> &text,
                                    const std::vector<std::string> &keywords,
                                    const double planet_radius)
    {
      source.allow_only({"unit", "column", "fill", "skip"}, "a grid");
      const GridRequest request = grid_request(source, keywords, planet_radius);
      return text ? table_to_grid(read_table(source, *text), request)
                  : read_netcdf_grid(source.text, request);
    }

    /// Those at which a formula says that it jumps or bends, as in `r > 5000` or `abs(depth -
    /// 660)`.
    std::vector<double> named_radii(const std::string &formula, const double planet_radius)
    {
      static const std::string variable = R"(\b(r|depth)\b)",
                               number = R"((\d+(?:\.\d*)?(?:[eE][-+]?\d+)?))";
      static const std::string compared = R"(\s*[<>]=?\s*)", less = R"(\s*-\s*)";
      static const std::regex limit(variable + compared + number + "|" + number + compared +
                                    variable + "|abs\\(\\s*" + variable + less + number +
                                    "|abs\\(\\s*" + number + less + variable);
      std::set<double> radii;
      for (std::sregex_iterator match(formula.begin(), formula.end(), limit), end; match != end;
           ++match)
      {
        const double length = 1e3 * std::strtod(match->format("$2$3$6$7").c_str(), nullptr),
                     radius = match->format("$1$4$5$8") == "r" ? length : planet_radius - length;
        if (radius > 0 && radius < planet_radius)
          radii.insert(radius);
      }
      return {radii.begin(), radii.end()};
    }

    VolumeField volume_from_formula(const DataSource &source,
                                    const double planet_radius,
                                    const double scale)
    {
      source.allow_only({"unit"}, "a formula");
      VolumeField field;
      field.is_formula = true;
      field.knots = named_radii(source.text, planet_radius);
      field.value = [formula = Formula(source.text, source.origin, planet_radius),
                     scale](const Vector3 &x) { return scale * formula(x); };
      // The planner, and each body on one mesh, ask for the same spheres. Up to 32 MB are kept.
      struct Samples
      {
        std::map<std::pair<double, int>, SphereMap> maps;
        std::size_t n_values = 0;
      };
      field.on_sphere = [value = field.value,
                         kept = std::make_shared<Samples>()](const double radius, const int n_rings)
      {
        if (const auto found = kept->maps.find({radius, n_rings}); found != kept->maps.end())
          return found->second;
        SphereMap map(n_rings, [&](const Vector3 &n) { return value(radius * n); });
        kept->n_values += map.values.size();
        if (kept->n_values < 4'000'000)
          kept->maps.emplace(std::pair(radius, n_rings), map);
        return map;
      };
      return field;
    }

    VolumeField volume_from_splines(const DataSource &source,
                                    const std::string &text,
                                    const double planet_radius,
                                    const double scale)
    {
      source.allow_only({"unit"}, "a .sph file");
      const auto model = std::make_shared<SplineModel>(text, source.text);
      if (std::abs(planet_radius - 6371e3) > 50e3)
        throw InputError(format("%s: a .sph file describes the Earth's mantle, but this planet's "
                                "radius is %g km",
                                source.origin.c_str(), planet_radius / 1e3));
      VolumeField field;
      field.knots = SplineModel::knots();
      field.inner_radius = field.knots.front();
      field.outer_radius = field.knots.back();
      field.on_sphere = [model, scale](const double radius, const int least_rings)
      {
        const Harmonics harmonics = model->at_radius(radius);
        SphereMap map(std::max(least_rings, 2 * harmonics.degree() + 1), harmonics);
        map.values.scale(scale);
        return map;
      };
      return field;
    }
  } // namespace

  SurfaceField load_surface(const DataSource &source, const SurfaceRequest &request)
  {
    std::vector<std::string> quantities = {"height", "radius", "depth"};
    if (request.top != nullptr)
      quantities.emplace_back("thickness");
    std::string quantity = source.choice("quantity", quantities),
                unit = source.choice("unit", {"km", "m"});
    RawSurface raw = raw_surface(source, request);
    for (const std::string &word : quantities)
      if (quantity.empty() && has_word(raw.label, {word}))
        quantity = word;
    quantity = quantity.empty() ? request.quantity : quantity;
    if (unit.empty())
      unit = has_word(raw.label, {"m", "meter", "meters", "metre", "metres"}) ? "m" : "km";

    const std::string description = source.name() + raw.notes + ", as " + quantity + " in " + unit;
    const double size = unit == "m" ? 1 : 1e3;
    const double zero = quantity == "radius"      ? 0
                        : quantity == "depth"     ? request.planet_radius
                        : quantity == "thickness" ? request.top_radius
                                                  : request.radius;
    SurfaceField field =
      to_heights(std::move(raw), quantity == "depth" || quantity == "thickness" ? -size : size,
                 zero - request.radius, quantity == "thickness" ? request.top : nullptr);
    field.origin = source.origin;
    field.description = description;
    if (const double rms = std::sqrt(field.variance + field.harmonics.power(0, 0));
        !(rms < 0.5 * request.radius))
      throw InputError(format("%s: the relief from %s is %.4g km rms, over half the "
                              "radius; after it write unit=m for metres, or quantity=radius",
                              source.origin.c_str(), description.c_str(), rms / 1e3));
    return field;
  }

  SurfaceField surface_from_grid(const GeographicGrid &grid,
                                 const std::string &origin,
                                 const SurfaceRequest &request)
  {
    SurfaceField field =
      to_heights(raw_grid(grid), 1e3, request.planet_radius - request.radius, nullptr);
    field.origin = origin;
    return field;
  }

  VolumeField volume_from_grid(GeographicGrid given, const double planet_radius, const double scale)
  {
    const auto grid = std::make_shared<const GeographicGrid>(std::move(given));
    VolumeField field;
    for (auto depth = grid->depths.rbegin(); depth != grid->depths.rend(); ++depth)
      field.knots.push_back(planet_radius - *depth);
    field.is_map = field.knots.size() < 2;
    if (!field.is_map)
    {
      field.inner_radius = std::max(field.knots.front(), 0.);
      field.outer_radius = grid->depths.front() > 0 ? field.knots.back() : HUGE_VAL;
    }
    field.value = [=](const Vector3 &x) { return scale * grid->value(x, planet_radius - norm(x)); };
    field.on_sphere = [=](const double radius, const int least_rings)
    {
      SphereMap map = grid->map(least_rings, planet_radius - radius);
      map.values.scale(scale);
      return map;
    };
    return field;
  }

  void require_depths(const VolumeField &field, const std::optional<double> &greatest_depth)
  {
    if (field.is_map && !greatest_depth)
      throw InputError(format("%s: %s has %s, and so does not say which shell it changes; set "
                              "Model/Perturbation/Least depth and Greatest depth",
                              field.origin.c_str(), field.description.c_str(),
                              field.knots.empty() ? "no depths" : "a single depth"));
  }

  std::function<double(const Vector3 &)> load_positive_field(const DataSource &source,
                                                             const double planet_radius)
  {
    const bool is_logarithm = !source.choice("unit", {"log10"}).empty();
    std::function<double(const Vector3 &)> given;
    if (source.is_file)
    {
      GeographicGrid grid = read_volume_grid(
        source,
        is_netcdf_file(source.text) ? std::nullopt : std::optional(read_text_file(source.text)),
        {"viscosity", "visc", "eta", "time"}, planet_radius);
      for (float &value : grid.values)
        if (!is_logarithm && !(value > 0))
          throw InputError(format("%s: %s has the value %g, and all must be positive; if they are "
                                  "logarithms, write unit=log10 after it",
                                  source.origin.c_str(), source.name().c_str(), value));
        else if (!is_logarithm)
          value = std::log10(value);
      given = volume_from_grid(std::move(grid), planet_radius, 1).value;
    }
    else
    {
      source.allow_only({"unit"}, "a formula");
      given = Formula(source.text, source.origin, planet_radius);
      if (!is_logarithm)
        return given;
    }
    return [given](const Vector3 &x) { return std::pow(10., given(x)); };
  }

  VolumeField load_volume(const DataSource &source,
                          const MaterialQuantity quantity,
                          const double planet_radius,
                          const Kind default_kind,
                          const std::string &name)
  {
    const std::array<const char *, 3> kind_names = {"relative", "absolute", "total"};
    const bool is_modulus = quantity == MaterialQuantity::modulus;
    if (is_modulus)
      source.allow_only({"column", "fill", "skip"}, "an elastic constant, which is in GPa");
    const std::string unit =
      is_modulus ? "percent"
      : quantity == MaterialQuantity::anisotropy
        ? source.choice("unit", {"relative", "percent"})
        : source.choice("unit", {"relative", "percent", "absolute", "total"});
    Kind kind = unit.empty()         ? default_kind
                : unit == "absolute" ? Kind::absolute
                : unit == "total"    ? Kind::total
                                     : Kind::relative;
    const double to_si = quantity == MaterialQuantity::eta ? 1 : 1e3;
    double scale = unit == "percent" ? 0.01 : kind == Kind::relative ? 1 : to_si;

    VolumeField field;
    std::string column;
    std::optional<std::string> text;
    if (source.is_file && !is_netcdf_file(source.text))
      text = read_text_file(source.text);
    if (!source.is_file)
      field = volume_from_formula(source, planet_radius, scale);
    else if (text &&
             (lower_case(std::filesystem::path(source.text).extension().string()) == ".sph" ||
              (source.option("skip").empty() && SplineModel::is_in(*text))))
      field = volume_from_splines(source, *text, planet_radius, scale);
    else
    {
      const std::array<const char *, 9> names = {"rho", "vp",  "vs",  "vsv", "vsh",
                                                 "vpv", "vph", "eta", "q"};
      const std::string word = name.empty() ? names.at(static_cast<int>(quantity)) : name;
      std::vector<std::string> keywords = {word, "d" + word, "dln" + word};
      if (quantity == MaterialQuantity::density || quantity == MaterialQuantity::inverse_q)
        keywords.emplace_back(quantity == MaterialQuantity::density ? "density" : "attenuation");
      GeographicGrid grid = read_volume_grid(source, text, keywords, planet_radius);
      const std::optional<Kind> stated = stated_kind(grid);
      if (quantity == MaterialQuantity::anisotropy && stated.value_or(kind) != Kind::relative)
        throw InputError(
          format("%s: the values of %s are in %s, and must be pure numbers or per cent",
                 source.origin.c_str(), source.name().c_str(), grid.unit.c_str()));
      if (unit.empty() && stated)
      {
        kind = *stated;
        scale = kind == Kind::relative ? 0.01 : to_si;
      }
      if (kind != Kind::relative && has_word(grid.name + " " + grid.unit, {"m", "kg"}))
        scale = 1;
      const auto [least, most] = std::minmax_element(grid.values.begin(), grid.values.end());
      if (unit.empty() && !stated && kind == Kind::relative && std::max(-*least, *most) > 0.5)
        throw InputError(format("%s: the values of %s go from %g to %g, and it names no unit; "
                                "after it write unit=percent, relative, absolute or total",
                                source.origin.c_str(), source.name().c_str(), *least, *most));
      if (kind == Kind::relative && scale * std::max(-*least, *most) > 5)
        throw InputError(format("%s: the values of %s go from %g to %g, which no relative change "
                                "does; if some mark holes, declare them as its missing_value",
                                source.origin.c_str(), source.name().c_str(), *least, *most));
      column = grid.name.empty() ? "" : ", " + grid.name;
      if (!grid.depths.empty())
        column += format(" from %g to %g km deep", grid.depths.front() / 1e3 + 0.,
                         grid.depths.back() / 1e3);
      field = volume_from_grid(std::move(grid), planet_radius, scale);
    }
    field.kind = kind;
    field.origin = source.origin;
    field.description =
      source.name() + column +
      (is_modulus ? ", in GPa and so in per cent of 100 GPa"
                  : std::string(", unit=") +
                      (scale == 0.01 ? "percent" : kind_names[static_cast<int>(kind)]));
    return field;
  }
} // namespace globemodes
