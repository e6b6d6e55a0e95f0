#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/seismograms/records.h>
#include <globemodes/seismograms/waves.h>

namespace globemodes
{
  namespace
  {
    /// Hann's window times the share of the time that each sample has. They need not be evenly
    /// spaced.
    std::vector<double> weights_of(const std::vector<double> &times, const Interval &hours)
    {
      const Interval window = {3600 * hours.lower, 3600 * hours.upper};
      std::vector<double> weights(times.size());
      for (std::size_t i = 1; i + 1 < times.size(); ++i)
        if (window.contains(times[i]))
          weights[i] =
            std::pow(std::sin(pi * (times[i] - window.lower) / (window.upper - window.lower)), 2) *
            (times[i + 1] - times[i - 1]) / 2;
      return weights;
    }

    std::vector<Complex> spectrum_of(const std::vector<double> &times,
                                     const std::vector<double> &values,
                                     const SpectralComparison &of)
    {
      const std::vector<double> weights = weights_of(times, of.window_hours),
                                &f = of.frequencies_mhz;
      std::vector<double> inside;
      std::vector<Complex> terms;
      for (std::size_t i = 0; i < times.size(); ++i)
        if (weights[i] != 0)
        {
          inside.push_back(times[i]);
          terms.emplace_back(weights[i] * values[i]);
        }
      return fourier_sums(inside, terms, from_mhz(f[0]), from_mhz(f[1] - f[0]), f.size());
    }

    std::vector<double> even_times(const std::size_t n, const double step)
    {
      std::vector<double> times(n);
      for (std::size_t i = 0; i < n; ++i)
        times[i] = i * step;
      return times;
    }

    double power_of(const std::vector<Complex> &spectrum)
    {
      double power = 0;
      for (const Complex value : spectrum)
        power += std::norm(value);
      return power;
    }

    void check_coverage(const Observation &record, const Interval &window, const double highest_mhz)
    {
      const std::vector<double> &t = record.times;
      const double longest_step = 500 / highest_mhz;
      if (t.front() > window.lower + longest_step || t.back() < window.upper - longest_step ||
          window.lower >= window.upper)
        throw InputError(
          format("%s runs from %.6g to %.6g hours after the centroid time, and does not "
                 "span the window from %.6g to %.6g hours.",
                 record.origin.c_str(), t.front() / 3600, t.back() / 3600, window.lower / 3600,
                 window.upper / 3600));
      for (std::size_t i = 1; i < t.size(); ++i)
        if (t[i] > window.lower && t[i - 1] < window.upper && t[i] - t[i - 1] > longest_step)
          throw InputError(
            format("%s has no sample for %.4g s, %.6g hours after the centroid time. "
                   "That is too long for %.4g mHz; fill the gap, or move the window.",
                   record.origin.c_str(), t[i] - t[i - 1], t[i - 1] / 3600, highest_mhz));
    }
  } // namespace

  SpectralComparison observed_spectrum(const Observation &record,
                                       const Interval &window_hours,
                                       const Interval &band_mhz)
  {
    const Interval window = {3600 * window_hours.lower, 3600 * window_hours.upper};
    check_coverage(record, window, band_mhz.upper);
    SpectralComparison result;
    result.station = record.station;
    result.letter = record.component();
    result.direction = record.direction.value();
    result.window_hours = window_hours;
    result.band_mhz = band_mhz;
    // Four frequencies to each that the window resolves.
    const double width = band_mhz.upper - band_mhz.lower;
    const int n = std::max(1., std::ceil(4e-3 * width * (window.upper - window.lower)));
    for (int k = 0; k <= n; ++k)
      result.frequencies_mhz.push_back(band_mhz.lower + width * k / n);
    result.observed = spectrum_of(record.times, record.values, result);
    if (const double power = power_of(result.observed); !(power > 0) || !std::isfinite(power))
      throw InputError(record.origin +
                       " is zero in the window, or holds a value that is no number.");
    return result;
  }

  void compare_with(const Traces &traces, const double time_step, SpectralComparison &comparison)
  {
    std::vector<double> values;
    for (std::size_t i = 0; i < traces[0].size(); ++i)
      values.push_back(dot(comparison.direction, {traces[0][i], traces[1][i], traces[2][i]}));
    comparison.synthetic = spectrum_of(even_times(values.size(), time_step), values, comparison);
    const double power = power_of(comparison.observed);
    comparison.misfit = comparison.amplitude_misfit = 0;
    for (std::size_t k = 0; k < comparison.observed.size(); ++k)
    {
      const Complex observed = comparison.observed[k], synthetic = comparison.synthetic[k];
      comparison.misfit += std::norm(observed - synthetic) / power;
      comparison.amplitude_misfit += std::pow(std::abs(observed) - std::abs(synthetic), 2) / power;
    }
  }

  // The misfit changes by 2 Re sum of conj(synthetic - observed) d(synthetic), over the power.
  void add_misfit_slopes(const SpectralComparison &comparison,
                         const double factor,
                         const double time_step,
                         Traces &slopes)
  {
    const double scale = 2 * factor / power_of(comparison.observed);
    std::vector<double> omegas;
    std::vector<Complex> residuals;
    for (std::size_t k = 0; k < comparison.observed.size(); ++k)
    {
      omegas.push_back(from_mhz(comparison.frequencies_mhz[k]));
      residuals.push_back(scale * std::conj(comparison.synthetic[k] - comparison.observed[k]));
    }
    const std::vector<double> weights =
      weights_of(even_times(slopes[0].size(), time_step), comparison.window_hours);
    const std::vector<Complex> sums = fourier_sums(omegas, residuals, 0, time_step, weights.size());
    for (int c = 0; c < 3; ++c)
      for (std::size_t i = 0; i < weights.size(); ++i)
        slopes[c][i] += comparison.direction[c] * weights[i] * sums[i].real();
  }
} // namespace globemodes
