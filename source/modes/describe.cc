#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/modes/describe.h>
#include <globemodes/modes/real_modes.h>
#include <globemodes/modes/reference_modes.h>

#include <map>
#include <utility>

namespace globemodes
{
  namespace
  {
    /**
     * The modes' parts in the singlets of `radial`, as the correction has found them. There are
     * none unless they hold nearly all of each mode.
     */
    std::optional<ComplexMatrix> known_parts(const ModeOperators &operators,
                                             const ModeSet &set,
                                             const std::vector<RadialMode> &radial)
    {
      constexpr double least_share = 0.95;
      constexpr int modes_at_a_time = 64;
      if (!set.reference)
        return {};
      std::map<std::string, int> starts;
      int n = 0;
      for (const RadialMode &mode : radial)
        starts[mode.label()] = std::exchange(n, n + mode.n_singlets());
      ComplexMatrix parts(n, set.modes.size());
      int row = 0;
      for (const RadialMode &mode : set.reference->multiplets)
      {
        if (const auto start = starts.find(mode.label()); start != starts.end())
          parts.set_block(start->second, 0,
                          set.coefficients.block(row, 0, mode.n_singlets(), parts.columns()));
        row += mode.n_singlets();
      }

      // With rotation or damping, a mode's mass is not 1.
      std::vector<double> scales;
      for (const std::vector<int> &run : runs_of(set.shapes.columns(), modes_at_a_time))
      {
        const SplitVectors u = set.shapes.select_columns(run);
        for (const Complex mass : column_products(u, operators.mass(u), operators.body().comm()))
          scales.push_back(1 / std::sqrt(mass.real()));
      }
      scale_columns(parts, scales);
      for (const Complex share : column_products(parts, parts, MPI_COMM_SELF))
        if (share.real() < least_share)
          return {};
      return parts;
    }
  } // namespace

  void label(const ModeOperators &operators, const std::vector<RadialMode> *radial, ModeSet &set)
  {
    set.multiplets.clear();
    if (set.modes.empty())
      return;
    const logging::Phase phase("labels");
    std::vector<double> frequencies;
    for (const Mode &mode : set.modes)
      frequencies.push_back(mode.frequency_mhz);
    const std::optional<ComplexMatrix> parts =
      radial != nullptr ? known_parts(operators, set, *radial) : std::nullopt;
    std::vector<ModeLabel> labels =
      parts ? label_modes(*parts, frequencies, set.rotating, *radial)
            : label_modes(
                label_nodes(operators), [&](const Matrix &u) { return operators.mass(u); },
                operators.body().comm(), set.shapes, frequencies, set.rotating, radial);
    for (std::size_t i = 0; i < labels.size(); ++i)
    {
      Mode &mode = set.modes[i];
      ModeLabel &name = labels[i];
      const bool has_namesake = name.radial_mode >= 0;
      const ModeKind namesake = has_namesake ? (*radial)[name.radial_mode].kind : mode.kind;
      // A wobble has come with its name, and is in no multiplet.
      if (mode.kind == ModeKind::wobble && !mode.label.label.empty())
      {
        name.label = mode.label.label;
        name.radial_mode = -1;
        name.partners.clear();
        mode.label = std::exchange(name, {});
        continue;
      }
      // Neither a gravity wave nor a rigid motion may share the name of a mode that it resembles.
      if ((mode.kind == ModeKind::gravity && namesake != ModeKind::gravity && name.doubtful()) ||
          (operators.settings().is_free &&
           (mode.kind == ModeKind::rigid) != (namesake == ModeKind::rigid)))
        name = {};
      else if (mode.kind == ModeKind::rigid && !has_namesake && name.l == 1)
        name.label[0] = '0';
      mode.label = name;
    }
    set.multiplets = group_multiplets(labels, frequencies, set.rotating, radial);
  }

  std::vector<int> without_gravity_waves(const std::vector<Mode> &modes,
                                         const std::vector<RadialMode> *radial)
  {
    std::vector<int> kept;
    for (std::size_t i = 0; i < modes.size(); ++i)
      if (const int namesake = modes[i].label.radial_mode;
          modes[i].kind != ModeKind::gravity ||
          (namesake >= 0 && (*radial)[namesake].kind == ModeKind::seismic))
        kept.push_back(i);
    return kept;
  }

  std::optional<Interval> range_of(const std::vector<Mode> &modes, const Units &units)
  {
    Interval range = {HUGE_VAL, 0};
    for (const Mode &mode : modes)
      if (const double omega = units.angular_frequency(mode.frequency_mhz);
          mode.kind != ModeKind::rigid && omega > 0)
        range = {std::min(range.lower, omega), std::max(range.upper, omega)};
    return range.upper > 0 ? std::optional(range) : std::nullopt;
  }

  std::vector<double> energies_of(const ModeOperators &operators,
                                  const Term &term,
                                  const ModeStore &modes)
  {
    const WeakForm form = operators.weak_form();
    return in_batches(
      operators, std::vector<double>(modes.columns()), modes,
      [&](int, const std::vector<double> &, const RealModes &parts)
      { return parts.by_mode(energies(form, {term}, parts.on(form.space(), operators)).total); });
  }

  std::vector<std::string> corotating_modes(const std::vector<Mode> &modes,
                                            const Interval &band_mhz,
                                            const Physics &physics,
                                            const Units &units)
  {
    std::vector<std::string> names;
    for (const Mode &mode : modes)
      if (const int m = mode.label.m;
          physics.flow && m != 0 &&
          band_mhz.contains(mode.frequency_mhz + units.frequency_in_mhz(m * physics.frame_shift)) &&
          physics.flow->rates.contains(physics.flow->mean_rate -
                                       units.angular_frequency(mode.frequency_mhz) / m))
        names.push_back(format("%s with m = %d", mode.label.label.c_str(), m));
    return names;
  }
} // namespace globemodes
