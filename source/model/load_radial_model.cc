#include "prem.h"
#include "readers/readers.h"

#include <globemodes/base/format.h>
#include <globemodes/base/text.h>
#include <globemodes/model/load_radial_model.h>

#include <algorithm>
#include <array>

namespace globemodes
{
  namespace
  {
    /// Room for some hundred thousand knots.
    constexpr std::uintmax_t max_model_file_size = 32 << 20;

    RadialModel ball(const std::string &name)
    {
      return layered_model(name, {{6371e3, 5510, 10000, 5773.5}});
    }

    struct BuiltinModel
    {
      const char *name;
      RadialModel (*make)(const std::string &name);
    };

    constexpr std::array<BuiltinModel, 3> builtin_models = {
      {{"ball", ball}, {"prem-isotropic", internal::isotropic_prem}, {"prem", internal::prem}}};

    /// Formats that declare themselves come before those that are known by their columns alone.
    constexpr std::array readers = {internal::read_mineos_table,
                                    internal::read_mineos_polynomials,
                                    internal::read_lettered_polynomials,
                                    internal::read_axisem,
                                    internal::read_headed_table,
                                    internal::read_iris_emc,
                                    internal::read_taup};
  } // namespace

  std::vector<std::string> builtin_model_names()
  {
    std::vector<std::string> names;
    for (const BuiltinModel &model : builtin_models)
      names.emplace_back(model.name);
    return names;
  }

  bool is_builtin_model(const std::string &name)
  {
    return std::any_of(builtin_models.begin(), builtin_models.end(),
                       [&](const BuiltinModel &model) { return lower_case(name) == model.name; });
  }

  RadialModel load_radial_model(const std::string &file_or_builtin_name)
  {
    for (const BuiltinModel &model : builtin_models)
      if (lower_case(file_or_builtin_name) == model.name)
        return model.make(model.name);

    const std::filesystem::path file = file_or_builtin_name;
    std::error_code error;
    if (!file.has_extension() && !std::filesystem::exists(file, error) && !error)
    {
      const std::vector<std::string> names = builtin_model_names();
      throw InputError(
        file_or_builtin_name + ": there is no such file or built-in model; the nearest of " +
        join(names, ", ") + " is " + quote(nearest_match(file.filename().string(), names)));
    }
    return parse_radial_model(read_text_file(file, max_model_file_size), file_or_builtin_name);
  }

  RadialModel parse_radial_model(const std::string &text, const std::string &file_name)
  {
    const internal::ModelFile file(text, file_name);
    for (const auto read : readers)
      if (std::optional<RadialModel> model = read(file))
        return std::move(*model);

    const internal::Line &row = file.lines[file.first_row()];
    throw file.error(row.number,
                     format("a table of %zu columns with no header is in no known format; name the "
                            "columns in a header such as 'radius rho vp vs' (a density is needed), "
                            "or, for a MINEOS card, check the two lines below the title",
                            row.fields.size()));
  }
} // namespace globemodes
