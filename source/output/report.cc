#include "report_data.h"
#include "report_page.h"

#include <globemodes/base/text.h>
#include <globemodes/output/jacobian_file.h>
#include <globemodes/output/manifest.h>
#include <globemodes/output/report.h>

#include <algorithm>
#include <fstream>

namespace globemodes
{
  namespace
  {
    using namespace report;
    namespace fs = std::filesystem;

    /// The tables that the page holds as they are, and the most rows of each.
    constexpr std::array table_names = {"modes.csv", "multiplets.csv", "rings.csv",
                                        "love_numbers.csv", "heat.csv"};
    constexpr long most_rows = 50'000;

    /// Rows of radius, density, vp and vs.
    Json profile(const RadialModel &model)
    {
      Json rows = Json::array();
      for (int index = 0; index < model.n_layers(); ++index)
      {
        const RadialLayer &layer = model.layers()[index];
        const int n = std::ceil(200 * (layer.outer_radius - layer.inner_radius) / model.radius());
        for (int i = 0; i <= n; ++i)
        {
          const double r = layer.inner_radius + (layer.outer_radius - layer.inner_radius) * i / n;
          const RadialProperties p = model.properties(index, r);
          rows.push_back({rounded(r / 1e3, 7), rounded(p.density / 1e3),
                          rounded(std::sqrt(p.C / p.density) / 1e3),
                          rounded(std::sqrt(p.L / p.density) / 1e3)});
        }
      }
      return rows;
    }

    /// The text of a file's head and first rows, and the number of the others.
    Json first_rows(const fs::path &file)
    {
      std::ifstream in(file);
      std::string text;
      long n_lines = 0;
      for (std::string line; std::getline(in, line);)
        if (n_lines++ <= most_rows)
          text.append(line) += '\n';
      return {{"text", text}, {"omitted", std::max(n_lines - 1 - most_rows, 0L)}};
    }

    /// Wide enough for the models of the Earth with and without its ocean, and too narrow for
    /// Venus.
    bool is_the_earth(const Json &summary)
    {
      const auto is_near = [&](const char *name, const double value, const double tolerance)
      {
        return summary.contains(name) && summary[name].is_number() &&
               std::abs(summary[name].get<double>() / value - 1) < tolerance;
      };
      return is_near("radius_km", 6371, 3e-3) && is_near("mass_kg", 5.972e24, 2e-2);
    }

    /// Only the data of the modes are taken, so a part that a page lacks stays empty.
    std::string with_data_of(const std::string &page)
    {
      std::string result = report_page;
      if (!slot_of(page, "tables").empty())
        for (const char *slot : {"run", "tables", "pictures", "functions", "kernels", "tides"})
          result = filled(std::move(result), slot, slot_of(page, slot));
      return result;
    }
  } // namespace

  std::string report_html(const fs::path &folder,
                          const RadialModel *model,
                          const std::vector<Mode> &modes,
                          const Figures &figures)
  {
    Json tables = Json::object(), degrees = Json::array(), peaks = Json::array();
    for (const char *name : table_names)
      if (fs::exists(folder / name))
        tables[name] = first_rows(folder / name);
    for (std::size_t i = 0; i < std::min<std::size_t>(modes.size(), most_rows); ++i)
      if (tables.contains("modes.csv"))
        degrees.push_back(modes[i].label.l);
      else
        peaks.push_back(
          {modes[i].label.label, rounded(modes[i].frequency_mhz, 7), rounded(modes[i].inverse_q)});
    const Json summary = Json::parse(read_binary_file(folder / summary_name), nullptr, false),
               run = {{"summary", summary.is_object() ? summary : Json()},
                      {"keys", first_rows(folder / parameters_name)["text"]},
                      {"profile", model != nullptr ? profile(*model) : Json()},
                      {"degrees", degrees},
                      {"peaks", peaks},
                      {"coastlines", is_the_earth(summary) ? coastlines() : Json()}};
    std::string page = filled(filled(report_page, "run", text_of(run)), "tables", text_of(tables));
    for (const auto &[slot, data] : figures)
      page = filled(std::move(page), slot, data);
    return page;
  }

  std::string with_seismograms(const std::string &page,
                               const Event &event,
                               const std::vector<Seismogram> &seismograms,
                               const std::vector<SpectralComparison> &records)
  {
    return filled(with_data_of(page), "seismograms",
                  seismogram_figures(event, seismograms, records));
  }

  std::string with_derivatives(const std::string &page,
                               const std::string &figures,
                               const RadialModel *model)
  {
    std::string result = filled(with_data_of(page), "derivatives", figures);
    if (page.empty() && model != nullptr &&
        is_the_earth({{"radius_km", model->radius() / 1e3}, {"mass_kg", model->mass()}}))
      return filled(std::move(result), "run", text_of({{"coastlines", coastlines()}}));
    return result;
  }
} // namespace globemodes
