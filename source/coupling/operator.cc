#include "quadrature.h"
#include "ray.h"
#include "splitting_parts.h"
#include "steps.h"
#include "survey.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/base/mpi.h>
#include <globemodes/model/rheology.h>
#include <globemodes/physics/physics.h>

#include <algorithm>
#include <numeric>

namespace globemodes
{
  using namespace coupling;

  namespace
  {
    /// The true modes are found so far beyond the band's ends, and the widths so far.
    constexpr double reference_margin = 0.08, margin_of_widths = 0.3;

    /// The singlets of a multiplet lie within so many widths of it, and what the rest of the basis
    /// moves them by is below this share.
    constexpr double widths_of_multiplet = 3.5, second_order = 3e-3;

    /// All modes below this multiple of the band's end are targets, if they have so few singlets.
    constexpr double neighbourhood = 1.5;
    constexpr int few_neighbours = 60;

    /// Of structure, in full coupling. The degrees beyond count in the error.
    constexpr int least_degrees = 24, most_degrees = 96;

    /// The numbers of the singlets of some multiplets among those of a longer list.
    std::vector<int> singlets_among(const std::vector<int> &some,
                                    const std::vector<int> &all,
                                    const std::vector<int> &starts)
    {
      std::vector<int> singlets;
      for (const int k : some)
      {
        const int place = std::find(all.begin(), all.end(), k) - all.begin();
        for (int i = starts[place]; i < starts[place + 1]; ++i)
          singlets.push_back(i);
      }
      return singlets;
    }
  } // namespace

  struct CoupledOperator::State
  {
    State(const RadialModel &model, const CouplingSettings &settings);

    void find_true_modes(const RadialModel &model);
    void choose_targets();
    void set_up_rays(const RadialModel &model);
    void set_up_measured(const RadialModel &model);

    /// The true one if that is known, in mHz.
    double frequency(const int k) const
    {
      const auto found = truth.find(k);
      return found == truth.end() ? basis[k].frequency : found->second.frequency;
    }

    Kind kind(const int k) const
    {
      return k < n_modes                          ? Kind::mode
             : basis[k].kind == ModeKind::gravity ? Kind::flow
                                                  : Kind::relaxation;
    }

    const Pole &pole(const int k)
    {
      return assembly->pole(basis[k].model, LossTerms(settings, *basis[k].model).terms);
    }
    Assembly::Functions functions(const std::vector<int> &multiplets);

    /// The means of values at the radii, by a multiplet's energy of strain and by that of its
    /// motion.
    std::array<double, 2> means(int k, const std::vector<double> &values) const;

    /// The matrices of the pole, with room for the further terms of the rays and of the data.
    std::vector<Matrix> by_pole(const std::vector<int> &rows,
                                const std::vector<int> &columns,
                                Assembly::Parts parts);
    void put_measured(const std::vector<int> &rows,
                      const std::vector<int> &columns,
                      std::vector<Matrix> &blocks);
    Terms creep_terms() const;

    const CouplingSettings &settings;
    std::vector<RadialMode> basis;
    int n_modes = 0;
    std::map<int, RadialMode> truth;
    /// Null if there is no mode.
    std::unique_ptr<Assembly> assembly;
    std::map<int, Assembly::Function> sampled;

    std::vector<Interval> windows;
    std::vector<double> widths;

    /// For each mode, its place among the targets, or -1.
    std::vector<int> targets, places;
    Survey survey;

    /// For what the pole cannot integrate: a program's own terms, and creep that varies sideways.
    std::optional<RayQuadrature> rays;
    std::optional<Physics> by_rays;

    /// Of the multiplets with a measured splitting function: the blocks of A and M, and the decay.
    std::map<int, std::array<Matrix, 3>> measured;
    bool measured_decay = false;
  };

  CoupledOperator::State::State(const RadialModel &model, const CouplingSettings &settings)
    : settings(settings)
    , basis(coupling_basis(model, settings))
    , n_modes(basis.size())
    , widths(n_modes)
    , places(n_modes, -1)
  {
    if (basis.empty())
      return;
    if (!settings.self_coupling && (settings.q || settings.radial.rheology))
      find_true_modes(model);
    const logging::Phase phase("structure");
    int degree = 0;
    for (const RadialMode &mode : basis)
      if (mode.frequency < (1 + reference_margin) * settings.radial.highest_frequency &&
          (settings.multiplets.empty() || is_named(mode.label(), settings)))
        degree = std::max(degree, mode.l);
    std::optional<Truncation> truncation;
    if (!settings.self_coupling)
      truncation = {std::clamp(2 * degree + 8, least_degrees, most_degrees), degree,
                    settings.aim() / 8};
    assembly = std::make_unique<Assembly>(model, settings.radial, settings.departures, basis,
                                          settings.q.has_value(), truncation);
    set_up_rays(model);
    set_up_measured(model);
    if (!settings.self_coupling)
      choose_targets();
  }

  // Creep may bring any mode into the band.
  void CoupledOperator::State::find_true_modes(const RadialModel &model)
  {
    const logging::Phase phase("basis");
    RadialSettings wanted = settings.radial;
    const double reach = to_mhz(std::abs(settings.departures.rotation_rate));
    wanted.lowest_frequency =
      std::max(0., (wanted.rheology ? 0 : 1 - reference_margin) * wanted.lowest_frequency - reach);
    wanted.highest_frequency =
      wanted.rheology ? settings.cutoff : (1 + reference_margin) * wanted.highest_frequency + reach;
    wanted.include_gravity_waves = std::any_of(
      basis.begin(), basis.end(), [](const RadialMode &m) { return m.kind == ModeKind::gravity; });
    std::map<std::string, int> indices;
    for (int k = 0; k < n_modes; ++k)
      indices[basis[k].label()] = k;
    for (RadialMode &mode : radial_modes(model, wanted))
      if (const auto twin = indices.find(mode.label()); twin != indices.end())
        truth.emplace(twin->second, std::move(mode));
  }

  void CoupledOperator::State::choose_targets()
  {
    const Interval band = {settings.radial.lowest_frequency, settings.radial.highest_frequency};
    const double reach = to_mhz(std::abs(settings.departures.rotation_rate));
    for (int k = 0; k < n_modes; ++k)
      if (const double f = frequency(k), omega = from_mhz(f);
          f > 0 && f > (1 - margin_of_widths) * band.lower - reach &&
          f < (1 + margin_of_widths) * band.upper + reach)
      {
        const Assembly::Functions one = functions({k});
        double square = 0;
        assembly->for_strengths(pole(k), one, one, {omega},
                                [&](int /*column*/, const Matrix &x)
                                { square = adjoint_product(x, x)(0, 0); });
        if (const auto data = measured.find(k); data != measured.end())
          square += std::inner_product(data->second[0].data(),
                                       data->second[0].data() + data->second[0].size(),
                                       data->second[0].data(), 0.);
        widths[k] = to_mhz(std::sqrt(square / basis[k].n_singlets()) / (2 * omega));
      }
    const auto extent = [&](const int k)
    {
      const double half = widths_of_multiplet * widths[k] + second_order * frequency(k);
      return Interval{frequency(k) - half, frequency(k) + half};
    };

    std::vector<Interval> named;
    for (int k = 0; k < n_modes; ++k)
      if (is_named(basis[k].label(), settings))
        named.push_back(extent(k));
    std::sort(named.begin(), named.end(),
              [](const Interval &a, const Interval &b) { return a.lower < b.lower; });
    // Windows that are near would solve for the same modes at their ends.
    for (const Interval &one : settings.multiplets.empty() ? std::vector{band} : named)
      if (windows.empty() || one.lower > (1 + reference_margin) * windows.back().upper)
        windows.push_back(one);
      else
        windows.back().upper = std::max(windows.back().upper, one.upper);

    const auto is_neighbour = [&](const RadialMode &mode)
    { return mode.frequency < neighbourhood * band.upper; };
    const bool are_few =
      singlet_starts(basis)[std::count_if(basis.begin(), basis.end(), is_neighbour)] <=
      few_neighbours;
    for (int k = 0; k < n_modes; ++k)
      if (basis[k].frequency > 0 &&
          ((are_few && is_neighbour(basis[k])) ||
           std::any_of(windows.begin(), windows.end(),
                       [own = extent(k)](const Interval &window)
                       { return own.upper > window.lower && own.lower < window.upper; })))
      {
        places[k] = targets.size();
        targets.push_back(k);
      }
  }

  void CoupledOperator::State::set_up_rays(const RadialModel &model)
  {
    const bool is_lateral =
      settings.radial.rheology && settings.radial.rheology->has_lateral_laws();
    if (!is_lateral && settings.terms.empty())
      return;
    const double time = rays.emplace(model, settings, basis).units().time;
    by_rays.emplace(
      is_lateral ? rays->creep_samples() : std::vector<Creep>(), settings.terms, time,
      Interval{from_mhz(std::max(settings.radial.lowest_frequency, basis.back().frequency / 100)) *
                 time,
               from_mhz(settings.radial.highest_frequency) * time});
  }

  // The terms of creep come first.
  Terms CoupledOperator::State::creep_terms() const
  {
    const auto is_own = [](const Term &term) { return bool(term.factor); };
    return {by_rays->strong.begin(),
            by_rays->strong.end() -
              std::count_if(settings.terms.begin(), settings.terms.end(), is_own)};
  }

  // Frequencies omega + H are those of the stiffness 2 omega H + H^2. Observers have taken the spin
  // and its figure out of H, so those are put back.
  void CoupledOperator::State::set_up_measured(const RadialModel &model)
  {
    if (settings.measured.empty())
      return;
    Assembly known(model, settings.radial, settings.known, basis);
    for (const SplittingFunction &function : settings.measured)
      for (int k = 0; k < n_modes; ++k)
        if (basis[k].label() == function.label &&
            frequency(k) < (1 + reference_margin) * settings.radial.highest_frequency)
        {
          const auto [h, decay] = blocks_of(function, basis[k].l);
          const double unit = from_mhz(1), twice = 2 * unit * from_mhz(frequency(k));
          const Matrices spin = known({basis[k]});
          measured[k] = {spin.stiffness + twice * h + unit * unit * (h * h), spin.mass,
                         twice * decay};
          measured_decay = measured_decay || std::any_of(decay.data(), decay.data() + decay.size(),
                                                         [](const double x) { return x != 0; });
        }
    if (std::none_of(measured.begin(), measured.end(),
                     [&](const auto &entry) {
                       return frequency(entry.first) >
                              (1 - reference_margin) * settings.radial.lowest_frequency;
                     }))
      throw InputError(format("Coupling/Splitting functions: none of its multiplets, such as %s, "
                              "is a mode of this planet from %.4g to %.4g mHz.",
                              settings.measured[0].label.c_str(), settings.radial.lowest_frequency,
                              settings.radial.highest_frequency));
    logging::info(
      format("Measured splitting functions take the place of the model's for %zu multiplets",
             measured.size()));
  }

  void CoupledOperator::State::put_measured(const std::vector<int> &rows,
                                            const std::vector<int> &columns,
                                            std::vector<Matrix> &blocks)
  {
    const std::size_t n_losses = pole(rows[0]).n_matrices() - 3;
    for (int i = 0, row = 0; i < static_cast<int>(rows.size());
         row += basis[rows[i++]].n_singlets())
      for (int j = 0, column = 0;
           j < static_cast<int>(columns.size()) && measured.count(rows[i]) > 0;
           column += basis[columns[j++]].n_singlets())
        if (rows[i] == columns[j])
        {
          const auto &[stiffness, mass, decay] = measured[rows[i]];
          blocks[0].set_block(row, column, stiffness);
          blocks[1].set_block(row, column, mass);
          for (std::size_t k = 3; k < std::min(blocks.size(), 3 + n_losses); ++k)
            blocks[k].set_block(row, column, Matrix(mass.rows(), mass.rows()));
          if (measured_decay && blocks.size() > 3)
            blocks.back().set_block(row, column, decay);
        }
  }

  Assembly::Functions CoupledOperator::State::functions(const std::vector<int> &multiplets)
  {
    Assembly::Functions all;
    for (const int k : multiplets)
    {
      if (sampled.count(k) == 0)
        sampled[k] = {pole(k).singlets(basis[k]), kind(k)};
      all.push_back(&sampled[k]);
    }
    return all;
  }

  std::vector<Matrix> CoupledOperator::State::by_pole(const std::vector<int> &rows,
                                                      const std::vector<int> &columns,
                                                      const Assembly::Parts parts)
  {
    std::vector<Matrix> blocks =
      assembly->block(pole(rows[0]), functions(rows), functions(columns), parts);
    const auto zeros = [&] { return Matrix(blocks[0].rows(), blocks[0].columns()); };
    const bool has_further = parts != Assembly::Parts::core;
    if (has_further && measured_decay)
      blocks.push_back(zeros());
    if (parts != Assembly::Parts::sphere)
      put_measured(rows, columns, blocks);
    if (has_further && by_rays)
      blocks.insert(blocks.begin() + 3, by_rays->strong.size(), zeros());
    // The energy of a Q of first order is the last of the pole's, and comes after all.
    if (has_further && measured_decay && settings.q && settings.q->first_order)
      std::swap(blocks.back(), blocks[blocks.size() - 2]);
    return blocks;
  }

  std::array<double, 2> CoupledOperator::State::means(const int k,
                                                      const std::vector<double> &values) const
  {
    const Radii &radii = assembly->radii;
    const double k2 = basis[k].l * (basis[k].l + 1.);
    std::array<double, 2> sums{}, totals{};
    for (int q = 0; q < radii.n_inside; ++q)
    {
      const auto &[layer, r, weight] = radii.points[q];
      const RadialValues f = basis[k].eigenfunction(layer, r);
      const RadialProperties p = radii.model.properties(layer, r);
      const double motion = f.U * f.U + f.V * f.V + f.W * f.W;
      const std::array<double, 2> energies = {
        p.L == 0 ? f.pressure * f.pressure / p.C
                 : p.C * f.dU * f.dU + p.L * (f.dV * f.dV + f.dW * f.dW + k2 * motion / (r * r)),
        p.density * motion};
      for (int i = 0; i < 2; ++i)
      {
        sums[i] += radii.volume(q) * energies[i] * values[q];
        totals[i] += radii.volume(q) * energies[i];
      }
    }
    return {totals[0] > 0 ? sums[0] / totals[0] : 0, sums[1] / totals[1]};
  }

  CoupledOperator::CoupledOperator(const RadialModel &model,
                                   const CouplingSettings &settings,
                                   MPI_Comm comm)
  {
    mpi::together(comm, [&] { state = std::make_unique<State>(model, settings); });
    if (state->basis.empty() || settings.self_coupling)
      return;
    state->survey =
      survey(*state->assembly, state->pole(0), settings, state->basis, state->targets, comm);
    state->basis.insert(state->basis.end(), state->survey.functions.begin(),
                        state->survey.functions.end());
  }

  CoupledOperator::~CoupledOperator() = default;

  const std::vector<RadialMode> &CoupledOperator::basis() const
  {
    return state->basis;
  }

  int CoupledOperator::n_modes() const
  {
    return state->n_modes;
  }

  double CoupledOperator::square(const int k) const
  {
    return k < n_modes() ? std::pow(from_mhz(basis()[k].frequency), 2)
                         : state->survey.squares[k - n_modes()];
  }

  const RadialMode *CoupledOperator::true_mode(const int k) const
  {
    const auto found = state->truth.find(k);
    return state->settings.self_coupling ? &basis()[k]
           : found == state->truth.end() ? nullptr
                                         : &found->second;
  }

  std::vector<Factor> CoupledOperator::factors(const int k) const
  {
    std::vector<Factor> all = {[](Complex /*omega*/, int /*m*/) { return Complex(1); },
                               [](const Complex omega, int /*m*/) { return -omega * omega; },
                               [](const Complex omega, int /*m*/)
                               { return Complex(0, 2) * omega; }};
    if (basis().empty())
      return all;
    if (state->by_rays && state->rays)
      for (const Term &term : state->by_rays->strong)
        all.emplace_back(
          [factor = term.factor, time = state->rays->units().time](const Complex omega, const int m)
          { return factor(omega * time, m) / (time * time); });
    for (const Term &term : LossTerms(state->settings, *basis()[k].model).terms)
      if (term.factor)
        all.push_back(term.factor);
    if (state->measured_decay)
      all.emplace_back([](Complex /*omega*/, int /*m*/) { return Complex(0, 1); });
    return all;
  }

  bool CoupledOperator::is_damped() const
  {
    return !basis().empty() &&
           (LossTerms(state->settings, *basis()[0].model).is_damped || state->measured_decay ||
            (state->by_rays && state->by_rays->strong_terms_damp));
  }

  bool CoupledOperator::is_skew() const
  {
    return state->by_rays &&
           std::any_of(state->by_rays->strong.begin(), state->by_rays->strong.end(),
                       [](const Term &term) { return term.op == Operator::coriolis; });
  }

  bool CoupledOperator::is_skew(const int factor) const
  {
    const int k = factor - 3;
    return factor == 2 ||
           (state->by_rays && k >= 0 && k < static_cast<int>(state->by_rays->strong.size()) &&
            state->by_rays->strong[k].op == Operator::coriolis);
  }

  int CoupledOperator::n_degrees() const
  {
    return state->assembly ? state->assembly->n_degrees() : 0;
  }

  Kind CoupledOperator::kind(const int k) const
  {
    return state->kind(k);
  }

  bool CoupledOperator::has_rays() const
  {
    return state->rays.has_value();
  }

  std::vector<Matrix> CoupledOperator::block_without_rays(const std::vector<int> &rows,
                                                          const std::vector<int> &columns)
  {
    const logging::Phase phase("assembly");
    return state->by_pole(rows, columns, Assembly::Parts::core);
  }

  std::vector<Matrix> CoupledOperator::block(const std::vector<int> &rows,
                                             const std::vector<int> &columns,
                                             const bool with_further_terms)
  {
    const logging::Phase phase("assembly");
    std::vector<Matrix> blocks = state->by_pole(
      rows, columns, with_further_terms ? Assembly::Parts::departures : Assembly::Parts::core);
    if (!state->rays || !state->by_rays)
      return blocks;

    std::vector<int> both = columns;
    for (const int k : rows)
      if (std::count(both.begin(), both.end(), k) == 0)
        both.push_back(k);
    const RayQuadrature &rays = *state->rays;
    const std::vector<RadialMode> all = pick(basis(), both);
    const auto add = [&, of_rows = singlets_among(rows, both, singlet_starts(all)),
                      of_columns = singlets_among(columns, both, singlet_starts(all))](
                       const std::size_t k, const double factor, const Matrix &whole)
    { blocks[k].add(factor, submatrix(whole, of_rows, of_columns)); };
    for (const auto &[op, power] :
         {std::pair(Operator::stiffness, -2), {Operator::mass, 0}, {Operator::coriolis, -1}})
      for (const Matrix &matrix : rays(all, select(state->settings.terms, op)))
        add(static_cast<int>(op), std::pow(rays.units().time, power), matrix);
    if (!with_further_terms)
      return blocks;
    const std::vector<Matrix> local = rays(all, state->by_rays->strong),
                              mean =
                                rays(all, state->creep_terms(), RayQuadrature::Creeps::as_sphere);
    for (std::size_t k = 0; k < local.size(); ++k)
      add(3 + k, 1, k < mean.size() ? local[k] - mean[k] : local[k]);
    return blocks;
  }

  std::vector<Matrix> CoupledOperator::of_sphere(const std::vector<int> &multiplets)
  {
    const logging::Phase phase("assembly");
    std::vector<Matrix> blocks = state->by_pole(multiplets, multiplets, Assembly::Parts::sphere);
    blocks.erase(blocks.begin(), blocks.begin() + 3);
    if (state->rays)
    {
      std::vector<Matrix> mean = (*state->rays)(pick(basis(), multiplets), state->creep_terms(),
                                                RayQuadrature::Creeps::as_sphere);
      std::move(mean.begin(), mean.end(), blocks.begin());
    }
    return blocks;
  }

  const std::vector<Interval> &CoupledOperator::windows() const
  {
    return state->windows;
  }

  double CoupledOperator::width(const int k) const
  {
    return state->widths[k];
  }

  const std::vector<int> &CoupledOperator::targets() const
  {
    return state->targets;
  }

  double CoupledOperator::strength(const int k, const int q) const
  {
    return k < n_modes() && state->places[k] >= 0 ? state->survey.strengths(state->places[k], q)
                                                  : 0;
  }

  double CoupledOperator::rest_of_shift(const int k) const
  {
    return k < n_modes() && state->places[k] >= 0 ? state->survey.rest_of_shift[state->places[k]]
                                                  : 0;
  }

  double CoupledOperator::contrast(const int k) const
  {
    return std::sqrt(state->means(k, state->assembly->roughness.moduli)[0]);
  }

  // The change of gravity is of first order in that of the density. Its energy is about
  // pi G rho over omega^2 of a mode's. And where the points of a fluid are shifted, a slow flow
  // that they carry along compresses it.
  double CoupledOperator::least_error(const int k) const
  {
    constexpr double of_radial_solver = 2e-7, of_gravity = 0.3, of_compression = 2,
                     second_order_of_stress = 0.03;
    // The static functions were chosen for the targets, and miss this share of what another mode
    // needs.
    constexpr double unplanned_relaxation = 0.1;
    const Roughness &roughness = state->assembly->roughness;
    const Radii &radii = state->assembly->radii;
    if (square(k) == 0)
      return 0;
    const std::array<double, 2> neglected = state->means(k, roughness.neglected);
    std::vector<double> compression(radii.n_inside);
    for (int q = 0; q < radii.n_inside; ++q)
      if (const RadialLayer &layer = radii.model.layers()[radii.points[q].layer]; layer.fluid)
      {
        const RadialProperties p =
          radii.model.properties(radii.points[q].layer, radii.points[q].radius);
        compression[q] = roughness.neglected[q] * p.C /
                         (p.density * layer.outer_radius * layer.outer_radius * square(k));
      }
    const double gravity = radii.gravity == GravityApproximation::none
                             ? 0
                             : 1 / (square(k) * radii.units.time * radii.units.time);
    return of_radial_solver +
           (radii.has_shear_stress          ? second_order_of_stress
            : state->settings.has_prestress ? 1
                                            : 0) *
             state->means(k, roughness.stress)[0] +
           of_compression * state->means(k, compression)[1] + roughness.truncation +
           std::max(neglected[0], neglected[1]) / 2 +
           of_gravity * std::min(gravity, 10.) * state->means(k, roughness.density)[1] +
           (state->places[k] < 0
              ? unplanned_relaxation * state->survey.largest_relaxation
              : state->survey.error_of_shift[state->places[k]] / (2 * square(k)));
  }
} // namespace globemodes
