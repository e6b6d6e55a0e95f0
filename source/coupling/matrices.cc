#include "matrices.h"

#include <globemodes/base/log.h>
#include <globemodes/base/wigner.h>

#include <algorithm>

namespace globemodes::coupling
{
  namespace
  {
    int highest_degree(const std::vector<RadialMode> &modes)
    {
      int degree = 0;
      for (const RadialMode &mode : modes)
        degree = std::max(degree, mode.l);
      return degree;
    }

    /// The blocks of the real singlets, from a factor for each complex harmonic (s, t).
    std::array<Matrix, 3> blocks_of(const std::vector<ComplexMatrix> &factors,
                                    const int la,
                                    const int lb)
    {
      std::array<ComplexMatrix, 3> blocks;
      blocks.fill(ComplexMatrix(2 * la + 1, 2 * lb + 1));
      for (int m = -la; m <= la; ++m)
        for (int n = -lb; n <= lb; ++n)
        {
          const int least = std::max(std::abs(m - n), std::abs(la - lb));
          if (least >= static_cast<int>(factors.size()))
            continue;
          const std::vector<double> symbols = wigner_3j(lb, la, n, -m);
          for (int s = least; s < static_cast<int>(factors.size()); ++s)
            for (int op = 0; op < 3; ++op)
              blocks[op](la + m, lb + n) += parity(m) * symbols[s] * factors[s](op, s + m - n);
        }
      std::array<Matrix, 3> real;
      for (int op = 0; op < 3; ++op)
        real[op] = split_parts(product(complex_harmonics(la),
                                       product(blocks[op], complex_harmonics(lb).adjoint())))
                     .block(0, 0, 2 * la + 1, 2 * lb + 1);
      return real;
    }
  } // namespace

  Radii radii_for(const RadialModel &model,
                  const RadialSettings &settings,
                  const std::vector<RadialMode> &modes,
                  const std::vector<double> &cuts)
  {
    double highest = 0;
    for (const RadialMode &mode : modes)
      highest = std::max(highest, mode.frequency);
    return {model, settings, 1.5 * highest, std::max(12, highest_degree(modes)), cuts};
  }

  // Two modes do not feel structure above the sum of their degrees.
  Assembly::Assembly(const RadialModel &model,
                     const RadialSettings &settings,
                     const Departures &departures,
                     const std::vector<RadialMode> &modes)
    : radii(radii_for(model, settings, modes, cuts_of(departures)))
    , rotation_rate(departures.rotation_rate)
  {
    const std::vector<Matrix> real = expand(departures, radii, 2 * highest_degree(modes));
    for (int row = 0; row < n_profiles * radii.size(); ++row)
    {
      bool is_used = false;
      for (const Matrix &of_degree : real)
        for (int j = 0; j < of_degree.columns() && !is_used; ++j)
          is_used = of_degree(row, j) != 0;
      if (is_used)
        rows.push_back(row);
      wanted[row / radii.size()] |= is_used;
    }
    for (const Matrix &of_degree : real)
      profiles.push_back(adjoint_product(complex_harmonics(of_degree.columns() / 2),
                                         to_complex(of_degree.adjoint().select_columns(rows))));
  }

  Matrices Assembly::operator()(const std::vector<RadialMode> &basis)
  {
    const std::shared_ptr<const RadialModel> &model = basis.front().model;
    const Pole &pole = poles.try_emplace(model, radii, *model, rotation_rate, wanted).first->second;
    std::vector<Pole::Singlets> singlets;
    for (const RadialMode &mode : basis)
      singlets.push_back(pole.singlets(mode));
    const std::vector<int> starts = singlet_starts(basis);
    std::array<Matrix, 3> sums;
    sums.fill(Matrix(starts.back(), starts.back()));

    for (std::size_t b = 0; b < basis.size() && !rows.empty(); ++b)
    {
      logging::step();
      const std::vector<Pole::Singlets> loads = pole.loads(singlets[b]);
      for (std::size_t a = 0; a <= b; ++a)
      {
        const int la = basis[a].l, lb = basis[b].l,
                  n_degrees = std::min<int>(la + lb + 1, profiles.size());
        if (n_degrees <= std::abs(la - lb))
          continue;
        const std::array<ComplexMatrix, 3> kernels = pole.kernels(singlets[a], loads, n_degrees);
        std::vector<ComplexMatrix> factors(n_degrees);
        ComplexMatrix kernel(3, rows.size());
        for (int s = std::abs(la - lb); s < n_degrees; ++s)
        {
          for (std::size_t i = 0; i < kernel.size(); ++i)
            kernel.data()[i] = kernels[i % 3](rows[i / 3], s);
          factors[s] = ComplexMatrix(3, 2 * s + 1);
          gemm<Complex>('N', 'T', 3, 2 * s + 1, rows.size(), 1, kernel.data(), 3,
                        profiles[s].data(), 2 * s + 1, 0, factors[s].data(), 3);
        }
        std::array<Matrix, 3> blocks = blocks_of(factors, la, lb);
        for (int op = 0; op < 3; ++op)
        {
          sums[op].set_block(starts[a], starts[b], blocks[op]);
          blocks[op].scale(op == static_cast<int>(Operator::coriolis) ? -1 : 1);
          sums[op].set_block(starts[b], starts[a], blocks[op].adjoint());
        }
      }
    }
    sums[0].scale(std::pow(radii.units.time, -2));
    sums[2].scale(1 / radii.units.time);
    return {std::move(sums[0]), std::move(sums[1]), std::move(sums[2])};
  }
} // namespace globemodes::coupling
