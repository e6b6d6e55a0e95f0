#include "format_1.h"

#include <globemodes/base/error.h>
#include <globemodes/base/lagrange_simplex.h>
#include <globemodes/base/limits.h>
#include <globemodes/planning/stored_plan.h>

#include <nlohmann/json.hpp>

#include <algorithm>

namespace globemodes
{
  using Json = nlohmann::json;

  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Interval, lower, upper)
  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(MeshSphere, radius, subdivisions, ends_region)
  NLOHMANN_JSON_SERIALIZE_ENUM(Parameters::Rotation::Figure,
                               {{Parameters::Rotation::Figure::hydrostatic, "hydrostatic"},
                                {Parameters::Rotation::Figure::as_given, "as given"},
                                {Parameters::Rotation::Figure::clairaut, "clairaut"}})
  NLOHMANN_JSON_SERIALIZE_ENUM(Parameters::Model::Prestress,
                               {{Parameters::Model::Prestress::automatic, "auto"},
                                {Parameters::Model::Prestress::least_deviatoric,
                                 "least deviatoric"},
                                {Parameters::Model::Prestress::hydrostatic, "hydrostatic"}})

  namespace
  {
    /// Calls `visit` with the name and the member of each entry that may be left out.
    template <typename Stored, typename Visit>
    void for_each_entry(Stored &plan, const Visit &visit)
    {
      visit("ocean_is_load", plan.planet.ocean_is_load);
      visit("corrected", plan.planet.corrected);
      visit("simplified", plan.planet.simplified);
      visit("calm_ocean", plan.planet.calm_ocean);
      visit("calm_interfaces", plan.planet.calm_interfaces);
      visit("scales_pressure", plan.planet.scales_pressure);
      visit("figure", plan.planet.figure);
      visit("band_of_moduli_mHz", plan.planet.band_mhz);
      visit("accuracy", plan.accuracy);
      visit("band_mHz", plan.band_mhz);
      visit("prestress", plan.prestress);
      visit("principal_axes", plan.principal_axes);
      if (plan.resolution)
        visit("gmsh_cell_size_m", plan.resolution->gmsh_cell_size);
    }

    bool is_sound(const Resolution &resolution)
    {
      const std::vector<MeshSphere> &spheres = resolution.plan.spheres;
      const auto cannot_nest = [](const MeshSphere &inner, const MeshSphere &outer)
      {
        const int added = outer.subdivisions - inner.subdivisions;
        return outer.radius <= inner.radius || added < 0 || added > 1;
      };
      return resolution.degree >= 1 && resolution.degree <= 6 && resolution.geometry_degree >= 1 &&
             resolution.geometry_degree <= LagrangeSimplex::max_degree &&
             (spheres.empty() || (spheres[0].radius > 0 && spheres[0].subdivisions == 1)) &&
             std::adjacent_find(spheres.begin(), spheres.end(), cannot_nest) == spheres.end() &&
             resolution.plan.n_cells() <= limits::cells &&
             resolution.gmsh_cell_size.value_or(1) > 0;
    }
  } // namespace

  StoredPlan plan_to_store(const Target &target, const Plan &plan)
  {
    return {target.choices,  plan.accuracy,  plan.band.mhz,
            plan.resolution, plan.prestress, plan.principal_axes};
  }

  StoredPlan plan_of_mesh(const Target &target)
  {
    return {{target.choices.ocean_is_load, target.choices.corrected}};
  }

  std::string to_text(const StoredPlan &plan)
  {
    Json json = Json::object();
    for_each_entry(plan,
                   [&](const char *name, const auto &entry)
                   {
                     if (entry)
                       json[name] = *entry;
                   });
    if (const std::optional<Resolution> &resolution = plan.resolution)
      json.update({{"degree", resolution->degree},
                   {"geometry_degree", resolution->geometry_degree},
                   {"forecast_error", resolution->plan.error},
                   {"spheres", resolution->plan.spheres}});
    return json.dump();
  }

  StoredPlan parse_stored_plan(const std::string &text, const std::filesystem::path &file)
  {
    const std::string complaint = file.string() + ": its part 'plan' is missing or damaged.";
    StoredPlan plan;
    try
    {
      const Json json = Json::parse(text);
      if (json.contains("degree"))
      {
        Resolution &resolution = plan.resolution.emplace();
        json.at("degree").get_to(resolution.degree);
        json.at("geometry_degree").get_to(resolution.geometry_degree);
        json.at("forecast_error").get_to(resolution.plan.error);
        json.at("spheres").get_to(resolution.plan.spheres);
      }
      for_each_entry(plan,
                     [&](const char *name, auto &entry)
                     {
                       if (json.contains(name))
                         json.at(name).get_to(entry.emplace());
                     });
    }
    catch (const Json::exception &)
    {
      throw InputError(complaint);
    }
    if (plan.accuracy.value_or(1) <= 0 || (plan.resolution && !is_sound(*plan.resolution)))
      throw InputError(complaint);
    return plan;
  }

  StoredPlan read_stored_plan(const std::filesystem::path &file, const Request &request)
  {
    const H5Reader in(file);
    return format_1::holds(in) ? format_1::migrate(in, request)
                               : parse_stored_plan(in.text("plan"), file);
  }

  std::string expected_fingerprint(const std::filesystem::path &file,
                                   const Parameters &parameters,
                                   const Product product)
  {
    const H5Reader in(file);
    return fingerprint(format_1::holds(in) ? format_1::as_written(in, parameters) : parameters,
                       product);
  }
} // namespace globemodes
