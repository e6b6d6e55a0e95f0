#include <globemodes/seismograms/seismograms.h>

#include <fftw3.h>

#include <algorithm>

namespace globemodes
{
  Spectrum tapered_spectrum(const Traces &traces, const double time_step, const double highest_mhz)
  {
    const std::size_t n = traces[0].size();
    std::size_t length = 8;
    while (length < 4 * n)
      length *= 2;
    Spectrum spectrum;
    spectrum.step_mhz = 1e3 / (length * time_step);
    for (int c = 0; c < 3; ++c)
    {
      std::vector<double> tapered(length);
      for (std::size_t i = 0; i < n; ++i)
        tapered[i] =
          time_step * traces[c][i] * std::pow(std::sin(pi * i / std::max(n - 1., 1.)), 2);
      std::vector<Complex> &values = spectrum.values[c];
      values.resize(length / 2 + 1);
      fftw_plan plan = fftw_plan_dft_r2c_1d(
        length, tapered.data(), reinterpret_cast<fftw_complex *>(values.data()), FFTW_ESTIMATE);
      fftw_execute(plan);
      fftw_destroy_plan(plan);
      values.resize(std::min<double>(values.size(), highest_mhz / spectrum.step_mhz + 2));
    }
    return spectrum;
  }
} // namespace globemodes
