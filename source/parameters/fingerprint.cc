#include "keys.h"

#include <globemodes/base/format.h>
#include <globemodes/base/text.h>
#include <globemodes/model/data_source.h>
#include <globemodes/model/load_radial_model.h>
#include <globemodes/model/rheology.h>
#include <globemodes/parameters/fingerprint.h>
#include <globemodes/parameters/input_files.h>

#include <algorithm>
#include <fstream>
#include <map>

namespace globemodes
{
  namespace
  {
    namespace fs = std::filesystem;

    /// By FNV-1a. A file that cannot be read counts as empty; its reader will refuse it.
    std::string checksum(std::vector<fs::path> files)
    {
      std::sort(files.begin(), files.end());
      unsigned long long hash = 0xcbf29ce484222325;
      std::vector<char> buffer(1 << 16);
      for (const fs::path &file : files)
      {
        std::error_code error;
        const bool is_readable = fs::file_size(file, error) <= limits::mesh_file;
        std::ifstream in(is_readable ? file : fs::path(), std::ios::binary);
        while (in.read(buffer.data(), buffer.size()).gcount() > 0)
          for (long i = 0; i < in.gcount(); ++i)
            hash = (hash ^ static_cast<unsigned char>(buffer[i])) * 0x100000001b3;
      }
      return format("<content %016llx>", hash);
    }

    Parameters with_checksums(Parameters p, const Product product)
    {
      Parameters::Model &model = p.model;
      if (!model.radial_model.empty())
        model.radial_model = is_builtin_model(model.radial_model) ? lower_case(model.radial_model)
                                                                  : checksum({model.radial_model});
      const PathAnchor of_file = [](const std::string &file) { return checksum({file}); };
      model.rheology = anchor_rheology(model.rheology, of_file);
      if (product == Product::radial_modes)
        return p;

      model.topography = anchor_topography(model.topography, of_file);
      model.anisotropy = anchor_rheology(model.anisotropy, of_file);
      if (fs::path &file = p.coupling.splitting_functions; !file.empty())
        file = checksum({file});
      for (std::string *source :
           {&model.perturbation.density, &model.perturbation.vp, &model.perturbation.vs,
            &model.perturbation.vsv, &model.perturbation.vsh, &model.perturbation.vpv,
            &model.perturbation.vph, &model.perturbation.eta, &model.perturbation.inverse_q,
            &model.perturbation.inverse_q_kappa, &model.crust.surface, &model.crust.moho,
            &model.crust.density, &model.crust.vp, &model.crust.vs})
        *source = anchor_data_source(*source, of_file);
      if (fs::path &folder = model.crust.crust1_directory; !folder.empty())
        folder = checksum(crust1_files(folder));
      // A partitioned mesh is there to spare the reading of this file.
      if (!p.mesh.file.empty())
        p.mesh.file = product == Product::mesh ? p.mesh.file.filename().string()
                                               : checksum(mesh_files(p.mesh.file));
      // Format 1 has this for its default, and names it in parameters.prm alone.
      if (p.solver.tolerance == Parameters::Solver::strict_tolerance)
        p.solver.tolerance.reset();
      return p;
    }

    bool bears_on(const std::string &path, const Product product)
    {
      const auto is_among = [&](const std::vector<std::string> &beginnings)
      {
        return std::any_of(beginnings.begin(), beginnings.end(),
                           [&](const std::string &start) { return path.rfind(start, 0) == 0; });
      };
      if (product == Product::radial_modes)
        return is_among({"Model/Radial model", "Model/Gravitational constant", "Model/Attenuation",
                         "Model/Simplify", "Model/Rheology", "Gravity/Approximation",
                         "Spectrum/Lowest", "Spectrum/Highest", "Spectrum/Gravity waves",
                         "Spectrum/Degrees", "Spectrum/Overtones", "Spectrum/Types"});
      if (product == Product::mesh)
        return is_among({"Model/", "Mesh/", "Rotation/Period", "Rotation/Figure",
                         "Rotation/Surface", "Rotation/Differential", "Rotation/Locked"}) &&
               !is_among({"Mesh/Part", "Model/Attenuation", "Model/Terms", "Model/Perturbation/V",
                          "Model/Perturbation/Eta", "Model/Anisotropy", "Model/Prestress",
                          "Model/Perturbation/Density from", "Model/Perturbation/Inverse Q"});
      if (product == Product::coupled_modes && is_among({"Coupling/"}))
        return true;
      if (product == Product::checkpoint && path == "Solver/Groups")
        return true;
      return !is_among({"Output", "Seismograms/", "Coupling/", "Derivative/", "Comparison/",
                        "Forcing/", "Mesh/Parts", "Solver/Groups", "Solver/Memory limit",
                        "Solver/Maximum sweeps", "Solver/Method", "Discretization/Error estimate",
                        "Spectrum/Gravity waves"});
    }

    std::map<std::string, std::string> values_of(const std::string &fingerprint)
    {
      std::map<std::string, std::string> values;
      for (const std::string &line : split_lines(fingerprint))
        if (const std::size_t sign = line.find(" = "); sign != line.npos)
          values[line.substr(0, sign)] = line.substr(sign + 3);
      // It may be moved like any file, and has a fingerprint of its own.
      if (const auto parts = values.find("Mesh/Partitioned file"); parts != values.end())
        parts->second = fs::path(parts->second).filename();
      return values;
    }
  } // namespace

  std::string fingerprint(const Parameters &parameters, const Product product)
  {
    Parameters given = with_checksums(parameters, product), defaults;
    const std::vector<ParameterKey> keys = parameter_keys(given),
                                    default_keys = parameter_keys(defaults);
    std::string text;
    for (std::size_t k = 0; k < keys.size(); ++k)
      if (bears_on(keys[k].path, product) && keys[k].value.write() != default_keys[k].value.write())
        text += keys[k].path + " = " + keys[k].value.write() + '\n';
    return text;
  }

  bool is_spherical_and_at_rest(const Parameters &p)
  {
    return p.rotation.period_hours == 0 && !p.rotation.surface_ellipticity &&
           !p.model.perturbation.is_set() && !p.model.crust.is_set() &&
           trim(p.model.topography + p.model.terms + p.model.anisotropy).empty() &&
           p.mesh.file.empty() && !p.model.perturbation.changes_q() &&
           !is_lateral_rheology(p.model.rheology);
  }

  std::string first_difference(const std::string &then, const std::string &now)
  {
    std::map<std::string, std::string> before = values_of(then), after = values_of(now),
                                       all = before;
    all.insert(after.begin(), after.end());
    const auto shown = [](const std::string &value)
    { return value.empty() ? "at its default" : quote(value); };
    for (const auto &entry : all)
      if (const std::string &key = entry.first; before[key] != after[key])
        return key + " was " + shown(before[key]) + ", and is now " + shown(after[key]);
    return "";
  }
} // namespace globemodes
