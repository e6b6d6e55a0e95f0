// Splitting functions and misfits, for the report and for summary.json.

#include "report_data.h"

#include <globemodes/output/report.h>

namespace globemodes
{
  namespace
  {
    using namespace report;

    /// The page stays under 10 MB with this many coefficients.
    constexpr std::size_t most_coefficients = 40000;

    Json rows_of(const SplittingFunction &function)
    {
      Json rows = Json::array();
      for (const SplittingFunction::Coefficient &c : function.coefficients)
        rows.push_back({c.s, c.t, rounded(c.value.real(), 5), rounded(c.value.imag(), 5)});
      return rows;
    }

    Json json_of(const SplittingMisfit &misfit)
    {
      return {{"coefficients", misfit.count},
              {"misfit", misfit.misfit},
              {"correlation", misfit.correlation},
              {"chi_squared", misfit.chi_squared ? Json(*misfit.chi_squared) : Json()}};
    }
  } // namespace

  report::Json report::misfit_json(const SpectralComparison &record)
  {
    return {{"station", record.station},
            {"component", std::string(1, record.letter)},
            {"window_hours", {record.window_hours.lower, record.window_hours.upper}},
            {"band_mHz", {record.band_mhz.lower, record.band_mhz.upper}},
            {"misfit", record.misfit},
            {"amplitude_misfit", record.amplitude_misfit}};
  }

  std::string splitting_figures(const std::vector<SplittingFunction> &predicted,
                                const std::vector<SplittingFunction> &observed)
  {
    Json all = Json::array();
    std::size_t count = 0;
    for (const SplittingFunction &function : predicted)
    {
      count += function.coefficients.size();
      if (count > most_coefficients)
        break;
      all.push_back({{"label", function.label},
                     {"partner", function.partner},
                     {"mixed", function.mixed_with},
                     {"predicted", rows_of(function)}});
      for (const SplittingFunction &data : observed)
        if (data.label == function.label && function.partner.empty())
          all.back()["observed"] = rows_of(data);
    }
    return predicted.empty() ? ""
                             : text_of({{"list", all}, {"omitted", predicted.size() - all.size()}});
  }

  std::string misfits_json(const std::vector<SplittingFunction> &predicted,
                           const std::vector<SplittingFunction> &observed)
  {
    Json whole = json_of(misfit_of(observed, predicted)), by_degree = Json::object(),
         by_label = Json::object();
    int highest = 0;
    for (const SplittingFunction &data : observed)
    {
      if (const SplittingMisfit misfit = misfit_of({data}, predicted); misfit.count > 0)
        by_label[data.label] = json_of(misfit);
      for (const SplittingFunction::Coefficient &c : data.coefficients)
        highest = std::max(highest, c.s);
    }
    for (int s = 1; s <= highest; ++s)
      if (const SplittingMisfit misfit = misfit_of(observed, predicted, s); misfit.count > 0)
        by_degree[std::to_string(s)] = json_of(misfit);
    whole["degrees"] = by_degree;
    whole["multiplets"] = by_label;
    return text_of({{"splitting_functions", whole}});
  }

  std::string with_misfits(const std::string &summary,
                           const std::vector<SpectralComparison> &records)
  {
    Json json = Json::parse(summary, nullptr, false);
    if (!json.is_object())
      json = {{"format_version", 2}};
    if (!json["comparison"].is_object())
      json["comparison"] = Json::object();
    Json &list = json["comparison"]["records"] = Json::array();
    for (const SpectralComparison &record : records)
      list.push_back(misfit_json(record));
    return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
  }
} // namespace globemodes
