// Traces and spectra for the report.

#include "report_data.h"

#include <globemodes/output/report.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    using namespace report;

    /// Of one trace or spectrum. Twelve stations then take under 2.5 MB.
    constexpr std::size_t most_samples = 8000;

    /// The records whose spectra are drawn. The page lists the misfits of all.
    constexpr std::size_t most_records = 3L * most_pictured_stations;

    /// How many samples are taken together, so that there are at most `most` such runs.
    std::size_t run_of(const std::size_t n_samples, const std::size_t most)
    {
      return std::max<std::size_t>((n_samples + most - 1) / most, 1);
    }

    /// In nm/s^2 against hours. A long one keeps the two extremes of each run of samples, in order.
    Json trace_json(const std::vector<double> &trace, const double step)
    {
      const std::size_t n = trace.size(), run = run_of(n, most_samples);
      std::vector<double> kept;
      for (std::size_t first = 0; first < n; first += 2 * run)
      {
        const auto [low, high] =
          std::minmax_element(trace.data() + first, trace.data() + std::min(first + 2 * run, n));
        kept.push_back(1e9 * *std::min(low, high));
        if (first + 1 < n)
          kept.push_back(1e9 * *std::max(low, high));
      }
      return {{"step", run * step / 3600}, {"run", run}, {"values", packed(kept)}};
    }

    /**
     * Spectra on the same frequencies, in nm/s against mHz, as pairs of a real and an imaginary
     * part. Long ones keep the frequency of each run at which the first is largest.
     */
    Json spectra_json(const std::vector<const std::vector<Complex> *> &spectra,
                      const double start,
                      const double step)
    {
      const std::vector<Complex> &leading = *spectra[0];
      const std::size_t n = leading.size(), run = run_of(n, most_samples);
      std::vector<std::vector<double>> kept(spectra.size());
      std::vector<double> offsets;
      for (std::size_t first = 0; first < n; first += run)
      {
        std::size_t peak = first;
        for (std::size_t i = first; i < std::min(first + run, n); ++i)
          peak = std::norm(leading[i]) > std::norm(leading[peak]) ? i : peak;
        offsets.push_back(peak - first);
        for (std::size_t k = 0; k < spectra.size(); ++k)
          kept[k].insert(kept[k].end(),
                         {1e9 * spectra[k]->at(peak).real(), 1e9 * spectra[k]->at(peak).imag()});
      }
      Json json = {{"start", start},
                   {"step", step},
                   {"run", run},
                   {"offsets", run > 1 ? packed(offsets, run < 128 ? 1 : 2) : Json()}};
      for (const std::vector<double> &parts : kept)
        json["values"].push_back(packed(parts));
      return json;
    }
  } // namespace

  std::string seismogram_figures(const Event &event,
                                 const std::vector<Seismogram> &seismograms,
                                 const std::vector<SpectralComparison> &records)
  {
    Json stations = Json::array(), compared = Json::array();
    for (const Seismogram &seismogram : seismograms)
    {
      Json traces, spectra;
      for (int c = 0; c < 3; ++c)
      {
        traces.push_back(trace_json(seismogram.record.seismometer[c], seismogram.time_step));
        spectra.push_back(
          spectra_json({&seismogram.spectrum.values[c]}, 0, seismogram.spectrum.step_mhz));
      }
      stations.push_back({{"name", seismogram.station.name},
                          {"components", seismogram.components},
                          {"traces", traces},
                          {"spectra", spectra}});
    }
    for (const SpectralComparison &record : records)
    {
      compared.push_back(misfit_json(record));
      if (const std::vector<double> &f = record.frequencies_mhz;
          compared.size() <= most_records && f.size() > 1)
        compared.back()["spectra"] =
          spectra_json({&record.observed, &record.synthetic}, f[0], f[1] - f[0]);
    }
    return text_of({{"event", event.name},
                    {"stations", stations},
                    {"most_stations", most_pictured_stations},
                    {"compared", compared}});
  }
} // namespace globemodes
