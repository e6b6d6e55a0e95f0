#include "pole.h"

#include "directions.h"
#include "ray.h"

#include <globemodes/base/wigner.h>

#include <algorithm>
#include <numeric>
#include <utility>

namespace globemodes::coupling
{
  namespace
  {
    using Jet = Pole::Jet;
    using Channel = Pole::Channel;

    /// A factor below this share of a direction's largest is the rounding of its difference.
    constexpr double least_factor = 3e-9;

    int order_of(const Direction &direction)
    {
      const Jet jet = direction.jet;
      return jet == Jet::pattern  ? patterns()[direction.profile - tensor].order
             : jet == Jet::slope  ? 1
             : jet == Jet::saddle ? 2
                                  : 0;
    }

    /// Its size in the harmonic of degree s, over sqrt((2s + 1)/(4 pi)). Where the order is not
    /// zero, it has the sqrt(2) that takes a cosine to a complex harmonic.
    double size_of(const Jet jet, const int s)
    {
      const double k2 = s * (s + 1.);
      return jet == Jet::value || jet == Jet::pattern ? 1
             : jet == Jet::dome                       ? -k2 / 2
             : jet == Jet::slope                      ? std::sqrt(k2)
                                                      : std::sqrt(std::max(k2 * (k2 - 2), 0.)) / 2;
    }

    int turned(const int slot, const int axis)
    {
      Slot result = Slot::of(slot);
      result.component = (result.component + axis + 1) % 3;
      return axis == 2 ? slot : result.index();
    }

    /// The order of the singlet that has a canonical slot, whose axes 0 and 1 are x + iy and x -
    /// iy.
    int order_of(const int index)
    {
      const Slot slot = Slot::of(index);
      const auto of_axis = [](const int axis) { return axis == 0 ? 1 : axis == 1 ? -1 : 0; };
      return (slot.field == Field::displacement ? of_axis(slot.component) : 0) +
             of_axis(slot.derivative);
    }

    /// A Cartesian slot is the sum of these canonical slots times these factors.
    std::vector<std::pair<int, Complex>> canonical_parts(const int index)
    {
      std::vector<std::pair<int, Complex>> parts = {{index, 1}};
      for (int Slot::*axis : {&Slot::component, &Slot::derivative})
      {
        const Slot given = Slot::of(index);
        if (given.*axis > 1 || (axis == &Slot::component && given.field != Field::displacement))
          continue;
        std::vector<std::pair<int, Complex>> split;
        for (const auto &[part, factor] : parts)
          for (int k = 0; k < 2; ++k)
          {
            Slot slot = Slot::of(part);
            slot.*axis = k;
            split.emplace_back(slot.index(), std::sqrt(0.5) * factor *
                                               (given.*axis == 0 ? 1 : Complex(0, 1 - 2 * k)));
          }
        parts = split;
      }
      return parts;
    }

    /// For each two canonical slots, a factor at each of the radii.
    using Form = std::map<std::pair<int, int>, std::vector<Complex>>;

    // The negative orders give the conjugate of what the positive ones do, and are left out.
    void add_to_form(const Integrand &integrand,
                     const Direction &direction,
                     const Radii &radii,
                     const Radii::Run &run,
                     Form &form)
    {
      std::vector<int> used;
      for (int slot = 0; slot < Slot::count; ++slot)
        if (integrand.uses(Slot::of(slot)))
          used.push_back(slot);
      const int order = order_of(direction);
      for (const int i : used)
        for (const int j : used)
          for (const auto &[a, of_a] : canonical_parts(turned(i, direction.axis)))
            for (const auto &[b, of_b] : canonical_parts(turned(j, direction.axis)))
              if (order_of(a) - order_of(b) == order && (order > 0 || order_of(a) >= 0))
              {
                std::vector<Complex> &factors =
                  form.try_emplace({a, b}, radii.size()).first->second;
                const Complex share = std::conj(of_a) * of_b;
                for (int q = 0; q < run.size; ++q)
                  factors[run.first + q] += share * (radii.volume(run.first + q) *
                                                     integrand.factor(q, Slot::of(i), Slot::of(j)));
              }
    }

    std::vector<Channel> channels_of(const Form &form, const Direction &direction)
    {
      double largest = 0;
      for (const auto &entry : form)
        for (const Complex factor : entry.second)
          largest = std::max({largest, std::abs(factor.real()), std::abs(factor.imag())});
      std::map<std::pair<int, bool>, Channel> channels;
      for (const auto &[slots, factors] : form)
        for (const bool is_imaginary : {false, true})
        {
          std::vector<double> part;
          for (const Complex factor : factors)
            part.push_back(is_imaginary ? factor.imag() : factor.real());
          if (std::none_of(part.begin(), part.end(),
                           [&](const double f) { return std::abs(f) > least_factor * largest; }))
            continue;
          const auto [a, b] = slots;
          const Channel empty = {direction.profile,
                                 direction.jet,
                                 direction.term ? 3 + *direction.term
                                                : static_cast<int>(direction.op),
                                 order_of(a),
                                 order_of(b),
                                 is_imaginary};
          channels.try_emplace({order_of(a), is_imaginary}, empty).first->second.factors[a][b] =
            std::move(part);
        }
      std::vector<Channel> all;
      for (auto &entry : channels)
        all.push_back(std::move(entry.second));
      return all;
    }
  } // namespace

  Pole::Pole(const Radii &radii,
             const RadialModel &model,
             const double rotation_rate,
             const std::array<bool, n_profiles> &wanted,
             Terms further)
    : radii(radii)
    , further(std::move(further))
  {
    for (const Direction &direction : directions_for(this->further.size()))
      if (wanted[direction.profile])
      {
        Form form;
        for (const Radii::Run &run : radii.runs)
          add_to_form(integrand_of(direction, radii, run, model, rotation_rate * radii.units.time,
                                   this->further),
                      direction, radii, run, form);
        for (Channel &channel : channels_of(form, direction))
          all_channels.push_back(std::move(channel));
      }
    std::stable_sort(all_channels.begin(), all_channels.end(),
                     [](const Channel &a, const Channel &b)
                     { return std::pair(a.matrix, a.profile) < std::pair(b.matrix, b.profile); });

    // From here on, a channel names its slots by their columns.
    const auto column = [&](const int slot)
    { return columns.try_emplace(slot, columns.size()).first->second; };
    for (Channel &channel : all_channels)
      for (auto &[a, of_trial] : std::exchange(channel.factors, {}))
        for (auto &[b, factors] : of_trial)
          channel.factors[column(a)][column(b)] = std::move(factors);
  }

  // A slot is linear in the radial functions, and in 1/r. So two radii tell all of it.
  const std::vector<Pole::Source> &Pole::sources(const int l, const bool toroidal) const
  {
    const auto [known, is_new] = known_sources.try_emplace({l, toroidal});
    if (!is_new)
      return known->second;
    const SingletRay ray(l, {0, 0, 1});
    const ComplexMatrix of_real = complex_harmonics(2);
    for (double RadialValues::*function : radial_functions)
    {
      if (toroidal != (function == &RadialValues::W || function == &RadialValues::dW))
        continue;
      RadialValues unit;
      unit.*function = 1;
      std::map<int, std::array<Complex, 2>> values;
      for (int k = 0; k < 2; ++k)
        for (int m = -std::min(l, 2); m <= std::min(l, 2); ++m)
        {
          const SingletPoint point(ray, unit, k + 1, l, m);
          for (int slot = 0; slot < Slot::count; ++slot)
            for (const auto &[part, factor] : canonical_parts(slot))
              if (columns.count(part) > 0)
                values[part][k] +=
                  std::conj(factor) * of_real(2 + m, 2 + order_of(part)) * point[Slot::of(slot)];
        }
      for (const auto &[slot, both] : values)
        if (const double near = toroidal ? both[0].imag() : both[0].real(),
            far = toroidal ? both[1].imag() : both[1].real();
            near != 0 || far != 0)
          known->second.push_back(
            {columns.at(slot), Slot::of(slot).side, function, 2 * far - near, 2 * (near - far)});
    }
    return known->second;
  }

  Pole::Singlets Pole::singlets(const RadialMode &mode) const
  {
    Singlets result = {mode.l, mode.type != ModeType::spheroidal,
                       Matrix(radii.size(), columns.size())};
    const std::vector<Source> &all = sources(result.l, result.toroidal);
    for (const Radii::Run &run : radii.runs)
      for (int side = 0; side < static_cast<int>(run.layers.size()); ++side)
        for (int q = run.first; q < run.first + run.size; ++q)
        {
          const double radius = radii.points[q].radius, inverse = radii.units.length / radius;
          const RadialValues f = scaled(mode.eigenfunction(run.layers[side], radius), radii.units);
          for (const Source &source : all)
            if (source.side == side)
              result.values(q, source.column) +=
                f.*source.function * (source.constant + source.over_radius * inverse);
        }
    return result;
  }

  Pole::Loads Pole::loads(const Singlets &trial) const
  {
    std::vector<int> all(all_channels.size());
    std::iota(all.begin(), all.end(), 0);
    return loads(trial, all);
  }

  Pole::Loads Pole::loads(const Singlets &trial, std::vector<int> channels) const
  {
    const int n = radii.size();
    int column = 0;
    for (const int c : channels)
      column += all_channels[c].factors.size();
    Loads result = {trial.l, trial.toroidal, std::move(channels),
                    Matrix(n, std::exchange(column, 0))};
    for (const int c : result.channels)
      for (const auto &on_test : all_channels[c].factors)
      {
        double *load = result.values.column(column++);
        for (const auto &[b, all] : on_test.second)
        {
          const double *factors = all.data(), *values = trial.values.column(b);
#pragma omp simd
          for (int q = 0; q < n; ++q)
            load[q] += factors[q] * values[q];
        }
      }
    return result;
  }

  void Pole::energies(const Singlets &test, const Loads &loads, double *result) const
  {
    const int n = radii.size();
    const double *load = loads.values.data();
    for (const int c : loads.channels)
    {
      std::fill_n(result, n, 0.);
      for (const auto &on_test : all_channels[c].factors)
      {
        const double *values = test.values.column(on_test.first);
#pragma omp simd
        for (int q = 0; q < n; ++q)
          result[q] += values[q] * load[q];
        load += n;
      }
      result += n;
    }
  }

  // With the conjugate from the negative orders, an energy E gives 2 Re E where l + s + l' is even,
  // and 2 i Im E where it is odd.
  Matrix Pole::weights(const Singlets &test, const Loads &loads, const int n_degrees) const
  {
    Matrix result(loads.channels.size(), n_degrees);
    std::map<std::pair<int, int>, std::vector<double>> symbols;
    for (int k = 0; k < result.rows(); ++k)
    {
      const Channel &channel = all_channels[loads.channels[k]];
      const int a = channel.test_order, b = channel.trial_order,
                power_of_i = 4 + (channel.is_imaginary ? 1 : 0) + (loads.toroidal ? 1 : 0) -
                             (test.toroidal ? 1 : 0);
      std::vector<double> &symbol = symbols[{a, b}];
      if (symbol.empty())
        symbol = wigner_3j(loads.l, test.l, b, -a);
      for (int s = (test.l + loads.l + power_of_i) % 2; s < std::min<int>(n_degrees, symbol.size());
           s += 2)
        result(k, s) = (a == 0 && b == 0 ? 1 : 2) * parity(b + power_of_i / 2) *
                       std::sqrt(4 * pi * (2 * s + 1)) * size_of(channel.jet, s) * symbol[s];
    }
    return result;
  }

  std::vector<ComplexMatrix> Pole::kernels(const Singlets &test,
                                           const Loads &loads,
                                           const int n_degrees) const
  {
    std::vector result(n_matrices(), ComplexMatrix(n_profiles * radii.size(), n_degrees));
    Matrix work(radii.size(), loads.channels.size());
    energies(test, loads, work.data());
    const Matrix factors = weights(test, loads, n_degrees);
    for (int k = 0; k < work.columns(); ++k)
      for (int s = 0; s < n_degrees; ++s)
      {
        const Channel &channel = all_channels[loads.channels[k]];
        const Complex factor =
          factors(k, s) * ((test.l + s + loads.l) % 2 == 0 ? 1 : Complex(0, 1));
        for (int q = 0; q < radii.size() && factors(k, s) != 0; ++q)
          result[channel.matrix](radii.row(channel.profile, q), s) += factor * work(q, k);
      }
    return result;
  }

  void Pole::for_kernels(
    const std::vector<int> &channels,
    const Matrix &weights,
    const Matrix &energies,
    const int n_pairs,
    const std::function<std::pair<int, int>(Profile, int)> &radii_of,
    const std::function<void(const Channel &, int, const Matrix &)> &take) const
  {
    const int n_channels = channels.size();
    Matrix kernels(radii.size(), n_pairs);
    for (int from = 0, to = 0; from < n_channels; from = to)
    {
      const Channel &head = all_channels[channels[from]];
      while (to < n_channels && all_channels[channels[to]].matrix == head.matrix &&
             all_channels[channels[to]].profile == head.profile)
        ++to;
      for (int s = 0; s < weights.columns(); ++s)
      {
        if (std::all_of(&weights(from, s), &weights(from, s) + (to - from),
                        [](const double w) { return w == 0; }))
          continue;
        const std::pair<int, int> range = radii_of(head.profile, s);
        const int size = range.second;
        if (size == 0)
          continue;
        for (int j = 0; j < n_pairs; ++j)
        {
          double *kernel = kernels.column(j);
          std::fill_n(kernel, size, 0.);
          for (int k = from; k < to; ++k)
          {
            const double weight = weights(k, s),
                         *energy = &energies(k * radii.size() + range.first, j);
            if (weight != 0)
#pragma omp simd
              for (int q = 0; q < size; ++q)
                kernel[q] += weight * energy[q];
          }
        }
        take(head, s, kernels);
      }
    }
  }

  double Pole::to_si(const Channel &channel) const
  {
    return std::pow(radii.units.time, channel.matrix == 1 ? 0 : channel.matrix == 2 ? -1 : -2);
  }

  // The profile is sqrt(4 pi), and (-1)^m (l 0 l; -m 0 m) is (-1)^l/sqrt(2l + 1).
  std::vector<Matrix> Pole::of_sphere(const std::vector<Singlets> &functions) const
  {
    const int n = functions.size();
    std::vector sums(further.size(), Matrix(n, n));
    for (int c = 0; c < static_cast<int>(all_channels.size()) && n > 0; ++c)
    {
      const Channel &channel = all_channels[c];
      if (channel.profile != unity)
        continue;
      Matrix tests(radii.size() * channel.factors.size(), n), trials = tests;
      for (int j = 0; j < n; ++j)
      {
        std::copy_n(loads(functions[j], {c}).values.data(), trials.rows(), trials.column(j));
        double *next = tests.column(j);
        for (const auto &on_test : channel.factors)
          next = std::copy_n(functions[j].values.column(on_test.first), radii.size(), next);
      }
      const int l = functions[0].l;
      sums[channel.matrix - 3].add(parity(l) * std::sqrt(4 * pi / (2 * l + 1)) *
                                     weights(functions[0], loads(functions[0], {c}), 1)(0, 0),
                                   adjoint_product(tests, trials));
    }
    return sums;
  }
} // namespace globemodes::coupling
