#include "report_data.h"

#include <globemodes/output/jacobian_file.h>

namespace globemodes
{
  using namespace report;

  std::string derivative_figures(const Jacobians &found, const std::vector<double> &in_direction)
  {
    Json all = {{"families", Json::array()}, {"direction", Json::array()}};
    for (const double value : in_direction)
      all["direction"].push_back(rounded(value, 6));
    for (const ParameterFamily &family : found.parameters)
    {
      Json radii = Json::array();
      for (const double radius : family.radii)
        radii.push_back(rounded(radius / 1e3, 7));
      all["families"].push_back({{"quantity", family.quantity},
                                 {"radii", radii},
                                 {"least", family.least_degree},
                                 {"highest", family.highest_degree}});
    }
    // Each family has units of its own, and so a step of its own.
    const auto by_family = [&](const double *values)
    {
      Json parts = Json::array();
      for (const ParameterFamily &family : found.parameters)
      {
        parts.push_back(packed({values, values + family.size()}));
        values += family.size();
      }
      return parts;
    };
    if (const std::optional<ModeJacobian> &jacobian = found.of_modes)
    {
      Json &rows = all["jacobian"] = Json::array();
      for (std::size_t size = 0;
           size < picture_budget && static_cast<int>(rows.size()) < jacobian->frequency.columns();
           size += size_of(rows.back()))
        rows.push_back(by_family(jacobian->frequency.column(rows.size())));
    }
    if (const std::optional<MisfitGradient> &gradient = found.of_misfit)
    {
      all["misfit"] = found.misfit;
      all["gradient"] = by_family(gradient_of(found.parameters, gradient->kernels).data());
      Json &sources = all["sources"] = Json::array();
      for (auto values : gradient->of_sources)
      {
        for (double &value : values)
          value = rounded(value);
        sources.push_back(values);
      }
    }
    return text_of(all);
  }
} // namespace globemodes
