#pragma once

#include <globemodes/seismograms/sites.h>

// Fast sums of waves.
namespace globemodes
{
  /// The records of a few stations, while waves are added to them.
  class RecordBatch
  {
  public:
    RecordBatch(int n_stations, const RecordSettings &settings);

    /// As many stations as make the sums fast, and take little memory.
    static int best_size(const RecordSettings &settings);

    /**
     * Adds Re sum_j a_j exp(rate_j t) to the samples from `first` to before `end`, with t from the
     * first of them. `amplitudes` has a column for each j, with n_traces rows for each station.
     */
    void add_waves(const std::vector<Complex> &rates,
                   const ComplexMatrix &amplitudes,
                   int first,
                   int end);

    /// The trace of one of those rows.
    std::vector<double> &trace(int row);

    std::vector<Record> records;

  private:
    void add_stretch(const std::vector<Complex> &rates,
                     const ComplexMatrix &amplitudes,
                     int origin,
                     int first,
                     int length,
                     int end);

    double time_step;
  };

  /// sum_i w_i exp(-i x_i (first + k step)), for each k below n.
  std::vector<Complex> fourier_sums(const std::vector<double> &x,
                                    const std::vector<Complex> &w,
                                    Complex first,
                                    double step,
                                    int n);
} // namespace globemodes
