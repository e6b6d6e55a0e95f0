#include "steps.h"

#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/base/mpi.h>
#include <globemodes/model/dispersion.h>
#include <globemodes/radial/singlets.h>

#include <algorithm>
#include <numeric>

namespace globemodes
{
  namespace
  {
    using namespace coupling;

    /// Two slices meet at the widest gap within this share of their overlap.
    constexpr double share_of_overlap = 0.3;

    /// Each multiplet of self-coupling is a slice.
    std::vector<Slice> single_multiplets(const CoupledOperator &planet)
    {
      std::vector<Slice> slices;
      for (int k = 0; k < planet.n_modes(); ++k)
      {
        const double f = planet.basis()[k].frequency;
        slices.push_back({{f, f}, {f / 2, 2 * f}, {k}, {k}, {k, k + 1}});
      }
      return slices;
    }

    /// Moves a slice's modes from one rank to the first. Collective.
    void send_to_root(SliceModes &slice, const int owner, MPI_Comm comm)
    {
      std::vector<std::vector<Complex>> outgoing(mpi::size(comm));
      for (std::size_t j = 0; j < slice.modes.size() && mpi::rank(comm) == owner; ++j)
      {
        const Mode &mode = slice.modes[j];
        const CoupledModes::Expansion &e = slice.expansions[j];
        outgoing[0].insert(outgoing[0].end(), {Complex(mode.frequency_mhz, mode.inverse_q),
                                               Complex(mode.residual, mode.error_mhz.value_or(-1)),
                                               Complex(e.first, slice.n_above),
                                               Complex(e.parts.rows(), e.left.rows())});
        for (const ComplexMatrix *vector : {&e.parts, &e.coriolis, &e.left})
          outgoing[0].insert(outgoing[0].end(), vector->data(), vector->data() + vector->size());
      }
      slice = {};
      const std::vector<Complex> all = mpi::exchange(outgoing, comm)[owner];
      for (auto next = all.begin(); next != all.end();)
      {
        Mode &mode = slice.modes.emplace_back();
        mode.frequency_mhz = next[0].real();
        mode.inverse_q = next[0].imag();
        mode.residual = next[1].real();
        mode.error_mhz = next[1].imag() < 0 ? std::nullopt : std::optional(next[1].imag());
        slice.n_above = static_cast<int>(next[2].imag());
        const int n = static_cast<int>(next[3].real());
        CoupledModes::Expansion &e = slice.expansions.emplace_back(CoupledModes::Expansion{
          static_cast<int>(next[2].real()), ComplexMatrix(n, 1), ComplexMatrix(n, 1),
          next[3].imag() > 0 ? ComplexMatrix(n, 1) : ComplexMatrix()});
        next += 4;
        for (ComplexMatrix *vector : {&e.parts, &e.coriolis, &e.left})
        {
          std::copy_n(next, vector->size(), vector->data());
          next += vector->size();
        }
      }
    }

    std::size_t count_below(const SliceModes &slice, const double frequency)
    {
      return std::partition_point(slice.modes.begin(), slice.modes.end(),
                                  [&](const Mode &mode)
                                  { return mode.frequency_mhz < frequency; }) -
             slice.modes.begin();
    }

    /**
     * Two slices both have the modes where they meet, at frequencies that differ a little. They are
     * parted in the widest gap of both at which they agree on the number of roots above.
     */
    double meeting_point(const Slice &plan, const SliceModes &lower, const SliceModes &upper)
    {
      const double reach = share_of_overlap * (plan.own.lower - plan.inner.lower);
      std::vector<double> ends = {plan.own.lower - reach, plan.own.lower + reach};
      for (const SliceModes *slice : {&lower, &upper})
        for (const Mode &mode : slice->modes)
          if (std::abs(mode.frequency_mhz - plan.own.lower) < reach)
            ends.push_back(mode.frequency_mhz);
      std::sort(ends.begin(), ends.end());
      std::tuple<bool, double, double> best = {false, -1, 0};
      for (std::size_t i = 1; i < ends.size(); ++i)
      {
        const double middle = (ends[i - 1] + ends[i]) / 2;
        const auto n_above = [&](const SliceModes &slice)
        { return slice.n_above + slice.modes.size() - count_below(slice, middle); };
        best = std::max(best, {n_above(lower) == n_above(upper), ends[i] - ends[i - 1], middle});
      }
      return std::get<2>(best);
    }

    /// The modes of all slices on the first rank, each once. Collective.
    SliceModes solve_slices(CoupledOperator &planet,
                            const CouplingSettings &settings,
                            const std::vector<Slice> &slices,
                            MPI_Comm comm)
    {
      const std::size_t n_ranks = mpi::size(comm);
      SliceModes all, last;
      std::size_t first_of_last = 0;
      const auto take_last = [&](const std::size_t end)
      {
        for (std::size_t j = first_of_last; j < end; ++j)
        {
          all.modes.push_back(last.modes[j]);
          all.expansions.push_back(std::move(last.expansions[j]));
        }
      };
      for (std::size_t first = 0; first < slices.size(); first += n_ranks)
      {
        logging::step();
        SliceModes own;
        mpi::together(comm,
                      [&]
                      {
                        if (const std::size_t k = first + mpi::rank(comm); k < slices.size())
                          own = solve_slice(planet, settings, slices[k]);
                      });
        for (std::size_t k = first; k < std::min(first + n_ranks, slices.size()); ++k)
        {
          SliceModes next;
          if (static_cast<int>(k - first) == mpi::rank(comm))
            std::swap(next, own);
          if (k > first)
            send_to_root(next, k - first, comm);
          if (slices.size() > 1 && !settings.self_coupling)
            logging::info(
              format("  slice %zu of %zu, to %.4g mHz", k + 1, slices.size(), slices[k].own.upper));
          const double cut = slices[k].is_first ? 0 : meeting_point(slices[k], last, next);
          take_last(slices[k].is_first ? last.modes.size() : count_below(last, cut));
          first_of_last = count_below(next, cut);
          last = std::move(next);
        }
      }
      take_last(last.modes.size());
      return all;
    }

    /// Keeps the radial modes that the expansions reach, with their true frequencies and Q.
    std::vector<RadialMode> stored_basis(const CoupledOperator &planet,
                                         const std::vector<Slice> &slices,
                                         std::vector<CoupledModes::Expansion> &expansions)
    {
      int first = planet.n_modes(), end = 0;
      for (const Slice &slice : slices)
      {
        first = std::min(first, slice.stored[0]);
        end = std::max(end, slice.stored[1]);
      }
      std::vector<RadialMode> basis;
      for (int k = first; k < end; ++k)
      {
        RadialMode &mode = basis.emplace_back(planet.basis()[k]);
        mode.imaginary_part = nullptr;
        if (const RadialMode *truth = planet.true_mode(k))
        {
          mode.frequency = truth->frequency;
          mode.inverse_q = truth->inverse_q;
        }
      }
      const int offset = singlet_starts(planet.basis())[first];
      for (CoupledModes::Expansion &expansion : expansions)
        expansion.first -= offset;
      return basis;
    }

    void warn_of_errors(const std::vector<Mode> &modes, const double accuracy)
    {
      int n = 0;
      const Mode *worst = nullptr;
      const auto error = [](const Mode &mode)
      { return mode.error_mhz.value_or(0) / mode.frequency_mhz; };
      for (const Mode &mode : modes)
        if (mode.frequency_mhz > 0 && error(mode) > accuracy)
        {
          ++n;
          worst = worst == nullptr || error(mode) > error(*worst) ? &mode : worst;
        }
      if (worst != nullptr)
        logging::warn(format("%d of %zu modes miss Spectrum/Accuracy = %g, %s most of all with an "
                             "estimated error of %.1e. Coupling is of first order in relief and in "
                             "gravity, and limits its dense problems; the 3-D "
                             "solver does better.",
                             n, modes.size(), accuracy, worst->label.label.c_str(), error(*worst)));
    }
  } // namespace

  // Below the inverse of the time that the slowest wave takes from the centre to the surface, there
  // are too few modes to carry a shift of the points.
  double automatic_cutoff(const RadialModel &model,
                          const double highest_frequency,
                          const double accuracy)
  {
    double time = 0;
    for (const auto &[layer, radius, weight] : radial_quadrature(model, 0, 4, 4))
    {
      const RadialProperties p = model.properties(layer, radius);
      time += weight * std::sqrt(p.density / (p.L > 0 ? p.L : p.C));
    }
    return std::max((accuracy < 3e-5 ? 2 : 1.5) * highest_frequency, 1e3 / time);
  }

  // Full coupling takes the elastic modes of one set of moduli, which are orthogonal. Self-coupling
  // takes each true mode.
  std::vector<RadialMode> coupling_basis(const RadialModel &model, const CouplingSettings &settings)
  {
    const logging::Phase phase("basis");
    RadialSettings wanted = settings.radial;
    const double reach = to_mhz(std::abs(settings.departures.rotation_rate));
    wanted.lowest_frequency =
      settings.self_coupling ? std::max(0., 0.9 * wanted.lowest_frequency - reach) : 0;
    wanted.highest_frequency =
      settings.self_coupling ? 1.1 * wanted.highest_frequency + reach : settings.cutoff;
    wanted.include_rigid_modes = !settings.self_coupling;
    wanted.include_gravity_waves =
      std::all_of(model.layers().begin(), model.layers().end(),
                  [](const RadialLayer &layer) { return layer.fluid; });
    wanted.attenuation = settings.self_coupling && settings.q;
    wanted.rheology = settings.self_coupling ? wanted.rheology : nullptr;
    std::vector<RadialMode> basis = radial_modes(settings.q && !settings.self_coupling
                                                   ? with_moduli_at(model, 1e3 / settings.q->period)
                                                   : model,
                                                 wanted);
    if (settings.self_coupling)
      basis.erase(std::remove_if(basis.begin(), basis.end(),
                                 [&](const RadialMode &mode) {
                                   return !settings.multiplets.empty() &&
                                          !is_named(mode.label(), settings);
                                 }),
                  basis.end());
    logging::info(format("Basis: %zu multiplets of %d singlets, below %.4g mHz", basis.size(),
                         singlet_starts(basis).back(), wanted.highest_frequency));
    return basis;
  }

  CoupledModes couple_modes(const RadialModel &model,
                            const CouplingSettings &settings,
                            MPI_Comm comm)
  {
    CoupledModes result;
    ModeSet &set = result.set;
    result.rotation_rate = settings.departures.rotation_rate;
    set.band_mhz = {settings.radial.lowest_frequency, settings.radial.highest_frequency};
    set.rotating = result.rotation_rate != 0;
    CoupledOperator planet(model, settings, comm);
    std::vector<Slice> slices;
    mpi::together(comm,
                  [&] {
                    slices = settings.self_coupling ? single_multiplets(planet)
                                                    : slices_of(planet, settings);
                  });
    SliceModes all = solve_slices(planet, settings, slices, comm);
    if (mpi::rank(comm) != 0)
      return result;
    set.damped = planet.is_damped();
    result.basis = stored_basis(planet, slices, all.expansions);
    name_modes(result.basis, all.expansions, planet.windows(), set.rotating, all.modes);

    std::vector<int> order(all.modes.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](const int a, const int b)
                     { return all.modes[a].frequency_mhz < all.modes[b].frequency_mhz; });
    std::vector<ModeLabel> labels;
    std::vector<double> frequencies;
    for (const int j : order)
    {
      const Mode &mode = all.modes[j];
      const bool is_wanted = settings.multiplets.empty() ? set.band_mhz.contains(mode.frequency_mhz)
                                                         : is_named(mode.label.label, settings);
      (is_wanted ? set.modes : result.beside).push_back(mode);
      (is_wanted ? result.expansions : result.expansions_beside)
        .push_back(std::move(all.expansions[j]));
      if (!is_wanted)
        continue;
      labels.push_back(mode.label);
      frequencies.push_back(mode.frequency_mhz);
    }
    set.multiplets = group_multiplets(labels, frequencies, set.rotating, &result.basis);
    if (!settings.multiplets.empty() && !frequencies.empty())
      set.band_mhz = {std::min(set.band_mhz.lower, frequencies.front()),
                      std::max(set.band_mhz.upper, frequencies.back())};
    warn_of_errors(set.modes, settings.accuracy);
    return result;
  }
} // namespace globemodes
