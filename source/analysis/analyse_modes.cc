#include <globemodes/analysis/analyse_modes.h>
#include <globemodes/analysis/error_estimate.h>
#include <globemodes/analysis/mode_kinds.h>
#include <globemodes/base/log.h>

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
  } // namespace

  ModeSet analyse_modes(const ModeOperators &operators,
                        BandSolution solution,
                        const std::vector<RadialMode> *radial,
                        const bool with_errors)
  {
    const Body &body = operators.body();
    const Units &units = body.units();
    ModeSet set;
    set.band_mhz = {units.frequency_in_mhz(solution.band.lower),
                    units.frequency_in_mhz(solution.band.upper)};
    set.method = solution.method;
    set.rotating = operators.settings().rotation_rate != 0;
    set.complete = solution.complete;
    set.n_unconverged = solution.n_unconverged;
    set.shapes = std::move(solution.modes);
    if (solution.frequencies.empty())
      return set;

    std::vector<double> frequencies;
    for (const double omega : solution.frequencies)
      frequencies.push_back(units.frequency_in_mhz(omega));
    {
      const logging::Phase phase("labels");
      const std::vector<ModeKind> kinds = mode_kinds(operators, solution.frequencies, set.shapes);
      std::vector<ModeLabel> labels = label_modes(
        label_nodes(body, operators.unknowns().displacement()),
        [&](const Matrix &u) { return operators.mass(u); }, body.comm(), set.shapes, frequencies,
        set.rotating, radial);
      for (std::size_t i = 0; i < labels.size(); ++i)
      {
        // A gravity wave must not borrow the name of a seismic mode that it resembles.
        if (kinds[i] == ModeKind::gravity && labels[i].radial_mode >= 0 &&
            (*radial)[labels[i].radial_mode].kind != ModeKind::gravity && labels[i].doubtful())
          labels[i] = {};
        set.modes.push_back({frequencies[i], solution.residuals[i], {}, kinds[i], labels[i]});
      }
      set.multiplets = group_multiplets(labels, frequencies, set.rotating, radial);
    }
    if (with_errors)
    {
      const logging::Phase phase("error estimate");
      const std::vector<double> errors =
        estimate_errors(operators, solution.frequencies, set.shapes);
      for (std::size_t i = 0; i < errors.size(); ++i)
        set.modes[i].error_mhz = units.frequency_in_mhz(errors[i]);
    }
    return set;
  }
} // namespace globemodes
