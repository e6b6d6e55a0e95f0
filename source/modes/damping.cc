// Creep changes the shear moduli by f(x, omega) - 1. A few real functions g_k(x) span that for all
// omega of the band: one if the law's time is the same everywhere. So the term is a sum of fixed
// matrices, whose factors follow from f at as many points. Empirical interpolation picks both.

#include "continued.h"

#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/modes/attenuation.h>

namespace globemodes
{
  namespace
  {
    /// What the functions may miss of the change, relative to its largest size; and their most.
    constexpr double span_tolerance = 1e-5;
    constexpr std::size_t most_functions = 24;

    /// The frequencies that the functions come from, and about how many points of the planet.
    constexpr int n_frequencies = 12, n_samples = 20000;

    /// The real or the imaginary part of the change at one frequency, in rad/s.
    struct Shape
    {
      Complex omega;
      bool imaginary = false;

      double operator()(const Creep &creep) const
      {
        const Complex change = creep.relaxation(omega) - 1.;
        return imaginary ? change.imag() : change.real();
      }
    };

    /// The creep at some of the points of a rank's cells.
    std::vector<Creep> own_samples(const Body &body)
    {
      std::vector<Creep> samples;
      for (int cell = 0; cell < body.mesh().n_owned; ++cell)
        if (!body.is_fluid(cell))
        {
          const CellPoints points = body.cell_quadrature(cell, 1);
          const int stride = 1 + points.size() * body.mesh().n_global_cells / n_samples;
          for (int q = cell % stride; q < points.size(); q += stride)
            if (points.material[q].creep.law != nullptr)
              samples.push_back(points.material[q].creep);
        }
      return samples;
    }

    struct Interpolation
    {
      std::vector<Shape> shapes;
      /// The points, of which each rank knows its own.
      std::vector<std::optional<Creep>> points;
      /// Row i has the shapes at point i.
      Matrix values;
    };

    /// Gaussian elimination with full pivoting, on the table of all shapes at all samples.
    Interpolation interpolate(const Body &body, const Interval &band)
    {
      std::vector<Shape> all;
      for (int i = 0; i < n_frequencies; ++i)
        for (const bool imaginary : {false, true})
          all.push_back({band.lower * std::pow(band.upper / band.lower, i / (n_frequencies - 1.)) *
                           Complex(1, i % 2 * 0.05),
                         imaginary});

      const std::vector<Creep> samples = own_samples(body);
      Matrix table(all.size(), samples.size());
      for (int j = 0; j < table.columns(); ++j)
        for (int i = 0; i < table.rows(); ++i)
          table(i, j) = all[i](samples[j]);

      Interpolation result;
      for (double first = 0; result.shapes.size() < most_functions;)
      {
        const double *largest = std::max_element(table.data(), table.data() + table.size(),
                                                 [](const double a, const double b)
                                                 { return std::abs(a) < std::abs(b); });
        const double own = table.size() > 0 ? std::abs(*largest) : 0,
                     size = mpi::max(own, body.comm());
        first = std::max(first, size);
        if (size <= std::max(span_tolerance * first, 1e-13))
          break;

        const int rank = mpi::rank(body.comm()), place = largest - table.data();
        const bool is_own = rank == mpi::min(own == size ? rank : HUGE_VAL, body.comm());
        const int row = mpi::sum(is_own ? place % table.rows() : 0L, body.comm());
        Matrix pivots =
          is_own ? table.block(0, place / table.rows(), table.rows(), 1) : Matrix(table.rows(), 1);
        mpi::sum(pivots.data(), pivots.size(), body.comm());
        if (table.size() > 0)
          add_product(table, -1 / pivots(row, 0), pivots, table.block(row, 0, 1, table.columns()));
        result.shapes.push_back(all[row]);
        result.points.push_back(is_own ? std::optional(samples[place / table.rows()])
                                       : std::nullopt);
      }

      const int n = result.shapes.size();
      result.values = Matrix(n, n);
      for (int i = 0; i < n; ++i)
        for (int k = 0; k < n; ++k)
          if (const std::optional<Creep> &point = result.points[i])
            result.values(i, k) = result.shapes[k](*point);
      mpi::sum(result.values.data(), result.values.size(), body.comm());
      return result;
    }
  } // namespace

  double relaxation_margin(const Body &body, const double frequency_mhz)
  {
    std::array<double, 2> sums{};
    for (int cell = 0; cell < body.mesh().n_owned; ++cell)
    {
      const CellPoints points = body.cell_quadrature(cell, 0);
      for (int q = 0; q < points.size() && !body.is_fluid(cell); ++q)
      {
        sums[0] += points.weight[q];
        sums[1] +=
          points.weight[q] *
          std::abs(1. - points.material[q].creep.relaxation(from_mhz(frequency_mhz)).real());
      }
    }
    mpi::sum(sums.data(), sums.size(), body.comm());
    // A mode may have twice its share of energy where the solid is soft.
    return std::min(0.01 + sums[1] / std::max(sums[0], 1e-300), 0.3);
  }

  void damp_modes(const ModeOperators &operators, const BandSettings &settings, ModeSet &set)
  {
    const logging::Phase phase("damping");
    const Body &body = operators.body();
    std::vector<std::optional<int>> families;
    Interval band = {HUGE_VAL, 0};
    for (const Mode &mode : set.modes)
      if (families.emplace_back(mode.kind == ModeKind::rigid ? std::nullopt : std::optional(0)))
        band = {std::min(band.lower, 0.7 * from_mhz(mode.frequency_mhz)),
                std::max(band.upper, 1.05 * from_mhz(mode.frequency_mhz))};
    if (band.upper == 0)
      return;

    const Interpolation span = interpolate(body, band);
    const int n = span.shapes.size();
    logging::info(format("The creep, in %d matri%s:", n, n == 1 ? "x" : "ces"));
    if (n == 0)
      return;
    FurtherTerms terms;
    for (const Shape &shape : span.shapes)
      terms.parts.push_back({operators.operator_of(terms::relaxation(shape))});
    terms.factors = [&, inverse = to_complex(solve(span.values, Matrix::identity(n)))](
                      const Complex omega, int /*family*/)
    {
      ComplexMatrix changes(n, 1);
      for (int i = 0; i < n; ++i)
        if (const std::optional<Creep> &point = span.points[i])
          changes(i, 0) = point->relaxation(omega / body.units().time) - 1.;
      mpi::sum(changes.data(), n, body.comm());
      changes = product(inverse, changes);
      return std::vector(changes.data(), changes.data() + n);
    };
    continue_set(operators, settings, terms, std::move(families), set);
    set.damped = true;
  }
} // namespace globemodes
