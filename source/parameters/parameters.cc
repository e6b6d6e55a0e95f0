#include <globemodes/parameters/parameters.h>

#include "keys.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/text.h>
#include <globemodes/mesh/closed_surface.h>
#include <globemodes/model/data_source.h>
#include <globemodes/model/load_radial_model.h>
#include <globemodes/model/rheology.h>
#include <globemodes/model/spin.h>
#include <globemodes/parameters/spectrum_lists.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    std::string extension_of(const std::filesystem::path &file)
    {
      return lower_case(file.extension().string());
    }

    bool brings_materials(const std::filesystem::path &mesh_file)
    {
      return extension_of(mesh_file) == ".header";
    }

    std::vector<Assignment> scan_input(const std::vector<ParameterKey> &keys,
                                       const std::string &input)
    {
      const std::string extension = extension_of(input);
      if (extension == ".prm")
        return scan_prm(keys, input);
      if (extension == ".json")
        return scan_json(keys, input);
      if (extension == ".msh" || extension == ".node" || brings_materials(input) ||
          (is_surface_file(input) && extension != ".tab" && extension != ".poly"))
        throw InputError(input + " is a mesh. The input is a parameter file or a radial model; "
                                 "name the mesh in the key Mesh/File.");
      if (is_global_conf(input))
        return scan_global_conf(keys, input);

      std::error_code error;
      if (!is_builtin_model(input) && !std::filesystem::exists(input, error))
        throw InputError("'" + input + "' is neither a file nor a built-in model. The nearest of " +
                         join(builtin_model_names(), ", ") + " is '" +
                         nearest_match(input, builtin_model_names()) + "'.");
      const ParameterKey &key = find_key(keys, "Model/Radial model", input);
      return {{key.path, key.anchor(input, ""), input}};
    }

    Assignment scan_override(const std::vector<ParameterKey> &keys, const std::string &text)
    {
      const std::string origin = "--set";
      const std::size_t sign = text.find('=');
      if (sign == std::string::npos)
        throw InputError(origin + ": " + quote(text) +
                         " has no value. Write --set 'Section/Key=value'.");
      const ParameterKey &key =
        find_key(keys, trim(std::string_view(text).substr(0, sign)), origin);
      return {key.path, key.anchor(std::string(trim(text.substr(sign + 1))), ""), origin};
    }

    void check_source_of_materials(const Parameters::Model &model, const Parameters::Mesh &mesh)
    {
      const bool has_profile = !model.radial_model.empty();
      const bool has_regions = !trim(model.region_materials).empty();
      if (has_profile && has_regions)
        throw InputError("Model/Radial model and Model/Region materials both give the materials. "
                         "Leave one of them empty.");
      if (has_regions && mesh.file.empty())
        throw InputError("Model/Region materials needs a mesh with those regions. Set Mesh/File.");
      if (has_regions && brings_materials(mesh.file))
        throw InputError("Mesh/File is a NormalModes mesh, which brings its own materials. Leave "
                         "Model/Region materials empty.");
      if (!has_profile && mesh.file.empty())
        throw InputError("There is no model and no mesh. Set Model/Radial model to a file or to "
                         "one of " +
                         join(builtin_model_names(), ", ") + "; or set Mesh/File.");
      if (!has_profile && !has_regions && !brings_materials(mesh.file) &&
          extension_of(mesh.file) != ".msh")
        throw InputError("Mesh/File has no materials. Set Model/Radial model or "
                         "Model/Region materials.");
    }

    void check_structure(const Parameters::Model &model, const Parameters::Mesh &mesh)
    {
      if (!mesh.file.empty() &&
          (!parse_topography(model.topography).empty() || model.crust.is_set()))
        throw InputError("Model/Topography and Model/Crust shape a generated mesh, and one from "
                         "Mesh/File is as given. Leave them or it empty.");
      const Parameters::Model::Perturbation &keys = model.perturbation;
      if (keys.greatest_depth_km && *keys.greatest_depth_km <= keys.least_depth_km)
        throw InputError(format("Model/Perturbation/Least depth (%g km) must be less than Greatest "
                                "depth (%g km).",
                                keys.least_depth_km, *keys.greatest_depth_km));
    }

    void check_locking(const Parameters::Rotation &spin)
    {
      if (spin.locked && spin.period_hours == 0)
        throw InputError("Rotation/Locked needs Rotation/Period, which is that of the orbit too.");
      if (spin.locked &&
          (spin.surface_ellipticity || spin.has_flow() || !spin.centrifugal_potential))
        throw InputError("Rotation/Locked goes with none of Rotation/Surface ellipticity, "
                         "Rotation/Differential rotation and Rotation/Centrifugal potential = "
                         "false. Model/Topography changes a locked moon's shape.");
    }

    void check_flow(const Parameters &p)
    {
      if (!Spin(p.rotation.angular_velocity(), p.rotation.differential_rotation).has_flow())
        return;
      if (p.model.perturbation.is_set() || p.model.perturbation.changes_q() ||
          p.model.crust.is_set() || !trim(p.model.topography + p.model.anisotropy).empty() ||
          !p.mesh.file.empty() || is_lateral_rheology(p.model.rheology))
        throw InputError(
          "Rotation/Differential rotation is steady only in a planet with an axis of symmetry. "
          "Leave Model/Perturbation, Model/Anisotropy, Model/Topography, Model/Crust and Mesh/File "
          "empty, and let "
          "Model/Rheology depend on the radius alone.");
      if (p.rotation.method == Parameters::Rotation::Method::projection)
        throw InputError(
          "Rotation/Differential rotation does not go with Rotation/Method = projection.");
    }
  } // namespace

  bool Parameters::Model::Perturbation::is_zero(const std::string &text)
  {
    return trim(text).empty() || parse_number(text) == 0.;
  }

  Parameters read_parameters(const std::string &input, const std::vector<std::string> &overrides)
  {
    Parameters parameters;
    const std::vector<ParameterKey> keys = parameter_keys(parameters);
    std::vector<Assignment> assignments = scan_input(keys, input);
    for (const std::string &text : overrides)
      assignments.push_back(scan_override(keys, text));
    assign(keys, assignments);
    if (std::none_of(assignments.begin(), assignments.end(),
                     [](const Assignment &a) { return a.key == "Model/Gravitational constant"; }))
      if (const std::optional<double> G =
            stated_gravitational_constant(parameters.model.radial_model))
        parameters.model.gravitational_constant_si = *G;

    try
    {
      check_parameters(parameters);
    }
    catch (const InputError &error)
    {
      throw InputError(input + ": " + error.what());
    }
    return parameters;
  }

  void check_parameters(const Parameters &parameters)
  {
    Parameters copy = parameters;
    check_values(parameter_keys(copy));

    if (parameters.output_directory.empty())
      throw InputError("Output directory is empty. Write . for the present directory.");

    const auto &lowest = parameters.spectrum.lowest_frequency_mhz;
    const auto &highest = parameters.spectrum.highest_frequency_mhz;
    if (lowest && highest && *lowest >= *highest)
      throw InputError(format("The band is %s: Spectrum/Lowest frequency (%.10g mHz) must be below "
                              "Spectrum/Highest frequency (%.10g mHz).",
                              *lowest == *highest ? "empty" : "inverted", *lowest, *highest));

    if (parameters.solver.groups > 1 && parameters.rotation.period_hours != 0 &&
        parameters.rotation.method == Parameters::Rotation::Method::projection)
      throw InputError(
        "Rotation/Method = projection needs one basis for the whole band. Set Solver/Groups to 1.");

    check_source_of_materials(parameters.model, parameters.mesh);
    check_structure(parameters.model, parameters.mesh);
    check_flow(parameters);
    check_locking(parameters.rotation);
    parse_rheology(parameters.model.rheology);
    mode_selection(parameters.spectrum);
    parameters.forcing.period_list();
    parameters.forcing.degree_list();
  }

  std::vector<std::string> parameter_warnings(const Parameters &parameters)
  {
    Parameters given = parameters;
    Parameters defaults;
    const std::vector<ParameterKey> keys = parameter_keys(given);
    const std::vector<ParameterKey> default_keys = parameter_keys(defaults);

    std::vector<std::string> warnings;
    const auto unused = [&](const std::vector<std::string> &paths, const std::string &reason)
    {
      for (const std::string &path : paths)
        if (find_key(keys, path, "").value.write() !=
            find_key(default_keys, path, "").value.write())
          warnings.push_back(path + " has no effect, because " + reason + ".");
    };

    if (given.mesh.file.empty())
      unused({"Mesh/Length unit"}, "Mesh/File is empty");
    else
      unused({"Mesh/Generator", "Mesh/Discontinuities", "Rotation/Surface ellipticity"},
             "the mesh comes from Mesh/File");
    if (!given.mesh.file.empty() && !is_surface_file(given.mesh.file))
      unused({"Mesh/Cell size"}, "the mesh comes from Mesh/File");
    const auto is_zero = Parameters::Model::Perturbation::is_zero;
    const Parameters::Derivative &direction = given.derivative;
    const Parameters::Model::Perturbation &changes = given.model.perturbation;
    const auto are_zero = [&](const std::vector<std::string> &texts)
    { return std::all_of(texts.begin(), texts.end(), is_zero); };
    if (are_zero({changes.vs, changes.vsv, changes.vsh, direction.vs, direction.vsv, direction.vsh,
                  direction.parameters}))
      unused({"Model/Perturbation/Density from Vs", "Model/Perturbation/Vp from Vs"},
             "Model/Perturbation/Vs is 0");
    if (!given.model.perturbation.is_set() && !given.model.perturbation.changes_q() &&
        are_zero({direction.density, direction.vp, direction.vs, direction.vsv, direction.vsh,
                  direction.vpv, direction.vph, direction.eta, direction.inverse_q}))
      unused({"Model/Perturbation/Least depth", "Model/Perturbation/Greatest depth"},
             "nothing is perturbed");
    if (!given.model.crust.is_set())
      unused({"Model/Crust/Moho radius"}, "no other key of Model/Crust is set");
    if (given.mesh.file.empty() && given.rotation.figure == Parameters::Rotation::Figure::as_given)
      unused({"Rotation/Surface ellipticity"}, "Rotation/Figure is `as given`");
    if (given.rotation.period_hours == 0)
      unused({"Rotation/Method", "Rotation/Basis size"}, "Rotation/Period is 0");
    if (given.mesh.file.empty() || given.rotation.period_hours == 0)
      unused({"Rotation/Principal axes"}, "no Mesh/File spins");
    if (given.output.animated_mode == 0)
      unused({"Output/Frames"}, "Output/Animated mode is 0");
    return warnings;
  }

  std::string to_prm(const Parameters &parameters)
  {
    Parameters copy = parameters;
    std::string text;
    std::vector<std::string> open;
    const auto indent = [&] { return std::string(2 * open.size(), ' '); };
    const auto move_to = [&](const std::vector<std::string> &sections)
    {
      while (std::mismatch(open.begin(), open.end(), sections.begin(), sections.end()).first !=
             open.end())
      {
        open.pop_back();
        text += indent() + "end\n";
      }
      for (; open.size() < sections.size(); open.push_back(sections[open.size()]))
        text += '\n' + indent() + "subsection " + sections[open.size()] + '\n';
    };
    for (const ParameterKey &key : parameter_keys(copy))
    {
      move_to(section_names(key.section()));
      const std::string value = to_prm_value(key.anchor(key.value.write(), ""));
      text += indent() + "set " + key.name() + (value.empty() ? " =" : " = ") + value + '\n';
    }
    move_to({});
    return text;
  }
} // namespace globemodes
