// A mode x of the near multiplets puts the load w = T(omega) x on the far ones, which answer with
//
//   y = -w / (omega_q^2 - omega^2).
//
// Among the modes that adds (w_i^H y_j + y_i^H w_j)/2 to T, as in Van Vleck's perturbation theory.
// What is left out is the coupling of the far multiplets with each other.

#include "steps.h"

#include <globemodes/base/log.h>
#include <globemodes/base/rough_dense.h>

#include <algorithm>
#include <numeric>

namespace globemodes::coupling
{
  namespace
  {
    /// Far multiplets that matter little only move the mean of each near one. They may add this
    /// share of the accuracy to its error.
    constexpr double share_of_faint = 0.15;

    /// In products of the numbers of far singlets, near singlets and modes: what costs too little
    /// to be worth sparing, and the most.
    constexpr double cheap_work = 3e9, most_work = 1.5e11;

    /// So many far singlets are taken together.
    constexpr int singlets_at_once = 1500;

    /// The third order is about this share of the second, times the contrast of the moduli: for a
    /// mode, whose waves average the structure, and for a static function.
    constexpr double third_order_of_modes = 0.3, third_order_of_relaxation = 0.6;

    /// A multiplet whose third order may be this share of the accuracy is near from the start.
    constexpr double share_of_loud = 0.03;

    /// How one far multiplet answers a load, and how well that is known.
    class FarMultiplet
    {
    public:
      FarMultiplet(const CoupledOperator &planet,
                   const CouplingSettings &settings,
                   const Slice &slice,
                   const int q)
        : is_mode(q < planet.n_modes())
        , width(is_mode ? 2 * from_mhz(slice.width)
                        : std::abs(settings.departures.rotation_rate) / 2)
        , square(planet.square(q))
        , by_moduli(planet.is_flow(q)
                      ? 0
                      : (is_mode ? third_order_of_modes : third_order_of_relaxation) *
                          planet.contrast(q) * square)
      {
      }

      /// y over w.
      double answer(const double omega) const
      {
        return (omega * omega - square) / std::pow(distance(omega), 2);
      }

      /// The relative error of a frequency, over the square of w.
      double error(const double omega) const
      {
        return std::min(1., (by_moduli + spread(omega)) / distance(omega)) /
               (2 * omega * omega * distance(omega));
      }

    private:
      /// Of its singlets, in omega^2.
      double spread(const double omega) const
      {
        return omega * (is_mode ? std::min(width, 0.1 * omega) : width);
      }
      double distance(const double omega) const
      {
        return std::sqrt(std::pow(square - omega * omega, 2) + std::pow(spread(omega), 2));
      }

      bool is_mode;
      double width, square, by_moduli;
    };

    /// What faint multiplets do to the omega^2 of one near one.
    struct MeanShift
    {
      double sum = 0, squares = 0;

      MeanShift operator+(const double shift) const
      {
        return {sum + shift, squares + shift * shift};
      }

      /// Its singlets differ by all that one of them does, but by little of what many do.
      double error() const { return std::sqrt(squares) + 0.2 * std::abs(sum); }
    };

    /// The far multiplets that are coupled in full, by ascending degree.
    std::vector<int> screen(const CoupledOperator &planet,
                            const Slice &slice,
                            const double work_per_singlet,
                            const double accuracy,
                            std::vector<MeanShift> &shifts)
    {
      const std::vector<RadialMode> &basis = planet.basis();
      const std::vector<int> &near = slice.near;
      const double least_gap = 2 * from_mhz(slice.own.upper) * from_mhz(slice.width);
      const auto shift = [&](const int k, const int q)
      {
        const double gap = planet.square(k) - planet.square(q), strength = planet.strength(k, q);
        return strength == 0
                 ? 0
                 : strength * gap /
                     (gap * gap + std::pow(std::min(least_gap, 0.1 * planet.square(k)), 2));
      };
      std::vector<std::size_t> inner;
      for (std::size_t i = 0; i < near.size(); ++i)
        if (const double f = basis[near[i]].frequency;
            near[i] < planet.n_modes() && f > 0 &&
            f + 2 * planet.width(near[i]) > slice.inner.lower &&
            f - 2 * planet.width(near[i]) < slice.inner.upper)
          inner.push_back(i);

      std::vector<std::pair<double, int>> worths;
      double work = 0;
      for (int q = 0; q < static_cast<int>(basis.size()); ++q)
        if (!std::binary_search(near.begin(), near.end(), q))
        {
          double worth = 0;
          for (const std::size_t i : inner)
            worth = std::max(worth, std::abs(shift(near[i], q)) / planet.square(near[i]));
          worths.emplace_back(worth / basis[q].n_singlets(), q);
          work += work_per_singlet * basis[q].n_singlets();
        }
      std::sort(worths.begin(), worths.end());

      std::vector<int> kept;
      for (const auto &entry : worths)
      {
        const int q = entry.second;
        const auto is_faint = [&](const std::size_t i)
        {
          return (shifts[i] + shift(near[i], q)).error() <=
                 2 * planet.square(near[i]) * share_of_faint * accuracy;
        };
        if (work < cheap_work ||
            (work < most_work && !std::all_of(inner.begin(), inner.end(), is_faint)))
        {
          kept.push_back(q);
          continue;
        }
        work -= work_per_singlet * basis[q].n_singlets();
        for (std::size_t i = 0; i < near.size(); ++i)
          shifts[i] = shifts[i] + shift(near[i], q);
      }
      std::stable_sort(kept.begin(), kept.end(),
                       [&](const int a, const int b) { return basis[a].l < basis[b].l; });
      return kept;
    }

    bool is_zero(const Matrix &m)
    {
      return std::all_of(m.data(), m.data() + m.size(), [](const double x) { return x == 0; });
    }

    /// Adds far multiplets to a field, some at a time.
    class Answers
    {
    public:
      Answers(CoupledOperator &planet,
              const CouplingSettings &settings,
              const Slice &slice,
              const CoreModes &core,
              FarField &field)
        : planet(planet)
        , settings(settings)
        , slice(slice)
        , field(field)
        , starts(singlet_starts(planet.basis()))
        , x(settings.departures.rotation_rate != 0 ? split_parts(core.parts)
                                                   : real_part(core.parts))
      {
        for (const Mode &mode : core.modes)
          omegas.push_back(from_mhz(mode.frequency_mhz));
      }

      /// From one of FarField::multiplets up to another.
      void add(const int first, const int end)
      {
        const std::vector<int> rows(field.multiplets.begin() + first,
                                    field.multiplets.begin() + end);
        std::vector<Matrix> blocks = planet.block_without_rays(rows, slice.near);
        const int n = omegas.size(), n_rows = blocks[0].rows();
        std::array<ComplexMatrix, 3> on_x;
        for (int op = 0; op < 3; ++op)
          if (const Matrix block = std::move(blocks[op]); !is_zero(block))
            on_x[op] = x.columns() > n ? join_parts(rough_product(block, x))
                                       : to_complex(rough_product(block, x));
        ComplexMatrix w(n_rows, n), y(n_rows, n);
        for (int op = 0; op < 3; ++op)
          for (int j = 0; j < on_x[op].columns(); ++j)
          {
            const Complex factor = op == 0   ? 1
                                   : op == 1 ? Complex(-omegas[j] * omegas[j])
                                             : Complex(0, 2 * omegas[j]);
            for (int i = 0; i < n_rows; ++i)
              w(i, j) += factor * on_x[op](i, j);
          }
        for (int k = first, row = 0; k < end;
             row += planet.basis()[field.multiplets[k++]].n_singlets())
          answer(k, row, w, y);
        field.term.add(1, x.columns() > n
                            ? rough_adjoint_product(w, y)
                            : to_complex(rough_adjoint_product(real_part(w), real_part(y))));
        if (on_x[2].size() > 0)
        {
          const ComplexMatrix half = rough_adjoint_product(y, on_x[2]);
          field.turning.add(1, half - half.adjoint());
        }
      }

    private:
      /// Of one multiplet, whose singlets begin at this row.
      void answer(const int k, const int row, const ComplexMatrix &w, ComplexMatrix &y)
      {
        const int q = field.multiplets[k], size = planet.basis()[q].n_singlets();
        const FarMultiplet far(planet, settings, slice, q);
        for (int j = 0; j < w.columns(); ++j)
        {
          const double factor = far.answer(omegas[j]);
          double load = 0;
          for (int i = row; i < row + size; ++i)
          {
            y(i, j) = factor * w(i, j);
            load += std::norm(w(i, j));
          }
          field.squares[j] += factor * factor * load;
          field.error_parts(k, j) = load * far.error(omegas[j]);
          field.errors[j] += field.error_parts(k, j);
        }
        if (q >= slice.stored[0] && q < slice.stored[1])
          field.parts.set_block(starts[q] - starts[slice.stored[0]], 0,
                                y.block(row, 0, size, y.columns()));
      }

      CoupledOperator &planet;
      const CouplingSettings &settings;
      const Slice &slice;
      FarField &field;
      std::vector<int> starts;

      /// The modes; if they are complex, as split_parts() has them.
      Matrix x;
      std::vector<double> omegas;
    };
  } // namespace

  std::vector<int> loud_multiplets(const CoupledOperator &planet,
                                   const CouplingSettings &settings,
                                   const Slice &slice)
  {
    std::vector<std::pair<double, int>> errors;
    for (int q = 0; q < planet.n_modes() && !settings.self_coupling; ++q)
      if (!std::binary_search(slice.near.begin(), slice.near.end(), q))
      {
        std::optional<FarMultiplet> far;
        double error = 0;
        for (const int k : slice.near)
          if (const RadialMode &mode = planet.basis()[k];
              planet.strength(k, q) > 0 && slice.own.contains(mode.frequency) &&
              (settings.multiplets.empty() || is_named(mode.label(), settings)))
            error = std::max(error, planet.strength(k, q) *
                                      (far ? *far : far.emplace(planet, settings, slice, q))
                                        .error(from_mhz(mode.frequency)));
        if (error > share_of_loud * settings.accuracy)
          errors.emplace_back(-error, q);
      }
    std::sort(errors.begin(), errors.end());
    std::vector<int> loud;
    for (const auto &entry : errors)
      loud.push_back(entry.second);
    return loud;
  }

  FarField far_field(CoupledOperator &planet,
                     const CouplingSettings &settings,
                     const Slice &slice,
                     const CoreModes &core)
  {
    const logging::Phase phase("far field");
    const std::vector<RadialMode> &basis = planet.basis(), near = pick(basis, slice.near);
    const std::vector<int> starts = singlet_starts(basis);
    const int n = core.modes.size();
    FarField field = {ComplexMatrix(n, n),
                      ComplexMatrix(n, n),
                      ComplexMatrix(starts[slice.stored[1]] - starts[slice.stored[0]], n),
                      std::vector<double>(n),
                      std::vector<double>(n),
                      {},
                      {}};
    if (settings.self_coupling || n == 0)
      return field;
    std::vector<MeanShift> shifts(near.size());
    field.multiplets = screen(planet, slice, 1. * core.parts.rows() * n, settings.aim(), shifts);
    const int n_far = field.multiplets.size();
    field.error_parts = Matrix(n_far, n);
    Answers answers(planet, settings, slice, core, field);
    for (int first = 0, end = 0; first < n_far; first = end)
    {
      for (int size = 0; end < n_far && size < singlets_at_once; ++end)
        size += basis[field.multiplets[end]].n_singlets();
      answers.add(first, end);
    }

    ComplexMatrix moved = core.parts;
    const Matrix shares = shares_in(near, core.parts);
    for (int i = 0, row = 0; i < static_cast<int>(near.size()); row += near[i++].n_singlets())
    {
      const double shift = shifts[i].sum + planet.rest_of_shift(slice.near[i]);
      for (int j = 0; j < n; ++j)
      {
        std::for_each(&moved(row, j), &moved(row, j) + near[i].n_singlets(),
                      [&](Complex &part) { part *= shift; });
        field.errors[j] += shares(i, j) * shifts[i].error() /
                           (2 * std::pow(from_mhz(core.modes[j].frequency_mhz), 2));
      }
    }
    field.term = hermitian_part(field.term + rough_adjoint_product(core.parts, moved));
    return field;
  }
} // namespace globemodes::coupling
