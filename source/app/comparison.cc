#include "comparison.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/base/text.h>
#include <globemodes/model/data_source.h>
#include <globemodes/planet/radial_input.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    void convert_to_si(Observation &record, const Parameters::Comparison::Unit given)
    {
      using Unit = Parameters::Comparison::Unit;
      if (given == Unit::automatic && !record.raw_unit.empty())
        throw InputError(format("Comparison/Records: %s is in %s, and the comparison needs an "
                                "acceleration. Remove the instrument's response; or if that is "
                                "done, give the unit in Comparison/Unit.",
                                record.origin.c_str(), record.raw_unit.c_str()));
      const double unit = given == Unit::automatic    ? record.unit
                          : given == Unit::nanometres ? 1e-9
                                                      : 1;
      for (double &value : record.values)
        value *= unit;
    }

    /// A line for each spectrum is printed up to so many.
    constexpr std::size_t most_printed = 24;

    /// So many times Q cycles give a multiplet its best ratio of signal to noise (Dahlen, 1982).
    constexpr double cycles_per_q = 1.1;

    /// Structure spreads a multiplet by up to this share of its frequency.
    constexpr double widest_splitting = 0.006;

    bool is_along_path(const Observation &record)
    {
      return record.component() == 'R' || record.component() == 'T';
    }

    /// Those of Coupling/Multiplets.
    std::vector<RadialMode> named_multiplets(const Parameters &parameters, const Interval &band)
    {
      if (trim(parameters.coupling.multiplets).empty())
        return {};
      RadialSettings settings = radial_settings(parameters);
      settings.lowest_frequency = 0.9 * band.lower;
      settings.highest_frequency = 1.1 * band.upper;
      settings.keep_eigenfunctions = false;
      std::string text = lower_case(parameters.coupling.multiplets);
      std::replace_if(
        text.begin(), text.end(), [](const char c) { return c == ',' || c == ';'; }, ' ');
      const std::vector<std::string> labels = split_fields(text);
      std::vector<RadialMode> named;
      for (RadialMode &mode : radial_modes(read_model(parameters.model).value(), settings))
        if (std::count(labels.begin(), labels.end(), lower_case(mode.label())) > 0)
          named.push_back(std::move(mode));
      return named;
    }

    /// In the window that the keys give, or that suits a multiplet, which may be null.
    SpectralComparison in_window(const Parameters &parameters,
                                 const Observation &record,
                                 Interval band,
                                 const RadialMode *multiplet)
    {
      const Parameters::Comparison &keys = parameters.comparison;
      double end = std::min(record.times.back() / 3600, parameters.seismograms.duration_hours);
      if (multiplet != nullptr && multiplet->inverse_q > 0)
        end = std::min(end, keys.window_start_hours +
                              cycles_per_q / multiplet->inverse_q / (3.6 * multiplet->frequency));
      const Interval hours = {keys.window_start_hours, keys.window_end_hours.value_or(end)};
      if (multiplet != nullptr && hours.lower < hours.upper)
      {
        // Hann's window widens a line by two cycles in its length.
        const double f = multiplet->frequency,
                     reach = 2 / (3.6 * (hours.upper - hours.lower)) +
                             f * (widest_splitting + multiplet->inverse_q) +
                             to_mhz(std::abs(multiplet->l * multiplet->chi *
                                             parameters.rotation.angular_velocity()));
        band = {std::max(band.lower, f - reach), std::min(band.upper, f + reach)};
        if (band.lower >= band.upper)
          throw InputError(format("Comparison: %s lies outside the frequencies that are compared.",
                                  multiplet->label().c_str()));
      }
      SpectralComparison result = observed_spectrum(record, hours, band);
      result.multiplet = multiplet != nullptr ? multiplet->label() : "";
      return result;
    }
  } // namespace

  Records read_records(const Parameters &parameters,
                       const std::vector<Event> &events,
                       const std::vector<Station> &stations,
                       const bool warns)
  {
    const Parameters::Comparison &keys = parameters.comparison;
    // A station without a site is refused before any mode is computed.
    for (const Event &event : events)
      for (const Station &station : stations)
        station.at(event);
    Records records;
    std::vector<std::string> faults;
    for (const auto &[name, file] : named_files(keys.records))
    {
      if (events.size() > 1)
        throw InputError(
          "Comparison/Records are those of one event. Choose it in Seismograms/Event.");
      for (Observation &record : parse_records(read_binary_file(file), file, name, events[0]))
        try
        {
          const Station station = station_of(record, file, stations).at(events[0]);
          record.direction = direction_of(record, station);
          if (!record.direction && !is_along_path(record))
            throw InputError("Comparison/Records: the channel of " + record.origin +
                             " is not Z, N or E, and Seismograms/Stations gives no single azimuth "
                             "for it. List the stations by channel, or rotate the record.");
          convert_to_si(record, keys.unit);
          record.station = station.name;
          records.emplace_back(station, std::move(record));
        }
        catch (const InputError &error)
        {
          faults.emplace_back(error.what());
        }
    }
    if (warns || records.empty())
      leave_out(faults, !records.empty());
    return records;
  }

  RecordComparison::RecordComparison(const Parameters &parameters,
                                     const Event &event,
                                     const Records &records,
                                     const Interval &band,
                                     const double radius,
                                     const RecordSettings &of_files)
    : settings(of_files)
  {
    settings.n_samples = 0;
    if (records.empty())
      return;
    const Parameters::Comparison &keys = parameters.comparison;
    const Interval compared = {keys.lowest_frequency_mhz.value_or(band.lower),
                               keys.highest_frequency_mhz.value_or(band.upper)};
    if (compared.lower >= compared.upper)
      throw InputError(
        format("Comparison/Lowest frequency (%g mHz) must lie below the highest (%g mHz).",
               compared.lower, compared.upper));
    settings.time_step = std::min(settings.time_step, 200 / std::max(compared.upper, band.upper));

    const std::vector<RadialMode> multiplets = named_multiplets(parameters, band);
    std::vector<std::string> faults;
    for (auto [station, record] : records)
    {
      if (!record.direction)
      {
        const double angle = (radial_azimuth(event, station, radius, settings) +
                              (record.component() == 'T' ? 90 : 0)) *
                             pi / 180;
        record.direction = {0, std::cos(angle), std::sin(angle)};
      }
      for (std::size_t k = 0; k < std::max<std::size_t>(multiplets.size(), 1); ++k)
        try
        {
          spectra.push_back(
            in_window(parameters, record, compared, multiplets.empty() ? nullptr : &multiplets[k]));
          settings.n_samples = std::max<int>(
            settings.n_samples,
            std::min(3600 * spectra.back().window_hours.upper / settings.time_step, 1e7) + 3);
          if (std::none_of(stations.begin(), stations.end(),
                           [&name = station.name](const Station &other)
                           { return other.name == name; }))
            stations.push_back(station);
        }
        catch (const InputError &error)
        {
          if (faults.empty() || faults.back() != error.what())
            faults.emplace_back(error.what());
        }
    }
    leave_out(faults, !spectra.empty());
  }

  void RecordComparison::compare(const Synthetics &synthetics)
  {
    if (spectra.empty())
      return;
    synthetics.record(stations, settings,
                      [&](const std::size_t station, const Record &record)
                      {
                        for (SpectralComparison &spectrum : spectra)
                          if (spectrum.station == stations[station].name)
                            compare_with(record.seismometer, settings.time_step, spectrum);
                      });
    spectra.erase(std::remove_if(spectra.begin(), spectra.end(),
                                 [](const SpectralComparison &spectrum)
                                 { return spectrum.synthetic.empty(); }),
                  spectra.end());
    for (const SpectralComparison &one : spectra)
      if (spectra.size() <= most_printed)
        logging::info(
          format("%s %c, %s%sfrom %.4g to %.4g hours and %.4g to %.4g mHz: misfit %.3g, and "
                 "%.3g in the amplitudes",
                 one.station.c_str(), one.letter, one.multiplet.c_str(),
                 one.multiplet.empty() ? "" : " ", one.window_hours.lower, one.window_hours.upper,
                 one.band_mhz.lower, one.band_mhz.upper, one.misfit, one.amplitude_misfit));
    if (spectra.size() > 1)
      logging::info(format("The mean misfit of %zu spectra is %.4g.", spectra.size(), misfit()));
  }

  double RecordComparison::misfit() const
  {
    double mean = 0;
    for (const SpectralComparison &spectrum : spectra)
      mean += spectrum.misfit / spectra.size();
    return mean;
  }

  std::vector<Traces> RecordComparison::slopes() const
  {
    std::vector<Traces> all(stations.size());
    for (std::size_t station = 0; station < stations.size(); ++station)
    {
      all[station].fill(std::vector<double>(settings.n_samples));
      for (const SpectralComparison &spectrum : spectra)
        if (spectrum.station == stations[station].name)
          add_misfit_slopes(spectrum, 1. / spectra.size(), settings.time_step, all[station]);
    }
    return all;
  }
} // namespace globemodes
