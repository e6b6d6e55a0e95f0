// One slice: the modes of the core on its near multiplets, and then the roots of the whole of T.
// Far multiplets whose second order is not good enough become near ones, and it is solved again.

#include "steps.h"

#include <globemodes/base/log.h>
#include <globemodes/base/rough_dense.h>
#include <globemodes/solver/rayleigh_ritz.h>

#include <algorithm>
#include <numeric>
#include <utility>

namespace globemodes::coupling
{
  namespace
  {
    /// The far field may add the first share of the accuracy to an error. If it adds more, enough
    /// of it becomes near to leave the second.
    constexpr double share_of_far_field = 0.5, share_aimed_at = 0.25;
    constexpr int most_solves = 4;

    /// A second solve must promise to divide the worst error by this.
    constexpr double least_gain = 1.5;

    /// Up to so many singlets, it aims beyond the accuracy that was asked for.
    constexpr int cheap_singlets = 800;

    /// So few singlets are always solved for both roots. A whole basis of twice as many is near, or
    /// of four times as many at rest.
    constexpr int few_singlets = 300;

    /// More singlets than this are solved in single precision, and mended in the small problem.
    constexpr int most_in_double = 800;

    ComplexMatrix times(const Matrix &matrix, const ComplexMatrix &x)
    {
      return join_parts(matrix * split_parts(x));
    }

    class SliceSolver
    {
    public:
      SliceSolver(CoupledOperator &planet, const CouplingSettings &settings, Slice slice)
        : planet(planet)
        , settings(settings)
        , slice(std::move(slice))
        , rotating(settings.departures.rotation_rate != 0)
      {
      }

      SliceModes run()
      {
        if (!settings.self_coupling && !planet.has_rays() &&
            singlet_starts(planet.basis()).back() <= (rotating ? 2 : 4) * few_singlets)
        {
          slice.near.resize(planet.basis().size());
          std::iota(slice.near.begin(), slice.near.end(), 0);
        }
        int room = most_singlets() - singlet_starts(pick(planet.basis(), slice.near)).back();
        for (const int q : loud_multiplets(planet, settings, slice))
          if (room -= planet.basis()[q].n_singlets(); room >= 0)
            slice.near.insert(std::lower_bound(slice.near.begin(), slice.near.end(), q), q);
        for (int solves = 1;; ++solves)
        {
          near = pick(planet.basis(), slice.near);
          departures = planet.block(slice.near, slice.near);
          solve_core();
          far = far_field(planet, settings, slice, core);
          if (solves == most_solves || !promote())
            break;
        }
        const logging::Phase phase("solve");
        SliceModes result;
        if (!rigid.modes.empty())
          expand({rigid.modes, ComplexMatrix::identity(rigid.modes.size())}, rigid, nullptr,
                 result);
        if (!core.modes.empty())
          expand(roots(), core, &far, result);
        result.n_above = core.n_above;
        for (int q = 0; q < static_cast<int>(planet.basis().size()); ++q)
          if (!planet.is_flow(q) && planet.basis()[q].frequency > slice.own.centre() &&
              !std::binary_search(slice.near.begin(), slice.near.end(), q))
            result.n_above += planet.basis()[q].n_singlets();
        return result;
      }

    private:
      int most_singlets() const
      {
        return rotating && needs_both_roots(slice) ? most_doubled : most_near;
      }

      /// The omega_0 about which the Coriolis term is taken as linear in omega^2; 0 if it is not.
      double centre() const
      {
        return rotating && !needs_both_roots(slice) && departures[0].rows() > few_singlets
                 ? from_mhz(slice.inner.centre())
                 : 0;
      }

      bool is_rough() const { return centre() > 0 && departures[0].rows() > most_in_double; }

      // 2 omega is (omega^2 + omega_0^2)/omega_0, less (omega - omega_0)^2/omega_0. That makes a
      // narrow slice an ordinary Hermitian problem, and roots() adds the rest.
      RitzPairs<Complex> core_pairs(const Matrix &a, const Matrix &m) const
      {
        const Matrix &r = departures[2];
        if (const double omega = centre(); omega > 0)
        {
          ComplexMatrix x(a.rows(), a.rows()), mass = x;
          for (std::size_t i = 0; i < x.size(); ++i)
          {
            mass.data()[i] = {m.data()[i], -r.data()[i] / omega};
            x.data()[i] = {a.data()[i] - omega * omega * m.data()[i], 2 * omega * r.data()[i]};
          }
          std::vector<double> squares =
            is_rough() ? rough_eigenproblem(x, mass) : hermitian_eigenproblem(x, mass);
          for (double &square : squares)
            square += omega * omega;
          return {{squares.begin(), squares.end()}, std::move(x)};
        }
        if (rotating)
          return ritz_pairs(a, m, r, std::pow(from_mhz(slice.own.lower) / 4, 2));
        const RitzPairs<double> real = ritz_pairs(a, m);
        return {{real.eigenvalues.begin(), real.eigenvalues.end()}, to_complex(real.coefficients)};
      }

      /// The roots of A - omega^2 M + 2 i omega R in the inner range, normalised as 3-D modes are.
      void solve_core()
      {
        const logging::Phase phase("solve");
        Matrix a = departures[0], m = departures[1];
        for (int k = 0, i = 0; k < static_cast<int>(near.size()); ++k)
          for (const int end = i + near[k].n_singlets(); i < end; ++i)
          {
            a(i, i) += planet.square(slice.near[k]);
            m(i, i) += 1;
          }
        const RitzPairs<Complex> pairs = core_pairs(a, m);
        const Matrix shares = shares_in(near, pairs.coefficients);
        const int n_true =
          std::lower_bound(slice.near.begin(), slice.near.end(), planet.n_modes()) -
          slice.near.begin();

        // Rigid motions lose nothing, and a root that is mostly a flow is an undertone.
        std::array<std::vector<int>, 2> chosen;
        core.n_above = 0;
        for (int j = 0; j < shares.columns(); ++j)
        {
          const double f = settings.self_coupling ? slice.inner.centre()
                                                  : to_mhz(std::sqrt(pairs.eigenvalues[j]).real()),
                       *share = shares.column(j);
          core.n_above += f > slice.inner.upper ? 1 : 0;
          if (slice.inner.contains(f) && std::accumulate(share, share + n_true, 0.) > 0.5)
            chosen[std::sqrt(pairs.eigenvalues[j]).real() > 0 &&
                       near[std::max_element(share, share + n_true) - share].kind != ModeKind::rigid
                     ? 1
                     : 0]
              .push_back(j);
        }
        take(pairs, chosen[0], a, m, rigid);
        take(pairs, chosen[1], a, m, core);
      }

      void take(const RitzPairs<Complex> &pairs,
                const std::vector<int> &chosen,
                const Matrix &a,
                const Matrix &m,
                CoreModes &found) const
      {
        found.modes.assign(chosen.size(), {});
        ComplexMatrix &x = found.parts = pairs.coefficients.select_columns(chosen);
        if (chosen.empty())
          return;
        const double middle = centre(),
                     floor = std::pow(from_mhz(settings.radial.highest_frequency) / 100, 2);
        const std::vector<Complex> squares = pick(pairs.eigenvalues, chosen);
        std::vector<Complex> of_coriolis;
        for (const Complex square : squares)
          of_coriolis.push_back(Complex(0, -1) *
                                (middle > 0 ? square / middle + middle : 2. * std::sqrt(square)));
        ComplexMatrix rx = times(departures[2], x), residuals = times(a, x);
        subtract_columns(residuals, squares, times(m, x));
        subtract_columns(residuals, of_coriolis, rx);
        const std::vector<Complex> sizes = column_products(residuals, residuals, MPI_COMM_SELF),
                                   turning = column_products(x, rx, MPI_COMM_SELF);
        if (is_rough())
          found.rounding = hermitian_part(rough_adjoint_product(x, residuals));
        std::vector<double> scales;
        for (std::size_t j = 0; j < chosen.size(); ++j)
        {
          const double omega = std::sqrt(squares[j]).real(),
                       square =
                         turning[j].imag() == 0 || middle > 0 ? 1 : 1 + turning[j].imag() / omega;
          found.modes[j].frequency_mhz = to_mhz(omega);
          found.modes[j].residual =
            std::sqrt(sizes[j].real()) / std::max(std::abs(squares[j]), floor);
          scales.push_back(square > 0.05 ? 1 / std::sqrt(square) : 1);
        }
        scale_columns(x, scales);
        scale_columns(rx, scales);
        found.turning = rough_adjoint_product(x, rx);
      }

      /// Those of the core that may end among the results.
      std::vector<int> wanted_modes() const
      {
        const double margin = std::sqrt(slice.inner.upper / slice.own.upper);
        const Matrix shares = shares_in(near, core.parts);
        std::vector<int> own;
        for (int j = 0; j < far.error_parts.columns(); ++j)
        {
          double named = settings.multiplets.empty() ? 1 : 0;
          for (int i = 0; i < shares.rows(); ++i)
            named += shares(i, j) > 0.1 && is_named(near[i].label(), settings) ? shares(i, j) : 0;
          if (named > 0 && Interval{slice.own.lower / margin, slice.own.upper * margin}.contains(
                             core.modes[j].frequency_mhz))
            own.push_back(j);
        }
        return own;
      }

      /// Makes near those far multiplets that cause most of the errors. Returns whether it did.
      bool promote()
      {
        const std::vector<int> own = wanted_modes();
        if (own.empty())
          return false;
        std::vector<double> errors = pick(far.errors, own);
        const auto worst = [&] { return *std::max_element(errors.begin(), errors.end()); };
        // There is no gain below what the basis and the terms leave out.
        const std::vector<double> others = pick(other_errors(), own);
        const double before = worst(), floor = 2 * *std::min_element(others.begin(), others.end());
        const bool is_needed = before > share_of_far_field * settings.accuracy;
        const double accuracy = std::max(is_needed ? settings.accuracy : settings.aim(), floor),
                     aim = share_aimed_at * accuracy;
        if (before <= share_of_far_field * accuracy)
          return false;

        Matrix parts = far.error_parts.select_columns(own);
        std::vector<int> promoted;
        for (int room = (is_needed ? most_singlets() : cheap_singlets) - departures[0].rows();
             worst() > aim;)
        {
          std::vector<double> gains(parts.rows());
          for (int j = 0; j < parts.columns(); ++j)
            for (int k = 0; k < parts.rows() && errors[j] > aim; ++k)
              gains[k] += parts(k, j) * errors[j] / planet.basis()[far.multiplets[k]].n_singlets();
          const int best = std::max_element(gains.begin(), gains.end()) - gains.begin();
          if (gains.empty() || gains[best] == 0)
            break;
          room -= planet.basis()[far.multiplets[best]].n_singlets();
          if (room < 0)
            break;
          promoted.push_back(far.multiplets[best]);
          for (int j = 0; j < parts.columns(); ++j)
            errors[j] -= std::exchange(parts(best, j), 0);
        }
        if (least_gain * worst() > before)
          return false;
        slice.near.insert(slice.near.end(), promoted.begin(), promoted.end());
        std::sort(slice.near.begin(), slice.near.end());
        return true;
      }

      /// Relative, for each mode of the core: all but those of the far field.
      std::vector<double> other_errors() const
      {
        const Matrix shares = shares_in(near, core.parts);
        const bool lacks_relaxation =
          planet.has_rays() ||
          std::all_of(near[0].model->layers().begin(), near[0].model->layers().end(),
                      [](const RadialLayer &layer) { return layer.fluid; });
        const double mixing = std::log(slice.inner.upper / slice.own.upper),
                     width = slice.width / slice.own.upper;
        std::vector<double> result(shares.columns());
        for (int i = 0; i < shares.rows() && slice.near[i] < planet.n_modes(); ++i)
        {
          // Q is coupled only among the slice's modes, and not to the strain that structure adds.
          const RadialMode *truth = planet.true_mode(slice.near[i]);
          const double decay = truth != nullptr ? truth->inverse_q / 2 : 0,
                       least =
                         planet.least_error(slice.near[i]) +
                         decay * planet.contrast(slice.near[i]) * (0.05 + 2 * decay) +
                         decay * width * std::min(0.25 * decay * width / std::pow(mixing, 3), 1.);
          // What lies beyond the cut-off does about twice as much as its last third.
          const bool is_last =
            lacks_relaxation &&
            near[i].frequency > std::max(2 * settings.cutoff / 3, slice.inner.upper);
          for (int j = 0; j < shares.columns(); ++j)
            result[j] +=
              shares(i, j) *
              (least +
               (is_last ? std::pow(near[i].frequency / core.modes[j].frequency_mhz, 2) - 1 : 0));
        }
        return result;
      }

      Roots roots()
      {
        SmallProblem problem = {{}, {}, planet.is_damped(), rotating || planet.is_skew()};
        for (const Mode &mode : core.modes)
          problem.core.push_back(from_mhz(mode.frequency_mhz));
        if (!settings.self_coupling)
          problem.terms.push_back({far.term});
        if (is_rough())
          problem.terms.push_back({core.rounding});
        if (const double middle = centre(); middle > 0)
          problem.terms.push_back({Complex(0, 1) * core.turning,
                                   [middle](const Complex omega, int /*m*/)
                                   { return -(omega - middle) * (omega - middle) / middle; }});
        Roots found = add_further_terms(planet, slice, departures, core, std::move(problem));
        if (settings.self_coupling)
          return found;
        std::vector<double> relative = other_errors();
        std::transform(relative.begin(), relative.end(), far.errors.begin(), relative.begin(),
                       std::plus());
        relative = by_shares(found.right, relative);
        for (std::size_t j = 0; j < relative.size(); ++j)
          found.modes[j].error_mhz = relative[j] * found.modes[j].frequency_mhz;
        return found;
      }

      /// Appends roots that combine these vectors of the near singlets, with their far field.
      void expand(const Roots &found,
                  const CoreModes &of_core,
                  const FarField *field,
                  SliceModes &result) const
      {
        const ComplexMatrix &x = of_core.parts;
        const std::vector<int> starts = singlet_starts(planet.basis());
        const int first = starts[slice.stored[0]], n = x.columns();
        ComplexMatrix parts =
          field != nullptr ? field->parts : ComplexMatrix(starts[slice.stored[1]] - first, n);
        for (int i = 0, row = 0; i < static_cast<int>(near.size()); row += near[i++].n_singlets())
          if (const int k = slice.near[i]; k >= slice.stored[0] && k < slice.stored[1])
            parts.set_block(starts[k] - first, 0, x.block(row, 0, near[i].n_singlets(), n));

        // The flows and the static functions are not stored. In place of R x stands the vector that
        // has its products with these modes.
        ComplexMatrix turned(parts.rows(), n), right = found.right, left = found.left;
        if (rotating)
        {
          ComplexMatrix turning = of_core.turning, gram = adjoint_product(parts, parts);
          if (field != nullptr)
            turning.add(1, field->turning);
          turned = rough_product(
            parts, rough_product(solve(gram + 1e-12 * ComplexMatrix::identity(n), turning), right));
        }
        std::vector<double> scales =
          field != nullptr ? by_shares(right, field->squares) : std::vector<double>(n);
        for (double &scale : scales)
          scale = 1 / std::sqrt(1 + scale);
        for (ComplexMatrix *vectors : {&right, &left, &turned})
          scale_columns(*vectors, scales);
        right = rough_product(parts, right);
        left = left.size() > 0 ? rough_product(parts, left) : left;

        std::vector<int> order(n);
        std::iota(order.begin(), order.end(), 0);
        std::stable_sort(order.begin(), order.end(),
                         [&](const int a, const int b)
                         { return found.modes[a].frequency_mhz < found.modes[b].frequency_mhz; });
        for (const int j : order)
        {
          result.modes.push_back(found.modes[j]);
          result.expansions.push_back(
            {first, right.select_columns({j}), turned.select_columns({j}),
             left.size() > 0 ? left.select_columns({j}) : ComplexMatrix()});
        }
      }

      CoupledOperator &planet;
      const CouplingSettings &settings;
      Slice slice;
      bool rotating;

      std::vector<RadialMode> near;
      std::vector<Matrix> departures;
      CoreModes rigid, core;
      FarField far;
    };
  } // namespace

  SliceModes solve_slice(CoupledOperator &planet, const CouplingSettings &settings, Slice slice)
  {
    return SliceSolver(planet, settings, std::move(slice)).run();
  }
} // namespace globemodes::coupling
