#include <globemodes/base/log.h>
#include <globemodes/modes/analyse_modes.h>
#include <globemodes/modes/error_estimate.h>
#include <globemodes/modes/mode_kinds.h>
#include <globemodes/modes/ocean_terms.h>

#include <algorithm>
#include <utility>

namespace globemodes
{
  namespace
  {
    std::vector<LabelNode> label_nodes(const Body &body, const NodeMap &displacement)
    {
      std::vector<LabelNode> nodes;
      CellPoints points;
      for (const auto &[cell, node] : displacement.places())
      {
        if (points.set == nullptr || points.cell != cell)
          points = body.cell_nodes(cell, displacement.space(cell).degree);
        const MeshRegion &region = body.mesh().regions[body.mesh().cell_regions[cell]];
        nodes.push_back({body.units().length * points.reference_position[node], region.inner_radius,
                         region.outer_radius, body.is_fluid(cell)});
      }
      return nodes;
    }

    /// A rigid motion keeps its frequency, which these terms leave at zero.
    void add_ocean(const ModeOperators &operators,
                   const BandSolution &solution,
                   std::vector<Mode> &modes)
    {
      const logging::Phase phase("ocean");
      const Units &units = operators.body().units();
      const std::vector<OceanShift> shifts =
        ocean_shifts(operators, solution.frequencies, solution.modes);
      for (std::size_t i = 0; i < modes.size(); ++i)
        if (const double omega = solution.frequencies[i];
            modes[i].kind != ModeKind::rigid && omega > 0)
        {
          modes[i].frequency_mhz += units.frequency_in_mhz(shifts[i].change / (2 * omega));
          if (std::optional<double> &error = modes[i].error_mhz)
            *error += units.frequency_in_mhz(shifts[i].error / (2 * omega));
        }
    }

    /// Gives the modes their Q and their dispersed frequencies.
    void attenuate(const ModeOperators &operators,
                   const BandSolution &solution,
                   const Attenuation &attenuation,
                   std::vector<Mode> &modes)
    {
      const logging::Phase phase("attenuation");
      const std::vector<double> inverse_q =
        inverse_quality_factors(operators, solution.frequencies, solution.modes);
      for (std::size_t i = 0; i < modes.size(); ++i)
      {
        Mode &mode = modes[i];
        mode.inverse_q = mode.kind == ModeKind::rigid ? 0 : inverse_q[i];
        if (mode.error_mhz)
          *mode.error_mhz += attenuation.error(mode.frequency_mhz, mode.inverse_q);
        mode.frequency_mhz = attenuation.frequency(mode.frequency_mhz, mode.inverse_q);
      }
    }

    /// Puts modes whose frequencies have moved in order again. Dispersion may move some out of the
    /// band.
    void sort_modes(const bool is_dispersed, ModeSet &set)
    {
      std::vector<int> order;
      for (std::size_t i = 0; i < set.modes.size(); ++i)
        if (!is_dispersed || set.band_mhz.contains(set.modes[i].frequency_mhz))
          order.push_back(i);
      std::stable_sort(order.begin(), order.end(),
                       [&](const int a, const int b)
                       { return set.modes[a].frequency_mhz < set.modes[b].frequency_mhz; });
      if (order.size() == set.modes.size() && std::is_sorted(order.begin(), order.end()))
        return;
      set.modes = pick(set.modes, order);
      set.shapes = set.shapes.select_columns(order);
    }

    /// Each group of ranks takes a run of the modes.
    void add_errors(const ModeOperators &operators,
                    const BandSolution &solution,
                    MPI_Comm across,
                    std::vector<Mode> &modes)
    {
      const logging::Phase phase("error estimate");
      const int first = modes.size() * mpi::rank(across) / mpi::size(across),
                last = modes.size() * (mpi::rank(across) + 1) / mpi::size(across);
      const std::vector<double> own(solution.frequencies.begin() + first,
                                    solution.frequencies.begin() + last);
      const std::vector<double> errors = mpi::all_gather(
        mpi::size(across) == 1
          ? estimate_errors(operators, own, solution.modes)
          : estimate_errors(operators, own,
                            solution.modes.block(0, first, solution.modes.rows(), last - first)),
        across);
      for (std::size_t i = 0; i < errors.size(); ++i)
        modes[i].error_mhz = operators.body().units().frequency_in_mhz(errors[i]);
    }

    void add_labels(const ModeOperators &operators,
                    const std::vector<RadialMode> *radial,
                    ModeSet &set)
    {
      const logging::Phase phase("labels");
      std::vector<double> frequencies;
      for (const Mode &mode : set.modes)
        frequencies.push_back(mode.frequency_mhz);
      std::vector<ModeLabel> labels = label_modes(
        label_nodes(operators.body(), operators.unknowns().displacement()),
        [&](const Matrix &u) { return operators.mass(u); }, operators.body().comm(), set.shapes,
        frequencies, set.rotating, radial);
      for (std::size_t i = 0; i < labels.size(); ++i)
      {
        // A gravity wave must not borrow the name of a seismic mode that it resembles.
        if (set.modes[i].kind == ModeKind::gravity && labels[i].radial_mode >= 0 &&
            (*radial)[labels[i].radial_mode].kind != ModeKind::gravity && labels[i].doubtful())
          labels[i] = {};
        set.modes[i].label = labels[i];
      }
      set.multiplets = group_multiplets(labels, frequencies, set.rotating, radial);
    }
  } // namespace

  ModeSet analyse_modes(const ModeOperators &operators,
                        BandSolution solution,
                        const AnalysisSettings &settings)
  {
    const Units &units = operators.body().units();
    ModeSet set;
    set.band_mhz = {units.frequency_in_mhz(solution.band.lower),
                    units.frequency_in_mhz(solution.band.upper)};
    set.method = solution.method;
    set.rotating = operators.settings().rotation_rate != 0;
    set.complete = solution.complete;
    set.n_unconverged = solution.n_unconverged;
    for (const double omega : solution.missing)
      set.missing_mhz.push_back(units.frequency_in_mhz(omega));
    {
      const logging::Phase phase("labels");
      const std::vector<ModeKind> kinds =
        mode_kinds(operators, solution.frequencies, solution.modes);
      for (std::size_t i = 0; i < kinds.size(); ++i)
        set.modes.push_back({units.frequency_in_mhz(solution.frequencies[i]),
                             solution.residuals[i],
                             {},
                             kinds[i],
                             {}});
    }
    if (settings.with_errors)
      add_errors(operators, solution, settings.across_groups, set.modes);
    if (operators.body().ocean() && !set.modes.empty())
      add_ocean(operators, solution, set.modes);
    if (settings.attenuation && !set.modes.empty())
      attenuate(operators, solution, *settings.attenuation, set.modes);
    set.shapes = std::move(solution.modes);
    sort_modes(settings.attenuation && settings.attenuation->reference_mhz, set);
    if (!set.modes.empty())
      add_labels(operators, settings.radial, set);
    return set;
  }
} // namespace globemodes
