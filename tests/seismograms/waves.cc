#include <globemodes/seismograms/waves.h>

#include <gtest/gtest.h>

#include <random>

using namespace globemodes;

// The transform promises 1e-9 of each wave's first amplitude, or of its last if it grows. The cases
// are elastic waves, waves with a Q from 3 on, and those of a direct solution.
TEST(Waves, TheFastSumIsThePlainOne)
{
  std::mt19937 random(35);
  std::uniform_real_distribution<double> uniform;
  constexpr int n_waves = 40;
  for (const auto &[n_samples, first, loss, growth] :
       {std::tuple(5000, 0, 0., 0.), {3000, 17, 1 / 6., 0.}, {700, 0, 0., 7.}, {2, 1, 0.1, 0.}})
  {
    const RecordSettings settings = {20, n_samples};
    std::vector<Complex> rates;
    ComplexMatrix amplitudes(2 * n_traces, n_waves);
    for (int j = 0; j < n_waves; ++j)
    {
      const double omega = pi / settings.time_step * uniform(random);
      rates.emplace_back(growth / (n_samples * settings.time_step) -
                           loss * std::pow(uniform(random), 4) * omega,
                         omega);
      for (int row = 0; row < amplitudes.rows(); ++row)
        amplitudes(row, j) = std::polar(1., 2 * pi * uniform(random));
    }
    RecordBatch batch(2, settings);
    batch.add_waves(rates, amplitudes, first, n_samples);
    for (const int row : {0, 7, 2 * n_traces - 1})
      for (int i = 0; i < n_samples; ++i)
      {
        double sum = 0;
        for (int j = 0; j < n_waves && i >= first; ++j)
          sum +=
            (amplitudes(row, j) * std::exp(rates[j] * (settings.time_step * (i - first)))).real();
        ASSERT_NEAR(batch.trace(row)[i], sum, 2e-9 * n_waves * std::exp(growth * i / n_samples))
          << n_samples << ", sample " << i;
      }
  }
}

// Each term is turned 300 times, which costs about as many roundings.
TEST(Waves, FourierSumsAreThePlainOnes)
{
  std::mt19937 random(36);
  std::uniform_real_distribution<double> uniform;
  std::vector<double> x;
  std::vector<Complex> w;
  for (int i = 0; i < 700; ++i)
  {
    x.push_back(100 * uniform(random));
    w.push_back(std::polar(1., 2 * pi * uniform(random)));
  }
  const Complex first = {0.3, -0.01};
  const std::vector<Complex> sums = fourier_sums(x, w, first, 0.02, 300);
  for (const int k : {0, 1, 299})
  {
    Complex sum = 0;
    for (std::size_t i = 0; i < x.size(); ++i)
      sum += w[i] * std::exp(Complex(0, -x[i]) * (first + 0.02 * k));
    EXPECT_LT(std::abs(sums.at(k) - sum), 1e-10);
  }
}
