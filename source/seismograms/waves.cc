// A Gaussian g(x) = exp(-x^2/4b) spreads each wave onto evenly spaced frequencies k d, since
//
//   exp(i omega t) = d exp(b t^2) / sqrt(4 pi b) times the sum over k of g(omega - k d) exp(i k d
//   t),
//
// while t is well within the period 2 pi/d. One FFT then sums all waves (Dutt and Rokhlin, 1993).
// That holds for a complex omega too, as long as the wave changes little over the period, or has
// already died away. So the record is cut into stretches that double in length.

#include <globemodes/base/log.h>
#include <globemodes/seismograms/waves.h>

#include <fftw3.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// The period is twice a stretch, and b is this over the stretch's square. With so many
    /// frequencies on each side of a wave, it errs by 1e-9 of its first amplitude.
    constexpr double sharpness = 10;
    constexpr int reach = 10;

    /// A wave that has fallen by so many powers of e is left out.
    constexpr double dead = 23;

    /// In samples. Longer ones would not stay in the cache.
    constexpr int longest_stretch = 2048;
  } // namespace

  RecordBatch::RecordBatch(const int n_stations, const RecordSettings &settings)
    : records(n_stations)
    , time_step(settings.time_step)
  {
    for (int row = 0; row < n_traces * n_stations; ++row)
      trace(row).resize(settings.n_samples);
  }

  int RecordBatch::best_size(const RecordSettings &settings)
  {
    return std::clamp(1000000 / std::max(settings.n_samples, 1), 1, 8);
  }

  std::vector<double> &RecordBatch::trace(const int row)
  {
    constexpr std::array members = {&Record::seismometer, &Record::displacement, &Record::velocity,
                                    &Record::acceleration};
    return (records[row / n_traces].*members[row % n_traces / 3])[row % 3];
  }

  void RecordBatch::add_waves(const std::vector<Complex> &rates,
                              const ComplexMatrix &amplitudes,
                              const int first,
                              const int end)
  {
    double decay = 0, growth = 0;
    for (const Complex rate : rates)
    {
      decay = std::max(decay, -rate.real() * time_step);
      growth = std::max(growth, rate.real() * time_step);
    }
    for (int start = first, length = 1; start < end; start += length)
    {
      length = 1;
      while (length < std::min(end - start, longest_stretch) && 2 * length * growth <= 1 &&
             (2 * length * decay <= 1 || 2 * length <= start - first))
        length *= 2;
      add_stretch(rates, amplitudes, first, start, length, end);
    }
  }

  // Times are in samples, from the middle of the stretch.
  void RecordBatch::add_stretch(const std::vector<Complex> &rates,
                                const ComplexMatrix &amplitudes,
                                const int origin,
                                const int first,
                                const int length,
                                const int end)
  {
    logging::step();
    const int period = 2 * length, middle = first + length / 2, n = amplitudes.rows();
    const double b = sharpness / length / length, spacing = 2 * pi / period;
    std::array<double, static_cast<std::size_t>(2) * reach> bell{};
    for (int k = 0; k < 2 * reach; ++k)
      bell[k] = std::exp(-std::pow((k - reach) * spacing, 2) / (4 * b));

    ComplexMatrix grid(n, period), turned(n, 1);
    for (std::size_t j = 0; j < rates.size(); ++j)
    {
      const Complex rate = rates[j] * time_step;
      if (-rate.real() * (first - origin) > dead)
        continue;
      const long next = std::ceil(rate.imag() / spacing);
      const Complex offset = Complex(rate.imag() - next * spacing, -rate.real()),
                    slope = offset * spacing / (2 * b), ratio = std::exp(slope);
      Complex weight =
        std::exp(rate * (1. * (middle - origin)) - offset * offset / (4 * b) - 1. * reach * slope);
      for (int row = 0; row < n; ++row)
        turned(row, 0) = {-amplitudes(row, j).imag(), amplitudes(row, j).real()};
      const auto *a = reinterpret_cast<const double *>(amplitudes.column(j)),
                 *ia = reinterpret_cast<const double *>(turned.data());
      for (int k = 0; k < 2 * reach; ++k, weight *= ratio)
      {
        auto *sums = reinterpret_cast<double *>(grid.column((next + k - reach) & (period - 1)));
        const double real = bell[k] * weight.real(), imaginary = bell[k] * weight.imag();
#pragma omp simd
        for (int i = 0; i < 2 * n; ++i)
          sums[i] += real * a[i] + imaginary * ia[i];
      }
    }

    auto *values = reinterpret_cast<fftw_complex *>(grid.data());
    fftw_plan plan = fftw_plan_many_dft(1, &period, n, values, nullptr, n, 1, values, nullptr, n, 1,
                                        FFTW_BACKWARD, FFTW_ESTIMATE);
    fftw_execute(plan);
    fftw_destroy_plan(plan);
    std::vector<double> scales;
    for (int t = first - middle; t < std::min(first + length, end) - middle; ++t)
      scales.push_back(spacing * std::exp(b * t * t) / std::sqrt(4 * pi * b));
    for (int row = 0; row < n; ++row)
    {
      double *samples = trace(row).data() + first;
      for (int i = 0; i < static_cast<int>(scales.size()); ++i)
        samples[i] += scales[i] * grid(row, (first - middle + i) & (period - 1)).real();
    }
  }

  std::vector<Complex> fourier_sums(const std::vector<double> &x,
                                    const std::vector<Complex> &w,
                                    const Complex first,
                                    const double step,
                                    const int n)
  {
    // So many terms stay in the cache, and turn from one k to the next side by side.
    constexpr std::size_t at_once = 512;
    std::vector<Complex> sums(n);
    for (std::size_t start = 0; start < x.size(); start += at_once)
    {
      std::array<double, at_once> real{}, imaginary{}, cosine{}, sine{};
      for (std::size_t i = 0; i < std::min(at_once, x.size() - start); ++i)
      {
        const Complex term = w[start + i] * std::exp(Complex(0, -x[start + i]) * first);
        real[i] = term.real();
        imaginary[i] = term.imag();
        cosine[i] = std::cos(x[start + i] * step);
        sine[i] = std::sin(x[start + i] * step);
      }
      for (Complex &sum : sums)
      {
        double of_real = 0, of_imaginary = 0;
#pragma omp simd reduction(+ : of_real, of_imaginary)
        for (std::size_t i = 0; i < at_once; ++i)
        {
          const double a = real[i], b = imaginary[i];
          of_real += a;
          of_imaginary += b;
          real[i] = a * cosine[i] + b * sine[i];
          imaginary[i] = b * cosine[i] - a * sine[i];
        }
        sum += Complex(of_real, of_imaginary);
      }
    }
    return sums;
  }
} // namespace globemodes
