#include "ladder.h"
#include "naming.h"
#include "search.h"
#include "tuning.h"

#include <globemodes/axial/modes.h>
#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/planet/radial_input.h>
#include <globemodes/planning/band_choice.h>
#include <globemodes/planning/forecast.h>
#include <globemodes/planning/plan.h>

#include <algorithm>
#include <iomanip>
#include <numeric>
#include <sstream>

namespace globemodes
{
  using namespace axial;

  namespace
  {
    /// Undertones of the radial model name g modes down to this overtone.
    constexpr int lowest_named_overtone = -12;

    /// A mode as it travels between ranks. Its shape follows apart.
    struct Record
    {
      Named named;
      int part = 0, degree = 0;
      bool is_odd = false;
    };

    /// Calls `pass` with each member, to write it or to read it.
    template <typename Pass>
    void members(Record &record, const Pass &pass)
    {
      Mode &mode = record.named.mode;
      ModeLabel &label = mode.label;
      double error = mode.error_mhz.value_or(0);
      int kind = static_cast<int>(mode.kind), n_partners = label.partners.size();
      const auto each = [&](auto &&...values) { (pass(values), ...); };
      each(record.part, record.degree, record.is_odd, record.named.moment, mode.frequency_mhz,
           mode.residual, error, kind, mode.inverse_q, std::quoted(label.label), label.l,
           label.radial_mode, label.purity, label.m, label.m_share, label.m_is_meaningful,
           std::quoted(label.family), n_partners);
      label.partners.resize(n_partners);
      for (ModePartner &partner : label.partners)
        each(std::quoted(partner.label), partner.share);
      mode.error_mhz = error;
      mode.kind = static_cast<ModeKind>(kind);
    }

    std::vector<Record> from_all_ranks(std::vector<Record> own, MPI_Comm comm)
    {
      std::ostringstream out;
      out.precision(17);
      for (Record &record : own)
        members(record, [&](const auto &value) { out << value << ' '; });
      const std::string text = out.str();
      const std::vector<char> joined = mpi::all_gather(std::vector(text.begin(), text.end()), comm);
      std::istringstream in({joined.begin(), joined.end()});
      std::vector<Record> all(mpi::sum(static_cast<long>(own.size()), comm));
      for (Record &record : all)
        members(record, [&](auto &value) { in >> value; });
      return all;
    }

    std::string text_of(const std::vector<int> &orders)
    {
      if (orders.size() > 2 &&
          orders.back() - orders.front() + 1 == static_cast<int>(orders.size()))
        return format("%d to %d", orders.front(), orders.back());
      std::vector<std::string> words;
      for (const int m : orders)
        words.push_back(std::to_string(m));
      return join(words, ", ");
    }
  } // namespace

  struct AxialSolver::Part
  {
    Part(const AxialTask &task, const bool is_slow)
      : task(task)
      , orders(is_slow ? task.slow_orders : task.seismic_orders)
      , mhz(is_slow ? Interval{task.band.lower, std::min(task.band.upper, task.floor)}
                    : Interval{std::max({task.band.lower, task.floor, 1e-3 * task.band.upper}),
                               task.band.upper})
      , planet(task.parameters,
               task.model,
               mhz,
               is_slow,
               is_slow && leaves_out_ocean(task.parameters, task.model))
      , floor(planet.units.angular_frequency(task.floor))
      , ladder(planet,
               {planet.units.angular_frequency(std::max(mhz.lower, 1e-4 * mhz.upper)),
                planet.units.angular_frequency(mhz.upper)},
               is_slow ? std::max(-orders.front(), orders.back()) + tuning::twist_reach
                       : task.highest_degree)
    {
    }

    void find_radial_modes();

    /// As the tilt-over mode does, which is exact.
    bool stands_in_space(const double omega, const int m) const
    {
      return std::abs(omega - m * planet.conditions.rotation_rate) < 1e-7 * omega;
    }

    /// What the error of a root is held against: its frequency, or that in space of a nutation.
    double scale_of(const Root &root, const int m) const
    {
      return std::abs(m) == 1 && !stands_in_space(root.core, m)
               ? std::min(root.core, std::abs(root.core - m * planet.conditions.rotation_rate))
               : root.core;
    }

    /// Follows the roots of an order up the ladder, until each holds still or shows that it will
    /// not.
    std::vector<Settled> settle(const Order &order, int &n_missing);

    /// Adds what becomes of strong roots of the coarsest section whose shapes have not held still.
    void add_resonances(const Order &order, std::vector<Root> roots, std::vector<Settled> &settled);

    const AxialTask &task;
    const std::vector<int> &orders;
    const Interval mhz;
    const AxialPlanet planet;
    const double floor;
    Ladder ladder;
    std::vector<RadialMode> radial;
  };

  void AxialSolver::Part::find_radial_modes()
  {
    const Parameters parameters = elastic(task.parameters);
    if (!planet.is_slow)
      radial = modes_for_labels(parameters, planet.model(), mhz);
    else if (planet.model().has_fluid())
    {
      const logging::Phase phase("labels");
      const double spin = to_mhz(std::abs(planet.spin.frame_rate()));
      RadialSettings settings = radial_settings(parameters);
      settings.lowest_frequency = std::max(0.7 * mhz.lower - spin, 0.05 * task.floor);
      settings.highest_frequency = 1.4 * mhz.upper + spin;
      settings.highest_degree = std::max(-orders.front(), orders.back()) + 2 * tuning::tidal_reach;
      settings.include_gravity_waves = true;
      settings.include_undertones = !has_solid(planet.model()) && task.floor > 2.5 * spin;
      settings.selection.overtones = {lowest_named_overtone, IntegerSet::unbounded};
      radial = radial_modes(planet.model(), settings);
    }
    radial.erase(std::remove_if(radial.begin(), radial.end(),
                                [](const RadialMode &mode)
                                { return mode.kind == ModeKind::rigid; }),
                 radial.end());
  }

  std::vector<Settled> AxialSolver::Part::settle(const Order &order, int &n_missing)
  {
    const Parameters &parameters = task.parameters;
    const double accuracy = parameters.spectrum.accuracy,
                 margin =
                   planet.planet.anelasticity().creeps ? tuning::creep_margin : tuning::margin,
                 tolerance = parameters.solver.tolerance.value_or(
                   planet.is_slow ? tuning::slow_tolerance : 0.01 * std::sqrt(accuracy));
    const Interval wide = {(1 - margin) * planet.units.angular_frequency(mhz.lower),
                           (1 + margin) * ladder.band.upper};
    const bool wants_others =
      planet.is_slow || parameters.spectrum.gravity_waves || !has_solid(task.model);

    std::vector<Root> roots;
    {
      OrderProblem problem(ladder.at(ladder.degrees[0]), order, planet.is_slow);
      roots = planet.is_slow ? observable_roots(problem, wide, floor)
                             : all_roots(problem, {std::max(wide.lower, 0.99 * floor), wide.upper},
                                         radial, tolerance, n_missing);
      roots.erase(std::remove_if(roots.begin(), roots.end(),
                                 [&](const Root &root)
                                 { return !root.is_certain && !wants_others; }),
                  roots.end());
      // Creep changes a mode too much for the core's error to stand for its own.
      if (planet.planet.anelasticity().creeps)
      {
        std::vector<Followed> damped = follow(problem, roots, ladder.degrees[0], tolerance);
        for (std::size_t j = 0; j < roots.size(); ++j)
          roots[j].omega = damped[j].root.omega;
      }
    }

    std::vector<Root> strong;
    std::copy_if(roots.begin(), roots.end(), std::back_inserter(strong),
                 [](const Root &root) { return root.strength > tuning::resonant_strength; });

    std::vector<Settled> settled;
    for (std::size_t rung = 1; rung < ladder.degrees.size() && !roots.empty(); ++rung)
    {
      const Equations &equations = ladder.at(ladder.degrees[rung]);
      OrderProblem problem(equations, order, planet.is_slow);
      std::vector<Root> open;
      std::vector<Followed> finer = follow(problem, roots, ladder.degrees[rung - 1], tolerance);
      for (std::size_t j = 0; j < roots.size(); ++j)
      {
        auto &[root, overlap] = finer[j];
        const Complex omega = root.omega.value_or(NAN);
        if (!(root.residual <= 100 * tolerance && omega.real() > std::abs(omega.imag())))
        {
          n_missing += roots[j].is_certain && !(omega.imag() > omega.real()) ? 1 : 0;
          continue;
        }
        const double scale = scale_of(root, order.m),
                     change = std::max(std::abs(root.core - roots[j].core),
                                       std::abs(omega - roots[j].omega.value_or(omega))) +
                              root.core * std::pow(root.residual, 2);
        const bool holds = change <= accuracy * scale, is_last = rung + 1 == ladder.degrees.size();
        if (root.is_certain ? holds || is_last : holds && overlap > tuning::least_overlap)
          settled.push_back(
            {&equations, std::move(root),
             change + (stands_in_space(omega.real(), order.m)
                         ? 0
                         : (equations.error_of_model + tuning::chance_share * accuracy) * scale)});
        else if (root.is_certain ||
                 (overlap > tuning::clear_overlap &&
                  change < 0.03 * std::max(root.core, std::abs(planet.conditions.rotation_rate))))
          open.push_back(std::move(root));
      }
      std::sort(open.begin(), open.end(),
                [](const Root &a, const Root &b) { return a.core < b.core; });
      roots = std::move(open);
    }

    add_resonances(order, std::move(strong), settled);

    // Two roots of a coarse section may have led to one.
    std::vector<Settled> kept;
    for (Settled &next : settled)
      if (next.root.omega && mhz.contains(planet.units.frequency_in_mhz(next.root.omega->real())) &&
          (next.root.is_certain ||
           std::none_of(kept.begin(), kept.end(),
                        [&](const Settled &other) {
                          return std::abs(other.root.core - next.root.core) < 1e-7 * next.root.core;
                        })))
        kept.push_back(std::move(next));
    return kept;
  }

  // A mode that lies among a continuum of undertones shares its strength with those nearest to it,
  // and each section has others. It is then a resonance, as wide as its strongest root wanders.
  void AxialSolver::Part::add_resonances(const Order &order,
                                         std::vector<Root> roots,
                                         std::vector<Settled> &settled)
  {
    std::sort(roots.begin(), roots.end(),
              [](const Root &a, const Root &b) { return a.strength > b.strength; });
    for (const Root &first : roots)
    {
      if (std::any_of(settled.begin(), settled.end(),
                      [&](const Settled &other)
                      {
                        return std::abs(other.root.core / first.core - 1) <
                                 tuning::resonance_reach &&
                               other.root.strength > tuning::resonance_fading * first.strength;
                      }))
        continue;
      Interval range = {first.core, first.core};
      const std::size_t last = std::min<std::size_t>(2, ladder.degrees.size() - 1);
      for (std::size_t rung = 1; rung <= last; ++rung)
      {
        const Equations &equations = ladder.at(ladder.degrees[rung]);
        OrderProblem problem(equations, order, true);
        const std::optional<Root> root = strongest_near(problem, first);
        if (!root)
          break;
        range = {std::min(range.lower, root->core), std::max(range.upper, root->core)};
        if (rung == last)
          settled.push_back(
            {&equations,
             follow(problem, {*root}, ladder.degrees[rung], tuning::slow_tolerance)[0].root,
             range.width() + equations.error_of_model * root->core});
      }
    }
  }

  AxialSolver::AxialSolver(AxialTask given, MPI_Comm comm)
    : task(std::move(given))
    , comm(comm)
  {
    const logging::Phase phase("model");
    mpi::together(comm,
                  [&]
                  {
                    for (const bool is_slow : {true, false})
                      if (!(is_slow ? task.slow_orders : task.seismic_orders).empty())
                        parts.push_back(std::make_unique<Part>(task, is_slow));
                  });
    if (const double limit = memory_limit(task.parameters, comm); expected_bytes() > limit)
      throw InputError(
        format("Solver/Memory limit: the axial basis needs about %.2g GB, and this run "
               "can have %.3g GB. Ask for a lower band, or fewer ranks.",
               expected_bytes() / 1e9, limit / 1e9));
  }

  AxialSolver::~AxialSolver() = default;

  std::vector<std::string> AxialSolver::description() const
  {
    std::vector<std::string> lines = {
      "The planet is symmetric about its axis, and is solved one order at a time"};
    for (const std::unique_ptr<Part> &part : parts)
    {
      const Ladder &ladder = part->ladder;
      lines.push_back(format(
        "%s from %.4g to %.4g mHz, of the orders %s",
        part->planet.is_slow ? "Modes that can be observed among the undertones," : "All modes",
        part->mhz.lower, part->mhz.upper, text_of(part->orders).c_str()));
      lines.push_back(format(
        "  on %zu rings and %d sectors of %s, from degree %d up%s", ladder.grid.radii.size() - 1,
        ladder.grid.n_sectors, part->planet.is_mirrored ? "the north" : "a meridional section",
        ladder.degrees[0], part->planet.planet.ocean_is_load() ? ", without the ocean" : ""));
    }
    return lines;
  }

  SectionSize AxialSolver::planned_size() const
  {
    if (parts.empty())
      return {};
    const Ladder &ladder = parts.back()->ladder;
    return {ladder.n_cells(), std::lround(ladder.n_unknowns(ladder.degrees[1])), ladder.degrees[1]};
  }

  ZonalField AxialSolver::zonal_field() const
  {
    const std::optional<Figure> figure =
      parts.empty() ? std::nullopt : parts.back()->planet.planet.flattening();
    return figure ? figure->field(task.model)
                  : ZonalField{task.model.radius(), task.model.radius()};
  }

  double AxialSolver::expected_seconds() const
  {
    double seconds = 0;
    for (const std::unique_ptr<Part> &part : parts)
      seconds +=
        part->ladder.n_entries(part->ladder.degrees[1]) * part->orders.size() *
        parities_of(part->planet).size() *
        (part->planet.is_slow ? tuning::slow_seconds_per_entry : tuning::seconds_per_entry);
    return tuning::seconds_besides + seconds / standard_cores(comm);
  }

  double AxialSolver::expected_bytes() const
  {
    double bytes = tuning::bytes_of_rank;
    for (const std::unique_ptr<Part> &part : parts)
      bytes += tuning::bytes_per_entry *
               part->ladder.n_entries(
                 part->ladder.degrees[std::min<std::size_t>(2, part->ladder.degrees.size() - 1)]);
    return mpi::size(comm) * bytes;
  }

  AxialModes AxialSolver::solve()
  {
    const logging::Phase phase("solve");
    std::vector<Record> records;
    std::vector<std::vector<float>> shapes(mpi::size(comm));
    int n_missing = 0, job = 0;
    const auto solve_order = [&](const int k, const Order &order)
    {
      Part &part = *parts[k];
      const std::vector<Settled> settled = part.settle(order, n_missing);
      const std::vector<Named> named = name_modes(settled, order, part.radial);
      for (std::size_t j = 0; j < settled.size(); ++j)
      {
        const Section &section = settled[j].equations->section;
        records.push_back({named[j], k, section.degree, order.parity == Parity::odd});
        const std::vector<float> values =
          values_of(section, settled[j].root.shape, 1 / std::sqrt(part.planet.units.mass()));
        shapes[0].insert(shapes[0].end(), values.begin(), values.end());
      }
    };
    mpi::together(comm,
                  [&]
                  {
                    for (int k = 0; k < static_cast<int>(parts.size()); ++k)
                    {
                      parts[k]->find_radial_modes();
                      for (const Parity parity : parities_of(parts[k]->planet))
                        for (const int m : parts[k]->orders)
                          if (job++ % mpi::size(comm) == mpi::rank(comm))
                            solve_order(k, {m, parity});
                    }
                  });
    records = from_all_ranks(std::move(records), comm);
    shapes = mpi::exchange(shapes, comm);

    AxialModes result;
    result.size = planned_size();
    std::vector<int> order(records.size()), places(records.size());
    std::iota(order.begin(), order.end(), 0);
    const auto key = [&](const int j)
    { return std::pair(records[j].named.mode.frequency_mhz, records[j].named.mode.label.m); };
    std::sort(order.begin(), order.end(),
              [&](const int a, const int b) { return key(a) < key(b); });
    const ZonalField field = zonal_field();
    const double rate = task.parameters.rotation.angular_velocity();
    std::vector<ModeLabel> labels;
    std::vector<double> frequencies;
    for (const int j : order)
    {
      const Record &record = records[j];
      places[j] = result.set.modes.size();
      const Mode &mode = result.set.modes.emplace_back(record.named.mode);
      const Part &part = *parts[record.part];
      labels.push_back(mode.label.radial_mode < 0 ? ModeLabel() : mode.label);
      labels.back().radial_mode +=
        labels.back().radial_mode >= 0 && record.part > 0 ? parts[0]->radial.size() : 0;
      frequencies.push_back(mode.frequency_mhz);
      if (record.degree > result.size.degree)
        result.size = {part.ladder.n_cells(), std::lround(part.ladder.n_unknowns(record.degree)),
                       record.degree};
      if (rate != 0 && task.model.layers().back().fluid &&
          !leaves_out_ocean(task.parameters, task.model))
        result.signals.emplace_back(ring_signal(
          mode, rate, part.planet.units, field,
          mode.label.l >= 0 && part.planet.conditions.gravity == GravityApproximation::full
            ? std::optional(record.named.moment)
            : std::nullopt));
    }

    std::vector<RadialMode> radial;
    for (const std::unique_ptr<Part> &part : parts)
      radial.insert(radial.end(), part->radial.begin(), part->radial.end());
    ModeSet &set = result.set;
    set.multiplets = group_multiplets(labels, frequencies, true, &radial);
    set.band_mhz = task.band;
    set.method = SolverMethod::shift_invert;
    set.rotating = rate != 0;
    set.n_unconverged = mpi::sum(static_cast<long>(n_missing), comm);
    set.complete = set.n_unconverged == 0 && task.slow_orders.empty() && !parts.empty() &&
                   !parts[0]->planet.planet.anelasticity().creeps;

    // The shapes have come rank by rank, as the records did.
    std::map<std::pair<int, int>, SectionFields> sections;
    std::size_t j = 0;
    for (const std::vector<float> &values : shapes)
      for (auto next = values.begin(); next != values.end(); ++j)
      {
        const Record &record = records[j];
        SectionFields &section = sections[{record.part, record.degree}];
        if (section.nodes.empty())
          section = empty_fields(parts[record.part]->ladder.at(record.degree).section);
        const auto end =
          next + section.nodes.size() / SectionFields::per_node * SectionFields::per_value;
        section.fields.push_back(
          {places[j], record.named.mode.label.m, record.is_odd, {next, end}});
        next = end;
      }
    for (auto &entry : sections)
      result.sections.push_back(std::move(entry.second));
    return result;
  }
} // namespace globemodes
