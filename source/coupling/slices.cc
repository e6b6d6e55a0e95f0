// How the band is cut, and which multiplets each slice takes into its dense problem.

#include "steps.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>

#include <algorithm>
#include <numeric>

namespace globemodes::coupling
{
  namespace
  {
    /// A slice has about so many modes of its own, and at least so many near singlets.
    constexpr int own_singlets = 500, least_near = 400;

    /**
     * Loss mixes a slice's modes with those within a share of their frequency beyond its ends. That
     * is as much as holds the first number of singlets on each side, but never more than the
     * second.
     */
    constexpr double widest_mixing = 0.02, least_mixing = 0.008, least_elastic_mixing = 0.004;
    constexpr int cheap_buffer = 100, most_buffer = 450;

    /// The near multiplets reach beyond those by this share, or by so many widths.
    constexpr double least_reach = 0.01, widths_of_reach = 4;

    /// With rays or creep the whole basis is near. This many singlets take about 6 GB with
    /// rotation.
    constexpr int most_dense = 4000;

    /// The modes are stored with their parts in far singlets too, up to so many parts in all.
    constexpr double most_stored = 6e6;

    /// The frequencies of the modes, true ones where they are known.
    class Spectrum
    {
    public:
      explicit Spectrum(const CoupledOperator &planet)
        : planet(planet)
        , order(planet.n_modes())
      {
        std::iota(order.begin(), order.end(), 0);
        std::stable_sort(order.begin(), order.end(),
                         [&](const int a, const int b) { return (*this)[a] < (*this)[b]; });
      }

      double operator[](const int k) const
      {
        return (planet.true_mode(k) != nullptr ? *planet.true_mode(k) : planet.basis()[k])
          .frequency;
      }
      int size(const int k) const { return planet.basis()[k].n_singlets(); }

      int count(const Interval &range) const
      {
        int n = 0;
        for (const int k : order)
          n += range.contains((*this)[k]) ? size(k) : 0;
        return n;
      }

      /// How far a multiplet's singlets lie outside a range, as the logarithm of a ratio.
      double distance(const int k, const Interval &range) const
      {
        const double f = (*this)[k], half = 3 * planet.width(k);
        return f + half < range.lower
                 ? std::log(range.lower / std::max(f + half, 1e-3 * range.lower))
               : f - half > range.upper ? std::log((f - half) / range.upper)
                                        : 0;
      }

      const CoupledOperator &planet;
      std::vector<int> order;
    };

    Interval widened(const Interval &range, const double share)
    {
      return {range.lower / (1 + share), range.upper * (1 + share)};
    }

    std::vector<Interval> cut(const Spectrum &spectrum, const Interval &window)
    {
      const int total = spectrum.count(window),
                n_slices = std::max(1, (total + own_singlets / 2) / own_singlets);
      std::vector<Interval> parts = {window};
      int n = 0;
      double last = window.lower;
      for (const int k : spectrum.order)
        if (const double f = spectrum[k]; window.contains(f))
        {
          if (1L * n * n_slices >= 1L * total * static_cast<int>(parts.size()) && f > last)
          {
            parts.back().upper = (last + f) / 2;
            parts.push_back({(last + f) / 2, window.upper});
          }
          n += spectrum.size(k);
          last = f;
        }
      return parts;
    }

    Slice slice_for(const Spectrum &spectrum, const Interval &own, const bool is_dense)
    {
      const CoupledOperator &planet = spectrum.planet;
      Slice slice = {own, own, {}, {}};
      double shift = 0, n_singlets = 0;
      for (const int k : spectrum.order)
        if (spectrum[k] > 0 && (is_dense || spectrum.distance(k, own) < widest_mixing))
        {
          shift = std::max(shift, std::abs(std::log(spectrum[k] / planet.basis()[k].frequency)));
          slice.width += spectrum.size(k) * std::pow(planet.width(k), 2);
          n_singlets += spectrum.size(k);
        }
      slice.width = std::sqrt(slice.width / std::max(n_singlets, 1.));

      double mixing = widest_mixing;
      const auto buffer = [&]
      { return (spectrum.count(widened(own, mixing)) - spectrum.count(own)) / 2; };
      while (!is_dense &&
             buffer() > (mixing > (planet.is_damped() ? least_mixing : least_elastic_mixing)
                           ? cheap_buffer
                           : most_buffer))
        mixing *= 0.9;
      slice.inner = widened(own, mixing + (is_dense ? 2 : 1.2) * shift);

      std::vector<int> nearest = spectrum.order;
      std::stable_sort(nearest.begin(), nearest.end(),
                       [&](const int a, const int b)
                       { return spectrum.distance(a, own) < spectrum.distance(b, own); });
      const double reach =
        mixing + shift + std::max(least_reach, widths_of_reach * slice.width / own.upper);
      int n = 0;
      for (const int k : nearest)
      {
        const double distance = spectrum.distance(k, own);
        if (n += spectrum.size(k);
            !is_dense && distance > 0 && n > (distance < reach ? most_near : least_near))
          break;
        slice.near.push_back(k);
        if (planet.true_mode(k) != nullptr &&
            (is_dense || n < 2 * least_near || distance < mixing + shift))
          slice.corrected.push_back(k);
      }
      if (is_dense && n > most_dense)
        throw InputError(
          format("Coupling/Cut-off frequency: with creep or with Model/Terms the basis may have %d "
                 "singlets, and this one has %d. Lower it, or the band.",
                 most_dense, n));
      for (std::vector<int> *list : {&slice.near, &slice.corrected})
        std::sort(list->begin(), list->end());
      return slice;
    }

    void choose_stored(const Spectrum &spectrum, const double most, Slice &slice)
    {
      auto &[first, end] = slice.stored = {slice.near.front(), slice.near.back() + 1};
      int n = 0;
      for (int k = first; k < end; ++k)
        n += spectrum.size(k);
      for (const int last = spectrum.order.size(); n < most && (first > 0 || end < last);)
        n += spectrum.size(end == last || (first > 0 && spectrum.distance(first - 1, slice.own) <
                                                          spectrum.distance(end, slice.own))
                             ? --first
                             : end++);
    }
  } // namespace

  std::vector<Slice> slices_of(const CoupledOperator &planet, const CouplingSettings &settings)
  {
    const Spectrum spectrum(planet);
    const bool is_dense = planet.has_rays() || settings.radial.rheology;
    std::vector<Interval> windows = planet.windows();
    if (is_dense && !windows.empty())
      windows = {{windows.front().lower, windows.back().upper}};
    std::vector<Slice> slices;
    int n_modes = 1;
    for (const Interval &window : windows)
      for (const Interval &own : is_dense ? std::vector{window} : cut(spectrum, window))
        if (Slice slice = slice_for(spectrum, own, is_dense); !slice.near.empty())
        {
          slice.is_first = own.lower == window.lower;
          slice.is_last = own.upper == window.upper;
          n_modes += spectrum.count(slice.is_first || slice.is_last ? slice.inner : own);
          slices.push_back(std::move(slice));
        }
    for (Slice &slice : slices)
      choose_stored(spectrum, most_stored / n_modes, slice);
    return slices;
  }
} // namespace globemodes::coupling
